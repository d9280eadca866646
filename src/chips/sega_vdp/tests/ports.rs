use super::*;

#[test]
fn reads_come_through_the_buffer_and_a_write_fills_it_too() {
    for mut rig in each_chip() {
        rig.vram(0x3FFF, &[0x11, 0x22, 0x33]);
        assert_eq!(rig.vdp.read_data(), 0x33);
        rig.control(0x3FFF);
        assert_eq!([(); 3].map(|()| rig.vdp.read_data()), [0x11, 0x22, 0x33]);
    }
}

#[test]
fn a_first_control_byte_moves_the_address_at_once_and_keeps_the_code() {
    for mut rig in each_chip() {
        rig.control(0xC000);
        rig.vdp.write_control(0, 0x25);
        rig.vdp.write_data(0, 0x2A);
        assert_eq!(rig.vdp.state.cram[5], 0x2A);
    }
}

#[test]
fn a_status_read_or_a_data_access_makes_the_next_control_byte_a_first_one() {
    let resets: [fn(&mut SegaVdp); 3] =
        [|vdp| _ = vdp.read_status(0), |vdp| _ = vdp.read_data(), |vdp| vdp.write_data(0, 0)];
    for (reset, mut rig) in resets.into_iter().flat_map(|reset| each_chip().map(move |rig| (reset, rig))) {
        rig.vdp.write_control(0, 0x99);
        reset(&mut rig.vdp);
        rig.set(&[(8, 0x42)]);
        assert_eq!(rig.vdp.state.registers.x_scroll(), 0x42);
    }
}

#[test]
fn a_register_write_ignores_bits_5_and_4_and_leaves_an_address_in_vram() {
    for mut rig in each_chip() {
        rig.write(0xB842, &[0x77]);
        rig.set(&[(11, 1), (15, 1)]);
        assert_eq!(
            (rig.vdp.state.registers.0[8..].to_vec(), rig.vdp.vram.byte(0x3842)),
            (vec![0x42, 0, 0xFF, 0, 0, 0, 0, 0], 0x77)
        );
    }
}

/// Sends 250 bytes at a pace. Returns how far the address advanced and how many bytes are wrong.
fn burst(artifacts: bool, start: (u16, Time), spacing: Time) -> (usize, usize) {
    let mut rig = Rig::new(Sega5124, Region::Ntsc);
    rig.vdp.refit(Sega5124, Region::Ntsc, artifacts);
    rig.go_to(start.0, start.1).control(0x5000);
    (0..250).for_each(|index| rig.vdp.write_data(rig.now + index * spacing, index as u8 + 1));
    (
        rig.vdp.state.port.address() - 0x1000,
        (0..250).filter(|&index| rig.vdp.vram.byte(0x1000 + index) != index as u8 + 1).count(),
    )
}

#[test]
fn with_artifacts_writes_that_come_too_fast_in_the_active_display_are_lost() {
    let from_every_t_state = |spacing| (0..LINE).map(|t| burst(true, (10, t), spacing)).collect::<Vec<_>>();
    assert!(from_every_t_state(26).iter().all(|&result| result == (250, 0)));
    // The die model's figures are for one unknown starting dot. It spoils 22 bytes at 25 T-states, and this model a few less.
    assert!(
        from_every_t_state(25).iter().all(|&(advance, wrong)| advance == 250 && (12..=22).contains(&wrong))
    );
    for (spacing, advance) in [(23, 241), (21, 234), (16, 193)] {
        let advances: Vec<_> = from_every_t_state(spacing).iter().map(|result| result.0).collect();
        assert!(
            advances.contains(&advance) && advances.iter().all(|other| other.abs_diff(advance) <= 4),
            "{spacing}: {advances:?}"
        );
    }
    assert_eq!(burst(true, (200, 0), 8), (250, 0));
    assert_eq!(burst(false, (10, 0), 16), (250, 0));
}

#[test]
fn with_artifacts_a_cram_write_leaves_a_dot_three_after_its_slot() {
    for (artifacts, dots) in [(false, vec![]), (true, vec![22, 54, 214, 244])] {
        let mut rig = Rig::new(Sega5246, Region::Ntsc);
        rig.vdp.refit(Sega5246, Region::Ntsc, artifacts);
        rig.go_to(261, 100);
        [45, 70, 170, 195].into_iter().for_each(|t_state| rig.go_to(50, t_state).write(0xC009, &[0x03]));
        let picture = rig.finish_frame();
        assert_eq!((places(&picture[50], RED), places(&picture[51], RED)), (dots, vec![]));
    }
}

use super::*;

/// The registers for 192, 224 and 240 lines.
pub const HEIGHTS: [(u16, [(u8, u8); 2]); 3] =
    [(192, [(0, 0x06), (1, 0x40)]), (224, [(0, 0x06), (1, 0x50)]), (240, [(0, 0x06), (1, 0x48)])];

#[test]
fn the_v_counter_runs_the_documented_sequences() {
    let ntsc = [vec![0..=0xDA, 0xD5..=0xFF], vec![0..=0xEA, 0xE5..=0xFF], vec![0..=0xFF, 0..=0x05]];
    let pal = [
        vec![0..=0xF2, 0xBA..=0xFF],
        vec![0..=0xFF, 0..=0x02, 0xCA..=0xFF],
        vec![0..=0xFF, 0..=0x0A, 0xD2..=0xFF],
    ];
    for (index, (_, registers)) in HEIGHTS.iter().enumerate() {
        for mut rig in each_chip_and_region() {
            rig.set(registers);
            let region = rig.vdp.raster.region;
            let start = rig.go_to(0, 16).now;
            let counts: Vec<u8> = (0..region.lines().into())
                .map(|line: Time| rig.vdp.read_v_counter(start + line * LINE))
                .collect();
            let runs = &if region == Region::Ntsc { &ntsc } else { &pal }
                [if rig.vdp.revision == Sega5124 { 0 } else { index }];
            assert_eq!(counts, runs.iter().cloned().flatten().collect::<Vec<u8>>());
        }
    }
}

#[test]
fn the_v_counter_steps_at_t_state_16() {
    for mut rig in each_chip() {
        let now = rig.go_to(50, 15).now;
        assert_eq!([rig.vdp.read_v_counter(now), rig.vdp.read_v_counter(now + 1)], [49, 50]);
    }
}

#[test]
fn the_h_counter_is_a_latch_that_runs_e9_to_93() {
    for mut rig in each_chip() {
        let start = rig.go_to(5, 0).now;
        let counts: Vec<u8> = (0..LINE)
            .map(|t| {
                rig.vdp.latch_h_counter(start + t);
                rig.vdp.read_h_counter()
            })
            .collect();
        assert_eq!(
            (&counts[..2], counts[16], counts[17], counts[227]),
            (&[0x93, 0xE9][..], 0xF4, 0xF5, 0x92)
        );
        assert_eq!(counts[32..40], [0, 1, 2, 2, 3, 4, 5, 5]);
        assert_eq!(rig.go_to(9, 50).vdp.read_h_counter(), 0x92);
    }
}

#[test]
fn the_frame_flag_rises_at_t_state_16_of_the_second_line_after_the_picture() {
    for (height, registers) in HEIGHTS {
        for mut rig in each_chip_and_region().filter(|rig| height == 192 || rig.vdp.revision == Sega5246) {
            rig.set(&registers);
            rig.set(&[(1, registers[1].1 | 0x20)]);
            rig.go_to(0, 0).status();
            let due = rig.vdp.interrupt_time();
            assert_eq!(rig.go_to(height + 1, 15).status() & 0x80, 0);
            assert_eq!((rig.go_to(height + 1, 16).status(), due), (0x80, rig.now + 2));
            assert_eq!(rig.status(), 0);
        }
    }
}

#[test]
fn int_is_a_level_that_the_enable_bit_gates() {
    for mut rig in each_chip() {
        rig.go_to(200, 0).set(&[(1, 0x60)]);
        assert_eq!(rig.vdp.interrupt_time(), 0);
        rig.set(&[(1, 0x40)]);
        assert_eq!((rig.vdp.interrupt_time(), rig.status()), (NEVER, 0x80));
    }
}

#[test]
fn line_interrupts_come_at_t_state_17_of_line_n_and_every_n_plus_1_up_to_line_192() {
    for reload in [0, 1, 0x61, 0x80, 0xC0, 0xC1] {
        for mut rig in each_chip_and_region() {
            rig.set(&[(0, 0x14), (10, reload)]);
            rig.go_to(250, 0).status();
            let mut lines = Vec::new();
            for line in 0..250 {
                let due = rig.vdp.interrupt_time();
                assert_eq!(rig.go_to(line, 16).vdp.state.line_pending, 0);
                if rig.go_to(line, 17).vdp.state.line_pending != 0 {
                    assert_eq!(due, rig.now + 2);
                    lines.push(line);
                    rig.status();
                }
            }
            assert_eq!(lines, (u16::from(reload)..=192).step_by(usize::from(reload) + 1).collect::<Vec<_>>());
        }
    }
}

#[test]
fn a_write_to_register_10_waits_for_the_next_reload() {
    for mut rig in each_chip() {
        rig.set(&[(0, 0x14), (10, 50)]);
        rig.go_to(10, 0).status();
        rig.set(&[(10, 3)]);
        assert_eq!(rig.vdp.interrupt_time(), rig.go_to(50, 19).now);
        rig.status();
        assert_eq!(rig.vdp.interrupt_time(), rig.go_to(54, 19).now);
    }
}

#[test]
fn x_scroll_counts_for_a_line_until_t_state_14_and_y_scroll_for_a_frame_until_line_0() {
    for (t_state, x) in [(14, 16), (15, 0)] {
        for mut rig in each_chip() {
            rig.name(0, 1, 1);
            rig.go_to(0, 16).set(&[(9, 100)]);
            rig.go_to(10, t_state).set(&[(8, 16)]);
            let picture = rig.finish_frame();
            assert_eq!([9, 10, 11].map(|line| places(&picture[line], RED)[0]), [0, x, 16]);
        }
    }
}

#[test]
fn overflow_rises_at_t_state_16_of_a_line_with_nine_sprites_even_when_blanked() {
    for (r1, mut rig) in [0x40, 0x00].into_iter().flat_map(|r1| each_chip().map(move |rig| (r1, rig))) {
        rig.set(&[(1, r1)]);
        rig.sprites(&[[49, 0, 0]; 8]);
        assert_eq!(rig.flags_of_a_frame(), 0);
        rig.sprites(&[[49, 0, 0]; 9]);
        rig.go_to(0, 0).status();
        assert_eq!([rig.go_to(50, 15).status(), rig.go_to(50, 16).status()], [0, 0x40]);
    }
}

#[test]
fn overflow_does_not_rise_in_the_border_or_under_the_frame_flag() {
    for mut rig in each_chip() {
        rig.sprites(&[[0xF0, 0, 0]; 9]);
        rig.go_to(200, 0).status();
        assert_eq!(rig.go_to(100, 0).status(), 0);
        rig.sprites(&[[49, 0, 0]; 9]);
        assert_eq!(rig.go_to(60, 0).status(), 0x80);
    }
}

#[test]
fn collision_rises_at_the_dot_of_the_pixel_and_again_after_a_read() {
    for (x, mut rig) in [0u8, 100, 101, 240].into_iter().flat_map(|x| each_chip().map(move |rig| (x, rig))) {
        rig.sprites(&[[49, x, 1], [49, x, 1]]);
        let t_state = (2 * (59 + Time::from(x))).div_ceil(3);
        rig.go_to(0, 0).status();
        assert_eq!(
            [t_state - 1, t_state, t_state + 6, t_state + 7].map(|t| rig.go_to(50, t).status()),
            [0, 0x20, 0x20, 0]
        );
    }
}

#[test]
fn collisions_need_two_opaque_pixels_of_kept_sprites_on_the_shown_screen() {
    let ninth = [[[49, 0, 0]; 7].as_slice(), &[[49, 50, 1]; 2]].concat();
    let cases: [(&[[u8; 3]], u8, u8, u8); 7] = [
        (&[[49, 0, 1], [49, 7, 1]], 0x04, 0x40, 0x20),
        (&[[49, 0, 1], [49, 8, 1]], 0x04, 0x40, 0x00),
        (&[[49, 0, 1], [49, 0, 0]], 0x04, 0x40, 0x00),
        (&[[49, 0, 1], [49, 0, 1]], 0x04, 0x00, 0x00),
        (&[[49, 0, 1], [49, 0, 1]], 0x24, 0x40, 0x00),
        (&[[49, 0, 1], [49, 0, 1]], 0x0C, 0x40, 0x00),
        (&ninth, 0x04, 0x40, 0x40),
    ];
    for (sprites, r0, r1, flags) in cases {
        for mut rig in each_chip() {
            rig.set(&[(0, r0), (1, r1)]);
            rig.sprites(sprites);
            assert_eq!(rig.flags_of_a_frame(), flags, "{sprites:?}");
        }
    }
}

#[test]
fn sprites_collide_in_the_border() {
    for mut rig in each_chip_and_region() {
        rig.sprites(&[[0xF0, 0, 1]; 2]);
        rig.go_to(200, 0).status();
        assert_eq!(rig.go_to(0, 0).status(), 0x20);
    }
}

#[test]
fn sprite_size_acts_a_line_late() {
    for mut rig in each_chip() {
        rig.sprites(&[[39, 0, 2]]);
        rig.go_to(49, 100).set(&[(1, 0x42)]);
        let picture = rig.finish_frame();
        assert_eq!([picture[50][0], picture[51][0]], [BLACK, BLUE]);
    }
}

use proptest::prelude::*;

use super::*;
use crate::output::Border;
use crate::testing::seeded;

#[derive(Clone, Debug)]
enum Traffic {
    Register(u8, u8),
    Control(u8),
    Write(u16, Vec<u8>),
    Read,
    Status,
    Counters,
}

fn traffic() -> impl Strategy<Value = Vec<(Time, Traffic)>> {
    let address = prop_oneof![any::<u16>(), 0x7800..0x8000u16, 0x7F00..0x7F40u16, 0xC000..0xC020u16];
    let access = prop_oneof![
        3 => (0..16u8, any::<u8>()).prop_map(|(number, value)| Traffic::Register(number, value)),
        2 => prop::sample::select(vec![(0, 0x04), (0, 0x16), (0, 0x02), (1, 0x60), (1, 0x52), (1, 0x4B), (3, 0xFF), (4, 0xFF)])
            .prop_map(|(number, value)| Traffic::Register(number, value)),
        1 => any::<u8>().prop_map(Traffic::Control),
        6 => (address, prop::collection::vec(any::<u8>(), 1..12)).prop_map(|(word, bytes)| Traffic::Write(word, bytes)),
        1 => Just(Traffic::Read),
        3 => Just(Traffic::Status),
        1 => Just(Traffic::Counters),
    ];
    prop::collection::vec(
        (prop_oneof![4 => 8..40u32, 4 => 40..3000u32, 1 => 3000..150_000u32], access),
        1..90,
    )
}

#[derive(Clone, Copy, Debug)]
struct Conditions {
    revision: Revision,
    region: Region,
    artifacts: bool,
    shortcuts: bool,
    catch_up_every: Time,
    border: Border,
    look: (bool, bool),
    wanted: bool,
}

fn conditions() -> impl Strategy<Value = Conditions> {
    let borders = prop::sample::select(vec![Border::Off, Border::TopBottom, Border::Full, Border::Signal]);
    (any::<[bool; 2]>(), prop::bool::weighted(0.2), borders, any::<(bool, bool)>()).prop_map(
        |([is_older, is_pal], artifacts, border, look)| Conditions {
            revision: if is_older { Sega5124 } else { Sega5246 },
            region: if is_pal { Region::Pal } else { Region::Ntsc },
            artifacts,
            shortcuts: true,
            catch_up_every: NEVER,
            border,
            look,
            wanted: true,
        },
    )
}

/// Returns all that a program could see, with the state after each frame; and each frame's picture.
fn play(seed: u32, traffic: &[(Time, Traffic)], conditions: Conditions) -> (Vec<u32>, Vec<u32>) {
    let mut rig = Rig::new(conditions.revision, conditions.region);
    let noise = (0..0x4000u32).map(|n| {
        ((n ^ seed).wrapping_mul(0x9E37_79B9).rotate_left(15).wrapping_mul(0x85EB_CA6B) >> 24) as u8
    });
    let noise: Vec<u8> = noise.collect();
    rig.vram(0, &noise);
    rig.write(0xC000, &noise[..32]);
    rig.vdp.refit(conditions.revision, conditions.region, conditions.artifacts);
    rig.vdp.set_look(VdpLook { tms9918_colours: conditions.look.0, every_sprite: conditions.look.1 });
    (rig.vdp.shortcuts, rig.vdp.screen.border, rig.vdp.screen.wanted) =
        (conditions.shortcuts, conditions.border, conditions.wanted);

    let (mut seen, mut pictures) = (Vec::new(), Vec::new());
    let (mut milestone, mut is_frame_end) = (rig.vdp.pause_sample_time(), false);
    for (wait, access) in traffic.iter().chain(&[(150_000, Traffic::Status)]) {
        let mut left = *wait;
        while left > 0 {
            let step = left.min(conditions.catch_up_every).min(milestone - rig.now);
            (rig.now, left) = (rig.now + step, left - step);
            if rig.now == milestone && is_frame_end {
                rig.vdp.end_frame(std::mem::take(&mut rig.now));
                rig.vdp.visit_state(&mut |_, bytes| seen.push(crc32fast::hash(bytes)));
                pictures.extend(
                    rig.vdp.picture(false).rows().map(|row| crc32fast::hash(bytemuck::cast_slice(row))),
                );
                (milestone, is_frame_end) = (rig.vdp.pause_sample_time(), false);
            } else if rig.now == milestone {
                rig.vdp.catch_up(rig.now);
                rig.vdp.predict_interrupt();
                (milestone, is_frame_end) = (rig.vdp.frame_end_time(), true);
            } else if conditions.catch_up_every != NEVER {
                rig.vdp.catch_up(rig.now);
                let (state, due) = (&rig.vdp.state, rig.vdp.interrupt_time());
                let is_low = (state.status & 0x80 != 0 && state.registers.frame_interrupt_enabled())
                    || (state.line_pending != 0 && state.registers.line_interrupt_enabled());
                assert_eq!(is_low, due <= rig.now + 2, "the interrupt was foreseen wrongly");
            }
        }
        match access {
            Traffic::Register(number, value) => rig.set(&[(*number, *value)]),
            Traffic::Control(byte) => rig.vdp.write_control(rig.now, *byte),
            Traffic::Write(word, bytes) => rig.write(*word, bytes),
            Traffic::Read => seen.push(rig.vdp.read_data().into()),
            Traffic::Status => seen.push(rig.vdp.read_status(rig.now).into()),
            Traffic::Counters => {
                rig.vdp.latch_h_counter(rig.now);
                seen.extend([rig.vdp.read_v_counter(rig.now), rig.vdp.read_h_counter()].map(u32::from));
            }
        }
    }
    (seen, pictures)
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn how_often_the_chip_catches_up_changes_nothing(seed: u32, traffic in traffic(), conditions in conditions(), catch_up_every in 5..700u32) {
        assert!(play(seed, &traffic, conditions) == play(seed, &traffic, Conditions { catch_up_every, ..conditions }));
    }

    #[test]
    fn fast_paths_give_what_the_plain_ones_give(seed: u32, traffic in traffic(), conditions in conditions()) {
        assert!(play(seed, &traffic, conditions) == play(seed, &traffic, Conditions { shortcuts: false, ..conditions }));
    }

    #[test]
    fn no_display_option_reaches_the_state(seed: u32, traffic in traffic(), conditions in conditions(), other in conditions(), wanted: bool) {
        let other = Conditions { border: other.border, look: other.look, wanted, ..conditions };
        prop_assert!(play(seed, &traffic, conditions).0 == play(seed, &traffic, other).0);
    }
}

use super::*;
use crate::output::Mixer;
use crate::testing::*;
use crate::time::NTSC_HZ;

fn set(chip: &mut Ay8910, writes: &[(u8, u8)], track: &mut Track) {
    for &(register, value) in writes {
        chip.select(register);
        chip.write(0, value, track);
    }
}

fn spectrum(writes: &[(u8, u8)]) -> Spectrum {
    let mut chip = Ay8910::new();
    Spectrum::of(&record(60, |frame, mixer| {
        set(&mut chip, if frame == 0 { writes } else { &[] }, &mut mixer.psg);
        chip.end_frame(FRAME, &mut mixer.psg);
    }))
}

#[test]
fn each_channel_plays_111861_hz_over_its_period() {
    for channel in 0..3 {
        let writes = [(2 * channel, 0x1D), (2 * channel + 1, 0xF1), (7, !(1 << channel)), (8 + channel, 15)];
        assert_near(spectrum(&writes).pitch(), 111_861.0 / 285.0, 0.1);
    }
}

#[test]
fn levels_go_in_steps_of_3_db() {
    let level = |volume| spectrum(&[(0, 254), (7, 0xFE), (8, volume)]).level_at(440.4);
    (1..15).for_each(|volume| {
        assert_near(level(volume) / level(15), 2f64.powf((f64::from(volume) - 15.0) / 2.0), 0.001)
    });
    assert_eq!(level(0), 0.0);
}

#[test]
fn the_sixteen_envelope_shapes_are_the_data_sheets() {
    // Three ramps of each: falling, rising, low or high.
    let shapes = [
        "FLL", "FLL", "FLL", "FLL", "RLL", "RLL", "RLL", "RLL", "FFF", "FLL", "FRF", "FHH", "RRR", "RHH",
        "RFR", "RLL",
    ];
    for (shape, ramps) in (0..).zip(shapes) {
        let (mut chip, mut mixer) = (Ay8910::new(), Mixer::new(NTSC_HZ));
        set(&mut chip, &[(7, 0xFF), (8, 16), (11, 3), (13, shape)], &mut mixer.psg);
        for step in 0..48 {
            chip.catch_up(step as u32 * 6 * 16 + 8, &mut mixer.psg);
            let volume =
                [15 - step % 16, step % 16, 0, 15]["FRLH".find(&ramps[step / 16..=step / 16]).unwrap()];
            assert_eq!(chip.output(0, &chip.state.generators), LEVELS[volume], "shape {shape}, step {step}");
        }
    }
}

#[test]
fn a_repeating_envelope_is_heard_as_a_note() {
    assert_near(spectrum(&[(7, 0xFF), (8, 16), (11, 16), (13, 8)]).pitch(), 223_721.6 / (16.0 * 32.0), 0.1);
    assert_near(spectrum(&[(7, 0xFF), (8, 16), (11, 0), (13, 14)]).pitch(), 223_721.6 / 32.0, 0.1);
}

#[test]
fn noise_repeats_after_131071_shifts_of_two_periods_each() {
    assert_eq!(NOISE_REGISTER.shift(1, true, 131_071), 1);
    let (mut chip, mut mixer) = (Ay8910::new(), Mixer::new(NTSC_HZ));
    set(&mut chip, &[(6, 5), (7, 0xF7), (8, 15)], &mut mixer.psg);
    let high: Vec<u32> = (1..40)
        .filter(|shift| {
            chip.catch_up(shift * 10 * 16, &mut mixer.psg);
            chip.output(0, &chip.state.generators) != 0
        })
        .collect();
    assert_eq!(high, [17, 31, 34]);
}

#[test]
fn unused_bits_read_as_zero() {
    let (mut chip, mut mixer) = (Ay8910::new(), Mixer::new(NTSC_HZ));
    (0..16).for_each(|register| set(&mut chip, &[(register, 0xFF)], &mut mixer.psg));
    assert_eq!(
        [0, 1, 6, 8, 12, 13, 15].map(|register| chip.register(register)),
        [0xFF, 0x0F, 0x1F, 0x1F, 0xFF, 0x0F, 0xFF]
    );
}

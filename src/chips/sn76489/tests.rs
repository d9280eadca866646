use std::f64::consts::{PI, TAU};

use super::*;
use crate::output::Mixer;
use crate::testing::*;
use crate::time::NTSC_HZ;

fn after(bytes: &[u8]) -> Sn76489 {
    let (mut chip, mut mixer) = (Sn76489::new(Maker::SEGA), Mixer::new(NTSC_HZ));
    bytes.iter().for_each(|&byte| chip.write(0, byte, &mut mixer.card));
    chip
}

/// Sends `setup`, then what `byte_at` gives for each multiple of `interval` cycles.
fn sound_of(mut chip: Sn76489, setup: &[u8], interval: u32, byte_at: impl Fn(u32) -> Vec<u8>) -> Vec<f64> {
    record(60, |frame, mixer| {
        setup.iter().filter(|_| frame == 0).for_each(|&byte| chip.write(0, byte, &mut mixer.card));
        let start = frame as u32 * FRAME;
        for cycle in (start.next_multiple_of(interval)..start + FRAME).step_by(interval as usize) {
            byte_at(cycle).into_iter().for_each(|byte| chip.write(cycle - start, byte, &mut mixer.card));
        }
        chip.end_frame(FRAME, &mut mixer.card);
    })
}

fn sound(bytes: &[u8]) -> Vec<f64> {
    sound_of(Sn76489::new(Maker::SEGA), bytes, FRAME, |_| vec![])
}

fn tone(period: u16, attenuation: u8) -> [u8; 3] {
    [0x80 | period as u8 & 15, (period >> 4) as u8, 0x90 | attenuation]
}

#[test]
fn every_byte_acts_at_once_and_data_bytes_keep_the_latch() {
    let periods = [
        &[0x8F, 0x3F, 0x80][..],
        &[0x8F, 0x3F, 0x80, 0x00],
        &[0x80, 0x00, 0x8F],
        &[0x8F, 0x3F],
        &[0x8E, 0x0F, 0x01],
    ];
    assert_eq!(periods.map(|bytes| after(bytes).state.periods[0]), [0x3F0, 0x000, 0x00F, 0x3FF, 0x01E]);
    assert_eq!(after(&[0xDF, 0x00]).state.attenuations, [15, 15, 0, 15]);
    assert_eq!(after(&[0xE5, 0x04]).state.periods[NOISE], 4);
}

#[test]
fn any_write_to_the_noise_control_resets_the_register() {
    for byte in [0xE4, 0x04] {
        let (mut chip, mut mixer) = (after(&[0xE4]), Mixer::new(NTSC_HZ));
        chip.catch_up(20_000, &mut mixer.card);
        assert_ne!(chip.state.noise, 0x8000);
        chip.write(20_000, byte, &mut mixer.card);
        assert_eq!(chip.state.noise, 0x8000);
    }
}

#[test]
fn tones_have_the_documented_pitch() {
    for (period, hz) in [(0x0FE, 440.40), (0x3FF, 109.35), (0x010, 6991.3)] {
        assert_near(Spectrum::of(&sound(&tone(period, 0))).pitch(), hz, 0.1);
    }
}

#[test]
fn attenuation_goes_in_steps_of_2_db_and_15_is_silence() {
    let level = |attenuation| Spectrum::of(&sound(&tone(0xFE, attenuation))).level_at(440.4);
    // The fundamental of a square wave from 0 to the full level.
    assert_near(level(0), 3000.0 * 2.0 / PI, 10.0);
    (1..15).for_each(|step| assert_near(decibels(level(step) / level(0)), -2.0 * f64::from(step), 0.05));
    assert_eq!(peak(&sound(&tone(0xFE, 15))), 0.0);
}

#[test]
fn clipping_caps_the_top_three_levels_and_no_other() {
    let level = |clipping, step| {
        Spectrum::of(&sound_of(
            Sn76489 { clipping, ..Sn76489::new(Maker::SEGA) },
            &tone(0xFE, step),
            FRAME,
            |_| vec![],
        ))
        .level_at(440.4)
    };
    (0..3).for_each(|step| assert_near(level(true, step) / level(false, 0), 892.0 / 1516.0, 0.002));
    assert_eq!(level(true, 3), level(false, 3));
}

#[test]
fn a_held_level_sags_to_56_percent_in_the_longest_half_wave_and_to_6_with_decay() {
    for (decay, left) in [(false, 0.56), (true, 0.06)] {
        let mut chip = Sn76489::new(Maker::SEGA);
        let samples = record(2, |frame, mixer| {
            mixer.set_card_decay(decay);
            tone(1, 0)
                .into_iter()
                .filter(|_| frame == 0)
                .for_each(|byte| chip.write(0, byte, &mut mixer.card));
            chip.end_frame(FRAME, &mut mixer.card);
        });
        assert_near(samples[40 + 219] / samples[40], left, 0.01);
    }
}

#[test]
fn periods_0_and_1_give_a_steady_half_level() {
    assert_eq!(sound(&tone(0, 0)), sound(&tone(1, 0)));
    assert_near(sound(&tone(1, 0))[36], 1500.0 * (-20.0 * TAU * 20.0 / 48000.0).exp(), 10.0);
    assert_eq!(peak(&sound(&tone(1, 0))[10_000..]), 0.0);
}

#[test]
fn a_period_lowered_below_the_count_flips_at_the_next_tick() {
    let (mut chip, mut mixer) = (after(&tone(0x300, 0)), Mixer::new(NTSC_HZ));
    chip.write(0x200 * 16, 0x80, &mut mixer.card);
    chip.write(0x200 * 16, 0x10, &mut mixer.card);
    let before = chip.output(0);
    chip.catch_up(0x201 * 16, &mut mixer.card);
    assert_eq!(chip.output(0), 3000 - before);
}

#[test]
fn the_noise_register_follows_segas_sequence() {
    let white = |shifts| Maker::SEGA.noise.shift(0x8000, true, shifts);
    assert_eq!([13, 16, 100, 1000, 57_337].map(white), [0x8004, 0x9000, 0x9A60, 0x892C, 0x8000]);
    assert_eq!(
        (1..68).filter(|&shifts| white(shifts) & 1 != 0).collect::<Vec<_>>(),
        [15, 28, 31, 41, 47, 54, 57, 60, 63, 67]
    );
    assert_eq!(
        (1..50).filter(|&shifts| Maker::SEGA.noise.shift(0x8000, false, shifts) & 1 != 0).collect::<Vec<_>>(),
        [15, 31, 47]
    );
}

#[test]
fn periodic_noise_has_the_pitch_of_its_rate_or_of_tone_2() {
    let cases = [(&[0xE0][..], 436.96), (&[0xE1], 218.48), (&[0xE2], 109.24), (&[0xC0, 0x01, 0xE3], 436.96)];
    for (bytes, hz) in cases {
        // A pulse one sixteenth of the time has this fundamental.
        let spectrum = Spectrum::of(&sound(&[bytes, &[0xF0]].concat()));
        assert_near(spectrum.level_at(hz), 3000.0 * 2.0 / PI * (PI / 16.0).sin(), 8.0);
        assert!(spectrum.strongest(|other| other > 10.0 && other < hz - 10.0) < 1.0);
    }
}

#[test]
fn aliases_stay_60_db_under_any_tone() {
    for period in (1..=40).chain([57, 101, 254, 511, 1023]) {
        let (spectrum, hz) =
            (Spectrum::of(&sound(&tone(period, 0))), f64::from(NTSC_HZ) / 32.0 / f64::from(period));
        let is_harmonic = |other: f64| period > 5 && (other - (other / hz).round() * hz).abs() < 9.0;
        let tone = if period > 5 { spectrum.level_at(hz) } else { 3000.0 * 2.0 / PI };
        let alias = decibels(spectrum.strongest(|other| other > 9.0 && !is_harmonic(other)) / tone);
        assert!(alias < -60.0, "period {period}: {alias} dB");
    }
}

const ALL_ULTRASONIC: [u8; 6] = [0x81, 0, 0xA1, 0, 0xC1, 0];

fn sine_at(cycle: u32) -> f64 {
    0.5 + 0.5 * (TAU * 500.0 * f64::from(cycle) / f64::from(NTSC_HZ)).sin()
}

fn distortion(samples: &[f64], up_to_hz: f64) -> (f64, f64) {
    let spectrum = Spectrum::of(samples);
    (
        spectrum.level_at(500.0),
        decibels(spectrum.strongest(|hz| hz > 520.0 && hz < up_to_hz) / spectrum.level_at(500.0)),
    )
}

#[test]
fn samples_on_three_channels_are_cleaner_than_on_one_value() {
    let level = |step: u8| if step == 15 { 0.0 } else { 10f64.powf(-0.1 * f64::from(step)) };
    let play = |choices: Vec<[u8; 3]>| {
        let sums: Vec<f64> = choices.iter().map(|steps| steps.map(level).iter().sum()).collect();
        distortion(
            &sound_of(Sn76489::new(Maker::SEGA), &ALL_ULTRASONIC, 400, |cycle| {
                let error = |index: &usize| (sums[*index] - 2.0 * sine_at(cycle)).abs();
                let [a, b, c] =
                    choices[(0..sums.len()).min_by(|x, y| error(x).total_cmp(&error(y))).unwrap()];
                vec![0x90 | a, 0xB0 | b, 0xD0 | c]
            }),
            4000.0,
        )
    };
    let (pcm, pcm_distortion) = play((0..16).map(|step| [step; 3]).collect());
    let (advanced, advanced_distortion) =
        play((0..16).flat_map(|a| (0..=a).flat_map(move |b| (0..=b).map(move |c| [a, b, c]))).collect());
    assert_near(pcm, 1500.0, 90.0);
    assert_near(advanced, 1500.0, 15.0);
    assert!(pcm_distortion < -25.0 && advanced_distortion < -55.0, "{pcm_distortion} {advanced_distortion}");
}

#[test]
fn pulse_widths_are_kept_to_the_cycle() {
    // The width varies by 40 cycles, half of an output sample.
    let samples = sound_of(Sn76489::new(Maker::SEGA), &ALL_ULTRASONIC, 1, |cycle| match cycle % 120 {
        0 => vec![0x90, 0xB0, 0xD0],
        phase if phase == 40 + (40.0 * sine_at(cycle - phase)).round() as u32 => vec![0x9F, 0xBF, 0xDF],
        _ => vec![],
    });
    let (level, distortion) = distortion(&samples, 15_000.0);
    assert_near(level, 4500.0 * 20.0 / 120.0, 10.0);
    assert!(distortion < -40.0, "{distortion}");
}

#[test]
fn a_reset_in_the_middle_of_a_note_makes_no_step() {
    let mut chip = Sn76489::new(Maker::SEGA);
    let samples = record(20, |frame, mixer| {
        tone(0x3FF, 0)
            .into_iter()
            .filter(|_| frame == 0)
            .for_each(|byte| chip.write(0, byte, &mut mixer.card));
        if frame == 7 {
            chip.reset();
        }
        chip.end_frame(FRAME, &mut mixer.card);
    });
    let after = &samples[7 * 801 - 20..];
    assert!(after[0].abs() > 500.0 && after.windows(2).all(|pair| (pair[0] - pair[1]).abs() < 8.0));
    assert_eq!(after[after.len() - 1], 0.0);
}

#[test]
fn tis_noise_repeats_after_32767_shifts_or_15_and_its_period_0_is_1024() {
    let repeats_after =
        |is_white| (1..40_000).find(|&shifts| Maker::TI.noise.shift(0x4000, is_white, shifts) == 0x4000);
    assert_eq!((repeats_after(true), repeats_after(false)), (Some(32_767), Some(15)));
    let samples = sound_of(Sn76489::new(Maker::TI), &tone(0, 0), FRAME, |_| vec![]);
    assert_near(Spectrum::of(&samples).pitch(), f64::from(NTSC_HZ) / 32.0 / 1024.0, 0.1);
}

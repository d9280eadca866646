use super::*;
use crate::output::Mixer;
use crate::testing::*;
use crate::time::NTSC_HZ;

const RATE: f64 = NTSC_HZ as f64 / 72.0;

/// A user instrument that is a plain sine: the modulator never attacks, and the carrier does at once and holds.
const SINE: [(u8, u8); 4] = [(0, 0x20), (1, 0x21), (2, 0x3F), (5, 0xF0)];
/// F = 290 in octave 4 is the manual's A.
const KEY_ON_A: [(u8, u8); 2] = [(0x10, 0x22), (0x20, 0x19)];
const DRUM_SETUP: [(u8, u8); 6] =
    [(0x16, 0x20), (0x17, 0x50), (0x18, 0xC0), (0x26, 0x05), (0x27, 0x05), (0x28, 0x01)];

fn set(chip: &mut Ym2413, time: Time, writes: &[(u8, u8)], mixer: &mut Mixer) {
    for &(register, value) in writes {
        chip.select(register);
        chip.write(time, value, &mut mixer.fm);
    }
}

fn sound(frames: usize, writes: &[&[(u8, u8)]]) -> Vec<f64> {
    let mut chip = Ym2413::new();
    record(frames, |frame, mixer| {
        writes.iter().filter(|_| frame == 0).for_each(|writes| set(&mut chip, 0, writes, mixer));
        chip.end_frame(FRAME, &mut mixer.fm);
    })
}

fn sine_with(writes: &[(u8, u8)]) -> Spectrum {
    Spectrum::of(&sound(60, &[&SINE, &KEY_ON_A, writes]))
}

#[test]
fn the_tables_are_the_published_formulas() {
    for index in 0..256 {
        let sine = ((index as f64 + 0.5) * std::f64::consts::PI / 512.0).sin();
        assert_eq!([index, 511 - index].map(tables::log_sine), [(-sine.log2() * 256.0).round() as u16; 2]);
        assert_eq!(tables::powers()[255 - index], (1024.0 * (index as f64 / 256.0).exp2()).round() as u16);
    }
}

#[test]
fn multiplied_out_tables_give_what_the_two_roms_give() {
    let powers = tables::powers();
    for (angle, is_half_wave) in (0..1024u32).flat_map(|angle| [(angle, false), (angle, true)]) {
        for steps in 0..128 {
            let total = u32::from(tables::log_sine(angle as usize % 512)) + 16 * steps;
            let level = i32::from(powers[total as usize % 256]) >> (total / 256);
            let expected = if angle < 512 {
                level
            } else if is_half_wave {
                !0
            } else {
                !level
            };
            assert_eq!(i32::from(TABLES.wave(is_half_wave, steps)[angle as usize]), expected);
        }
    }
}

#[test]
fn an_operator_that_is_switched_off_gives_0_without_a_sign() {
    for is_half_wave in [false, true] {
        let instrument = [0, 0, 0, u8::from(is_half_wave) << 3, 0, 0, 0, 0];
        let voice =
            operator::Voice::new(&Note { instrument, f_number: 256, octave: 4, sustain: false }, 0, None);
        let tone = operator::Operator::SILENT.tone(&voice, Moment { sample: 0, tremolo: 0 }, &TABLES);
        for angle in 0..1024 {
            assert_eq!(tone.at(angle), 0);
        }
    }
}

#[test]
fn pitch_follows_f_number_octave_and_multiple_on_every_channel() {
    let multiples = [0.5, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 10.0, 10.0, 12.0, 12.0, 15.0, 15.0];
    for (code, multiple) in (0..).zip(multiples) {
        let (channel, octave) = (code % 9, 2 + code % 3);
        let writes = [(1, 0x20 | code), (0x10 + channel, 0x22), (0x20 + channel, 0x11 | octave << 1)];
        let hz = RATE * 290.0 * f64::from(1 << octave) / f64::from(1 << 19) * multiple;
        assert_near(Spectrum::of(&sound(60, &[&SINE, &writes])).pitch(), hz, 0.1);
    }
}

#[test]
fn volume_goes_in_steps_of_3_db() {
    let level = |volume| sine_with(&[(0x30, volume)]).level_at(440.0);
    assert_near(level(0), 256.0 * 4.0, 8.0);
    (1..10)
        .for_each(|volume| assert_near(decibels(level(volume) / level(0)), -3.01 * f64::from(volume), 0.15));
}

#[test]
fn level_scaling_takes_1_5_or_3_or_6_db_an_octave() {
    for (scaling, step) in [(0x40, -1.5), (0x80, -3.0), (0xC0, -6.0)] {
        let [low, high] = [(0x17, 220.0), (0x19, 440.0)]
            .map(|(note, hz)| sine_with(&[(3, scaling), (0x20, note)]).level_at(hz));
        assert_near(decibels(high / low), step, 0.2);
    }
}

#[test]
fn a_half_wave_has_the_second_harmonic_of_a_rectified_sine() {
    let spectrum = sine_with(&[(3, 0x10)]);
    assert_near(
        spectrum.level_at(880.0) / spectrum.level_at(440.0),
        4.0 / (3.0 * std::f64::consts::PI),
        0.01,
    );
}

#[test]
fn modulation_gives_bessel_sidebands() {
    // The modulator's full level swings the phase by 8π; 42 dB under that, the index is 0.196.
    let spectrum = Spectrum::of(&sound(60, &[&SINE, &[(0, 0x21), (1, 0x28), (2, 56), (4, 0xF0)], &KEY_ON_A]));
    assert_near(spectrum.level_at(9.0 * 440.0) / spectrum.level_at(8.0 * 440.0), 0.0985, 0.008);
}

#[test]
fn tremolo_is_4_8_db_deep_and_vibrato_14_cents() {
    let samples = sound(60, &[&SINE, &[(1, 0xA4)], &KEY_ON_A]);
    let peaks: Vec<f64> = samples[10_000..].chunks_exact(100).map(peak).collect();
    assert_near(decibels(peak(&peaks) / peaks.iter().copied().fold(f64::MAX, f64::min)), 4.8, 0.25);

    let samples = sound(60, &[&SINE, &[(1, 0x61)], &KEY_ON_A]);
    let rises = (10_000..samples.len() - 1).filter(|&n| samples[n] < 0.0 && samples[n + 1] >= 0.0);
    let rises: Vec<f64> = rises.map(|n| n as f64 + samples[n] / (samples[n] - samples[n + 1])).collect();
    let longest = peak(&rises.windows(8).map(|run| (run[7] - run[0]) / 7.0).collect::<Vec<_>>());
    assert_near(1200.0 * (longest * 440.0 / 48_000.0).log2(), 13.0, 2.0);
}

/// Milliseconds until the carrier's envelope passes the test.
fn time_until(chip: &mut Ym2413, is_reached: impl Fn(u8) -> bool) -> f64 {
    let (mut mixer, mut samples) = (Mixer::new(NTSC_HZ), 0);
    while !is_reached(bytemuck::bytes_of(&chip.state.channels[0].operators[1])[4]) {
        chip.end_frame(72, &mut mixer.fm);
        samples += 1;
        assert!(samples < 200_000);
    }
    f64::from(samples) / RATE * 1000.0
}

fn keyed(writes: &[(u8, u8)], note: u8) -> Ym2413 {
    let (mut chip, mut mixer) = (Ym2413::new(), Mixer::new(NTSC_HZ));
    set(&mut chip, 0, &[&SINE, writes, &[(0x20, 0x10 | note)]].concat(), &mut mixer);
    chip
}

#[test]
fn decay_times_are_the_manuals() {
    // Rate, and the manual's milliseconds for all 127 steps. 120 of them can be seen here.
    for (rate, full) in [
        (16, 2615.82),
        (25, 525.22),
        (34, 109.42),
        (43, 23.49),
        (48, 10.22),
        (53, 4.10),
        (58, 1.71),
        (60, 1.27),
    ] {
        let mut chip = keyed(&[(1, 0x31), (5, 0xF0 | (rate / 4)), (7, 0xF0)], rate % 4);
        time_until(&mut chip, |envelope| envelope < 8);
        assert_near(
            time_until(&mut chip, |envelope| envelope >= 120),
            full * 120.0 / 127.0,
            full * 0.02 + 0.03,
        );
    }
}

#[test]
fn attack_times_are_the_manuals() {
    for (rate, full) in [(4, 1730.15), (16, 216.27), (24, 54.07), (32, 13.52), (40, 3.38)] {
        let mut chip = keyed(&[(5, (rate / 4) << 4)], 0);
        assert_near(time_until(&mut chip, |envelope| envelope == 0), full, full * 0.06);
    }
}

#[test]
fn a_key_off_releases_by_the_instrument_the_sustain_bit_or_rate_7() {
    for (flags, key_off, full) in [(0x21, 0x00, 40.87), (0x21, 0x20, 1307.91), (0x01, 0x00, 326.98)] {
        let mut chip = keyed(&[(1, flags), (7, 0xFA)], 0);
        time_until(&mut chip, |envelope| envelope == 0);
        set(&mut chip, 0, &[(0x20, key_off)], &mut Mixer::new(NTSC_HZ));
        assert_near(time_until(&mut chip, |envelope| envelope >= 124), full * 124.0 / 127.0, full * 0.02);
    }
}

#[test]
fn every_built_in_instrument_sounds_as_its_registers_do_in_the_user_one() {
    // Registers 00h to 07h, as Nuked-OPLL read them from the die.
    let from_the_die: [u64; 15] = [
        0x7161_1E17_D078_0017,
        0x1341_1A0D_D8F7_2313,
        0x1301_9900_F2C4_1123,
        0x3161_0E07_A864_7027,
        0x3221_1E06_E076_0028,
        0x3122_1605_E071_0018,
        0x2161_1D07_8281_1007,
        0x2321_2D14_A272_0007,
        0x6161_1B06_6465_1017,
        0x4161_0B18_85F7_7107,
        0x1301_8311_FAE4_1004,
        0x17C1_2407_F8F8_2212,
        0x6150_0C05_C2F5_2042,
        0x0101_5503_C995_0302,
        0x6141_8903_F1E4_4013,
    ];
    for (number, registers) in (1..16).zip(from_the_die.map(u64::to_be_bytes)) {
        let built_in = sound(6, &[&[(0x30, number << 4)], &KEY_ON_A]);
        assert!(peak(&built_in) > 300.0);
        assert_eq!(built_in, sound(6, &[&(0..).zip(registers).collect::<Vec<_>>(), &KEY_ON_A]));
    }
}

#[test]
fn each_drum_has_its_key_and_volume_and_is_twice_as_loud_as_a_channel() {
    for (key, volume) in [
        (0x10, (0x36, 0x04)),
        (0x08, (0x37, 0x04)),
        (0x04, (0x38, 0x40)),
        (0x02, (0x38, 0x04)),
        (0x01, (0x37, 0x40)),
    ] {
        let [loud, soft] =
            [&[][..], &[volume]].map(|volume| sound(120, &[&DRUM_SETUP, volume, &[(0x0E, 0x20 | key)]]));
        assert!((1700.0..3900.0).contains(&peak(&loud)), "{key:X}: {}", peak(&loud));
        assert_near(decibels(peak(&soft) / peak(&loud)), -12.0, 0.3);
        assert!(peak(&loud[90_000..]) < 30.0);
    }
}

#[test]
fn tom_and_bass_drum_are_pitched_by_their_channels_and_the_others_are_noise() {
    let drum = |key: u8| sound(4, &[&DRUM_SETUP, &[(0x0E, 0x20 | key)]])[200..2600].to_vec();
    let crossings = |samples: &[f64]| {
        samples.windows(2).filter(|pair| pair[0] < 0.0 && pair[1] >= 0.0).count() as f64 * 20.0
    };
    assert_near(crossings(&drum(0x04)), RATE * 448.0 * 5.0 / f64::from(1 << 19), 20.0);
    assert!(crossings(&drum(0x10)) < 600.0);
    [0x08, 0x02, 0x01].into_iter().for_each(|key| assert!(crossings(&drum(key)) > 1500.0, "{key}"));
}

#[test]
fn the_result_is_the_same_however_often_the_chip_catches_up() {
    let [rarely, often] = [FRAME, 72].map(|interval| {
        let mut chip = Ym2413::new();
        let samples = record(40, |frame, mixer| {
            let (channel, dice) = (frame as u8 % 9, (frame as u8).wrapping_mul(77));
            set(
                &mut chip,
                0,
                &[
                    (0x30 + channel, dice & 0xF3),
                    (0x10 + channel, dice),
                    (0x20 + channel, dice ^ 0x10),
                    (0x0E, dice & 0x3F),
                ],
                mixer,
            );
            (0..FRAME).step_by(interval as usize).for_each(|time| chip.catch_up(time, &mut mixer.fm));
            chip.end_frame(FRAME, &mut mixer.fm);
        });
        (samples, bytemuck::bytes_of(&chip.state).to_vec())
    });
    assert!(peak(&rarely.0) > 1000.0 && rarely == often);
}

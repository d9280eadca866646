use super::*;
use crate::output::Mixer;
use crate::testing::*;
use crate::time::NTSC_HZ;

fn sound(wave: u8, writes: &[(u8, u8)]) -> Vec<f64> {
    let sine = (0..32).map(|n| {
        (wave * 32 + n, (127.0 * (f64::from(n) * std::f64::consts::TAU / 32.0).sin()).round() as i8 as u8)
    });
    let (mut chip, writes) = (Scc::new(), sine.chain(writes.iter().copied()).collect::<Vec<_>>());
    record(60, |frame, mixer| {
        writes
            .iter()
            .filter(|_| frame == 0)
            .for_each(|&(register, value)| chip.write(0, register, value, &mut mixer.scc));
        chip.end_frame(FRAME, &mut mixer.scc);
    })
}

#[test]
fn each_channel_plays_its_wave_and_the_last_two_share_one() {
    for channel in 0..5 {
        let spectrum =
            Spectrum::of(&sound(channel.min(3), &[(0x80 + 2 * channel, 253), (0x8F, 1 << channel)]));
        assert_near(spectrum.pitch(), 111_861.0 / 254.0, 0.1);
        assert_near(spectrum.level_at(440.4), 127.0 * 15.0 / 16.0 * 8.0, 10.0);
    }
}

#[test]
fn volume_is_linear_and_the_registers_repeat_at_90h() {
    let level = |volume| Spectrum::of(&sound(0, &[(0x90, 253), (0x9A, volume), (0x9F, 1)])).level_at(440.4);
    assert_near(level(5) / level(15), 1.0 / 3.0, 0.005);
}

#[test]
fn a_period_of_8_or_less_halts_the_channel() {
    assert_eq!(peak(&sound(0, &[(0x80, 8), (0x8F, 1)])[10_000..]), 0.0);
    assert_near(Spectrum::of(&sound(0, &[(0x80, 9), (0x8F, 1)])).pitch(), 11_186.1, 0.2);
}

#[test]
fn the_test_register_shortens_the_period() {
    assert_near(
        Spectrum::of(&sound(0, &[(0x80, 99), (0x81, 0x0F), (0xE0, 1), (0x8F, 1)])).pitch(),
        111_861.0 / 16.0,
        0.2,
    );
    assert_near(
        Spectrum::of(&sound(0, &[(0x80, 99), (0x81, 0x0F), (0xE0, 3), (0x8F, 1)])).pitch(),
        1118.61,
        0.2,
    );
}

#[test]
fn only_the_waves_read_back_and_a_read_of_the_test_register_protects_them() {
    let (mut chip, mut mixer) = (Scc::new(), Mixer::new(NTSC_HZ));
    [(0x05, 0x42), (0x8A, 3)]
        .into_iter()
        .for_each(|(register, value)| chip.write(0, register, value, &mut mixer.scc));
    assert_eq!([0x05, 0x06, 0x8A, 0xE0].map(|register| chip.read(register)), [0x42, 0xFF, 0xFF, 0xFF]);
    chip.write(0, 0x05, 0, &mut mixer.scc);
    assert_eq!(chip.read(0x05), 0x42);
}

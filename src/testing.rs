//! What the unit tests share.

use proptest::test_runner::{Config, RngSeed};
use rustfft::FftPlanner;
use rustfft::num_complex::Complex;

use crate::cpu::KIB;
use crate::output::{Mixer, SAMPLE_RATE};
use crate::time::{NTSC_HZ, Time};

pub const FRAME: Time = 228 * 262;

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(0x5124), failure_persistence: None, ..Config::default() }
}

/// The real output of so many frames. `play` has to end its chips' frame at `FRAME`.
pub fn record(frames: usize, mut play: impl FnMut(usize, &mut Mixer)) -> Vec<f64> {
    let (mut mixer, mut samples) = (Mixer::new(NTSC_HZ), Vec::new());
    for frame in 0..frames {
        play(frame, &mut mixer);
        mixer.end_frame(FRAME);
        samples.extend(mixer.samples().iter().map(|pair| f64::from(pair[0])));
    }
    samples
}

/// Of the last 32,768 samples, under a flat-top window: a peak's height is its sine's amplitude.
pub struct Spectrum(Vec<f64>);

impl Spectrum {
    const SIZE: usize = 1 << 15;
    const BIN_HZ: f64 = SAMPLE_RATE as f64 / Self::SIZE as f64;

    pub fn of(samples: &[f64]) -> Self {
        let window = |n: usize| -> f64 {
            let angle = std::f64::consts::TAU * n as f64 / Self::SIZE as f64;
            (0..)
                .zip([1.0, -1.942604, 1.340318, -0.440811, 0.043097])
                .map(|(k, a)| a * (f64::from(k) * angle).cos())
                .sum()
        };
        let mut bins: Vec<_> = samples[samples.len() - Self::SIZE..]
            .iter()
            .enumerate()
            .map(|(n, x)| Complex::from(x * window(n)))
            .collect();
        FftPlanner::new().plan_fft_forward(Self::SIZE).process(&mut bins);
        Self(bins[..Self::SIZE / 2].iter().map(|bin| 2.0 * bin.norm() / Self::SIZE as f64).collect())
    }

    fn bins(&self) -> impl Iterator<Item = (f64, f64)> {
        self.0.iter().enumerate().map(|(bin, &level)| (bin as f64 * Self::BIN_HZ, level))
    }

    /// The strongest component among the frequencies that pass the test.
    pub fn strongest(&self, is_counted: impl Fn(f64) -> bool) -> f64 {
        self.bins().filter(|&(hz, _)| is_counted(hz)).map(|(_, level)| level).fold(0.0, f64::max)
    }

    pub fn level_at(&self, hz: f64) -> f64 {
        self.strongest(|other| (other - hz).abs() < 2.0)
    }

    /// The centre of the highest peak.
    pub fn pitch(&self) -> f64 {
        let top = self.bins().filter(|&(hz, _)| hz > 30.0).max_by(|a, b| a.1.total_cmp(&b.1)).unwrap().0;
        let near =
            || self.bins().filter(|(hz, _)| (hz - top).abs() < 10.0).map(|(hz, level)| (hz, level * level));
        near().map(|(hz, power)| hz * power).sum::<f64>() / near().map(|(_, power)| power).sum::<f64>()
    }
}

pub fn decibels(ratio: f64) -> f64 {
    20.0 * ratio.log10()
}

pub fn peak(samples: &[f64]) -> f64 {
    samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
}

#[track_caller]
pub fn assert_near(got: f64, expected: f64, tolerance: f64) {
    assert!((got - expected).abs() <= tolerance, "{got} is not within {tolerance} of {expected}");
}

/// Each 8 KiB bank is filled with 80h plus its number, after `code`.
pub fn banked_rom(kib: usize, code: &[u8]) -> Vec<u8> {
    let mut rom: Vec<u8> =
        (0..kib * KIB).map(|offset| 0x80u8.wrapping_add((offset / (8 * KIB)) as u8)).collect();
    rom[..code.len()].copy_from_slice(code);
    rom
}

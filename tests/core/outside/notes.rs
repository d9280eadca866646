//! The notes in a sound.

use std::f32::consts::PI;
use std::sync::{Arc, LazyLock};

use rustfft::num_complex::Complex32;
use rustfft::{Fft, FftPlanner};
use serde_json::Value;

pub const RATE: usize = franky_libretro::SAMPLE_RATE as usize;
const WINDOW: usize = RATE / 5;
const BINS: usize = 1 << 16;

static FFT: LazyLock<Arc<dyn Fft<f32>>> = LazyLock::new(|| FftPlanner::new().plan_fft_forward(BINS));

/// The loudest frequency from 100 to 5,000 Hz in the first 0.2 s; 0 for silence.
pub fn loudest(samples: &[i16]) -> f64 {
    let Some(window) = samples.get(..WINDOW) else { return 0.0 };
    let mean = window.iter().map(|&sample| f32::from(sample)).sum::<f32>() / WINDOW as f32;
    let swings = window.iter().map(|&sample| f32::from(sample) - mean);
    if (swings.clone().map(|swing| swing * swing).sum::<f32>() / WINDOW as f32).sqrt() < 30.0 {
        return 0.0;
    }
    let hann = |n: usize| (PI * n as f32 / (WINDOW - 1) as f32).sin().powi(2);
    let mut spectrum: Vec<Complex32> =
        swings.enumerate().map(|(n, swing)| (swing * hann(n)).into()).collect();
    spectrum.resize(BINS, 0.0.into());
    FFT.process(&mut spectrum);
    let bins = (100 * BINS).div_ceil(RATE)..=5000 * BINS / RATE;
    let peak = bins.max_by(|&a, &b| spectrum[a].norm_sqr().total_cmp(&spectrum[b].norm_sqr())).unwrap();
    (peak * RATE) as f64 / BINS as f64
}

pub fn is_near(heard: f64, hertz: &Value) -> bool {
    (heard / hertz.as_f64().unwrap() - 1.0).abs() < 0.015
}

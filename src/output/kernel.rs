//! The band-limited step that the mixer adds for every change of level.

use once_cell::sync::Lazy;

use crate::fixed::{FRACTION_BITS, ONE, cos_pi, sin_pi};

/// Samples that a step is spread over.
pub const TAPS: usize = 32;
/// A step is placed to 1/1024 of a sample. Coarser, and the rounding would be heard above −60 dB.
pub const PHASE_BITS: u32 = 10;
const PHASES: usize = 1 << PHASE_BITS;
/// A whole step is 1 << `UNIT_BITS`.
pub const UNIT_BITS: u32 = 15;

/// Zeros on each side of a row, so that it can be added from any multiple of this many samples.
pub const ALIGNMENT: usize = 8;
const STRIDE: usize = ALIGNMENT + TAPS;

pub struct Kernel([i16; PHASES * STRIDE + ALIGNMENT]);

impl Kernel {
    /// How much a step rises at each sample, if it starts `delay` samples and `phase` in.
    /// The rises add up to exactly one unit.
    #[inline]
    pub fn shape(&self, delay: usize, phase: usize) -> &[i16] {
        &self.0[phase % PHASES * STRIDE + ALIGNMENT - delay % ALIGNMENT..][..STRIDE]
    }
}

pub static KERNEL: Lazy<Box<Kernel>> = Lazy::new(|| {
    let mut sum = 0;
    let rise: Vec<i64> = (0..WIDTH)
        .map(|point| {
            sum += impulse(point);
            sum
        })
        .collect();
    let step = |point: i64| match usize::try_from(point) {
        Ok(point) => ((rise.get(point).unwrap_or(&sum) << UNIT_BITS) + sum / 2) / sum,
        Err(_) => 0,
    };
    let mut kernel = Box::new(Kernel([0; PHASES * STRIDE + ALIGNMENT]));
    for (phase, row) in kernel.0.chunks_exact_mut(STRIDE).enumerate() {
        for (tap, rise) in row[ALIGNMENT..].iter_mut().enumerate() {
            let point = ((tap + 1) * PHASES - phase) as i64 - 1;
            *rise = (step(point) - step(point - PHASES as i64)) as i16;
        }
    }
    kernel
});

const WIDTH: i64 = ((TAPS - 1) * PHASES) as i64;

/// A low-pass at 19.5 kHz under a Blackman window: flat to 15 kHz, and 70 dB down from 24 kHz.
fn impulse(point: i64) -> i64 {
    // In half points, so that the middle is never hit.
    let from_middle = 2 * point + 1 - WIDTH;
    let sinc = sin_pi(from_middle * 39, 2 * PHASES as i64 * 48) * PHASES as i64 / from_middle;
    let window = (42 * ONE + 50 * cos_pi(from_middle, WIDTH) + 8 * cos_pi(2 * from_middle, WIDTH)) / 100;
    (sinc * window) >> FRACTION_BITS
}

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

pub type Kernel = [[i16; TAPS]; PHASES];

/// For each phase, how much the step rises at each sample. Every row adds up to exactly one unit.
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
    let row = |phase: usize| {
        std::array::from_fn(|tap| {
            let point = ((tap + 1) * PHASES) as i64 - phase as i64 - 1;
            (step(point) - step(point - PHASES as i64)) as i16
        })
    };
    (0..PHASES).map(row).collect::<Box<[_]>>().try_into().expect("one row for each phase")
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

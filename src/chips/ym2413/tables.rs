//! The chip's ROMs. It multiplies by adding logarithms: 256 units of attenuation halve a level.

use bytemuck::Zeroable;
use once_cell::sync::Lazy;

use crate::fixed::{FRACTION_BITS, ONE, log2, sin_pi};

/// Instruments 1 to 15, then bass drum, hi-hat with snare, and tom with cymbal; as registers 0 to 7.
pub const INSTRUMENTS: [[u8; 8]; 18] = [
    [0x71, 0x61, 0x1E, 0x17, 0xD0, 0x78, 0x00, 0x17],
    [0x13, 0x41, 0x1A, 0x0D, 0xD8, 0xF7, 0x23, 0x13],
    [0x13, 0x01, 0x99, 0x00, 0xF2, 0xC4, 0x11, 0x23],
    [0x31, 0x61, 0x0E, 0x07, 0xA8, 0x64, 0x70, 0x27],
    [0x32, 0x21, 0x1E, 0x06, 0xE0, 0x76, 0x00, 0x28],
    [0x31, 0x22, 0x16, 0x05, 0xE0, 0x71, 0x00, 0x18],
    [0x21, 0x61, 0x1D, 0x07, 0x82, 0x81, 0x10, 0x07],
    [0x23, 0x21, 0x2D, 0x14, 0xA2, 0x72, 0x00, 0x07],
    [0x61, 0x61, 0x1B, 0x06, 0x64, 0x65, 0x10, 0x17],
    [0x41, 0x61, 0x0B, 0x18, 0x85, 0xF7, 0x71, 0x07],
    [0x13, 0x01, 0x83, 0x11, 0xFA, 0xE4, 0x10, 0x04],
    [0x17, 0xC1, 0x24, 0x07, 0xF8, 0xF8, 0x22, 0x12],
    [0x61, 0x50, 0x0C, 0x05, 0xC2, 0xF5, 0x20, 0x42],
    [0x01, 0x01, 0x55, 0x03, 0xC9, 0x95, 0x03, 0x02],
    [0x61, 0x41, 0x89, 0x03, 0xF1, 0xE4, 0x40, 0x13],
    [0x01, 0x01, 0x18, 0x0F, 0xDF, 0xF8, 0x6A, 0x6D],
    [0x01, 0x01, 0x00, 0x00, 0xC8, 0xD8, 0xA7, 0x48],
    [0x05, 0x01, 0x00, 0x00, 0xF8, 0xAA, 0x59, 0x55],
];

/// Twice the frequency multiple.
pub const DOUBLED_MULTIPLES: [u8; 16] = [1, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 20, 24, 24, 30, 30];

/// Level scaling at 6 dB an octave in octave 7, by the top four bits of F, in steps of 0.375 dB.
pub const LEVEL_SCALING: [u8; 16] = [0, 48, 64, 74, 80, 86, 90, 94, 96, 100, 102, 104, 106, 108, 110, 112];

/// Steps of 0.375 dB.
const ATTENUATIONS: usize = 128;
const HALF_TURN: usize = 512;

/// An operator's output at each angle, from −2043 to 2042. Negative levels are complements, as on the chip.
pub type Wave = [i16; 2 * HALF_TURN];

/// Of an operator that is switched off, which lacks even the sign.
pub static NO_WAVE: Wave = [0; 2 * HALF_TURN];

/// The two ROMs multiplied out, so that an operator is one look-up.
#[derive(Zeroable)]
pub struct Tables {
    /// Sines, then half waves. In pairs, the sines would crowd into half of the host's cache.
    waves: [[Wave; ATTENUATIONS]; 2],
}

impl Tables {
    pub fn wave(&self, is_half_wave: bool, attenuation: u32) -> &Wave {
        &self.waves[usize::from(is_half_wave)][attenuation as usize % ATTENUATIONS]
    }
}

/// The attenuation of half a sine wave, in 512 steps.
pub fn log_sine(index: usize) -> u16 {
    let attenuation = -log2(sin_pi(2 * index as i64 + 1, 1024)) * 256;
    ((attenuation + ONE / 2) >> FRACTION_BITS) as u16
}

/// The level for each attenuation within one halving: round(1024 × 2^((255 − index) / 256)), found
/// through its logarithm.
pub fn powers() -> [u16; 256] {
    let halfway: Vec<i64> = (1024..2048).map(|level| log2((2 * level + 1) * ONE / 2048)).collect();
    std::array::from_fn(|index| {
        1024 + halfway.partition_point(|&log| log <= (255 - index as i64) * ONE / 256) as u16
    })
}

pub static TABLES: Lazy<Box<Tables>> = Lazy::new(|| {
    let mut tables = bytemuck::zeroed_box::<Tables>();
    let powers = powers();
    let half_sine: [u16; 512] = std::array::from_fn(log_sine);
    for steps in 0..ATTENUATIONS {
        let levels = half_sine.map(|sine| {
            let attenuation = usize::from(sine) + 16 * steps;
            (u32::from(powers[attenuation % 256]) >> (attenuation / 256)) as i16
        });
        tables.waves[0][steps] = bytemuck::cast([levels, levels.map(|level| !level)]);
        tables.waves[1][steps] = bytemuck::cast([levels, [!0; HALF_TURN]]);
    }
    tables
});

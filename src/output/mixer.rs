//! Turns changes of level, each at its own cycle, into samples. The cost goes by the number of changes.
//!
//! Only changes are known here, never a level, so a chip that is reset or muted cannot leave an offset.

use bytemuck::{Pod, Zeroable};
use wide::{i16x8, i32x8};

use super::kernel::{ALIGNMENT, KERNEL, Kernel, PHASE_BITS, TAPS, UNIT_BITS};
use crate::state::Visitor;
use crate::time::Time;

pub const SAMPLE_RATE: u32 = 48_000;

/// More than two PAL frames. One frame can be nearly that long after a damaged state is loaded.
const MOST_SAMPLES: usize = 2048;

/// The share of a held level that leaks away each sample, in 65,536ths: 1 − exp(−2π f / rate).
const DC_REMOVAL_20_HZ: i64 = 171;
const VOLTAGE_DECAY_100_HZ: i64 = 852;

/// Sums steps and lets the sum leak away, which is a first-order high-pass.
pub struct Track {
    rises: Box<[i32; MOST_SAMPLES + TAPS]>,
    level: i32,
    /// Samples a cycle, and where cycle 0 falls in the first sample; both with 32 bits of fraction.
    rate: u32,
    fraction: u32,
    kernel: &'static Kernel,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct TrackState {
    /// The ends of steps that began in the last frame.
    tail: [i32; TAPS],
    level: i32,
    fraction: u32,
}

impl Track {
    fn new() -> Self {
        Self { rises: Box::new([0; MOST_SAMPLES + TAPS]), level: 0, rate: 0, fraction: 0, kernel: &KERNEL }
    }

    fn position(&self, time: Time) -> u64 {
        u64::from(time) * u64::from(self.rate) + u64::from(self.fraction)
    }

    #[inline]
    pub fn step(&mut self, time: Time, change: i16) {
        if change == 0 {
            return;
        }
        let position = self.position(time);
        let first = (position >> 32) as usize % MOST_SAMPLES;
        let shape = self.kernel.shape(first, (position as u32 >> (32 - PHASE_BITS)) as usize);
        // From a round sample, so that steps close together load just what the last one stored.
        let rises = self.rises[first - first % ALIGNMENT..][..ALIGNMENT + TAPS].as_chunks_mut::<8>().0;
        for (rises, &shares) in rises.iter_mut().zip(shape.as_chunks::<8>().0) {
            *rises = (i32x8::from(*rises) + i16x8::from(shares).mul_widen(i16x8::splat(change))).to_array();
        }
    }

    /// Adds the samples up to `end` to `mix`, and makes `end` time 0. Returns how many there are.
    fn drain(&mut self, end: Time, leak: i64, mix: &mut [i32; MOST_SAMPLES]) -> usize {
        let position = self.position(end);
        let count = ((position >> 32) as usize).min(MOST_SAMPLES);
        self.fraction = position as u32;
        let is_settled = (0..(1 << 16) / leak).contains(&self.level.into());
        if is_settled && self.rises[..count + TAPS].iter().fold(0, |any, rise| any | rise) == 0 {
            return count;
        }
        for (sample, &rise) in mix.iter_mut().zip(&self.rises[..count]) {
            let leaked = ((i64::from(self.level) * leak) >> 16) as i32;
            self.level = self.level.wrapping_add(rise).wrapping_sub(leaked);
            *sample += self.level >> UNIT_BITS;
        }
        self.rises.copy_within(count..count + TAPS, 0);
        self.rises[TAPS..count + TAPS].fill(0);
        count
    }

    fn state(&self) -> TrackState {
        TrackState {
            tail: std::array::from_fn(|tap| self.rises[tap]),
            level: self.level,
            fraction: self.fraction,
        }
    }

    fn restore(&mut self, state: &TrackState) {
        self.rises[..TAPS].copy_from_slice(&state.tail);
        self.level = state.level;
        self.fraction = state.fraction;
    }
}

pub struct Mixer {
    pub main: Track,
    /// For a chip whose held levels sag.
    pub sagging: Track,
    stereo: Box<[[i16; 2]; MOST_SAMPLES]>,
    count: usize,
}

impl Mixer {
    pub fn new(clock_hz: u32) -> Self {
        let stereo = Box::new([[0; 2]; MOST_SAMPLES]);
        let mut mixer = Self { main: Track::new(), sagging: Track::new(), stereo, count: 0 };
        mixer.set_clock(clock_hz);
        mixer
    }

    pub fn set_clock(&mut self, hz: u32) {
        let rate = ((u64::from(SAMPLE_RATE) << 32) + u64::from(hz / 2)) / u64::from(hz);
        self.main.rate = rate as u32;
        self.sagging.rate = rate as u32;
    }

    /// Drops what is still sounding.
    pub fn silence(&mut self) {
        self.main.restore(&TrackState::zeroed());
        self.sagging.restore(&TrackState::zeroed());
    }

    pub fn end_frame(&mut self, end: Time) {
        let mut mix = [0; MOST_SAMPLES];
        self.sagging.drain(end, VOLTAGE_DECAY_100_HZ, &mut mix);
        self.count = self.main.drain(end, DC_REMOVAL_20_HZ, &mut mix);
        for (pair, &sample) in self.stereo.iter_mut().zip(&mix[..self.count]) {
            *pair = [sample.clamp(i16::MIN.into(), i16::MAX.into()) as i16; 2];
        }
    }

    /// The last frame's left and right samples, which are equal: the machine is mono.
    pub fn samples(&self) -> &[[i16; 2]] {
        &self.stereo[..self.count]
    }

    pub fn visit_state(&mut self, visit: &mut Visitor) {
        let mut states = [self.main.state(), self.sagging.state()];
        visit(*b"MIX ", bytemuck::bytes_of_mut(&mut states));
        self.main.restore(&states[0]);
        self.sagging.restore(&states[1]);
    }
}

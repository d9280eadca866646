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

/// The gain of each track at a level of 100 %, in 256ths. There is no room for all chips at their
/// loudest at once, which no program asks for: the limiter takes that.
const UNITY: i32 = 256;
const CARD_GAIN: i32 = 384;
const PSG_GAIN: i32 = 600;
const FM_GAIN: i32 = 790;
const SCC_GAIN: i32 = 790;

/// Up to here the limiter changes nothing: −1.4 dBFS.
const KNEE: i32 = 28_000;

/// How loud the user wants each chip, in per cent.
#[derive(Clone, Copy)]
pub struct Levels {
    pub card: u8,
    pub psg: u8,
    pub fm: u8,
    pub scc: u8,
}

/// Sums steps and lets the sum leak away, which is a first-order high-pass.
pub struct Track {
    rises: Box<[i32; MOST_SAMPLES + TAPS]>,
    level: i32,
    leak: i64,
    /// Applied last, so that it leaves no trace in the state.
    gain: i32,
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
        Self {
            rises: Box::new([0; MOST_SAMPLES + TAPS]),
            level: 0,
            leak: DC_REMOVAL_20_HZ,
            gain: UNITY,
            rate: 0,
            fraction: 0,
            kernel: &KERNEL,
        }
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

    fn samples_until(&self, end: Time) -> usize {
        ((self.position(end) >> 32) as usize).min(MOST_SAMPLES)
    }

    /// Adds its samples to `mix`, which ends at `end`, and makes that time 0.
    fn drain(&mut self, end: Time, mix: &mut [i32]) {
        let count = mix.len();
        self.fraction = self.position(end) as u32;
        let is_settled = (0..(1 << 16) / self.leak).contains(&self.level.into());
        if is_settled && self.rises[..count + TAPS].iter().fold(0, |any, rise| any | rise) == 0 {
            return;
        }
        for (sample, &rise) in mix.iter_mut().zip(&self.rises[..count]) {
            let leaked = ((i64::from(self.level) * self.leak) >> 16) as i32;
            self.level = self.level.wrapping_add(rise).wrapping_sub(leaked);
            *sample += (self.level >> UNIT_BITS) * self.gain;
        }
        self.rises.copy_within(count..count + TAPS, 0);
        self.rises[TAPS..count + TAPS].fill(0);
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

/// Bends what is above the knee towards full scale, which it never reaches.
fn limit(sample: i32) -> i16 {
    const ROOM: i64 = i16::MAX as i64 - KNEE as i64;
    let excess = i64::from(sample.abs() - KNEE).max(0);
    let size = sample.abs().min(KNEE) + (ROOM * excess / (ROOM + excess)) as i32;
    (size * sample.signum()) as i16
}

pub struct Mixer {
    /// The MSX's own sound: its PSG and the key click.
    pub psg: Track,
    /// The Sega chip.
    pub card: Track,
    pub fm: Track,
    /// Also other chips on cartridges.
    pub scc: Track,
    /// For the whole of the frame that ends.
    pub is_muted: bool,
    stereo: Box<[[i16; 2]; MOST_SAMPLES]>,
    count: usize,
}

impl Mixer {
    /// Every gain is 1 until levels are set.
    pub fn new(clock_hz: u32) -> Self {
        let stereo = Box::new([[0; 2]; MOST_SAMPLES]);
        let mut mixer = Self {
            psg: Track::new(),
            card: Track::new(),
            fm: Track::new(),
            scc: Track::new(),
            is_muted: false,
            stereo,
            count: 0,
        };
        mixer.set_clock(clock_hz);
        mixer
    }

    /// In the order of the state.
    fn tracks(&mut self) -> [&mut Track; 4] {
        [&mut self.psg, &mut self.card, &mut self.fm, &mut self.scc]
    }

    pub fn set_clock(&mut self, hz: u32) {
        let rate = ((u64::from(SAMPLE_RATE) << 32) + u64::from(hz / 2)) / u64::from(hz);
        for track in self.tracks() {
            track.rate = rate as u32;
        }
    }

    pub fn set_levels(&mut self, levels: Levels) {
        self.card.gain = CARD_GAIN * i32::from(levels.card) / 100;
        self.psg.gain = PSG_GAIN * i32::from(levels.psg) / 100;
        self.fm.gain = FM_GAIN * i32::from(levels.fm) / 100;
        self.scc.gain = SCC_GAIN * i32::from(levels.scc) / 100;
    }

    /// Whether the levels that the Sega chip holds sag.
    pub fn set_card_decay(&mut self, decays: bool) {
        self.card.leak = if decays { VOLTAGE_DECAY_100_HZ } else { DC_REMOVAL_20_HZ };
    }

    /// Drops what is still sounding.
    pub fn silence(&mut self) {
        for track in self.tracks() {
            track.restore(&TrackState::zeroed());
        }
    }

    pub fn end_frame(&mut self, end: Time) {
        self.count = self.psg.samples_until(end);
        let mix = &mut [0; MOST_SAMPLES][..self.count];
        for track in self.tracks() {
            track.drain(end, mix);
        }
        if self.is_muted {
            mix.fill(0);
        }
        let mut peak = 0;
        for (pair, sample) in self.stereo.iter_mut().zip(&mut *mix) {
            *sample >>= UNITY.ilog2();
            peak = peak.max(sample.abs());
            *pair = [*sample as i16; 2];
        }
        if peak > KNEE {
            for (pair, &sample) in self.stereo.iter_mut().zip(&*mix) {
                *pair = [limit(sample); 2];
            }
        }
    }

    /// The last frame's left and right samples, which are equal: the machine is mono.
    pub fn samples(&self) -> &[[i16; 2]] {
        &self.stereo[..self.count]
    }

    pub fn visit_state(&mut self, visit: &mut Visitor) {
        let mut states = self.tracks().map(|track| track.state());
        visit(*b"MIX ", bytemuck::bytes_of_mut(&mut states));
        // The tracks keep in step, also those that an older state lacks.
        let fraction = states[0].fraction;
        for (track, state) in self.tracks().into_iter().zip(states) {
            track.restore(&TrackState { fraction, ..state });
        }
    }
}

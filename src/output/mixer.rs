//! Turns changes of level, each at its own cycle, into samples. The cost goes by the number of changes.
//!
//! Only changes are known here, never a level, so a chip that is reset or muted cannot leave an offset.

use bytemuck::{Pod, Zeroable};

use super::kernel::{PHASE_BITS, TAPS, UNIT_BITS};
use super::steps::{MOST_SAMPLES, Steps};
use crate::state::Visitor;
use crate::time::Time;

pub const SAMPLE_RATE: u32 = 48_000;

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
    steps: Steps,
    level: i32,
    leak: i64,
    /// Applied last, so that it leaves no trace in the state.
    gain: i32,
    /// Samples a cycle, and where cycle 0 falls in the first sample; both with 32 bits of fraction.
    rate: u32,
    fraction: u32,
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
        Self { steps: Steps::new(), level: 0, leak: DC_REMOVAL_20_HZ, gain: UNITY, rate: 0, fraction: 0 }
    }

    fn position(&self, time: Time) -> u64 {
        u64::from(time) * u64::from(self.rate) + u64::from(self.fraction)
    }

    #[inline]
    pub fn step(&mut self, time: Time, change: i16) {
        self.steps.add((self.position(time) >> (32 - PHASE_BITS)) as u32, change);
    }

    fn samples_until(&self, end: Time) -> usize {
        ((self.position(end) >> 32) as usize).min(MOST_SAMPLES)
    }

    /// Whether the next samples would be 0, and leave it as it is.
    fn is_at_rest(&mut self, count: usize) -> bool {
        let is_settled = (0..(1 << 16) / self.leak).contains(&self.level.into());
        is_settled && self.steps.rises()[..count + TAPS].iter().fold(0, |any, rise| any | rise) == 0
    }

    /// Adds the tracks' next samples to `mix`. A level waits for the one before, so two take no longer than one.
    fn drain<const COUNT: usize>(mut tracks: [&mut Self; COUNT], mix: &mut [i32]) {
        let count = mix.len();
        let mut sums =
            tracks.each_mut().map(|track| (track.level, track.leak, track.gain, track.steps.rises()));
        for (index, sample) in mix.iter_mut().enumerate().take(MOST_SAMPLES) {
            for (level, leak, gain, rises) in &mut sums {
                let leaked = ((i64::from(*level) * *leak) >> 16) as i32;
                *level = level.wrapping_add(rises[index]).wrapping_sub(leaked);
                *sample += (*level >> UNIT_BITS) * *gain;
            }
        }
        for (level, track) in sums.map(|(level, ..)| level).into_iter().zip(tracks) {
            track.level = level;
            let rises = track.steps.rises();
            rises.copy_within(count..count + TAPS, 0);
            rises[TAPS..count + TAPS].fill(0);
        }
    }

    fn state(&mut self) -> TrackState {
        let rises = self.steps.rises();
        TrackState { tail: std::array::from_fn(|tap| rises[tap]), level: self.level, fraction: self.fraction }
    }

    fn restore(&mut self, state: &TrackState) {
        self.steps.rises()[..TAPS].copy_from_slice(&state.tail);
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
        let mut unpaired = None;
        for track in self.tracks() {
            track.fraction = track.position(end) as u32;
            if !track.is_at_rest(mix.len()) {
                match unpaired.take() {
                    Some(other) => Track::drain([other, track], mix),
                    None => unpaired = Some(track),
                }
            }
        }
        if let Some(track) = unpaired {
            Track::drain([track], mix);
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

//! The sound half of Sega's chip, and TI's SN76489AN that it copies.

use bytemuck::{Pod, Zeroable};

use super::divider::{Divider, NoiseRegister, Ticker, Ticks};
use crate::output::Track;
use crate::state::Visitor;
use crate::time::Time;

const TICK: Time = 16;
const NOISE: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Maker {
    pub noise: NoiseRegister,
    /// What a tone period of 0 acts as.
    pub period_zero: u32,
}

impl Maker {
    pub const SEGA: Self = Self { noise: NoiseRegister { width: 16, tap: 3 }, period_zero: 1 };
    pub const TI: Self = Self { noise: NoiseRegister { width: 15, tap: 1 }, period_zero: 1024 };

    fn noise_seed(self) -> u16 {
        1 << (self.noise.width - 1)
    }
}

/// One of the eight registers, numbered as a latch byte does, and what it holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct PsgRegister {
    pub number: u8,
    pub content: u16,
}

impl PsgRegister {
    pub fn channel(self) -> usize {
        usize::from(self.number >> 1)
    }

    pub fn is_volume(self) -> bool {
        self.number & 1 != 0
    }

    pub fn is_period(self) -> bool {
        !self.is_volume() && self.channel() != NOISE
    }
}

/// 3000 × 10^(−n / 10): steps of 2 dB. 15 is silence.
const LEVELS: [i16; 16] = [3000, 2383, 1893, 1504, 1194, 949, 754, 599, 475, 378, 300, 238, 189, 150, 119, 0];
/// 892 / 1516 of the full level, as recorded from a Master System II.
const CLIPPED_LEVEL: i16 = 1765;

/// From 22.4 kHz up only the mean of a tone is heard. Samples are played on that mean.
const LONGEST_ULTRASONIC_PERIOD: u32 = 5;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct State {
    ticker: Ticker<TICK>,
    /// Three tones, then the noise's own clock.
    dividers: [Divider; 4],
    /// Three periods, then the noise control.
    periods: [u16; 4],
    attenuations: [u8; 4],
    /// Bit 0 of each is the flip-flop that its divider toggles.
    flip_flops: [u8; 4],
    noise: u16,
    latched: u8,
    muted: u8,
}

pub struct Sn76489 {
    state: State,
    maker: Maker,
    pub clipping: bool,
    is_halved: bool,
}

impl Sn76489 {
    pub fn new(maker: Maker) -> Self {
        let state = State { attenuations: [15; 4], noise: maker.noise_seed(), ..State::zeroed() };
        Self { state, maker, clipping: false, is_halved: false }
    }

    pub fn at_half_level(self) -> Self {
        Self { is_halved: true, ..self }
    }

    pub fn reset(&mut self) {
        self.state = Self::new(self.maker).state;
    }

    pub fn maker(&self) -> Maker {
        self.maker
    }

    /// The one that the last byte went to.
    pub fn latched_register(&self) -> PsgRegister {
        let register = PsgRegister { number: self.state.latched & 7, content: 0 };
        let content = if register.is_volume() {
            u16::from(self.state.attenuations[register.channel()] & 15)
        } else {
            self.state.periods[register.channel()] & 0x3FF
        };
        PsgRegister { content, ..register }
    }

    fn period(&self, channel: usize) -> u32 {
        let register = u32::from(self.state.periods[channel]);
        match register & 0x3FF {
            _ if channel == NOISE => 16 << (register & 3).min(2),
            0 => self.maker.period_zero,
            period => period,
        }
    }

    fn level(&self, channel: usize) -> i16 {
        let level = if self.state.muted != 0 {
            0
        } else {
            LEVELS[usize::from(self.state.attenuations[channel] & 15)]
        };
        let level = level >> u8::from(self.is_halved);
        if self.clipping { level.min(CLIPPED_LEVEL) } else { level }
    }

    /// A channel gives 0 or its level, never less.
    fn output(&self, channel: usize) -> i16 {
        match channel {
            NOISE => self.level(NOISE) * (self.state.noise & 1) as i16,
            _ if self.period(channel) <= LONGEST_ULTRASONIC_PERIOD => self.level(channel) / 2,
            _ => self.level(channel) * i16::from(self.state.flip_flops[channel] & 1),
        }
    }

    pub fn write(&mut self, time: Time, byte: u8, track: &mut Track) {
        let is_latch = byte & 0x80 != 0;
        if is_latch {
            self.state.latched = byte >> 4 & 7;
        }
        let channel = usize::from(self.state.latched >> 1 & 3);
        // A sample is played on the volume of a tone that has no edges, so nothing needs catching up.
        let is_volume = self.state.latched & 1 != 0;
        if !is_volume || self.period(channel) > LONGEST_ULTRASONIC_PERIOD {
            self.catch_up(time, track);
        }
        let before = self.output(channel);
        let state = &mut self.state;
        let bits = u16::from(byte);
        match channel {
            _ if is_volume => state.attenuations[channel] = byte & 15,
            NOISE => {
                state.periods[NOISE] = bits & 7;
                state.noise = self.maker.noise_seed();
            }
            _ if is_latch => state.periods[channel] = state.periods[channel] & 0x3F0 | bits & 0x0F,
            _ => state.periods[channel] = state.periods[channel] & 0x0F | (bits & 0x3F) << 4,
        }
        track.step(time, self.output(channel) - before);
    }

    /// A switch after the chip, as on the Japanese Master System.
    pub fn set_muted(&mut self, time: Time, muted: bool, track: &mut Track) {
        self.catch_up(time, track);
        let total = |chip: &Self| (0..4).map(|channel| chip.output(channel)).sum::<i16>();
        let before = total(self);
        self.state.muted = muted.into();
        track.step(time, total(self) - before);
    }

    fn catch_up(&mut self, time: Time, track: &mut Track) {
        let Some(ticks) = self.state.ticker.take_until(time) else { return };
        self.run_noise(ticks, track);
        for channel in 0..4 {
            let period = self.period(channel);
            let first = self.state.dividers[channel].ticks_to_fire(period);
            let flips = self.state.dividers[channel].advance(period, ticks.count);
            if flips > 0 && channel != NOISE && period > LONGEST_ULTRASONIC_PERIOD && self.level(channel) != 0
            {
                let mut change = self.level(channel) - 2 * self.output(channel);
                for flip in 0..flips {
                    track.step(ticks.time_of(first + flip * period), change);
                    change = -change;
                }
            }
            self.state.flip_flops[channel] ^= flips as u8 & 1;
        }
    }

    /// The register shifts when its flip-flop rises: its own, or tone 2's.
    fn run_noise(&mut self, ticks: Ticks<TICK>, track: &mut Track) {
        let control = self.state.periods[NOISE];
        let source = if control & 3 == 3 { 2 } else { NOISE };
        let period = self.period(source);
        let first = self.state.dividers[source].ticks_to_fire(period)
            + u32::from(self.state.flip_flops[source] & 1) * period;
        let Some(beyond) = ticks.count.checked_sub(first) else { return };
        let shifts = beyond / (2 * period) + 1;
        let level = self.level(NOISE);
        let noise = self.maker.noise;
        let shifted = |register: u16, shifts| noise.shift(register.into(), control & 4 != 0, shifts) as u16;
        if level == 0 {
            self.state.noise = shifted(self.state.noise, shifts);
            return;
        }
        for shift in 0..shifts {
            let before = self.state.noise;
            self.state.noise = shifted(before, 1);
            track.step(
                ticks.time_of(first + shift * 2 * period),
                level * ((self.state.noise & 1) as i16 - (before & 1) as i16),
            );
        }
    }

    pub fn end_frame(&mut self, end: Time, track: &mut Track) {
        self.catch_up(end, track);
        self.state.ticker.rebase(end);
    }

    pub fn visit_state(&mut self, visit: &mut Visitor) {
        visit(*b"PSG ", bytemuck::bytes_of_mut(&mut self.state));
    }
}

#[cfg(test)]
mod tests;

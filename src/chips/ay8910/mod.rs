//! The MSX's sound chip, the AY-3-8910: three tones, noise and an envelope. The board wires its two ports.

use bytemuck::{Pod, Zeroable};

use super::divider::{Divider, NoiseRegister, Ticker, Ticks};
use crate::output::Track;
use crate::state::Visitor;
use crate::time::Time;

const TICK: Time = 16;
const NOISE_REGISTER: NoiseRegister = NoiseRegister { width: 17, tap: 3 };

/// 3000 × 2^((n − 15) / 2): steps of 3 dB. 0 is silence.
const LEVELS: [i16; 16] = [0, 23, 33, 47, 66, 94, 133, 188, 265, 375, 530, 750, 1061, 1500, 2121, 3000];

/// The bits that each register has.
const WIDTHS: [u8; 16] =
    [0xFF, 0x0F, 0xFF, 0x0F, 0xFF, 0x0F, 0x1F, 0xFF, 0x1F, 0x1F, 0x1F, 0xFF, 0xFF, 0x0F, 0xFF, 0xFF];
const MIXER: usize = 7;
const SHAPE: usize = 13;

/// From 22.4 kHz up only the mean of a tone is heard.
const LONGEST_ULTRASONIC_PERIOD: u32 = 5;

/// What a channel's output follows. Each channel plays on a copy, as noise and envelope are shared.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Generators {
    /// Three tones, noise, envelope.
    dividers: [Divider; 5],
    noise: u32,
    /// Bit 0 of each is the tone's flip-flop.
    tones: [u8; 3],
    /// 0 to 15 is the first ramp; 16 to 47 repeat.
    envelope_step: u8,
}

const NOISE: usize = 3;
const ENVELOPE: usize = 4;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct State {
    ticker: Ticker<TICK>,
    generators: Generators,
    registers: [u8; 16],
    selected: u8,
    unused: [u8; 3],
}

pub struct Ay8910 {
    state: State,
}

/// The ticks at which a source fires.
struct Schedule {
    next: u32,
    period: u32,
}

impl Schedule {
    fn fires_at(&mut self, tick: u32) -> bool {
        let fires = self.next == tick;
        self.next += if fires { self.period } else { 0 };
        fires
    }
}

/// What a channel makes of its tone and the noise, until the envelope moves.
#[derive(Clone, Copy)]
struct Gate {
    level: i16,
    ignores_tone: bool,
    ignores_noise: bool,
}

impl Gate {
    /// Without a branch, as noise cannot be foreseen.
    fn output(self, tone: u8, noise: u32) -> i16 {
        self.level
            * i16::from(
                (tone | u8::from(self.ignores_tone)) & (noise as u8 | u8::from(self.ignores_noise)) & 1,
            )
    }
}

impl Generators {
    #[inline(always)]
    fn fire(&mut self, source: usize, times: u32) {
        match source {
            NOISE => self.noise = NOISE_REGISTER.shift(self.noise & 0x1FFFF, true, times),
            ENVELOPE => {
                let step = u32::from(self.envelope_step) + times;
                self.envelope_step = if step < 16 { step } else { 16 + (step - 16) % 32 } as u8;
            }
            tone => self.tones[tone] ^= times as u8 & 1,
        }
    }
}

impl Ay8910 {
    pub fn new() -> Self {
        let generators = Generators { noise: 1, ..Generators::zeroed() };
        Self { state: State { generators, ..State::zeroed() } }
    }

    pub fn select(&mut self, register: u8) {
        self.state.selected = register & 15;
    }

    pub fn selected(&self) -> usize {
        usize::from(self.state.selected & 15)
    }

    pub fn register(&self, number: usize) -> u8 {
        self.state.registers[number] & WIDTHS[number]
    }

    pub fn write(&mut self, time: Time, value: u8, track: &mut Track) {
        let number = self.selected();
        if number > SHAPE || (number < SHAPE && self.state.registers[number] == value) {
            self.state.registers[number] = value;
            return;
        }
        self.catch_up(time, track);
        let total =
            |chip: &Self| (0..3).map(|channel| chip.output(channel, &chip.state.generators)).sum::<i16>();
        let before = total(self);
        self.state.registers[number] = value;
        if number == SHAPE {
            self.state.generators.envelope_step = 0;
            self.state.generators.dividers[ENVELOPE] = Divider::zeroed();
        }
        track.step(time, total(self) - before);
    }

    fn period(&self, source: usize) -> u32 {
        let word = |low: usize| u32::from(u16::from_le_bytes([self.register(low), self.register(low + 1)]));
        match source {
            NOISE => 2 * u32::from(self.register(6)).max(1),
            ENVELOPE => (2 * word(11)).max(1),
            tone => word(2 * tone).max(1),
        }
    }

    fn envelope_level(&self, step: u8) -> u8 {
        let [continues, attacks, alternates, holds] = [8, 4, 2, 1].map(|bit| self.register(SHAPE) & bit != 0);
        let ramp = |rises: bool| if rises { step & 15 } else { !step & 15 };
        match step {
            0..16 => ramp(attacks),
            _ if !continues => 0,
            _ if holds => 15 * u8::from(attacks != alternates),
            _ => ramp(attacks != (alternates && step & 16 != 0)),
        }
    }

    fn has_tone(&self, channel: usize) -> bool {
        self.register(MIXER) >> channel & 1 == 0
    }

    fn has_noise(&self, channel: usize) -> bool {
        self.register(MIXER) >> channel & 8 == 0
    }

    fn has_envelope(&self, channel: usize) -> bool {
        self.register(8 + channel) & 16 != 0
    }

    fn is_ultrasonic(&self, channel: usize) -> bool {
        self.has_tone(channel) && self.period(channel) <= LONGEST_ULTRASONIC_PERIOD
    }

    fn gate(&self, channel: usize, envelope_step: u8) -> Gate {
        let volume = if self.has_envelope(channel) {
            self.envelope_level(envelope_step)
        } else {
            self.register(8 + channel)
        };
        let level = LEVELS[usize::from(volume & 15)];
        Gate {
            level: if self.is_ultrasonic(channel) { level / 2 } else { level },
            ignores_tone: !self.has_tone(channel) || self.is_ultrasonic(channel),
            ignores_noise: !self.has_noise(channel),
        }
    }

    fn output(&self, channel: usize, generators: &Generators) -> i16 {
        self.gate(channel, generators.envelope_step).output(generators.tones[channel], generators.noise)
    }

    fn catch_up(&mut self, time: Time, track: &mut Track) {
        let Some(ticks) = self.state.ticker.take_until(time) else { return };
        for channel in (0..3).filter(|channel| self.register(8 + channel) != 0) {
            self.play(channel, ticks, track);
        }
        for source in 0..5 {
            let period = self.period(source);
            let generators = &mut self.state.generators;
            let times = generators.dividers[source].advance(period, ticks.count);
            generators.fire(source, times);
        }
    }

    /// Goes from one event of the channel's sources to the next.
    fn play(&self, channel: usize, ticks: Ticks<TICK>, track: &mut Track) {
        let mut generators = self.state.generators;
        let envelope_is_over = generators.envelope_step >= 16 && self.register(SHAPE) & 9 != 8;
        let schedule = |source: usize, is_heard: bool| {
            let period = self.period(source);
            let first = generators.dividers[source].ticks_to_fire(period);
            Schedule { next: if is_heard { first } else { u32::MAX }, period }
        };
        let mut gate = self.gate(channel, generators.envelope_step);
        let mut tone = schedule(channel, !gate.ignores_tone);
        let mut noise = schedule(NOISE, !gate.ignores_noise);
        let mut envelope = schedule(ENVELOPE, self.has_envelope(channel) && !envelope_is_over);
        let mut flip_flop = generators.tones[channel];
        let mut output = gate.output(flip_flop, generators.noise);
        loop {
            let tick = tone.next.min(noise.next).min(envelope.next);
            if tick > ticks.count {
                break;
            }
            flip_flop ^= u8::from(tone.fires_at(tick));
            if noise.fires_at(tick) {
                generators.fire(NOISE, 1);
            }
            if envelope.fires_at(tick) {
                generators.fire(ENVELOPE, 1);
                gate = self.gate(channel, generators.envelope_step);
            }
            let before = std::mem::replace(&mut output, gate.output(flip_flop, generators.noise));
            track.step(ticks.time_of(tick), output - before);
        }
    }

    pub fn end_frame(&mut self, end: Time, track: &mut Track) {
        self.catch_up(end, track);
        self.state.ticker.rebase(end);
    }

    pub fn visit_state(&mut self, visit: &mut Visitor) {
        visit(*b"AY  ", bytemuck::bytes_of_mut(&mut self.state));
    }
}

#[cfg(test)]
mod tests;

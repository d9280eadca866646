//! Konami's SCC: five channels that play 32-sample waves.
//!
//! The test register's rotation bits protect the waves from writes here, but do not rotate them.

mod plus;

use bytemuck::{Pod, Zeroable};

pub use plus::{SccLayout, SccPlus};

use super::divider::{Divider, Ticker};
use crate::output::Track;
use crate::state::Visitor;
use crate::time::Time;

const CHANNELS: usize = 5;
const GAIN: i16 = 8;
/// A period register of this or less halts the channel.
const HALTING_PERIOD: u16 = 8;

const TEST_SHORT_PERIOD: u8 = 0x01;
const TEST_BYTE_PERIOD: u8 = 0x02;
const TEST_RESTART: u8 = 0x20;
const TEST_PROTECT_ALL: u8 = 0x40;
const TEST_PROTECT_LAST: u8 = 0x80;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct State {
    ticker: Ticker<1>,
    dividers: [Divider; CHANNELS],
    /// Channels 4 and 5 share the last.
    waves: [[i8; 32]; 4],
    periods: [[u8; 2]; CHANNELS],
    volumes: [u8; CHANNELS],
    positions: [u8; CHANNELS],
    enabled: u8,
    test: u8,
    unused: [u8; 2],
}

pub struct Scc {
    state: State,
    /// Only the SCC+ has one.
    fifth_wave: Option<[i8; 32]>,
}

impl Scc {
    pub fn new() -> Self {
        Self {
            state: State { waves: [[-1; 32]; 4], volumes: [15; CHANNELS], ..State::zeroed() },
            fifth_wave: None,
        }
    }

    /// A read of the test register is a write of FFh to it.
    pub fn read(&mut self, register: u8) -> u8 {
        match usize::from(register) {
            offset @ 0..0x80 => return self.state.waves[offset / 32][offset % 32] as u8,
            0xE0.. => self.state.test = 0xFF,
            _ => {}
        }
        0xFF
    }

    pub fn write(&mut self, time: Time, register: u8, value: u8, track: &mut Track) {
        self.catch_up(time, track);
        let before = self.total();
        let state = &mut self.state;
        match (usize::from(register), usize::from(register & 15)) {
            (offset @ 0..0x80, _) => {
                let protection = TEST_PROTECT_ALL | if offset >= 0x60 { TEST_PROTECT_LAST } else { 0 };
                if state.test & protection == 0 {
                    state.waves[offset / 32][offset % 32] = value as i8;
                }
            }
            (0x80..0xA0, offset @ 0..10) => {
                state.periods[offset / 2][offset % 2] = value;
                state.dividers[offset / 2] = Divider::zeroed();
                if state.test & TEST_RESTART != 0 {
                    state.positions[offset / 2] = 0;
                }
            }
            (0x80..0xA0, 15) => state.enabled = value,
            (0x80..0xA0, offset) => state.volumes[offset - 10] = value,
            (0xE0.., _) => state.test = value,
            _ => {}
        }
        track.step(time, self.total() - before);
    }

    /// Cycles a sample, unless the channel is halted.
    fn period(&self, channel: usize) -> Option<u32> {
        let register = u16::from_le_bytes(self.state.periods[channel]) & 0xFFF;
        let register = match self.state.test {
            test if test & TEST_BYTE_PERIOD != 0 => register & 0xFF,
            test if test & TEST_SHORT_PERIOD != 0 => register >> 8,
            _ => register,
        };
        (register > HALTING_PERIOD).then_some(u32::from(register) + 1)
    }

    fn volume(&self, channel: usize) -> i16 {
        i16::from(self.state.volumes[channel] & 15) * i16::from(self.state.enabled >> channel & 1)
    }

    fn wave(&self, channel: usize) -> &[i8; 32] {
        self.state.waves.get(channel).or(self.fifth_wave.as_ref()).unwrap_or(&self.state.waves[3])
    }

    fn total(&self) -> i16 {
        (0..CHANNELS).map(|channel| self.output(channel, self.state.positions[channel])).sum()
    }

    fn output(&self, channel: usize, position: u8) -> i16 {
        let sample = self.wave(channel)[usize::from(position % 32)];
        ((i16::from(sample) * self.volume(channel)) >> 4) * GAIN
    }

    fn catch_up(&mut self, time: Time, track: &mut Track) {
        let Some(ticks) = self.state.ticker.take_until(time) else { return };
        for channel in 0..CHANNELS {
            let Some(period) = self.period(channel) else { continue };
            let first = self.state.dividers[channel].ticks_to_fire(period);
            let steps = self.state.dividers[channel].advance(period, ticks.count);
            let start = self.state.positions[channel];
            if steps > 0 && self.volume(channel) != 0 {
                let mut output = self.output(channel, start);
                for step in 0..steps {
                    let before = std::mem::replace(
                        &mut output,
                        self.output(channel, start.wrapping_add(step as u8).wrapping_add(1)),
                    );
                    track.step(ticks.time_of(first + step * period), output - before);
                }
            }
            self.state.positions[channel] = start.wrapping_add(steps as u8) % 32;
        }
    }

    pub fn end_frame(&mut self, end: Time, track: &mut Track) {
        self.catch_up(end, track);
        self.state.ticker.rebase(end);
    }

    pub fn visit_state(&mut self, visit: &mut Visitor) {
        visit(*b"SCC ", bytemuck::bytes_of_mut(&mut self.state));
        if let Some(wave) = &mut self.fifth_wave {
            visit(*b"WAV ", bytemuck::bytes_of_mut(wave));
        }
    }
}

#[cfg(test)]
mod tests;

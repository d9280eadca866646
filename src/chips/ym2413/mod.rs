//! Yamaha's YM2413: nine two-operator FM channels, or six and five drums.
//!
//! It follows the application manual and the measurements published in andete/ym2413. The test
//! register, and the order of the channels within a sample, are not emulated.

mod channel;
mod operator;
mod rhythm;
mod tables;
#[cfg(test)]
mod tests;

use bytemuck::{Pod, Zeroable};

use channel::{Channel, Player};
use operator::{Moment, Note};
use tables::{INSTRUMENTS, TABLES, Tables};

use super::divider::Ticker;
use crate::output::Track;
use crate::state::Visitor;
use crate::time::Time;

const SAMPLE_CYCLES: Time = 72;
const CHANNELS: usize = 9;
const BASS_DRUM: usize = 6;
const RHYTHM: usize = 0x0E;
const GAIN: i32 = 4;

/// Samples made at a time.
const BLOCK: usize = 512;
/// The tremolo is a triangle of 210 steps, each 64 samples long.
const TREMOLO_SAMPLES: u32 = 210 * 64;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct State {
    ticker: Ticker<SAMPLE_CYCLES>,
    channels: [Channel; CHANNELS],
    /// Paces the envelopes and the vibrato.
    sample: u32,
    tremolo_position: u32,
    noise: u32,
    registers: [u8; 64],
    /// What the mixer was last given.
    output: i16,
    selected: u8,
    muted: u8,
}

pub struct Ym2413 {
    state: State,
    tables: &'static Tables,
}

impl Ym2413 {
    pub fn new() -> Self {
        let channels = [Channel::SILENT; CHANNELS];
        Self { state: State { channels, noise: 1, ..State::zeroed() }, tables: &TABLES }
    }

    pub fn muted() -> Self {
        let mut chip = Self::new();
        chip.state.muted = 1;
        chip
    }

    pub fn select(&mut self, register: u8) {
        self.state.selected = register;
    }

    pub fn write(&mut self, time: Time, value: u8, track: &mut Track) {
        let number = match usize::from(self.state.selected) {
            number @ 0..0x10 => number,
            // The chip decodes channel numbers 9 to 15 as 0 to 6.
            number @ 0x10..0x40 => number & 0x30 | ((number & 15) % CHANNELS),
            _ => return,
        };
        if self.state.registers[number] != value {
            self.catch_up(time, track);
            self.state.registers[number] = value;
            self.update_keys();
        }
    }

    /// A switch after the chip.
    pub fn set_muted(&mut self, time: Time, muted: bool, track: &mut Track) {
        self.catch_up(time, track);
        self.state.muted = muted.into();
    }

    fn has_drums(&self) -> bool {
        self.state.registers[RHYTHM] & 0x20 != 0
    }

    fn update_keys(&mut self) {
        let drums = if self.has_drums() { self.state.registers[RHYTHM] } else { 0 };
        for (number, channel) in self.state.channels.iter_mut().enumerate() {
            let drum_bits = number.checked_sub(BASS_DRUM).map_or([0; 2], |drum| rhythm::KEY_BITS[drum]);
            for (operator, drum_bit) in channel.operators.iter_mut().zip(drum_bits) {
                operator.set_key(self.state.registers[0x20 + number] & 0x10 != 0 || drums & drum_bit != 0);
            }
        }
    }

    fn note(&self, channel: usize) -> Note {
        let registers = &self.state.registers;
        let control = registers[0x20 + channel];
        let instrument = match usize::from(registers[0x30 + channel] >> 4) {
            _ if self.has_drums() && channel >= BASS_DRUM => INSTRUMENTS[15 + channel - BASS_DRUM],
            0 => std::array::from_fn(|number| registers[number]),
            built_in => INSTRUMENTS[built_in - 1],
        };
        let f_number = u32::from(control & 1) << 8 | u32::from(registers[0x10 + channel]);
        Note { instrument, f_number, octave: control >> 1 & 7, sustain: control & 0x20 != 0 }
    }

    fn volume(&self, channel: usize) -> u8 {
        self.state.registers[0x30 + channel] & 15
    }

    fn is_silent(&self) -> bool {
        self.state.output == 0 && !self.has_drums() && self.state.channels.iter().all(Channel::is_finished)
    }

    fn catch_up(&mut self, time: Time, track: &mut Track) {
        let Some(ticks) = self.state.ticker.take_until(time) else { return };
        let mut done = 0;
        while done < ticks.count && !self.is_silent() {
            let mix = &mut [0; BLOCK][..BLOCK.min((ticks.count - done) as usize)];
            self.synthesise(mix);
            for &mut level in mix {
                done += 1;
                let output = if self.state.muted != 0 { 0 } else { (level * GAIN) as i16 };
                track.step(ticks.time_of(done), output.wrapping_sub(self.state.output));
                self.state.output = output;
            }
        }
        self.count_samples(ticks.count - done);
    }

    fn count_samples(&mut self, samples: u32) {
        self.state.sample = self.state.sample.wrapping_add(samples);
        self.state.tremolo_position =
            (self.state.tremolo_position % TREMOLO_SAMPLES + samples) % TREMOLO_SAMPLES;
    }

    /// The counters so many samples from now.
    fn moment(&self, ahead: usize) -> Moment {
        let step = (self.state.tremolo_position % TREMOLO_SAMPLES + ahead as u32) % TREMOLO_SAMPLES / 64;
        Moment { sample: self.state.sample.wrapping_add(ahead as u32), tremolo: step.min(210 - step) / 8 }
    }

    fn synthesise(&mut self, mix: &mut [i32]) {
        self.play_channels(mix);
        if self.has_drums() {
            self.play_single_drums(mix);
        }
        self.count_samples(mix.len() as u32);
    }

    fn player(&self, number: usize) -> Player {
        // Drums are sent to the converter twice a sample.
        let gain = if self.has_drums() && number == BASS_DRUM { 2 } else { 1 };
        Player::new(
            self.state.channels[number],
            &self.note(number),
            self.volume(number),
            gain,
            self.state.sample,
        )
    }

    /// Goes from one change of an envelope to the next.
    fn play_channels(&mut self, mix: &mut [i32]) {
        let melodic = if self.has_drums() { BASS_DRUM + 1 } else { CHANNELS };
        let mut players = [(0, Player::NONE); CHANNELS];
        let mut count = 0;
        for number in (0..melodic).filter(|&number| !self.state.channels[number].is_finished()) {
            players[count] = (number, self.player(number));
            count += 1;
        }
        let mut done = 0;
        while done < mix.len() {
            let moment = self.moment(done);
            let mut length = mix.len() - done;
            for index in (0..count).rev() {
                let (number, player) = &mut players[index];
                if player.next_change == moment.sample {
                    player.step_envelopes(moment, self.tables);
                }
                length = length.min(player.next_change.wrapping_sub(moment.sample) as usize);
                if player.channel().is_finished() {
                    self.state.channels[*number] = player.channel();
                    count -= 1;
                    players.swap(index, count);
                }
            }
            // A few samples at a time, so that the host works on one channel while another waits for its feedback.
            let (fours, rest) = mix[done..done + length].as_chunks_mut::<4>();
            for levels in fours {
                *levels = play(&mut players[..count]);
            }
            for level in rest {
                [*level] = play(&mut players[..count]);
            }
            done += length;
        }
        for (number, player) in &players[..count] {
            self.state.channels[*number] = player.channel();
        }
    }

    pub fn end_frame(&mut self, end: Time, track: &mut Track) {
        self.catch_up(end, track);
        self.state.ticker.rebase(end);
    }

    pub fn visit_state(&mut self, visit: &mut Visitor) {
        visit(*b"OPLL", bytemuck::bytes_of_mut(&mut self.state));
    }
}

#[inline(always)]
fn play<const SAMPLES: usize>(players: &mut [(usize, Player)]) -> [i32; SAMPLES] {
    let mut levels = [0; SAMPLES];
    for (_, player) in players {
        for level in &mut levels {
            *level += player.play();
        }
    }
    levels
}

/// The converter takes nine bits.
fn to_converter(output: i32) -> i32 {
    output >> 3
}

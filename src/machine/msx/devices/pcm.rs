//! The turbo R's PCM output, with its counter and the switch that mutes the whole machine. The microphone hears silence.

use bytemuck::{Pod, Zeroable};

use super::{Device, Remap, Write};
use crate::cpu::Memory;
use crate::output::Mixer;
use crate::state::Visitor;
use crate::time::Time;

const SAMPLE: u8 = 0xA4;
const CONTROL: u8 = 0xA5;

const WAITS_FOR_STEP: u8 = 0x01;
const SOUND_ON: u8 = 0x02;

const STEP: Time = 228;
const ROUND: Time = 4 * STEP;
const SILENCE: u8 = 0x80;
/// Its whole swing is about that of the PSG's three channels.
const GAIN: i16 = 28;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct State {
    /// Since the counter was 0, as the frame began.
    cycles: Time,
    /// When `written` comes out, if it has not yet.
    due: Time,
    written: u8,
    sounding: u8,
    control: u8,
    is_muting: u8,
}

pub struct Pcm {
    state: State,
}

impl Pcm {
    pub fn new() -> Self {
        Self { state: State { written: SILENCE, sounding: SILENCE, ..State::zeroed() } }
    }

    pub fn is_muting(&self) -> bool {
        self.state.is_muting != 0
    }

    fn cycles_at(&self, time: Time) -> Time {
        (self.state.cycles % ROUND + time) % ROUND
    }

    fn catch_up(&mut self, time: Time, mixer: &mut Mixer) {
        let state = &mut self.state;
        if state.due <= time {
            mixer.psg.step(state.due, (i16::from(state.written) - i16::from(state.sounding)) * GAIN);
            state.sounding = state.written;
        }
    }
}

impl Device for Pcm {
    fn ports(&self) -> &'static [u8] {
        &[SAMPLE, CONTROL]
    }

    fn reads_are_steady(&self) -> bool {
        false
    }

    fn read_port(&mut self, port: u8, time: Time) -> u8 {
        match port {
            SAMPLE => (self.cycles_at(time) / STEP) as u8,
            _ => self.state.control | u8::from(SILENCE >= self.state.written) << 7,
        }
    }

    fn write_port(&mut self, write: Write, port: u8, value: u8) -> Remap {
        if port == CONTROL {
            self.state.control = value & 0x1F;
            self.state.is_muting = (value & SOUND_ON == 0).into();
            return Remap::Nothing;
        }
        self.catch_up(write.time, write.mixer);
        // The count is cleared, and its clock runs on.
        let into_step = self.cycles_at(write.time) % STEP;
        self.state.cycles = (into_step + ROUND - write.time % ROUND) % ROUND;
        self.state.written = value;
        self.state.due =
            write.time + if self.state.control & WAITS_FOR_STEP != 0 { STEP - into_step } else { 0 };
        Remap::Nothing
    }

    fn reset(&mut self) {
        *self = Self::new();
    }

    fn end_frame(&mut self, end: Time, mixer: &mut Mixer) {
        self.catch_up(end, mixer);
        self.state.due = self.state.due.saturating_sub(end).min(STEP);
        self.state.cycles = self.cycles_at(end);
    }

    fn visit_state(&mut self, _: &mut Memory, visit: &mut Visitor) {
        visit(*b"PCM ", bytemuck::bytes_of_mut(&mut self.state));
    }
}

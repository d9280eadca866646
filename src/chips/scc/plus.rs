//! The SCC+: an SCC whose fifth channel has a wave of its own.

use super::{Scc, TEST_PROTECT_ALL, TEST_PROTECT_LAST};
use crate::output::Track;
use crate::state::Visitor;
use crate::time::Time;

/// Where the SCC has its periods and volumes, and its test register.
const CHANNEL_REGISTERS: u8 = 0x80;
const TEST: u8 = 0xE0;

/// The two ways in which it shows its registers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SccLayout {
    /// As the SCC: a write to the fourth wave goes to the fifth too, which can be read at A0h.
    Compatible,
    /// Five waves, then periods and volumes at A0h.
    Plus,
}

pub struct SccPlus(Scc);

impl SccPlus {
    pub fn new() -> Self {
        Self(Scc { fifth_wave: Some([-1; 32]), ..Scc::new() })
    }

    pub fn read(&mut self, layout: SccLayout, register: u8) -> u8 {
        match (layout, register) {
            (_, ..0x80) => self.0.read(register),
            (SccLayout::Plus, 0x80..0xA0) | (SccLayout::Compatible, 0xA0..0xC0) => {
                self.0.wave(4)[usize::from(register % 32)] as u8
            }
            (_, 0xC0..0xE0) => self.0.read(TEST),
            _ => 0xFF,
        }
    }

    pub fn write(&mut self, time: Time, layout: SccLayout, register: u8, value: u8, track: &mut Track) {
        match (layout, register) {
            (SccLayout::Compatible, 0x60..0x80) => {
                self.write_wave(time, register, value, track);
                self.write_wave(time, register + 32, value, track);
            }
            (_, ..0x80) | (SccLayout::Plus, 0x80..0xA0) => self.write_wave(time, register, value, track),
            (SccLayout::Compatible, 0x80..0xA0) | (SccLayout::Plus, 0xA0..0xC0) => {
                self.0.write(time, CHANNEL_REGISTERS + register % 32, value, track);
            }
            (_, 0xC0..0xE0) => self.0.write(time, TEST, value & !TEST_PROTECT_LAST, track),
            _ => {}
        }
    }

    fn write_wave(&mut self, time: Time, offset: u8, value: u8, track: &mut Track) {
        let chip = &mut self.0;
        if chip.state.test & TEST_PROTECT_ALL != 0 {
            return;
        }
        chip.catch_up(time, track);
        let before = chip.total();
        let wave = chip.state.waves.get_mut(usize::from(offset / 32)).or(chip.fifth_wave.as_mut());
        if let Some(wave) = wave {
            wave[usize::from(offset % 32)] = value as i8;
        }
        track.step(time, chip.total() - before);
    }

    pub fn end_frame(&mut self, end: Time, track: &mut Track) {
        self.0.end_frame(end, track);
    }

    pub fn visit_state(&mut self, visit: &mut Visitor) {
        self.0.visit_state(visit);
    }
}

//! The turbo R's S1990, which chooses the CPU and DRAM mode, and its Pause key.

use bytemuck::{Pod, Zeroable};

use super::{Device, Remap, Write};
use crate::cpu::{Memory, Running};
use crate::state::Visitor;
use crate::time::Time;

const SELECT: u8 = 0xE4;
pub const DATA: u8 = 0xE5;
const PAUSE: u8 = 0xA7;

const MODE_REGISTER: u8 = 6;
const ON_Z80: u8 = 0x20;
const FROM_ROM: u8 = 0x40;
const KEY_MAY_STOP: u8 = 0x02;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct State {
    selected: u8,
    mode: u8,
    /// As written to port A7h.
    lamps: u8,
    /// Each press of the key flips it.
    is_paused: u8,
    key_was_down: u8,
}

pub struct S1990 {
    state: State,
}

impl S1990 {
    pub fn new() -> Self {
        Self { state: State { mode: ON_Z80 | FROM_ROM, ..State::zeroed() } }
    }

    pub fn running(&self) -> Running {
        if self.state.is_paused != 0 && self.state.lamps & KEY_MAY_STOP != 0 {
            Running::Neither
        } else if self.state.mode & ON_Z80 != 0 {
            Running::Z80
        } else {
            Running::R800
        }
    }

    pub fn is_in_dram_mode(&self) -> bool {
        self.state.mode & FROM_ROM == 0
    }

    pub fn take_pause_key(&mut self, is_down: bool) {
        if is_down && self.state.key_was_down == 0 {
            self.state.is_paused = (self.state.is_paused == 0).into();
        }
        self.state.key_was_down = is_down.into();
    }
}

impl Device for S1990 {
    fn ports(&self) -> &'static [u8] {
        &[SELECT, DATA, PAUSE]
    }

    fn read_port(&mut self, port: u8, _: Time) -> u8 {
        match (port, self.state.selected) {
            (PAUSE, _) => (self.state.is_paused != 0).into(),
            (SELECT, selected) => selected,
            // The firmware switch is off.
            (_, 5) => 0x00,
            (_, MODE_REGISTER) => self.state.mode,
            (_, 13) => 0x03,
            (_, 14) => 0x2F,
            (_, 15) => 0x8B,
            _ => 0xFF,
        }
    }

    fn write_port(&mut self, _: Write, port: u8, value: u8) -> Remap {
        match port {
            PAUSE => self.state.lamps = value,
            SELECT => self.state.selected = value,
            _ if self.state.selected == MODE_REGISTER => {
                self.state.mode = value & (ON_Z80 | FROM_ROM);
                return Remap::EverySlot;
            }
            _ => {}
        }
        Remap::Nothing
    }

    fn reset(&mut self) {
        *self = Self::new();
    }

    fn visit_state(&mut self, _: &mut Memory, visit: &mut Visitor) {
        visit(*b"S199", bytemuck::bytes_of_mut(&mut self.state));
    }
}

//! The CPU's way into video RAM, the registers and the palette.

use bytemuck::{Pod, Zeroable};

use super::V9938;
use super::beam::Blink;
use super::cells::{self, cell_of};
use super::registers::{ADDRESS_BANK, INDIRECT_NUMBER, PALETTE_NUMBER, Registers, STATUS_NUMBER};
use super::timing::{Tick, tick_of};
use crate::time::Time;

const COUNTER_BITS: u16 = 0x3FFF;
/// A request is served in the first slot that is so many ticks away.
const REQUEST_DELAY: Tick = 16;
const FIRST_COMMAND_REGISTER: usize = 32;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Port {
    /// R14 has the rest of the address.
    counter: u16,
    buffer: u8,
    /// The first byte of a pair, for the control port and the palette's alike.
    latch: u8,
    awaits_second_byte: u8,
    awaits_green: u8,
}

impl Port {
    pub fn restart_pair(&mut self) {
        self.awaits_second_byte = 0;
    }
}

impl V9938 {
    /// Where the next byte goes.
    #[inline]
    pub fn address(&self) -> usize {
        self.state.registers.get(ADDRESS_BANK) << 14 | usize::from(self.state.port.counter & COUNTER_BITS)
    }

    /// The cell of this access, if there is RAM. The address steps.
    #[inline(always)]
    fn take_cell(&mut self) -> Option<usize> {
        let cell = cell_of(self.address() & self.state.registers.address_mask(), self.is_interleaved);
        let state = &mut self.state;
        state.port.restart_pair();
        state.port.counter = state.port.counter.wrapping_add(1) & COUNTER_BITS;
        if state.port.counter == 0 && state.latched.has_new_mode_bit() {
            state.registers.0[ADDRESS_BANK] = (state.registers.0[ADDRESS_BANK] + 1) % 8;
        }
        (!state.engine.cpus_ram_is_absent()).then_some(cell)
    }

    /// Catches up for an access to video RAM. Those that follow need not, until the next event.
    /// Returns whether the access before it was still waiting.
    #[inline(never)]
    fn request_access(&mut self, tick: Tick) -> bool {
        self.catch_up(tick);
        self.under_beam = self.background(self.state.beam.is_odd_field()).filter(|_| self.screen.wanted);
        if !self.state.engine.needs_slots() && !self.artifacts {
            self.quiet_until = if self.shortcuts { self.next_event } else { 0 };
            return false;
        }
        let was_waiting = tick < self.state.cpu_slot;
        if !was_waiting {
            let line_start = self.state.beam.line_start;
            self.state.cpu_slot = line_start + self.slots().next_from(self.now - line_start + REQUEST_DELAY);
        }
        was_waiting
    }

    #[inline]
    pub fn write_data(&mut self, time: Time, value: u8) {
        let tick = tick_of(time);
        if tick >= self.quiet_until && self.request_access(tick) && self.artifacts {
            self.step_back();
        }
        self.state.port.buffer = value;
        let Some(cell) = self.take_cell() else { return };
        if self.under_beam.as_ref().is_some_and(|line| line.may_use(cell)) && self.cells.byte(cell) != value {
            self.draw_until(tick);
        }
        self.cells.write(cell, value);
    }

    /// A write that comes too fast replaces the one before it.
    #[cold]
    fn step_back(&mut self) {
        let state = &mut self.state;
        if state.port.counter & COUNTER_BITS == 0 && state.latched.has_new_mode_bit() {
            state.registers.0[ADDRESS_BANK] = (state.registers.0[ADDRESS_BANK] + 7) % 8;
        }
        state.port.counter = state.port.counter.wrapping_sub(1) & COUNTER_BITS;
    }

    pub fn read_data(&mut self, time: Time) -> u8 {
        let tick = tick_of(time);
        if tick >= self.quiet_until {
            self.request_access(tick);
        }
        let next = self.take_cell().map_or(0xFF, |cell| self.cells.byte(cell));
        std::mem::replace(&mut self.state.port.buffer, next)
    }

    #[inline]
    pub fn write_control(&mut self, time: Time, byte: u8) {
        let port = &mut self.state.port;
        if std::mem::take(&mut port.awaits_second_byte) == 0 {
            port.latch = byte;
            port.awaits_second_byte = 1;
            return;
        }
        let latch = port.latch;
        match byte >> 6 {
            0b10 => self.write_register(time, byte & 0x3F, latch),
            0b11 => {}
            is_for_writing => {
                port.counter = u16::from_le_bytes([latch, byte]) & COUNTER_BITS;
                if is_for_writing == 0 {
                    self.read_data(time);
                }
            }
        }
    }

    pub fn write_palette(&mut self, time: Time, byte: u8) {
        let port = &mut self.state.port;
        if std::mem::take(&mut port.awaits_green) == 0 {
            port.latch = byte;
            port.awaits_green = 1;
            return;
        }
        let entry = [port.latch & 0x77, byte & 7];
        let number = self.state.registers.get(PALETTE_NUMBER);
        self.state.registers.0[PALETTE_NUMBER] = (number as u8 + 1) % 16;
        if self.state.palette[number] != entry {
            self.catch_up(tick_of(time));
            self.draw_until(self.now);
            self.state.palette[number] = entry;
            self.follow_colours();
        }
    }

    pub fn write_indirect(&mut self, time: Time, value: u8) {
        const HOLDS: u8 = 0x80;
        let pointer = self.state.registers.0[INDIRECT_NUMBER];
        self.state.port.latch = value;
        self.write_register(time, pointer & 0x3F, value);
        if pointer & HOLDS == 0 {
            self.state.registers.0[INDIRECT_NUMBER] = (pointer + 1) & 0x3F;
        }
    }

    #[inline]
    fn write_register(&mut self, time: Time, number: u8, value: u8) {
        let number = usize::from(number);
        let registers = &mut self.state.registers.0;
        match number {
            ADDRESS_BANK => registers[number] = value & 7,
            STATUS_NUMBER => registers[number] = value & 15,
            PALETTE_NUMBER => {
                registers[number] = value & 15;
                self.state.port.awaits_green = 0;
            }
            INDIRECT_NUMBER => registers[number] = value & 0xBF,
            FIRST_COMMAND_REGISTER.. => {
                self.catch_up(tick_of(time));
                self.quiet_until = 0;
                self.state.engine.write_register(number, value, self.now, &mut self.cells, self.plane);
            }
            _ => self.write_display_register(time, number, value & Registers::width(number, self.version)),
        }
    }

    #[inline(never)]
    fn write_display_register(&mut self, time: Time, number: usize, value: u8) {
        const BLINK_TIMES: usize = 13;
        let old = self.state.registers;
        if old.0[number] == value && number != BLINK_TIMES {
            return;
        }
        self.catch_up(tick_of(time));
        let acts_at_once = matches!(number, 2..=4 | 7..=10 | 12 | 13 | 23 | 25..);
        if acts_at_once {
            self.draw_until(self.now);
        }
        let state = &mut self.state;
        state.registers.0[number] = value;
        if number == BLINK_TIMES {
            state.blink = Blink::restarted(&state.registers);
        }
        if old.has_64_kbit_chips() != state.registers.has_64_kbit_chips() {
            cells::change_chip_type(self.cells.bytes_mut(), !old.has_64_kbit_chips());
            self.forget_drawn();
        }
        self.state.beam.follow(&self.state.registers);
        if matches!(number, 7 | 8) {
            self.follow_colours();
        }
        self.follow_registers();
    }
}

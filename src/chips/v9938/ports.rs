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

    /// The cell of this access. The address steps.
    #[inline(always)]
    fn take_cell(&mut self) -> usize {
        let cell = cell_of(self.address() & self.state.registers.address_mask(), self.is_interleaved);
        let state = &mut self.state;
        state.port.restart_pair();
        state.port.counter = state.port.counter.wrapping_add(1) & COUNTER_BITS;
        if state.port.counter == 0 && state.latched.has_new_mode_bit() {
            state.registers.0[ADDRESS_BANK] = (state.registers.0[ADDRESS_BANK] + 1) % 8;
        }
        cell
    }

    /// Passes the events before an access to video RAM. Those that follow need not, until the next event.
    #[inline(never)]
    fn prepare_access(&mut self, tick: Tick) {
        self.pass_events(tick);
        self.under_beam = self.background(self.state.beam.is_odd_field()).filter(|_| self.screen.wanted);
        self.quiet_until = if self.shortcuts { self.next_event } else { 0 };
    }

    /// Books a slot, unless the access before is still waiting for one. Returns the cell, if there is RAM.
    #[inline(always)]
    fn access(&mut self, time: Time, is_write: bool) -> Option<usize> {
        let tick = tick_of(time);
        if tick >= self.quiet_until {
            self.prepare_access(tick);
        }
        self.now = tick;
        let line_start = self.state.beam.line_start;
        let slot = (tick >= self.state.cpu_slot)
            .then(|| line_start + self.slots.first_from(tick - line_start + REQUEST_DELAY));
        match slot {
            Some(slot) => self.state.cpu_slot = slot,
            None if is_write && self.artifacts => self.step_back(),
            None => {}
        }
        let cell = self.take_cell();
        if self.is_commanding {
            self.run_command_around(cell, slot);
        }
        (!self.state.engine.cpus_ram_is_absent()).then_some(cell)
    }

    #[inline]
    pub fn write_data(&mut self, time: Time, value: u8) {
        self.state.port.buffer = value;
        let Some(cell) = self.access(time, true) else { return };
        if self.under_beam.as_ref().is_some_and(|line| line.may_use(cell)) && self.cells.byte(cell) != value {
            self.draw_until(self.now);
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
        let next = self.access(time, false).map_or(0xFF, |cell| self.cells.byte(cell));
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

    /// Whether the control byte just written has done no more than choose a status register.
    pub fn only_chose_status(&self, byte: u8) -> bool {
        self.state.port.awaits_second_byte != 0 || byte == 0x80 | STATUS_NUMBER as u8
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
                self.state.engine.write_register(number, value, self.now, &mut self.cells, self.plane);
                if self.is_commanding || self.state.engine.needs_slots() {
                    self.follow_command();
                }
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

//! The command engine. This file has its registers and its timing, `pace.rs` the same in bulk, and `moves.rs` what each command does.
//!
//! A command moves one unit after another: a pixel, or a byte. Each takes a few accesses to video RAM,
//! and each access waits for a slot. The unit is moved whole at the last of them.

mod forecast;
mod kinds;
mod moves;
mod pace;
mod plane;

use bytemuck::{Pod, Zeroable};

pub use forecast::{Forecast, Reach};
use kinds::Command;
use pace::Pace;
pub use plane::{Area, Plane};

use super::cells::Cells;
use super::slots::{SlotClock, Slots};
use super::timing::{LINE_TICKS, Tick};

/// Bits of R45.
const LONG_SIDE_IS_Y: u8 = 0x01;
const SEEKS_OTHER_COLOUR: u8 = 0x02;
const LEFTWARDS: u8 = 0x04;
const UPWARDS: u8 = 0x08;
/// These three name a second 64 KiB, which is not fitted.
const SOURCE_IS_ABSENT: u8 = 0x10;
const TARGET_IS_ABSENT: u8 = 0x20;
const CPUS_RAM_IS_ABSENT: u8 = 0x40;

/// Bits of S2.
const RUNNING: u8 = 0x01;
const COLOUR_FOUND: u8 = 0x10;
const TRANSFER_READY: u8 = 0x80;

const X_BITS: u16 = 0x1FF;
const Y_BITS: u16 = 0x3FF;

/// What the rest of the chip gives the engine for a stretch of lines that are all alike.
#[derive(Clone, Copy)]
pub struct Conditions<'a> {
    pub plane: Plane,
    pub slots: &'static Slots,
    pub sprites_are_fetched: bool,
    pub line_start: Tick,
    /// The slots that the CPU has taken.
    pub taken: &'a [Tick],
    /// Off, every access is timed by itself: the specification of the bulk.
    pub moves_in_bulk: bool,
}

impl<'a> Conditions<'a> {
    fn clock_at(&self, tick: Tick) -> SlotClock<'a> {
        SlotClock::at(tick, self.line_start, self.slots, self.taken)
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Engine {
    /// The next access comes no sooner.
    ready: Tick,
    /// R32 to R43.
    source_x: u16,
    source_y: u16,
    target_x: u16,
    target_y: u16,
    width: u16,
    height: u16,
    /// Where it is in the row. A line keeps its error in the first.
    working_source_x: u16,
    working_target_x: u16,
    /// Units left in the row, or the pixels that a line has drawn.
    count: u16,
    /// R44 to R46.
    colour: u8,
    argument: u8,
    command: u8,
    /// Those of the present unit that have been made.
    accesses: u8,
    status: u8,
    /// The CPU has touched the colour register since a transfer last did.
    has_unit: u8,
}

impl Engine {
    fn command(&self) -> Command {
        Command::of(self.command)
    }

    fn has(&self, argument_bit: u8) -> bool {
        self.argument & argument_bit != 0
    }

    /// Whether it goes on as time passes.
    #[inline]
    pub fn needs_slots(&self) -> bool {
        self.command() != Command::Stop && !self.command().is_transfer()
    }

    pub fn cpus_ram_is_absent(&self) -> bool {
        self.has(CPUS_RAM_IS_ABSENT)
    }

    /// Its bits of S2.
    pub fn status(&self) -> u8 {
        self.status & (TRANSFER_READY | COLOUR_FOUND)
            | if self.command() == Command::Stop { 0 } else { RUNNING }
    }

    /// S8 and S9.
    pub fn found_x(&self) -> [u8; 2] {
        (self.working_source_x | !X_BITS).to_le_bytes()
    }

    pub fn forget_found(&mut self) {
        self.status &= !COLOUR_FOUND;
    }

    /// S7. With no plane the mode has no commands.
    pub fn read_colour(&mut self, cells: &mut Cells, plane: Option<Plane>) -> u8 {
        let colour = self.colour;
        self.touch_colour(cells, plane);
        colour
    }

    /// Registers 32 to 46.
    pub fn write_register(
        &mut self,
        number: usize,
        value: u8,
        now: Tick,
        cells: &mut Cells,
        plane: Option<Plane>,
    ) {
        let set_half = |pair: &mut u16, bits: u16| {
            let mut bytes = pair.to_le_bytes();
            bytes[number % 2] = value;
            *pair = u16::from_le_bytes(bytes) & bits;
        };
        match number {
            32 | 33 => set_half(&mut self.source_x, X_BITS),
            34 | 35 => set_half(&mut self.source_y, Y_BITS),
            36 | 37 => set_half(&mut self.target_x, X_BITS),
            38 | 39 => set_half(&mut self.target_y, Y_BITS),
            40 | 41 => set_half(&mut self.width, Y_BITS),
            42 | 43 => set_half(&mut self.height, Y_BITS),
            44 => {
                self.colour = value;
                self.touch_colour(cells, plane);
            }
            45 => self.argument = value,
            46 => self.start(value, now, cells, plane),
            _ => {}
        }
    }

    fn start(&mut self, command: u8, now: Tick, cells: &mut Cells, plane: Option<Plane>) {
        self.stop();
        let Some(plane) = plane.filter(|_| Command::of(command) != Command::Stop) else { return };
        self.command = command;
        self.ready = now;
        self.begin(plane);
        if self.command().is_transfer() {
            self.status |= TRANSFER_READY;
            if self.has_unit != 0 || self.command() == Command::Lmcm {
                self.touch_colour(cells, Some(plane));
            }
        }
    }

    pub fn stop(&mut self) {
        self.command = 0;
        self.accesses = 0;
    }

    fn touch_colour(&mut self, cells: &mut Cells, plane: Option<Plane>) {
        self.has_unit = 1;
        if self.command() == Command::Stop {
            self.status &= !TRANSFER_READY;
        } else if let Some(plane) = plane.filter(|_| self.command().is_transfer()) {
            self.has_unit = 0;
            self.move_unit(cells, plane);
        }
    }

    /// Makes the accesses that come before `limit`.
    #[inline(never)]
    pub fn run_until(&mut self, limit: Tick, cells: &mut Cells, conditions: &Conditions) {
        let command = self.command();
        let pauses = command.pauses(conditions.sprites_are_fetched);
        let pace = Pace::of(command, conditions.slots).filter(|_| conditions.moves_in_bulk);
        let mut clock = conditions.clock_at(self.ready);
        while self.needs_slots() {
            if let Some(pace) = pace.filter(|_| self.accesses == 0 && self.count > 0) {
                let units = pace.pass_units(&mut clock, self.count, limit);
                self.move_along_row(units, cells, conditions.plane);
                if self.count == 0 {
                    self.end_row(conditions.plane);
                    clock.pause(command.pause_at_turn());
                    continue;
                }
            }
            let ready = clock.tick();
            clock.wait_for_slot();
            if clock.tick() >= limit {
                self.ready = ready.max(limit);
                return;
            }
            let access = usize::from(self.accesses).min(pauses.len() - 1);
            clock.pause(pauses[access]);
            self.accesses = (access + 1) as u8;
            if access + 1 == pauses.len() {
                self.accesses = 0;
                if self.move_unit(cells, conditions.plane) {
                    clock.pause(command.pause_at_turn());
                }
            }
        }
        self.ready = clock.tick();
    }

    /// Makes `end` tick 0, and any loaded value a real one.
    pub fn rebase(&mut self, end: Tick) {
        self.ready = self.ready.saturating_sub(end).clamp(0, LINE_TICKS);
        self.source_x &= X_BITS;
        self.target_x &= X_BITS;
        for pair in
            [&mut self.source_y, &mut self.target_y, &mut self.width, &mut self.height, &mut self.count]
        {
            *pair &= Y_BITS;
        }
    }
}

//! The command engine. This file has its registers and its timing, `pace.rs` the same in bulk, and `moves.rs` what each command does.
//!
//! A command moves one unit after another: a pixel, or a byte. Each takes a few accesses to video RAM,
//! and each access waits for a slot. The unit is moved whole at the last of them.

mod moves;
mod pace;
mod plane;

use bytemuck::{Pod, Zeroable};

use pace::Pace;
pub use plane::{Area, Plane};

use super::cells::Cells;
use super::slots::{SlotClock, Slots};
use super::timing::{LINE_TICKS, Tick};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Command {
    Stop,
    Point,
    Pset,
    Srch,
    Line,
    Lmmv,
    Lmmm,
    Lmcm,
    Lmmc,
    Hmmv,
    Hmmm,
    Ymmm,
    Hmmc,
}

impl Command {
    fn of(register: u8) -> Self {
        use Command::*;
        static BY_CODE: [Command; 16] =
            [Stop, Stop, Stop, Stop, Point, Pset, Srch, Line, Lmmv, Lmmm, Lmcm, Lmmc, Hmmv, Hmmm, Ymmm, Hmmc];
        BY_CODE[usize::from(register >> 4)]
    }

    /// The least ticks after each access of a unit. Transfers have none: they move when the CPU does.
    const fn pauses(self, sprites_are_fetched: bool) -> &'static [Tick] {
        match self {
            Self::Stop | Self::Lmcm | Self::Lmmc | Self::Hmmc => &[],
            Self::Point | Self::Srch => &[88],
            Self::Pset | Self::Line => &[24, 88],
            Self::Lmmv => &[24, 72],
            Self::Lmmm if sprites_are_fetched => &[48, 24, 64],
            Self::Lmmm => &[32, 24, 64],
            Self::Hmmv => &[48],
            Self::Hmmm => &[24, 64],
            Self::Ymmm => &[24, 36],
        }
    }

    /// More ticks after a row, or after a line's step on its short side.
    fn pause_at_turn(self) -> Tick {
        match self {
            Self::Line => 32,
            Self::Hmmv => 56,
            Self::Ymmm => 68,
            _ => 64,
        }
    }

    fn moves_bytes(self) -> bool {
        matches!(self, Self::Hmmv | Self::Hmmm | Self::Ymmm | Self::Hmmc)
    }

    fn has_source_rows(self) -> bool {
        matches!(self, Self::Lmmm | Self::Lmcm | Self::Hmmm | Self::Ymmm)
    }

    /// Whether it goes over a rectangle by itself.
    fn is_block(self) -> bool {
        matches!(self, Self::Lmmv | Self::Lmmm | Self::Hmmv | Self::Hmmm | Self::Ymmm)
    }

    fn is_transfer(self) -> bool {
        matches!(self, Self::Lmcm | Self::Lmmc | Self::Hmmc)
    }
}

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

#[derive(Clone, Copy)]
pub enum Forecast {
    /// It goes on at least until then.
    Beyond(Tick),
    LastUnitFrom(Tick),
}

impl Forecast {
    pub fn tick(self) -> Tick {
        let (Self::Beyond(tick) | Self::LastUnitFrom(tick)) = self;
        tick
    }
}

/// The cells that a command may yet touch.
#[derive(Clone, Default)]
pub struct Reach {
    pub source: Area,
    pub target: Area,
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

    /// It goes on at least until this tick, if no register is written.
    #[inline]
    pub fn earliest_end(&self) -> Tick {
        const SHORTEST_UNIT: Tick = 48;
        match self.command() {
            _ if !self.needs_slots() => Tick::MAX,
            command if command.is_block() => {
                let later_rows = self.rows_left().saturating_sub(1);
                self.ready
                    + (Tick::from(self.count) - 1).max(0) * SHORTEST_UNIT
                    + Tick::from(later_rows) * SHORTEST_UNIT
            }
            _ => self.ready,
        }
    }

    /// When a block command will be ready for its last unit if nothing disturbs it, or else how far it
    /// surely gets. It looks no further than `limit`.
    pub fn foresee(mut self, limit: Tick, conditions: &Conditions) -> Forecast {
        let command = self.command();
        let is_at_last_unit = self.count <= 1 && self.rows_left() == 1;
        let Some(pace) = Pace::of(command, conditions.slots).filter(|_| !is_at_last_unit) else {
            return Forecast::Beyond(self.earliest_end());
        };
        let pauses = command.pauses(conditions.sprites_are_fetched);
        let mut clock = conditions.clock_at(self.ready);
        clock.pass_accesses(&pauses[usize::from(self.accesses).min(pauses.len() - 1)..]);
        let mut units = self.count.saturating_sub(1);
        self.begin(conditions.plane);
        for _ in 1..self.rows_left() {
            if pace.pass_units(&mut clock, units, limit) < units {
                return Forecast::Beyond(clock.tick().min(limit));
            }
            clock.pause(command.pause_at_turn());
            units = self.count;
        }
        let is_there = pace.pass_units(&mut clock, units - 1, limit) == units - 1 && clock.tick() < limit;
        if is_there {
            Forecast::LastUnitFrom(clock.tick())
        } else {
            Forecast::Beyond(clock.tick().min(limit))
        }
    }

    /// Moves all that comes before the last unit, whose time has been foreseen.
    pub fn skip_to_last_unit(&mut self, ready: Tick, cells: &mut Cells, plane: Plane) {
        for _ in 1..self.rows_left() {
            self.move_along_row(self.count.max(1), cells, plane);
            self.end_row(plane);
        }
        self.move_along_row(self.count.saturating_sub(1), cells, plane);
        self.accesses = 0;
        self.ready = ready;
    }

    pub fn reach(&self, plane: Plane) -> Reach {
        let command = self.command();
        let rows = match command {
            _ if !self.needs_slots() => return Reach::default(),
            Command::Line => self.width.max(self.height) + 2,
            _ if command.is_block() => self.rows_left(),
            _ => 1,
        };
        let mut next_row = *self;
        next_row.begin(plane);
        let unit = if command.moves_bytes() { 1 << plane.byte_shift } else { 1 };
        let length =
            if command.is_block() { self.count.max(next_row.count) * unit } else { 2 * plane.width() };
        let area = |x: u16, working_x: u16, y: u16| {
            let rows = if self.has(UPWARDS) { y.saturating_sub(rows - 1)..y + 1 } else { y..y + rows };
            // A register may have been written since this row began.
            let done = x.abs_diff(working_x).saturating_add(self.count * unit);
            let length = if (working_x <= x) == self.has(LEFTWARDS) || working_x == x {
                length.max(done)
            } else {
                u16::MAX
            };
            let columns = if self.has(LEFTWARDS) {
                x.saturating_sub(length)..x + 1
            } else {
                x..x.saturating_add(length)
            };
            plane.area(if length < plane.width() { columns } else { 0..u16::MAX }, rows)
        };
        let source = match command {
            Command::Ymmm => area(self.target_x, self.working_target_x, self.source_y),
            Command::Point | Command::Srch | Command::Lmmm | Command::Hmmm => {
                area(self.source_x, self.working_source_x, self.source_y)
            }
            _ => Area::default(),
        };
        Reach { source, target: area(self.target_x, self.working_target_x, self.target_y) }
    }

    /// With the present one.
    fn rows_left(&self) -> u16 {
        let asked = (self.height.wrapping_sub(1) & Y_BITS) + 1;
        match (self.has(UPWARDS), self.command().has_source_rows()) {
            (false, _) => asked,
            (true, false) => asked.min(self.target_y + 1),
            (true, true) => asked.min(self.target_y.min(self.source_y) + 1),
        }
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

//! When a command will end, and what it will touch until then: what lets it lag.

use super::{Area, Command, Conditions, Engine, LEFTWARDS, Pace, Plane, UPWARDS, Y_BITS};
use crate::chips::v9938::cells::Cells;
use crate::chips::v9938::timing::Tick;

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

impl Engine {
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
}

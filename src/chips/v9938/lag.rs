//! Keeps a running command as far along as anything can see.
//!
//! It is left behind while the slots stay the same and it is out of the way of the beam, the sprites
//! and the CPU. Then it catches up by whole rows.

use std::ops::Range;

use super::V9938;
use super::background::Background;
use super::cells::SECOND_BANK;
use super::command::{Conditions, Forecast, Reach};
use super::slots::{self, Slots};
use super::timing::Tick;

fn overlap(one: &Range<usize>, other: &Range<usize>) -> bool {
    one.start < other.end && other.start < one.end
}

/// For `Conditions`, whose borrow has to leave the engine and the cells free.
macro_rules! conditions {
    ($chip:ident, $plane:expr) => {
        Conditions {
            plane: $plane,
            slots: $chip.slots,
            sprites_are_fetched: $chip.is_displaying() && $chip.state.latched.sprites_on(),
            line_start: $chip.state.beam.line_start,
            taken: $chip.taken.ticks(),
            moves_in_bulk: $chip.shortcuts,
        }
    };
}

impl V9938 {
    /// Whether the chip is fetching pixels, which leaves fewer slots.
    fn is_displaying(&self) -> bool {
        self.state.latched.display_on() && !self.state.beam.is_in_vertical_blank()
    }

    pub(super) fn present_slots(&self) -> &'static Slots {
        match self.mode {
            mode if mode.is_text() => &slots::TEXT,
            mode if !mode.is_bitmap() => &slots::TILES,
            _ if !self.is_displaying() => &slots::DISPLAY_OFF,
            _ if self.state.latched.sprites_on() => &slots::SPRITES_ON,
            _ => &slots::SPRITES_OFF,
        }
    }

    /// Brings the command up to the present.
    #[inline]
    pub(super) fn run_command(&mut self) {
        if self.is_commanding {
            self.run_engine();
        }
    }

    #[inline(never)]
    fn run_engine(&mut self) {
        let Some(plane) = self.plane else { return };
        let forecast = self.forecast;
        if let Forecast::LastUnitFrom(ready) = forecast
            && ready <= self.now
        {
            self.state.engine.skip_to_last_unit(ready, &mut self.cells, plane);
        }
        let conditions = conditions!(self, plane);
        self.state.engine.run_until(self.now, &mut self.cells, &conditions);
        self.follow_command();
        if self.is_commanding && forecast.tick() > self.now && forecast.tick() >= self.forecast.tick() {
            self.forecast = forecast;
        }
    }

    /// With the command up to the present.
    pub(super) fn follow_command(&mut self) {
        let engine = &self.state.engine;
        self.taken.pass(self.now, self.state.cpu_slot);
        self.is_commanding = engine.needs_slots();
        self.forecast = Forecast::Beyond(engine.earliest_end());
        self.reach = self.plane.map_or_else(Reach::default, |plane| engine.reach(plane));
        let hits_sprites = self.sprite_cells.iter().any(|cells| overlap(cells, &self.reach.target.lines));
        self.keeps_in_step = self.is_commanding && (hits_sprites || !self.shortcuts);
    }

    /// Before a line is drawn.
    #[inline]
    pub(super) fn run_command_for(&mut self, background: &Background) {
        if self.is_commanding && background.rows.iter().any(|row| self.reach.target.lines.contains(row)) {
            self.run_engine();
        }
    }

    /// Before the CPU touches a cell, for which it has taken a slot.
    #[inline(never)]
    pub(super) fn run_command_around(&mut self, cell: usize, slot: Option<Tick>) {
        if let Some(slot) = slot {
            self.taken.add(slot);
            self.forecast = Forecast::Beyond(self.forecast.tick());
        }
        let cell = if self.is_interleaved { cell % SECOND_BANK } else { cell };
        if self.keeps_in_step
            || self.taken.is_full()
            || self.reach.source.contains(cell)
            || self.reach.target.contains(cell)
        {
            self.run_engine();
        }
    }

    /// Works out how long the command goes on, as far as the slots stay the same.
    #[inline(never)]
    pub(super) fn foresee_command(&mut self) {
        self.run_command();
        let is_known = matches!(self.forecast, Forecast::LastUnitFrom(_));
        if let Some(plane) =
            self.plane.filter(|_| self.is_commanding && self.shortcuts && !self.awaits_latch && !is_known)
        {
            self.forecast = self.state.engine.foresee(self.next_edge(), &conditions!(self, plane));
        }
    }
}

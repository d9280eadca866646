//! Keeps a running command as far along as anything can see.
//!
//! It is left behind while the slots stay the same and it is out of the way of the beam, the sprites
//! and the CPU. Then it catches up by whole rows.

use std::ops::Range;

use super::V9938;
use super::background::Background;
use super::cells::SECOND_BANK;
use super::command::{Conditions, Reach};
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
        if let Some(plane) = self.plane {
            let conditions = conditions!(self, plane);
            self.state.engine.run_until(self.now, &mut self.cells, &conditions);
        }
        self.follow_command();
    }

    /// With the command up to the present.
    pub(super) fn follow_command(&mut self) {
        let engine = &self.state.engine;
        self.taken.pass(self.now, self.state.cpu_slot);
        self.is_commanding = engine.needs_slots();
        self.earliest_end = engine.earliest_end();
        self.reach = self.plane.map_or_else(Reach::default, |plane| engine.reach(plane));
        let hits_sprites = self.sprite_cells.iter().any(|cells| overlap(cells, &self.reach.target));
        self.keeps_in_step = self.is_commanding && (hits_sprites || !self.shortcuts);
    }

    /// Before a line is drawn.
    #[inline]
    pub(super) fn run_command_for(&mut self, background: &Background) {
        if self.is_commanding && background.rows.iter().any(|row| self.reach.target.contains(row)) {
            self.run_engine();
        }
    }

    /// Before the CPU touches a cell, for which it has taken a slot.
    #[inline(never)]
    pub(super) fn run_command_around(&mut self, cell: usize, slot: Option<Tick>) {
        if let Some(slot) = slot {
            self.taken.add(slot);
        }
        let cell = if self.is_interleaved { cell % SECOND_BANK } else { cell };
        if self.keeps_in_step
            || self.taken.is_full()
            || self.reach.source.contains(&cell)
            || self.reach.target.contains(&cell)
        {
            self.run_engine();
        }
    }

    /// The command goes on until this tick at least, or until `limit`, before which the slots stay the same.
    pub(super) fn foresee_command_end(&mut self, limit: Tick) -> Tick {
        if let Some(plane) = self.plane.filter(|_| self.earliest_end < limit) {
            self.run_command();
            self.earliest_end = self.state.engine.foresee_end(limit, &conditions!(self, plane)).min(limit);
        }
        self.earliest_end
    }
}

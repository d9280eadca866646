//! When the chip has time for the CPU. The CPU never waits: a write is a request, served at the
//! next free slot, and there is room for only one.

use super::SegaVdp;
use super::registers::Mode;
use crate::chips::video::dot_at;
use crate::output::DOTS;
use crate::time::LINE;

/// Dots. Those from 342 on are the next line's first.
const MODE_4_SLOTS: [u16; 22] =
    [0, 2, 28, 30, 50, 82, 114, 146, 178, 210, 242, 274, 304, 306, 308, 310, 336, 338, 340, 342, 344, 370];
const GRAPHICS_SLOTS: [u16; 22] =
    [0, 2, 24, 26, 28, 30, 50, 82, 114, 146, 178, 210, 242, 274, 304, 306, 336, 338, 340, 342, 344, 366];

/// Dots from a write to the first slot that can serve it, and dots for which the slot is then busy.
/// Both are fitted to the losses that the die model shows at 26, 23, 21 and 16 T-states a byte.
const LATENCY: usize = 5;
const SERVICE: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arrival {
    InTime,
    /// It replaces the byte before it, and the address steps once for both.
    BeforeSlot,
    /// It goes to the older address, and its own is skipped.
    DuringSlot,
}

impl SegaVdp {
    /// Books a slot for a write at the present moment. Returns how it fares and the slot's dot.
    pub(super) fn request_slot(&mut self) -> (Arrival, usize) {
        let beam = self.state.beam;
        let dot = dot_at(beam.t_state());
        // Counted from the start of the line in which time 0 falls.
        let line_start = (beam.time + LINE - beam.t_state()) as usize / LINE as usize * DOTS;
        let now = line_start + dot;
        let booked = self.slot_free_at.saturating_sub(SERVICE);
        if now < booked {
            return (Arrival::BeforeSlot, booked.saturating_sub(line_start));
        }
        let arrival = if now < self.slot_free_at { Arrival::DuringSlot } else { Arrival::InTime };
        let slot = self
            .slots()
            .and_then(|slots| slots.iter().map(|&slot| slot.into()).find(|&slot| slot >= dot + LATENCY));
        let slot = slot.unwrap_or(dot + LATENCY);
        self.slot_free_at = line_start + slot + SERVICE;
        (arrival, slot)
    }

    /// `None` where the chip is free all the time.
    fn slots(&self) -> Option<&'static [u16]> {
        let line = self.state.beam.line;
        let registers = &self.state.registers;
        let is_fetching =
            registers.display_enabled() && (line < self.raster.height || line == self.last_line());
        match self.mode {
            Mode::Four if is_fetching => Some(&MODE_4_SLOTS),
            Mode::Tms if is_fetching && registers.tms_modes(&self.vram).has_sprites() => {
                Some(&GRAPHICS_SLOTS)
            }
            _ => None,
        }
    }
}

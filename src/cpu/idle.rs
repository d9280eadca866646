//! Skips the turns of a loop that waits for something.
//!
//! If one turn leaves registers and memory as it found them, and its port reads will give the same
//! again, every further turn does likewise. Only the clock and R move, and those are added up.

use super::registers::{self, Registers};
use super::{Access, Bus, Cpu, Devices, Observer};
use crate::time::{NEVER, Time};

/// A check costs about as much as 100 cycles of plain running.
pub const CHECK_INTERVAL: Time = 1536;
const LONGEST_TURN: usize = 64;
const MOST_WRITES: usize = 16;

struct Turn {
    steady_until: Time,
    /// Each address written, with what it held before the turn.
    written: [(u16, u8); MOST_WRITES],
    writes: usize,
}

impl Cpu {
    /// Runs two turns for real, if the CPU is in a loop: one to find it and one to prove it idle.
    pub(super) fn skip_idle_loop<D: Devices>(
        &mut self,
        bus: &mut Bus<D>,
        observer: &mut impl Observer<D>,
    ) -> Option<()> {
        self.run_idle_turn(bus, observer)?;
        let (before, start) = (Registers::of(&mut self.z80), bus.now);
        let turn = self.run_idle_turn(bus, observer)?;
        let after = Registers::of(&mut self.z80);
        if before == (Registers { r: before.r, ..after }) {
            let (length, fetches) = (bus.now - start, u32::from(after.r.wrapping_sub(before.r) & 0x7F));
            let left = bus.deadline.get().min(turn.steady_until).saturating_sub(bus.now);
            // The last turn is left to run, so that its reads have their side effects.
            let skipped = (left / length).saturating_sub(1);
            bus.now += skipped * length;
            registers::refresh(&mut self.z80, skipped * fetches);
        }
        Some(())
    }

    /// Runs until PC is back where it is now. Gives up at the deadline, or at a lasting effect.
    fn run_idle_turn<D: Devices>(
        &mut self,
        bus: &mut Bus<D>,
        observer: &mut impl Observer<D>,
    ) -> Option<Turn> {
        let start = (self.z80.pc, self.z80.sp);
        let mut turn = Turn { steady_until: NEVER, written: [(0, 0); MOST_WRITES], writes: 0 };
        for _ in 0..LONGEST_TURN {
            let step = self.execute_watched(bus, observer)?;
            let uses_r = matches!(step.code, [0xED, 0x4F | 0x5F, ..]);
            if uses_r || bus.is_due() {
                return None;
            }
            step.accesses().try_for_each(|access| turn.note(bus, access))?;
            if (self.z80.pc, self.z80.sp) == start {
                let restored =
                    turn.written[..turn.writes].iter().all(|&(address, old)| bus.memory.peek(address) == old);
                return restored.then_some(turn);
            }
        }
        None
    }
}

impl Turn {
    fn note<D: Devices>(&mut self, bus: &mut Bus<D>, access: Access) -> Option<()> {
        match access {
            Access::Read { .. } => {}
            Access::Write { address, replaced, .. } => {
                let old = replaced?;
                if self.written[..self.writes].iter().all(|&(known, _)| known != address) {
                    *self.written.get_mut(self.writes)? = (address, old);
                    self.writes += 1;
                }
            }
            Access::In { port, value } => {
                self.steady_until = self.steady_until.min(bus.devices().steady_until(port, value));
            }
            Access::Out { .. } => return None,
        }
        Some(())
    }
}

//! Finds loops that wait for something, and skips their turns.
//!
//! If one turn leaves registers and memory as it found them, and its port reads will give the same
//! again, every further turn does likewise. Only the clock and R move, and those are added up.

use super::registers::{self, Registers};
use super::{Access, Bus, Cpu, Devices, Observer, Step, flags, polling, status_wait};
use crate::time::{LINE, NEVER, Time};

/// How often the CPU looks whether it is in a loop that it knows.
pub const CHECK_INTERVAL: Time = 700;
/// Looking for a new loop is costly, so it is done at one check in so many.
const CHECKS_A_SEARCH: u32 = 37;
const LONGEST_TURN: usize = 48;
const MOST_WRITES: usize = 16;

/// Where waiting loops have been found. It decides only when to look, never what comes out.
pub struct KnownLoops {
    /// Addresses of their instructions, by the low byte.
    addresses: [u16; 256],
    checks: u32,
}

impl KnownLoops {
    pub fn new() -> Self {
        Self { addresses: std::array::from_fn(|low| !(low as u16)), checks: 0 }
    }

    pub fn is_worth_a_look(&mut self, pc: u16) -> bool {
        self.checks = (self.checks + 1) % CHECKS_A_SEARCH;
        self.checks == 0 || self.addresses[usize::from(pc % 256)] == pc
    }

    fn learn(&mut self, turn: &Turn) {
        for &pc in &turn.addresses[..turn.length] {
            self.addresses[usize::from(pc % 256)] = pc;
        }
    }
}

struct Turn {
    addresses: [u16; LONGEST_TURN],
    codes: [[u8; 2]; LONGEST_TURN],
    length: usize,
    steady_until: Time,
    /// Where a status port was read: the bits that flicker, and until when the others are steady.
    flicker: Option<(u8, Time)>,
    chooses_status: bool,
    /// Whether `polling` has all of its instructions.
    is_simple: bool,
    /// Each address written, with what it held before the turn.
    written: [(u16, u8); MOST_WRITES],
    writes: usize,
}

impl Cpu {
    /// Runs two turns for real, if the CPU is in a loop: one to find it and one to prove it idle.
    pub(super) fn hurry_through_loop<D: Devices, O: Observer<D>>(
        &mut self,
        bus: &mut Bus<D>,
        observer: &mut O,
    ) {
        let Some(first) = self.run_turn(bus, observer) else { return };
        let is_steady = !first.chooses_status && first.steady_until > bus.now + LINE;
        let has_skipped = match first.flicker {
            Some((flicker, until)) if !is_steady => {
                until > bus.now + LINE
                    && status_wait::ignores_flicker(&first.codes[..first.length], flicker)
                    && self.skip_status_turns(bus, observer, &first).is_some()
            }
            _ => is_steady && self.skip_idle_turns(bus, observer).is_some(),
        };
        if has_skipped {
            self.known_loops.learn(&first);
        } else if first.is_simple && !O::WATCHES && !self.is_r800::<D>() {
            let start = bus.now;
            self.run_polling_loop(bus);
            if bus.now > start + CHECK_INTERVAL {
                self.known_loops.learn(&first);
            }
        }
    }

    fn skip_idle_turns<D: Devices>(
        &mut self,
        bus: &mut Bus<D>,
        observer: &mut impl Observer<D>,
    ) -> Option<()> {
        let before = Registers::of(&mut self.z80);
        let start = bus.now;
        let video_free_at = self.r800.video_free_at();
        let flags_were_fresh = flags::are_set_by(self.last_code);
        let turn = self.run_turn(bus, observer)?;
        let after = Registers::of(&mut self.z80);
        let is_restored = |&(address, old): &(u16, u8)| bus.memory.peek(address) == old;
        if turn.chooses_status
            || before != (Registers { r: before.r, ..after })
            || flags_were_fresh != flags::are_set_by(self.last_code)
            || !turn.written[..turn.writes].iter().all(is_restored)
        {
            return None;
        }
        let length = bus.now - start;
        let fetches = u32::from(after.r.wrapping_sub(before.r) & 0x7F);
        let left = bus.deadline.get().min(turn.steady_until).saturating_sub(bus.now);
        // The last turn is left to run, so that its reads have their side effects.
        let skipped = (left / length).saturating_sub(1);
        bus.now += skipped * length;
        self.r800.pass_turns(video_free_at, skipped * length);
        registers::refresh(&mut self.z80, skipped * fetches);
        Some(())
    }

    /// `first` has shown that the loop waits for a status bit. One more turn shows that it is still waiting.
    fn skip_status_turns<D: Devices>(
        &mut self,
        bus: &mut Bus<D>,
        observer: &mut impl Observer<D>,
        first: &Turn,
    ) -> Option<()> {
        let start = bus.now;
        let video_free_at = self.r800.video_free_at();
        let r_before = self.z80.r;
        let turn = self.run_turn(bus, observer).filter(|turn| turn.addresses == first.addresses)?;
        let length = bus.now - start;
        let fetches = u32::from(self.z80.r.wrapping_sub(r_before) & 0x7F);
        let steady_until = first.flicker?.1.min(turn.flicker?.1);
        let left = bus.deadline.get().min(steady_until).saturating_sub(bus.now);
        // The last turn is left to run, so that A and F come from a real read.
        let skipped = (left / length).saturating_sub(1);
        bus.now += skipped * length;
        self.r800.pass_turns(video_free_at, skipped * length);
        registers::refresh(&mut self.z80, skipped * fetches);
        Some(())
    }

    /// Runs until PC is back where it is now. Gives up at the deadline, or at a write that changes a device.
    fn run_turn<D: Devices>(&mut self, bus: &mut Bus<D>, observer: &mut impl Observer<D>) -> Option<Turn> {
        let start = (self.z80.pc, self.z80.sp);
        let addresses = [0; LONGEST_TURN];
        let written = [(0, 0); MOST_WRITES];
        let mut turn = Turn {
            addresses,
            codes: [[0; 2]; LONGEST_TURN],
            flicker: None,
            chooses_status: false,
            length: 0,
            steady_until: NEVER,
            is_simple: true,
            written,
            writes: 0,
        };
        let step = &mut Step::new();
        while turn.length < LONGEST_TURN && self.execute_watched(bus, observer, step) {
            let uses_r = matches!(step.code, [0xED, 0x4F | 0x5F, ..]);
            if uses_r || bus.is_due() {
                return None;
            }
            turn.addresses[turn.length] = step.pc;
            turn.codes[turn.length] = [step.code[0], step.code[1]];
            turn.length += 1;
            turn.is_simple &= polling::can_run(step.code[0]);
            step.accesses().try_for_each(|access| turn.note(bus, access))?;
            if (self.z80.pc, self.z80.sp) == start {
                return Some(turn);
            }
        }
        None
    }
}

impl Turn {
    fn note<D: Devices>(&mut self, bus: &mut Bus<D>, access: Access) -> Option<()> {
        match access {
            Access::Read { address } if bus.devices().streams_at(address) => return None,
            Access::Read { .. } => {}
            Access::Write { address, replaced, .. } => {
                let old = replaced?;
                if self.written[..self.writes].iter().all(|&(known, _)| known != address) {
                    *self.written.get_mut(self.writes)? = (address, old);
                    self.writes += 1;
                }
            }
            Access::In { port, value } => {
                self.steady_until = self.steady_until.min(bus.steady_until(port, value));
                self.flicker = bus.flicker(port, value);
            }
            Access::Out { port, value } if bus.devices().only_chose_status(port, value) => {
                self.chooses_status = true
            }
            Access::Out { .. } => return None,
        }
        Some(())
    }
}

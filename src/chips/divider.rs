//! The counters that sound chips divide their clocks with. They are advanced by arithmetic, not tick by tick.

use bytemuck::{Pod, Zeroable};

use crate::time::Time;

/// Makes a tick of every `CYCLES` cycles.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub struct Ticker<const CYCLES: Time> {
    next: Time,
}

/// A run of ticks that a chip has to catch up on.
#[derive(Clone, Copy)]
pub struct Ticks<const CYCLES: Time> {
    first: Time,
    pub count: u32,
}

impl<const CYCLES: Time> Ticks<CYCLES> {
    /// The first is tick 1.
    pub fn time_of(self, tick: u32) -> Time {
        self.first + (tick - 1) * CYCLES
    }
}

impl<const CYCLES: Time> Ticker<CYCLES> {
    /// The ticks up to and including `time`, if there are any.
    pub fn take_until(&mut self, time: Time) -> Option<Ticks<CYCLES>> {
        let ticks = Ticks { first: self.next, count: time.checked_sub(self.next)? / CYCLES + 1 };
        self.next += ticks.count * CYCLES;
        Some(ticks)
    }

    /// Makes `end` time 0. The limit matters only after a damaged state.
    pub fn rebase(&mut self, end: Time) {
        self.next = self.next.saturating_sub(end).min(CYCLES);
    }
}

/// Counts up, and fires and restarts on reaching or exceeding its period, which is at least 1.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub struct Divider {
    count: u32,
}

impl Divider {
    pub fn ticks_to_fire(self, period: u32) -> u32 {
        period.saturating_sub(self.count).max(1)
    }

    /// Returns how often it fired.
    #[inline]
    pub fn advance(&mut self, period: u32, ticks: u32) -> u32 {
        let Some(beyond) = ticks.checked_sub(self.ticks_to_fire(period)) else {
            self.count += ticks;
            return 0;
        };
        let (more, count) = if beyond < period { (0, beyond) } else { (beyond / period, beyond % period) };
        self.count = count;
        1 + more
    }
}

/// The shape of a noise register, which shifts right.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct NoiseRegister {
    pub width: u32,
    /// White noise feeds back this bit XOR bit 0; the other kind, bit 0 alone.
    pub tap: u32,
}

impl NoiseRegister {
    pub fn shift(self, mut register: u32, is_white: bool, mut shifts: u32) -> u32 {
        while shifts > 0 {
            // So many new bits depend on old ones only.
            let bits = shifts.min(self.width - self.tap);
            let feedback = if is_white { register ^ register >> self.tap } else { register };
            register = register >> bits | (feedback & ((1 << bits) - 1)) << (self.width - bits);
            shifts -= bits;
        }
        register
    }
}

//! The ticks of a line at which the CPU and the commands can reach video RAM.

use super::timing::{LINE_TICKS, Tick};

const LINE: usize = LINE_TICKS as usize;
/// A line and a part of the next, which is taken to be like it.
const REACH: usize = 2048;

/// For each tick of a line, how far the first slot from then on is.
pub struct Slots([u8; REACH]);

/// First tick, last tick and step.
type Run = (usize, usize, usize);

const fn is_refresh(tick: usize) -> bool {
    tick >= 284 && tick <= 1180 && (tick - 284).is_multiple_of(128)
}

impl Slots {
    const fn of(runs: &[Run], singles: &[usize]) -> Self {
        let mut is_slot = [false; LINE];
        let mut index = 0;
        while index < runs.len() {
            let (mut tick, last, step) = runs[index];
            while tick <= last {
                is_slot[tick] = !is_refresh(tick);
                tick += step;
            }
            index += 1;
        }
        index = 0;
        while index < singles.len() {
            is_slot[singles[index]] = true;
            index += 1;
        }
        let mut waits = [0; REACH];
        let mut tick = 0;
        while tick < REACH {
            while !is_slot[(tick + waits[tick] as usize) % LINE] {
                waits[tick] += 1;
            }
            tick += 1;
        }
        Self(waits)
    }

    /// Both ticks count from the start of a line, and may lie a little into the next.
    #[inline(always)]
    pub const fn first_from(&self, tick: Tick) -> Tick {
        tick + self.0[tick as usize % REACH] as Tick
    }
}

/// The slots that the CPU has taken and a command has yet to pass, in order.
pub struct TakenSlots {
    ticks: [Tick; 256],
    count: usize,
}

impl TakenSlots {
    pub fn new() -> Self {
        Self { ticks: [0; 256], count: 0 }
    }

    pub fn is_full(&self) -> bool {
        self.count == self.ticks.len()
    }

    pub fn add(&mut self, tick: Tick) {
        self.ticks[self.count] = tick;
        self.count += 1;
    }

    /// Keeps those from `now` on: the CPU's `last`, and the one before if that is just being served.
    pub fn pass(&mut self, now: Tick, last: Tick) {
        let is_being_served = last != now && self.ticks().iter().rev().take(2).any(|&tick| tick == now);
        self.count = 0;
        if is_being_served {
            self.add(now);
        }
        self.add(last);
    }

    pub fn clear(&mut self) {
        self.count = 0;
    }

    pub fn ticks(&self) -> &[Tick] {
        &self.ticks[..self.count]
    }
}

/// Goes from one free slot to the next, through lines that are all alike.
#[derive(Clone, Copy)]
pub struct SlotClock<'a> {
    slots: &'static Slots,
    line_start: Tick,
    in_line: Tick,
    next_taken: Tick,
    later_taken: &'a [Tick],
}

impl<'a> SlotClock<'a> {
    /// `line_start` is that of any line.
    pub fn at(tick: Tick, line_start: Tick, slots: &'static Slots, taken: &'a [Tick]) -> Self {
        let in_line = (tick - line_start).rem_euclid(LINE_TICKS);
        let mut clock =
            Self { slots, line_start: tick - in_line, in_line, next_taken: Tick::MIN, later_taken: taken };
        while clock.next_taken < tick {
            clock.pass_taken();
        }
        clock
    }

    #[inline(always)]
    pub fn tick(&self) -> Tick {
        self.line_start + self.in_line
    }

    #[inline(always)]
    fn pass_taken(&mut self) {
        self.next_taken = self.later_taken.split_off_first().map_or(Tick::MAX, |&tick| tick);
    }

    #[inline(always)]
    pub fn wait_for_slot(&mut self) {
        self.in_line = self.slots.first_from(self.in_line);
        while self.tick() >= self.next_taken {
            if self.tick() == self.next_taken {
                self.pause(1);
                self.in_line = self.slots.first_from(self.in_line);
            }
            self.pass_taken();
        }
    }

    #[inline(always)]
    pub fn pass_accesses(&mut self, pauses: &[Tick]) {
        for &pause in pauses {
            self.wait_for_slot();
            self.pause(pause);
        }
    }

    /// Passes up to `most` units by a table of when each lets the next start, while their last access comes
    /// before `limit` and before any taken slot. Returns how many.
    #[inline(always)]
    pub fn pass_free_units(&mut self, after: &[u16; LINE], last_pause: Tick, most: u16, limit: Tick) -> u16 {
        let limit = limit.min(self.next_taken);
        let mut units = 0;
        while units < most {
            let next = Tick::from(after[self.in_line as usize]);
            if self.line_start + next - last_pause >= limit {
                break;
            }
            self.in_line = next;
            if next >= LINE_TICKS {
                // Not a conditional move, which every look-up would wait for.
                std::hint::black_box(());
                self.pause(0);
            }
            units += 1;
        }
        units
    }

    #[inline(always)]
    pub fn pause(&mut self, ticks: Tick) {
        self.in_line += ticks;
        if self.in_line >= LINE_TICKS {
            self.in_line -= LINE_TICKS;
            self.line_start += LINE_TICKS;
        }
    }
}

pub static DISPLAY_OFF: Slots =
    Slots::of(&[(0, 120, 8), (164, 1228, 8), (1268, 1324, 8)], &[1334, 1344, 1352, 1360]);
pub static SPRITES_OFF: Slots = Slots::of(
    &[(6, 118, 8), (182, 1206, 32), (188, 1212, 32), (1266, 1322, 8)],
    &[162, 170, 1332, 1342, 1350, 1358, 1366],
);
pub static SPRITES_ON: Slots = Slots::of(&[(188, 1212, 32)], &[28, 92, 162, 170, 1264, 1330]);
pub static TILES: Slots = Slots::of(&[(188, 1212, 32)], &[32, 96, 166, 174, 1268, 1334]);
pub static TEXT: Slots =
    Slots::of(&[(2, 66, 8), (166, 222, 8), (312, 1176, 96), (1206, 1326, 8)], &[1336, 1346, 1354, 1362]);

//! The ticks of a line at which the CPU and the commands can reach video RAM.

use super::timing::{LINE_TICKS, Tick};

/// For each tick of a line, the first slot from then on. After the last it is `LINE_TICKS`.
pub struct Slots([u16; LINE_TICKS as usize]);

/// First tick, last tick and step.
type Run = (usize, usize, usize);

const fn is_refresh(tick: usize) -> bool {
    tick >= 284 && tick <= 1180 && (tick - 284).is_multiple_of(128)
}

impl Slots {
    const fn of(runs: &[Run], singles: &[usize]) -> Self {
        let mut next = [LINE_TICKS as u16; LINE_TICKS as usize];
        let mut index = 0;
        while index < runs.len() {
            let (mut tick, last, step) = runs[index];
            while tick <= last {
                if !is_refresh(tick) {
                    next[tick] = tick as u16;
                }
                tick += step;
            }
            index += 1;
        }
        index = 0;
        while index < singles.len() {
            next[singles[index]] = singles[index] as u16;
            index += 1;
        }
        let mut tick = LINE_TICKS as usize - 1;
        while tick > 0 {
            tick -= 1;
            if next[tick] > next[tick + 1] {
                next[tick] = next[tick + 1];
            }
        }
        Self(next)
    }

    /// Both ticks count from the start of the line. A result of `LINE_TICKS` or more is no slot.
    #[inline(always)]
    pub fn first_from(&self, tick: Tick) -> Tick {
        self.0.get(tick as usize).map_or(tick, |&slot| slot.into())
    }

    /// The same, but it goes on into a next line that is like this one.
    pub fn next_from(&self, tick: Tick) -> Tick {
        match self.first_from(tick) {
            slot if slot < LINE_TICKS => slot,
            beyond => LINE_TICKS + self.first_from(beyond - LINE_TICKS),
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

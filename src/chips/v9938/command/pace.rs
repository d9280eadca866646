//! Tables of how long a unit of each block command takes, from any tick of a line.

use super::Command;
use crate::chips::v9938::slots::{DISPLAY_OFF, SPRITES_OFF, SPRITES_ON, SlotClock, Slots};
use crate::chips::v9938::timing::{LINE_TICKS, Tick};

pub struct Pace {
    pauses: &'static [Tick],
    /// When the next unit may start.
    after: [u16; LINE_TICKS as usize],
}

const fn paces(command: Command) -> [Pace; 3] {
    [
        Pace::new(command, &DISPLAY_OFF, false),
        Pace::new(command, &SPRITES_OFF, false),
        Pace::new(command, &SPRITES_ON, true),
    ]
}

static LMMV: [Pace; 3] = paces(Command::Lmmv);
static LMMM: [Pace; 3] = paces(Command::Lmmm);
static HMMV: [Pace; 3] = paces(Command::Hmmv);
static HMMM: [Pace; 3] = paces(Command::Hmmm);
static YMMM: [Pace; 3] = paces(Command::Ymmm);

impl Pace {
    const fn new(command: Command, slots: &Slots, sprites_are_fetched: bool) -> Self {
        let pauses = command.pauses(sprites_are_fetched);
        let mut after = [0; LINE_TICKS as usize];
        let mut start = 0;
        while start < after.len() {
            let mut tick = start as Tick;
            let mut access = 0;
            while access < pauses.len() {
                tick = slots.first_from(tick) + pauses[access];
                access += 1;
            }
            after[start] = tick as u16;
            start += 1;
        }
        Self { pauses, after }
    }

    /// There are tables for the bitmap modes only.
    pub fn of(command: Command, slots: &Slots) -> Option<&'static Self> {
        let paces = match command {
            Command::Lmmv => &LMMV,
            Command::Lmmm => &LMMM,
            Command::Hmmv => &HMMV,
            Command::Hmmm => &HMMM,
            Command::Ymmm => &YMMM,
            _ => return None,
        };
        let kind =
            [&DISPLAY_OFF, &SPRITES_OFF, &SPRITES_ON].iter().position(|&kind| std::ptr::eq(kind, slots))?;
        Some(&paces[kind])
    }

    /// Passes up to `most` units whose last access comes before `limit`, and returns how many.
    #[inline]
    pub fn pass_units(&self, clock: &mut SlotClock, most: u16, limit: Tick) -> u16 {
        let last_pause = self.pauses[self.pauses.len() - 1];
        let mut units = 0;
        loop {
            units += clock.pass_free_units(&self.after, last_pause, most - units, limit);
            if units == most {
                return units;
            }
            // This one may meet a slot that the CPU has taken.
            let mut after = *clock;
            after.pass_accesses(self.pauses);
            if after.tick() - last_pause >= limit {
                return units;
            }
            *clock = after;
            units += 1;
        }
    }
}

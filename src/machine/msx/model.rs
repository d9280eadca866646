//! What each machine is made of, beyond the PPI, the PSG, the video chip and the card that all have.

use super::devices::Part;
use super::slots::Slot;
use crate::machine::{RamSlot, Setup};

pub struct Model {
    pub slots: &'static [(Slot, Part)],
}

static MSX1: Model = Model {
    slots: &[
        (Slot::plain(0), Part::Bios),
        (Slot::plain(1), Part::Cartridge),
        (Slot::plain(2), Part::Music),
        (Slot::plain(3), Part::Ram),
    ],
};

/// As in the example in the card's manual.
static MSX1_EXPANDED: Model = Model {
    slots: &[
        (Slot::plain(0), Part::Bios),
        (Slot::plain(1), Part::Cartridge),
        (Slot::plain(2), Part::Music),
        (Slot::expanded(3, 2), Part::Ram),
    ],
};

impl Model {
    pub fn of(setup: &Setup) -> &'static Self {
        match setup.ram_slot {
            RamSlot::Primary => &MSX1,
            RamSlot::Expanded => &MSX1_EXPANDED,
        }
    }

    pub fn parts(&self) -> impl Iterator<Item = Part> {
        self.slots.iter().map(|&(_, part)| part)
    }

    pub fn part_in(&self, slot: Slot) -> Option<Part> {
        self.slots.iter().find(|&&(other, _)| other == slot).map(|&(_, part)| part)
    }
}

//! What each machine is made of, beyond the PPI, the PSG and the card that all have.

use super::devices::Part;
use super::slots::Slot;
use crate::cartridge::Generation;
use crate::chips::Version;
use crate::machine::{RamSlot, Setup};

pub struct Model {
    pub slots: &'static [(Slot, Part)],
    /// Devices that have only ports.
    on_ports: &'static [Part],
    /// `None` is the TMS9918.
    pub video: Option<Version>,
}

static MSX1: Model = Model {
    slots: &[
        (Slot::plain(0), Part::Bios),
        (Slot::plain(1), Part::Cartridge),
        (Slot::plain(2), Part::Music),
        (Slot::plain(3), Part::Ram),
    ],
    on_ports: &[Part::Recorder],
    video: None,
};

/// As in the example in the card's manual.
static MSX1_EXPANDED: Model = Model {
    slots: &[
        (Slot::plain(0), Part::Bios),
        (Slot::plain(1), Part::Cartridge),
        (Slot::plain(2), Part::Music),
        (Slot::expanded(3, 2), Part::Ram),
    ],
    on_ports: &[Part::Recorder],
    video: None,
};

/// The user's disk ROM takes the cartridge's place.
static MSX1_WITH_DISK: Model = Model {
    slots: &[
        (Slot::plain(0), Part::Bios),
        (Slot::plain(1), Part::DiskRom),
        (Slot::plain(2), Part::Music),
        (Slot::plain(3), Part::Ram),
    ],
    on_ports: &[],
    video: None,
};

static MSX1_EXPANDED_WITH_DISK: Model = Model {
    slots: &[
        (Slot::plain(0), Part::Bios),
        (Slot::plain(1), Part::DiskRom),
        (Slot::plain(2), Part::Music),
        (Slot::expanded(3, 2), Part::Ram),
    ],
    on_ports: &[],
    video: None,
};

/// As in C-BIOS's own machines. The two disk ROMs are blank unless a disk runs on them.
const MSX2_SLOTS: &[(Slot, Part)] = &[
    (Slot::plain(0), Part::Bios),
    (Slot::plain(1), Part::Cartridge),
    (Slot::plain(2), Part::Dos2Rom),
    (Slot::expanded(3, 0), Part::SubRom),
    (Slot::expanded(3, 1), Part::Music),
    (Slot::expanded(3, 2), Part::Ram),
    (Slot::expanded(3, 3), Part::DiskRom),
];

static MSX2: Model = Model {
    slots: MSX2_SLOTS,
    on_ports: &[Part::Clock, Part::Kanji, Part::Recorder],
    video: Some(Version::V9938),
};

static MSX2_PLUS: Model = Model {
    slots: MSX2_SLOTS,
    on_ports: &[Part::Clock, Part::Kanji, Part::BootFlag, Part::Recorder],
    video: Some(Version::V9958),
};

impl Model {
    pub fn of(setup: &Setup) -> &'static Self {
        let has_disk_rom = setup.storage.has_disk_rom();
        match (setup.generation, setup.ram_slot) {
            (Generation::Msx1, RamSlot::Primary) if has_disk_rom => &MSX1_WITH_DISK,
            (Generation::Msx1, RamSlot::Expanded) if has_disk_rom => &MSX1_EXPANDED_WITH_DISK,
            (Generation::Msx1, RamSlot::Primary) => &MSX1,
            (Generation::Msx1, RamSlot::Expanded) => &MSX1_EXPANDED,
            (Generation::Msx2, _) => &MSX2,
            (Generation::Msx2Plus, _) => &MSX2_PLUS,
        }
    }

    pub fn parts(&self) -> impl Iterator<Item = Part> {
        self.slots.iter().map(|&(_, part)| part).chain(self.on_ports.iter().copied())
    }

    pub fn part_in(&self, slot: Slot) -> Option<Part> {
        self.slots.iter().find(|&&(other, _)| other == slot).map(|&(_, part)| part)
    }
}

//! What each machine is made of, beyond the PPI, the PSG and the card that all have.

use super::devices::Part;
use super::slots::Slot;
use crate::cartridge::Generation;
use crate::chips::Version;
use crate::machine::{RamSlot, SecondSlot, Setup};

const MOST_PARTS: usize = 16;

#[cfg(test)]
thread_local! {
    /// Where these two are in the machines of one test, as owners have them in any slot.
    pub static CARTRIDGE_AND_RAM: std::cell::Cell<Option<[Slot; 2]>> = const { std::cell::Cell::new(None) };
}

/// A machine as it is sold.
struct Row {
    slots: &'static [(Slot, Part)],
    /// Devices that have only ports.
    on_ports: &'static [Part],
    video: Option<Version>,
}

static MSX1: Row = Row {
    slots: &[
        (Slot::plain(0), Part::Bios),
        (Slot::plain(1), Part::Cartridge),
        (Slot::plain(2), Part::Music),
        (Slot::plain(3), Part::Ram),
    ],
    on_ports: &[Part::Recorder],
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

static MSX2: Row = Row {
    slots: MSX2_SLOTS,
    on_ports: &[Part::Clock, Part::Kanji, Part::Recorder],
    video: Some(Version::V9938),
};

static MSX2_PLUS: Row = Row {
    slots: MSX2_SLOTS,
    on_ports: &[Part::Clock, Part::Kanji, Part::BootFlag, Part::Recorder],
    video: Some(Version::V9958),
};

/// A real one has MSX-MUSIC in slot 0-2, but our MSX-DOS knows only the sub-slots of page 3's slot.
static TURBO_R: Row = Row {
    slots: &[
        (Slot::plain(0), Part::Bios),
        (Slot::plain(1), Part::Cartridge),
        (Slot::plain(2), Part::Dos2Rom),
        (Slot::expanded(3, 0), Part::Ram),
        (Slot::expanded(3, 1), Part::SubRom),
        (Slot::expanded(3, 2), Part::DiskRom),
        (Slot::expanded(3, 3), Part::Music),
    ],
    on_ports: &[
        Part::Clock,
        Part::Kanji,
        Part::TurboBootFlag,
        Part::Recorder,
        Part::S1990,
        Part::Timer,
        Part::Pcm,
    ],
    video: Some(Version::V9958),
};

/// A row, with the changes that the settings ask for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Model {
    /// Each part with its slot, if it has one.
    fitted: [Option<(Option<Slot>, Part)>; MOST_PARTS],
    /// `None` is the TMS9918.
    pub video: Option<Version>,
}

impl Model {
    pub fn of(setup: &Setup) -> Self {
        let mut model = Self::from_row(match setup.generation {
            Generation::Msx1 => &MSX1,
            Generation::Msx2 => &MSX2,
            Generation::Msx2Plus => &MSX2_PLUS,
            Generation::TurboR => &TURBO_R,
        });
        let has_disk_rom = setup.storage.has_disk_rom();
        if setup.ram_slot == RamSlot::Expanded {
            model.expand_slot_3();
        }
        if has_disk_rom && setup.generation == Generation::Msx1 {
            model.remove(Part::Cartridge);
            model.remove(Part::Recorder);
            model.fit(Some(Slot::plain(1)), Part::DiskRom);
        }
        if let Some(part) = part_for_slot_2(setup) {
            model.vacate_slot_2(has_disk_rom);
            model.fit(Some(Slot::plain(2)), part);
        }
        #[cfg(test)]
        if let Some([cartridge, ram]) = CARTRIDGE_AND_RAM.get() {
            model.rearrange(cartridge, ram);
        }
        model
    }

    /// The other ROMs move to a slot that these two leave free.
    #[cfg(test)]
    fn rearrange(&mut self, cartridge: Slot, ram: Slot) {
        let is_taken = |primary| cartridge.primary == primary || ram.primary == primary;
        let free = (1..4).find(|&primary| !is_taken(primary)).unwrap();
        for (secondary, part) in (0..).zip([Part::SubRom, Part::Music, Part::DiskRom, Part::Dos2Rom]) {
            if self.has(part) {
                self.fit(Some(Slot::expanded(free, secondary)), part);
            }
        }
        if is_taken(0) {
            self.fit(Some(Slot::expanded(0, 0)), Part::Bios);
        }
        self.fit(Some(cartridge), Part::Cartridge);
        self.fit(Some(ram), Part::Ram);
    }

    fn from_row(row: &Row) -> Self {
        let mut model = Self { fitted: [None; MOST_PARTS], video: row.video };
        row.slots.iter().for_each(|&(slot, part)| model.fit(Some(slot), part));
        row.on_ports.iter().for_each(|&part| model.fit(None, part));
        model
    }

    /// As in the example in the card's manual.
    fn expand_slot_3(&mut self) {
        if let Some(part) = self.part_in(Slot::plain(3)) {
            self.fit(Some(Slot::expanded(3, 2)), part);
        }
    }

    /// No slot but 3 is expanded for this, as our MSX-DOS knows only the sub-slots of page 3's slot.
    fn vacate_slot_2(&mut self, has_disk_rom: bool) {
        match self.part_in(Slot::plain(2)) {
            Some(Part::Music) => {
                self.expand_slot_3();
                self.fit(Some(Slot::expanded(3, 1)), Part::Music);
            }
            // Slot 1 is empty then. Its sections stay, so that a state without slot 2 is never the larger.
            Some(Part::Dos2Rom) if has_disk_rom => {
                self.fit(None, Part::Cartridge);
                self.fit(Some(Slot::plain(1)), Part::Dos2Rom);
            }
            Some(part) => self.remove(part),
            None => {}
        }
    }

    fn position(&self, part: Part) -> Option<usize> {
        self.fitted.iter().position(|entry| entry.is_some_and(|(_, other)| other == part))
    }

    /// Adds a part, or moves it.
    fn fit(&mut self, slot: Option<Slot>, part: Part) {
        let index = self.position(part).or_else(|| self.fitted.iter().position(Option::is_none));
        self.fitted[index.expect("no model has more than MOST_PARTS")] = Some((slot, part));
    }

    fn remove(&mut self, part: Part) {
        if let Some(index) = self.position(part) {
            self.fitted[index] = None;
        }
    }

    pub fn has(&self, part: Part) -> bool {
        self.position(part).is_some()
    }

    pub fn parts(&self) -> impl Iterator<Item = Part> {
        self.fitted.iter().flatten().map(|&(_, part)| part)
    }

    pub fn occupied_slots(&self) -> impl Iterator<Item = Slot> {
        self.fitted.iter().flatten().filter_map(|&(slot, _)| slot)
    }

    pub fn part_in(&self, slot: Slot) -> Option<Part> {
        self.fitted.iter().flatten().find(|&&(other, _)| other == Some(slot)).map(|&(_, part)| part)
    }
}

fn part_for_slot_2(setup: &Setup) -> Option<Part> {
    match setup.slot_2 {
        _ if setup.second_mapper.is_some() => Some(Part::SecondCartridge),
        SecondSlot::Empty => None,
        SecondSlot::Scc => Some(Part::BareScc),
        SecondSlot::SccPlus => Some(Part::SoundCartridge),
        SecondSlot::FmPac => Some(Part::FmPac),
        SecondSlot::MusicalMapper => Some(Part::MusicalMapper),
    }
}

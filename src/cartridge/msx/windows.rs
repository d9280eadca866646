//! What each kind of MSX cartridge shows in each 8 KiB window.

use std::ops::Range;

use super::banks::{AT_4000, AT_6000, AT_8000, AT_A000, Banks};
use super::{Placement, WINDOW};
use crate::cartridge::Mapper;

/// R-Type's two chips end in the same bank, which stays at 4000h.
const R_TYPE_FIXED_BANKS: [usize; 2] = [0x0F, 0x17];
const ASCII16_RAM_BANK: usize = 0x10;
const WIZARDRY_RAM: usize = 0x80;
const GAME_MASTER_RAM: usize = 0x10;
const GAME_MASTER_SECOND_HALF: usize = 0x20;

pub enum Shown {
    Nothing,
    /// In units of 8 KiB, like `Flash`.
    Rom(usize),
    /// `part` repeats through the window, whose first `read_only_size` bytes cannot be written.
    Ram {
        part: Range<usize>,
        read_only_size: usize,
    },
    Flash(usize),
}

pub struct Wiring<'a> {
    pub mapper: Mapper,
    pub placement: Placement,
    pub rom_size: usize,
    pub banks: &'a Banks,
}

impl Wiring<'_> {
    /// An odd size counts as padded with FFh to a power of two.
    fn rom_banks(&self) -> usize {
        self.rom_size.next_power_of_two() / WINDOW
    }

    fn rom(&self, bank: usize) -> Shown {
        Shown::Rom(bank & (self.rom_banks() - 1))
    }

    /// The half of a 16 KiB bank that lies in a window.
    fn half(&self, window: usize) -> usize {
        2 * self.banks.number(window & !1) + window % 2
    }

    pub fn shown_in(&self, window: usize) -> Shown {
        match (self.mapper, window) {
            (Mapper::Plain, _) => self.plain(window),
            (Mapper::AlAlamiah, _) => self.rom(4 * usize::from(self.banks.game & 0x1F) + window % 4),
            (Mapper::Neo8, ..=AT_A000) => self.rom(self.banks.number(window)),
            (Mapper::Neo16, ..=AT_A000) => self.rom(self.half(window)),
            (_, AT_4000..=AT_A000) => self.switched(window),
            // These ignore the top address line, each in its own way.
            (Mapper::Konami, ..AT_4000) => self.switched(window + 2),
            (Mapper::Konami, _) => self.switched(window - 2),
            (Mapper::KonamiScc | Mapper::Ascii16X, _) => self.switched((window + 4) % 8),
            _ => Shown::Nothing,
        }
    }

    fn plain(&self, window: usize) -> Shown {
        match self.placement {
            Placement::Once { page } => window.checked_sub(2 * page).map_or(Shown::Nothing, Shown::Rom),
            Placement::Repeated { page, size } => Shown::Rom((8 + window - 2 * page) % (size / WINDOW)),
        }
    }

    /// A window from 4000h to A000h.
    fn switched(&self, window: usize) -> Shown {
        let number = self.banks.number(window);
        let game = usize::from(self.banks.game);
        let from_4000 = window - AT_4000;
        if let Some(ram) = self.battery_ram(window) {
            return ram;
        }
        match self.mapper {
            Mapper::Ascii16X => Shown::Flash(self.half(window)),
            Mapper::Synthesizer => self.rom(from_4000),
            Mapper::Namco => self.rom(from_4000 / 2),
            Mapper::Matra => self.rom((number + game).wrapping_sub(2)),
            Mapper::GameMaster2 => self.rom(number & 0x0F),
            Mapper::RType if window <= AT_6000 => {
                let [in_first_chip, in_second_chip] = R_TYPE_FIXED_BANKS.map(|bank| 2 * bank + from_4000);
                self.rom(if in_second_chip * WINDOW < self.rom_size { in_second_chip } else { in_first_chip })
            }
            Mapper::Zemina90 => match game >> 6 {
                2 => self.rom(2 * (game & 0x3E) + from_4000),
                3 if window >= AT_8000 => self.rom(2 * (game & 0x3F) + 1 - window % 2),
                _ => self.rom(2 * (game & 0x3F) + window % 2),
            },
            Mapper::Ascii16
            | Mapper::Ascii16Sram
            | Mapper::Ascii16Sram8
            | Mapper::Generic16
            | Mapper::Zemina126
            | Mapper::RType
            | Mapper::CrossBlaim
            | Mapper::HarryFox
            | Mapper::SuperSwangi => self.rom(self.half(window)),
            _ => self.rom(number),
        }
    }

    fn battery_ram(&self, window: usize) -> Option<Shown> {
        let size = self.mapper.battery_size();
        let number = self.banks.number(if self.mapper.is_ascii16() { window & !1 } else { window });
        let is_selected = match self.mapper {
            Mapper::Wizardry => number & WIZARDRY_RAM != 0,
            Mapper::GameMaster2 => {
                return (number & GAME_MASTER_RAM != 0).then(|| game_master_ram(window, number));
            }
            Mapper::Ascii16Sram | Mapper::Ascii16Sram8 => number == ASCII16_RAM_BANK,
            _ => self.mapper.is_ascii8() && size > 0 && number & self.rom_banks() != 0,
        };
        is_selected.then(|| {
            let start = number * WINDOW % size;
            let is_koei = matches!(self.mapper, Mapper::Koei8 | Mapper::Koei32);
            let is_writable = window >= AT_8000 || (is_koei && window == AT_4000);
            Shown::Ram {
                part: start..start + size.min(WINDOW),
                read_only_size: if is_writable { 0 } else { WINDOW },
            }
        })
    }
}

/// Half of its 8 KiB, seen twice, and written at B000h-BFFFh only.
fn game_master_ram(window: usize, number: usize) -> Shown {
    let half = WINDOW / 2;
    let start = if number & GAME_MASTER_SECOND_HALF != 0 { half } else { 0 };
    Shown::Ram { part: start..start + half, read_only_size: if window == AT_A000 { half } else { WINDOW } }
}

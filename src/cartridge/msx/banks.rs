//! The bank registers of MSX cartridges, and the writes that set them.

use bytemuck::{Pod, Zeroable};

use super::window_of;
use crate::cartridge::Mapper;

/// The windows, by their addresses.
pub const AT_4000: usize = 2;
pub const AT_6000: usize = 3;
pub const AT_8000: usize = 4;
pub const AT_A000: usize = 5;

const AL_ALAMIAH_LOCK: u16 = 0x20;

#[derive(Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Banks {
    /// For each window from 0000h to A000h. A 16 KiB bank has its number in its first window.
    numbers: [u16; 6],
    /// A multicart's choice of game.
    pub game: u16,
}

impl Banks {
    pub fn at_power_on(mapper: Mapper) -> Self {
        let numbers = match mapper {
            Mapper::Konami
            | Mapper::KonamiScc
            | Mapper::Generic8
            | Mapper::Matra
            | Mapper::Zemina80
            | Mapper::GameMaster2 => [0, 0, 0, 1, 2, 3],
            Mapper::Generic16 | Mapper::Zemina126 | Mapper::CrossBlaim | Mapper::HarryFox => {
                [0, 0, 0, 0, 1, 0]
            }
            _ => [0; 6],
        };
        Self { numbers, game: if mapper == Mapper::Matra { 2 } else { 0 } }
    }

    pub fn number(&self, window: usize) -> usize {
        self.numbers[window].into()
    }

    pub fn write(&mut self, mapper: Mapper, address: u16, value: u8) {
        let window = window_of(address);
        let value = u16::from(value);
        let (window, number) = match (mapper, address) {
            (Mapper::Konami, 0x6000..0xC000) => (window, value),
            (Mapper::KonamiScc, 0x4000..0xC000) if address & 0x1800 == 0x1000 => (window, value),
            (Mapper::GameMaster2, 0x6000..0xB000) if address & 0x1000 == 0 => (window, value),
            (Mapper::Generic8, 0x4000..0xC000) => (window, value),
            (Mapper::Generic16, 0x4000..0xC000) => (window & !1, value),

            (_, 0x6000..0x8000) if mapper.is_ascii8() => {
                (AT_4000 + usize::from(address - 0x6000) / 0x800, value)
            }
            (_, 0x6000..0x6800) if mapper.is_ascii16() => (AT_4000, value),
            (_, 0x7000..0x7800) if mapper.is_ascii16() => (AT_8000, value),
            (Mapper::Ascii16X, _) if address & 0x2000 != 0 => {
                (if address & 0x1000 == 0 { AT_4000 } else { AT_8000 }, address & 0x0F00 | value)
            }
            (Mapper::Neo8 | Mapper::Neo16, _) => return self.write_neo(mapper, address, value),

            (Mapper::Matra, 0x5000 | 0x6000 | 0x8000 | 0xA000) => (window, value),
            (Mapper::Matra, 0xBA00) => {
                self.game = value;
                return;
            }
            (Mapper::Zemina80, 0x4000..=0x4003) => (AT_4000 + usize::from(address % 4), value),
            (Mapper::Zemina126, 0x4000) => (AT_4000, value),
            (Mapper::Zemina126, 0x4001) => (AT_8000, value),

            (Mapper::RType, 0x4000..0x8000) => (AT_8000, value & if value & 0x10 != 0 { 0x17 } else { 0x1F }),
            (Mapper::CrossBlaim, _) => (AT_8000, (value & 3).max(1)),
            (Mapper::HarryFox, 0x6000..0x7000) => (AT_4000, 2 * (value & 1)),
            (Mapper::HarryFox, 0x7000..0x8000) => (AT_8000, 2 * (value & 1) + 1),
            (Mapper::SuperSwangi, 0x8000) => (AT_8000, value / 2),
            _ => return,
        };
        self.numbers[window] = number;
    }

    /// The registers are 800h apart from 5000h, and the same in every page. An odd address takes bits 11-8.
    fn write_neo(&mut self, mapper: Mapper, address: u16, value: u16) {
        let Some(window) = (usize::from(address % 0x4000) / 0x800).checked_sub(2) else { return };
        if mapper == Mapper::Neo16 && !window.is_multiple_of(2) {
            return;
        }
        let number = &mut self.numbers[window];
        *number =
            if address & 1 == 0 { *number & 0x0F00 | value } else { (value & 0x0F) << 8 | *number & 0xFF };
    }

    pub fn write_port(&mut self, mapper: Mapper, port: u8, value: u8) {
        match (mapper, port) {
            (Mapper::Zemina90, 0x77) => self.game = value.into(),
            (Mapper::AlAlamiah, 0..=7) if self.game & AL_ALAMIAH_LOCK == 0 => self.game = value.into(),
            _ => {}
        }
    }
}

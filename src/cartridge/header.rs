//! The headers that cartridges carry.

use std::fmt;

use super::Mapper;
use crate::cpu::KIB;

fn word(bytes: &[u8], offset: usize) -> u16 {
    u16::from_le_bytes([bytes[offset], bytes[offset + 1]])
}

#[derive(Clone, Copy, Debug)]
pub struct SegaHeader {
    offset: usize,
    bytes: [u8; 16],
}

impl SegaHeader {
    pub fn find(rom: &[u8]) -> Option<Self> {
        [0x7FF0, 0x3FF0, 0x1FF0].into_iter().find_map(|offset| {
            let bytes = *rom.get(offset..)?.first_chunk::<16>()?;
            bytes.starts_with(b"TMR SEGA").then_some(Self { offset, bytes })
        })
    }

    pub fn is_japanese(&self) -> bool {
        self.bytes[15] >> 4 == 3
    }

    pub fn is_game_gear(&self) -> bool {
        matches!(self.bytes[15] >> 4, 5..=7)
    }

    /// The size that the header gives, if its checksum is right for that much of the ROM.
    pub fn verified_size(&self, rom: &[u8]) -> Option<usize> {
        let kib =
            [256, 512, 1024, 0, 0, 0, 0, 0, 0, 0, 8, 16, 32, 48, 64, 128][usize::from(self.bytes[15] & 15)];
        let sum = |bytes: &[u8]| bytes.iter().fold(0u16, |sum, &byte| sum.wrapping_add(byte.into()));
        let summed = rom.get(..kib * KIB)?;
        let total = sum(summed).wrapping_sub(sum(summed.get(self.offset..self.offset + 16)?));
        (total == word(&self.bytes, 10)).then_some(summed.len())
    }
}

impl fmt::Display for SegaHeader {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let market = match self.bytes[15] >> 4 {
            3 => "Japan",
            4 => "export",
            5..=7 => "Game Gear",
            _ => "no known market",
        };
        let product = word(&self.bytes, 12);
        let version = self.bytes[14] & 15;
        write!(
            formatter,
            "TMR SEGA at {:04X}h: product {product:04X}, version {version}, {market}",
            self.offset
        )
    }
}

/// Codemasters' header has a checksum and its negative.
pub fn has_codemasters_header(rom: &[u8]) -> bool {
    rom.len() >= 0x8000 && u32::from(word(rom, 0x7FE6)) + u32::from(word(rom, 0x7FE8)) == 0x10000
}

#[derive(Clone, Copy, Debug)]
pub struct MsxHeader {
    /// 0 or 4000h.
    pub offset: usize,
    /// INIT, STATEMENT, DEVICE, TEXT.
    words: [u16; 4],
    /// Whether the six reserved bytes after them are 0.
    pub is_tidy: bool,
}

impl MsxHeader {
    pub fn find(rom: &[u8]) -> Option<Self> {
        [0, 0x4000].into_iter().find_map(|offset| {
            let bytes = rom.get(offset..offset + 10)?.strip_prefix(b"AB")?;
            let words = std::array::from_fn(|index| word(bytes, 2 * index));
            Some(Self { offset, words, is_tidy: rom.get(offset + 10..offset + 16) == Some(&[0; 6]) })
        })
    }

    pub fn init(&self) -> u16 {
        self.words[0]
    }

    /// A BASIC program, or commands for BASIC, and no code that starts by itself.
    pub fn needs_basic(&self) -> bool {
        self.words[0] == 0 && self.words != [0; 4]
    }

    /// The page that the header's words point into.
    pub fn page(&self) -> usize {
        self.words.iter().find(|&&word| word != 0).map_or(1, |&word| usize::from(word >> 14))
    }
}

impl fmt::Display for MsxHeader {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(
            formatter,
            "AB at {:04X}h: INIT {:04X}h, TEXT {:04X}h",
            self.offset, self.words[0], self.words[3]
        )
    }
}

/// What the converter writes after its cartridges' MSX header. `assets/converter/loader.asm` has the layout.
#[derive(Clone, Copy, Debug)]
pub struct ConvertedHeader {
    pub has_battery: bool,
    pub ram_kib: usize,
    /// Where in the mapper the Sega's own RAM is.
    pub sega_ram_offset: usize,
}

impl ConvertedHeader {
    const SIGNATURE: &[u8] = b"FRANKY01";
    /// Behind the mapper's name.
    const OFFSET: usize = 0x18;
    const FIRST_RELEASE_OFFSET: usize = 0x10;
    /// Where the converter puts its five values.
    pub const VALUES: usize = Self::OFFSET + Self::SIGNATURE.len();

    pub fn find(rom: &[u8]) -> Option<Self> {
        let values = [Self::OFFSET, Self::FIRST_RELEASE_OFFSET]
            .into_iter()
            .find_map(|offset| rom.get(offset..)?.strip_prefix(Self::SIGNATURE));
        let &[last_segment, battery_bank, _, banks, ..] = values? else { return None };
        Some(Self {
            has_battery: battery_bank != 0,
            ram_kib: ((usize::from(last_segment) + 1) * 16).next_power_of_two().max(64),
            sega_ram_offset: usize::from(banks) * 16 * KIB,
        })
    }

    pub fn mapper(&self) -> Mapper {
        if self.has_battery { Mapper::Koei32 } else { Mapper::Ascii8 }
    }
}

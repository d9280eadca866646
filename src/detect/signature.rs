//! ROMs that name their own board.

use super::scan::contains;
use crate::cartridge::{ConvertedHeader, Mapper, has_codemasters_header};
use crate::cpu::KIB;

/// Each follows the MSX header.
const MAPPER_NAMES: [(&[u8], Mapper); 9] = [
    (b"ROM_ASC8", Mapper::Ascii8),
    (b"ROM_AS16", Mapper::Ascii16),
    (b"ASCII16X", Mapper::Ascii16X),
    (b"ROM_KON4", Mapper::Konami),
    (b"ROM_KON5", Mapper::KonamiScc),
    (b"ROM_NEO8", Mapper::Neo8),
    (b"ROM_NE16", Mapper::Neo16),
    // Two flash cartridges that start as Konami's.
    (b"ROM_PSCC", Mapper::KonamiScc),
    (b"ROM_YAM8", Mapper::KonamiScc),
];

#[derive(Clone, Copy)]
pub struct Signature {
    pub mapper: Mapper,
    /// Where a plain ROM starts.
    pub first_page: Option<usize>,
    pub reason: &'static str,
}

impl Signature {
    pub fn find(rom: &[u8]) -> Option<Self> {
        let of = |mapper, reason| Some(Self { mapper, first_page: None, reason });
        if let Some(header) = ConvertedHeader::find(rom) {
            of(header.mapper(), "it was made by franky convert")
        } else if contains(&rom[..rom.len().min(8 * KIB)], b"SMS2ROM MSX Rom Loader") {
            of(Mapper::Ascii8, "it was made by SMS2ROM")
        } else if let Some(signature) =
            [0, 0x4000].into_iter().find_map(|header| Self::after(rom.get(header..)?))
        {
            Some(signature)
        } else if has_codemasters_header(rom)
            && !rom.starts_with(b"AB")
            && !contains(&rom[..32 * KIB], b"\x32\xFF\xFF")
        {
            of(Mapper::Codemasters, "it has Codemasters' header")
        } else {
            None
        }
    }

    fn after(header: &[u8]) -> Option<Self> {
        let reason = "it names its mapper after the header";
        match header.get(16..24).filter(|_| header.starts_with(b"AB"))? {
            // MSXgl's plain ROMs give their size and first page, as in ROM_48P0.
            [b'R', b'O', b'M', b'_', _, _, b'P', page @ b'0'..=b'2'] => {
                Some(Self { mapper: Mapper::Plain, first_page: Some(usize::from(page - b'0')), reason })
            }
            name => {
                let &(_, mapper) = MAPPER_NAMES.iter().find(|(known, _)| *known == name)?;
                Some(Self { mapper, first_page: None, reason })
            }
        }
    }
}

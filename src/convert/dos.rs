//! A converted program as files for MSX-DOS 2. `assets/converter/dos_loader.asm` has their layout.

use super::Conversion;
use super::cartridge::{Load, NO_BATTERY, OUTVOTED};
use crate::disk::short_name;

static LOADER: &[u8] = include_bytes!("../../assets/converter/dos_loader.bin");

const SIGNATURE: &[u8] = b"FRANKYP1";
/// In the loader, behind its first jump.
const VALUES: usize = 3;
/// DOS reads fastest where whole sectors are asked for.
const SECTOR: usize = 512;
/// Those of pages 1 and 2, which every program has.
const OWN_SEGMENTS: usize = 2;

/// Two files that belong in one folder, under names that differ only in their endings.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DosProgram {
    /// The bytes of the .COM file.
    pub program: Vec<u8>,
    /// The bytes of the .DAT file.
    pub data: Vec<u8>,
    /// How much of DOS's mapper has to be free.
    pub free_ram_kib: usize,
    /// Those of [`Conversion::problems`] that are not a cartridge's alone.
    pub problems: Vec<String>,
}

impl DosProgram {
    /// A name that MSX-DOS takes, for a file's name without its ending. One that fits is only put in
    /// capitals. Any other ends in a hash, so that a game never gets the save of one that starts alike.
    pub fn short_stem(stem: &str) -> String {
        let name = short_name(&format!("{stem}.COM"));
        String::from_utf8_lossy(name[..8].trim_ascii_end()).into()
    }
}

impl Conversion {
    /// The same program, to be started from MSX-DOS 2.
    pub fn for_dos(&self) -> DosProgram {
        let load = Load::of(self.cartridge());
        let identity = [SIGNATURE, &crc32fast::hash(load.bytes).to_le_bytes()].concat();
        let needs = [load.last_segment, load.banks, load.has_copies.into(), load.has_cartridge_ram().into()];
        let values = [&identity[..], &needs].concat();
        let mut program = LOADER.to_vec();
        program[VALUES..][..values.len()].copy_from_slice(&values);

        let mut data = identity;
        data.resize(SECTOR, 0);
        data.extend(load.bytes);

        let is_for_dos = |problem: &&String| ![NO_BATTERY, OUTVOTED].contains(&problem.as_str());
        DosProgram {
            program,
            data,
            free_ram_kib: 16 * (usize::from(load.last_segment) + 1 - OWN_SEGMENTS),
            problems: self.problems().iter().filter(is_for_dos).cloned().collect(),
        }
    }
}

//! Puts loader, runtime and patched program together as an ASCII8 cartridge.

mod file;
#[cfg(test)]
mod tests;

use super::runtime::{Parameters, Runtime};
use super::{Needs, Program};
use crate::cartridge::{ConvertedHeader, wrap_bank};
use crate::cpu::KIB;

static LOADER: &[u8] = include_bytes!("../../../assets/converter/loader.bin");

const BANK: usize = 8 * KIB;
/// ASCII8 reaches 2 MiB, and loader and runtime take 16 KiB of it.
pub const LARGEST_PROGRAM: usize = 2048 * KIB - 2 * BANK;

/// Where the loader has the values that are read again, from `ConvertedHeader::VALUES` on.
const BATTERY_BANK: usize = ConvertedHeader::VALUES + 1;
const LAST_WITHOUT_BATTERY: usize = ConvertedHeader::VALUES + 2;
const BANKS: usize = ConvertedHeader::VALUES + 3;
const HAS_COPIES: usize = ConvertedHeader::VALUES + 4;

pub const NO_BATTERY: &str =
    "it is too large to have battery RAM beside it, so its saves last only until power-off";
pub const OUTVOTED: &str = "other emulators and flash tools may guess its mapper wrong: choose ASCII8";

pub struct Cartridge {
    pub bytes: Vec<u8>,
    pub header: ConvertedHeader,
}

pub fn assemble(program: &Program, rom: &[u8], runtime: Runtime, needs: Needs) -> Cartridge {
    let banks = rom.len() / (16 * KIB);
    let spare_segment = banks + 1 + if needs.first_kib_copies { banks - 1 } else { 0 };
    let last_without_battery = if needs.cartridge_ram { spare_segment + 1 } else { spare_segment - 1 };
    // Battery RAM is chosen by the bank bit just above the ROM's, which a ROM past 1 MiB does not leave.
    let battery_bank = u8::try_from((2 + 2 * banks).next_power_of_two()).ok().filter(|_| needs.cartridge_ram);
    let last_segment = if battery_bank.is_some() { spare_segment - 1 } else { last_without_battery };

    let mut bytes = LOADER.to_vec();
    let values = [
        last_segment as u8,
        battery_bank.unwrap_or(0),
        last_without_battery as u8,
        banks as u8,
        needs.first_kib_copies.into(),
    ];
    bytes[ConvertedHeader::VALUES..][..values.len()].copy_from_slice(&values);
    bytes.resize(BANK, 0xFF);
    let parameters = Parameters {
        copies_offset: if needs.first_kib_copies { banks as u8 } else { 0 },
        uses_cartridge_ram: needs.cartridge_ram,
        spare_segment: spare_segment as u8,
        rom_is_writable: program.ram_among_rom().is_some(),
        is_japanese: program.is_japanese,
        first_ram_byte: if program.is_master_system { 0xAB } else { 0 },
    };
    bytes.extend(runtime.finish(&parameters, |bank| wrap_bank(bank, banks) as u8));
    bytes.extend(rom);
    // The size of a real ROM. It must stay as the first release had it, because the battery's bank
    // follows from it, and states hold that number.
    bytes.resize(bytes.len().next_power_of_two(), 0xFF);
    Cartridge { header: ConvertedHeader::find(&bytes).expect("the loader has its header"), bytes }
}

/// What a cartridge has for any loader.
pub struct Load<'a> {
    /// The runtime, then the patched program.
    pub bytes: &'a [u8],
    pub banks: u8,
    pub has_copies: bool,
    /// With cartridge RAM in the mapper.
    pub last_segment: u8,
}

impl<'a> Load<'a> {
    pub fn of(cartridge: &'a [u8]) -> Self {
        let banks = cartridge[BANKS];
        Self {
            bytes: &cartridge[BANK..2 * BANK * (1 + usize::from(banks))],
            banks,
            has_copies: cartridge[HAS_COPIES] != 0,
            last_segment: cartridge[LAST_WITHOUT_BATTERY],
        }
    }

    /// Its segments come behind the program's.
    pub fn has_cartridge_ram(&self) -> bool {
        self.last_segment > self.banks + if self.has_copies { self.banks - 1 } else { 0 }
    }
}

//! Sega cartridges: what they show at 0000h-BFFFh.

use super::Mapper;
use crate::cpu::{Area, KIB, Memory};
use crate::state::Visitor;

/// Bits of FFFCh.
const RAM_ENABLED: u8 = 0x08;
const SECOND_RAM_BANK: u8 = 0x04;
const CODEMASTERS_RAM: u8 = 0x80;
const JANGGUN_REVERSED: u8 = 0x40;

pub struct SegaCartridge {
    pub mapper: Mapper,
    /// 0 to 3 are FFFCh to FFFFh, or stand for them. 4 to 7 are the 8 KiB banks from 4000h up.
    registers: [u8; 8],
}

impl SegaCartridge {
    pub fn new(mapper: Mapper) -> Self {
        let registers = match mapper {
            Mapper::Codemasters => [0, 0, 1, 0, 0, 0, 0, 0],
            Mapper::Janggun => [0, 0, 1, 2, 2, 3, 4, 5],
            _ => [0, 0, 1, 2, 0, 0, 0, 0],
        };
        Self { mapper, registers }
    }

    /// The console's own RAM, which repeats through C000h-FFFFh.
    pub fn system_ram_size(&self) -> usize {
        match self.mapper {
            Mapper::Sg1000 | Mapper::SgOthello | Mapper::SgCastle | Mapper::Taiwan2000 => KIB,
            _ => 8 * KIB,
        }
    }

    /// Returns whether the cartridge has to be mapped again.
    pub fn write(&mut self, address: u16, value: u8) -> bool {
        let (at, before) = (usize::from(address), self.registers);
        match (self.mapper, address) {
            (Mapper::Sega, 0xFFFC..) => self.registers[at % 4] = value,
            (Mapper::Codemasters, 0x0000 | 0x4000 | 0x8000) => self.registers[1 + at / 0x4000] = value,
            (Mapper::Korean, 0xA000) => self.registers[3] = value,
            (Mapper::KoreanMsx | Mapper::KoreanNemesis, 0..=3) => self.registers[4 + (at ^ 2)] = value,
            (Mapper::Janggun, 0x4000 | 0x6000 | 0x8000 | 0xA000) => {
                self.registers[2 + at / 0x2000] = value & 0x3F
            }
            (Mapper::Janggun, 0xFFFE..) => {
                self.registers[at % 4] = value;
                self.registers[at % 4 * 2..][..2]
                    .copy_from_slice(&[(value & 0x3F) * 2, (value & 0x3F) * 2 + 1]);
            }
            _ => {}
        }
        self.registers != before
    }

    /// A read of a page that `map` trapped.
    pub fn read(&self, memory: &Memory, address: u16) -> u8 {
        let byte = memory.peek(address);
        if self.is_reversed(usize::from(address) / 0x4000) { byte.reverse_bits() } else { byte }
    }

    fn is_reversed(&self, slot: usize) -> bool {
        self.mapper == Mapper::Janggun
            && matches!(slot, 1 | 2)
            && self.registers[1 + slot] & JANGGUN_REVERSED != 0
    }

    pub fn map(&self, memory: &mut Memory) {
        let [control, first, second, third, small_banks @ ..] = self.registers;
        let second_bank = if self.mapper == Mapper::Codemasters { second & !CODEMASTERS_RAM } else { second };
        for (address, bank) in [(0x0000, first), (0x4000, second_bank), (0x8000, third)] {
            map_bank(memory, address, 16 * KIB, bank);
        }
        match self.mapper {
            Mapper::Sega => {
                memory.map(0x0000, KIB, Area::Rom, 0);
                if control & RAM_ENABLED != 0 {
                    memory.map(
                        0x8000,
                        16 * KIB,
                        Area::Battery,
                        if control & SECOND_RAM_BANK != 0 { 16 * KIB } else { 0 },
                    );
                }
            }
            Mapper::Codemasters if second & CODEMASTERS_RAM != 0 => {
                memory.map(0xA000, 8 * KIB, Area::Battery, 0)
            }
            Mapper::KoreanMsx | Mapper::KoreanNemesis | Mapper::Janggun => {
                for (address, bank) in [0x4000, 0x6000, 0x8000, 0xA000].into_iter().zip(small_banks) {
                    map_bank(memory, address, 8 * KIB, bank);
                    if self.is_reversed(usize::from(address) / 0x4000) {
                        memory.trap_reads(address, 8 * KIB);
                    }
                }
                if self.mapper == Mapper::KoreanNemesis {
                    memory.map(0x0000, 8 * KIB, Area::Rom, memory.area(Area::Rom).len() - 8 * KIB);
                }
            }
            // The two expansions lie in the order in which achievements expect them.
            Mapper::Taiwan2000 => memory.map(0x2000, 8 * KIB, Area::Battery, 0),
            Mapper::SgOthello => memory.mirror(0x8000, 16 * KIB, Area::Battery, 8 * KIB..10 * KIB),
            Mapper::SgCastle => memory.mirror(0x8000, 16 * KIB, Area::Battery, 8 * KIB..16 * KIB),
            _ => {}
        }
    }

    pub fn visit_state(&mut self, visit: &mut Visitor) {
        visit(*b"CART", &mut self.registers);
    }
}

/// The bank that a number selects in a ROM of `banks` banks. Address lines that the ROM lacks are
/// ignored, and a size that is no power of two wraps.
pub fn wrap_bank(number: u8, banks: usize) -> usize {
    let bank = usize::from(number) & (banks.next_power_of_two() - 1);
    if bank < banks { bank } else { bank - banks }
}

fn map_bank(memory: &mut Memory, address: u16, size: usize, number: u8) {
    memory.map(address, size, Area::Rom, wrap_bank(number, memory.area(Area::Rom).len() / size) * size);
}

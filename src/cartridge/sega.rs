//! Sega cartridges: what they show at 0000h-BFFFh.

use bytemuck::{Pod, Zeroable};

use super::{CartridgeBlocks, Mapper};
use crate::cpu::{KIB, Memory};
use crate::state::Visitor;

const BANK: usize = 16 * KIB;
const SMALL_BANK: usize = 8 * KIB;
const SMALL_WINDOWS: [u16; 4] = [0x4000, 0x6000, 0x8000, 0xA000];

/// Bits of FFFCh.
const RAM_ENABLED: u8 = 0x08;
const SECOND_RAM_BANK: u8 = 0x04;
/// Bits of a bank number.
const CODEMASTERS_RAM: u8 = 0x80;
const JANGGUN_REVERSED: u8 = 0x40;

const MULTI_IGNORED_LINES: u16 = 0x4010;

#[derive(Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
struct Registers {
    /// FFFCh, or a multicart's choice of game.
    control: u8,
    /// At 0000h, 4000h and 8000h.
    banks: [u8; 3],
    /// In `SMALL_WINDOWS`.
    small_banks: [u8; 4],
}

impl Registers {
    fn at_power_on(mapper: Mapper) -> Self {
        let usual = Self { control: 0, banks: [0, 1, 2], small_banks: [0; 4] };
        match mapper {
            Mapper::Codemasters => Self { banks: [0, 1, 0], ..usual },
            Mapper::Janggun | Mapper::Multi2000 => Self { small_banks: [2, 3, 4, 5], ..usual },
            _ => usual,
        }
    }

    fn set_small_bank(&mut self, window: u16, bank: u8) {
        self.small_banks[usize::from(window - SMALL_WINDOWS[0]) / SMALL_BANK] = bank;
    }

    /// Janggun's board takes a 16 KiB bank as two small ones.
    fn set_both_halves(&mut self, window: u16, value: u8) {
        let first_half = (value & 0x3F) * 2;
        self.banks[usize::from(window) / BANK] = value;
        self.set_small_bank(window, first_half);
        self.set_small_bank(window + 0x2000, first_half + 1);
    }
}

pub struct SegaCartridge {
    pub mapper: Mapper,
    pub blocks: CartridgeBlocks,
    registers: Registers,
}

impl SegaCartridge {
    pub fn new(mapper: Mapper, memory: &mut Memory, rom: &[u8]) -> Self {
        // A small ROM lacks address lines, and so repeats.
        let copies = if rom.len().is_power_of_two() { (BANK / rom.len()).max(1) } else { 1 };
        let blocks = CartridgeBlocks::new(memory, mapper, &rom.repeat(copies));
        Self { mapper, blocks, registers: Registers::at_power_on(mapper) }
    }

    pub fn reset(&mut self) {
        self.registers = Registers::at_power_on(self.mapper);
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
        let before = self.registers;
        let registers = &mut self.registers;
        match (self.mapper, address) {
            (Mapper::Sega | Mapper::SegaPlain, 0xFFFC) => registers.control = value,
            (Mapper::Sega, 0xFFFD..) => registers.banks[usize::from(address - 0xFFFD)] = value,
            (Mapper::Codemasters, 0x0000 | 0x4000 | 0x8000) => {
                registers.banks[usize::from(address) / BANK] = value
            }
            (Mapper::Korean, 0xA000) => registers.banks[2] = value,
            (Mapper::KoreanMsx | Mapper::KoreanNemesis, 0..=3) => {
                let window = [0x8000, 0xA000, 0x4000, 0x6000][usize::from(address)];
                registers.set_small_bank(window, value);
            }
            (Mapper::Janggun, 0x4000 | 0x6000 | 0x8000 | 0xA000) => {
                registers.set_small_bank(address, value & 0x3F)
            }
            (Mapper::Janggun, 0xFFFE) => registers.set_both_halves(0x4000, value),
            (Mapper::Janggun, 0xFFFF) => registers.set_both_halves(0x8000, value),
            (Mapper::FourPak, 0x3FFE) => registers.banks[0] = value,
            (Mapper::FourPak, 0x7FFF) => registers.banks[1] = value,
            (Mapper::FourPak, 0xBFFF) => registers.banks[2] = (registers.banks[0] & 0x30).wrapping_add(value),
            (Mapper::HiCom, 0xFFFF) => {
                let first = value.wrapping_mul(2);
                registers.banks = [first, first + 1, first];
            }
            (Mapper::Multi0000, 0..0x400) => {
                let window = [0x8000, 0x4000, 0xA000, 0x6000][usize::from(address >> 8)];
                registers.set_small_bank(window, value);
            }
            (Mapper::Multi2000, 0x2000) => {
                registers.small_banks = [0x1F, 0x1E, 0x1D, 0x1C].map(|mask| value ^ mask)
            }
            (Mapper::MultiFff5, _) => match address | MULTI_IGNORED_LINES {
                0xFFF5 => registers.control = value,
                0xFFFE => registers.banks[1] = value,
                0xFFFF => registers.banks[2] = value,
                _ => {}
            },
            _ => {}
        }
        self.registers != before
    }

    /// A read of a page that `map` trapped.
    pub fn read(&self, memory: &Memory, address: u16) -> u8 {
        let byte = memory.peek(address);
        if self.is_reversed(address) { byte.reverse_bits() } else { byte }
    }

    fn is_reversed(&self, address: u16) -> bool {
        self.mapper == Mapper::Janggun
            && (0x4000..0xC000).contains(&address)
            && self.registers.banks[usize::from(address) / BANK] & JANGGUN_REVERSED != 0
    }

    /// The 16 KiB banks at 0000h, 4000h and 8000h.
    fn banks(&self) -> [u8; 3] {
        let Registers { control: game, banks: [first, second, third], .. } = self.registers;
        match self.mapper {
            Mapper::Codemasters => [first, second & !CODEMASTERS_RAM, third],
            Mapper::MultiFff5 => {
                let mask = if game >= 0x10 { 0x1F } else { 0x0F };
                [first, second, third].map(|bank| game.wrapping_mul(2).wrapping_add(bank & mask))
            }
            _ => [first, second, third],
        }
    }

    pub fn map(&self, memory: &mut Memory) {
        let Registers { control, banks, small_banks } = self.registers;
        let CartridgeBlocks { ram, rom } = self.blocks;
        for (address, bank) in [0x0000, 0x4000, 0x8000].into_iter().zip(self.banks()) {
            self.map_bank(memory, address, BANK, bank);
        }
        match self.mapper {
            Mapper::Sega | Mapper::SegaPlain => {
                memory.map(0x0000, KIB, rom, 0);
                if control & RAM_ENABLED != 0 {
                    memory.map(0x8000, BANK, ram, if control & SECOND_RAM_BANK != 0 { BANK } else { 0 });
                }
            }
            Mapper::Codemasters if banks[1] & CODEMASTERS_RAM != 0 => memory.map(0xA000, SMALL_BANK, ram, 0),
            Mapper::KoreanMsx
            | Mapper::KoreanNemesis
            | Mapper::Janggun
            | Mapper::Multi0000
            | Mapper::Multi2000 => {
                for (address, bank) in SMALL_WINDOWS.into_iter().zip(small_banks) {
                    self.map_bank(memory, address, SMALL_BANK, bank);
                    if self.is_reversed(address) {
                        memory.trap_reads(address, SMALL_BANK);
                    }
                }
                if self.mapper == Mapper::KoreanNemesis {
                    memory.map(0x0000, SMALL_BANK, rom, rom.size() - SMALL_BANK);
                } else if self.mapper == Mapper::Multi0000 {
                    let [.., at_a000] = small_banks;
                    self.map_bank(memory, 0x2000, SMALL_BANK, at_a000);
                }
            }
            // The two expansions lie in the order in which achievements expect them.
            Mapper::Taiwan2000 => memory.map(0x2000, 8 * KIB, ram, 0),
            Mapper::SgOthello => memory.mirror(0x8000, BANK, ram, 8 * KIB..10 * KIB),
            Mapper::SgCastle => memory.mirror(0x8000, BANK, ram, 8 * KIB..16 * KIB),
            Mapper::ScBasic => {
                memory.map(0x8000, BANK, ram, 0);
                memory.map(0xC000, BANK, ram, BANK);
            }
            _ => {}
        }
    }

    fn map_bank(&self, memory: &mut Memory, address: u16, size: usize, number: u8) {
        let rom = self.blocks.rom;
        memory.map(address, size, rom, wrap_bank(number, rom.size() / size) * size);
    }

    pub fn visit_state(&mut self, memory: &mut Memory, visit: &mut Visitor) {
        visit(*b"CART", bytemuck::bytes_of_mut(&mut self.registers));
        visit(*b"SRAM", memory.bytes_mut(self.blocks.ram));
    }
}

/// The bank that a number selects in a ROM of `banks` banks. Address lines that the ROM lacks are
/// ignored, and a size that is no power of two wraps.
pub fn wrap_bank(number: u8, banks: usize) -> usize {
    let bank = usize::from(number) & (banks.next_power_of_two() - 1);
    if bank < banks { bank } else { bank - banks }
}

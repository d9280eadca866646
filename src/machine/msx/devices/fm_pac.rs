//! The FM-PAC: battery RAM, and MSX-MUSIC's ROM under another signature. Its YM2413 is the machine's own.

use bytemuck::{Pod, Zeroable};

use super::{Device, PAGE, Remap, Write, music, start_of};
use crate::cpu::{Area, Block, KIB, Memory};
use crate::machine::Setup;
use crate::state::Visitor;

const SIGNATURE: &[u8] = b"PAC2OPLL";
const SIGNATURE_OFFSET: usize = 0x18;

const RAM_START: u16 = 0x4000;
/// The two bytes after it are the key.
const RAM_SIZE: usize = 8190;
const KEY: u16 = 0x5FFE;
const KEY_END: u16 = 0x5FFF;
const OPENING_KEY: [u8; 2] = [0x4D, 0x69];

const FM_SELECT: u16 = 0x7FF4;
const FM_DATA: u16 = 0x7FF5;
const CONTROL: u16 = 0x7FF6;
const BANK: u16 = 0x7FF7;

/// Bits of the control register.
const PORTS_ON: u8 = 0x01;
const RAM_LOCKED: u8 = 0x10;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Registers {
    key: [u8; 2],
    control: u8,
    bank: u8,
}

pub struct FmPac {
    rom: Block,
    ram: Block,
    registers: Registers,
    /// Without FM it is the plain PAC, which has only the RAM.
    has_fm: bool,
}

impl FmPac {
    pub fn new(memory: &mut Memory, is_fitted: bool) -> Self {
        let rom = memory.add(Area::Firmware, if is_fitted { PAGE } else { 0 });
        if is_fitted {
            let bytes = memory.bytes_mut(rom);
            bytes.copy_from_slice(music::ROM);
            bytes[SIGNATURE_OFFSET..][..SIGNATURE.len()].copy_from_slice(SIGNATURE);
        }
        let ram = memory.add(Area::CartridgeRam, if is_fitted { 8 * KIB } else { 0 });
        Self { rom, ram, registers: Registers::zeroed(), has_fm: false }
    }

    /// Empty unless it is fitted.
    pub fn battery<'a>(&self, memory: &'a mut Memory) -> &'a mut [u8] {
        memory.bytes_mut(self.ram).get_mut(..RAM_SIZE).unwrap_or_default()
    }

    fn is_open(&self) -> bool {
        self.registers.key == OPENING_KEY
    }
}

impl Device for FmPac {
    fn map_page(&self, memory: &mut Memory, page: usize) {
        memory.unmap(start_of(page), PAGE);
        if page != 1 {
            return;
        }
        if self.is_open() {
            memory.map(RAM_START, 8 * KIB, self.ram, 0);
            memory.trap_reads(KEY, 2);
            memory.trap_writes(KEY, 2);
        } else if self.has_fm {
            // The other three banks hold the maker's programs, and are blank here.
            memory.map(start_of(page), PAGE, self.rom, usize::from(self.registers.bank & 3) * PAGE);
        }
        memory.trap_reads(CONTROL, 2);
    }

    fn read(&mut self, memory: &Memory, address: u16) -> u8 {
        match address {
            KEY | KEY_END if self.is_open() => self.registers.key[usize::from(address - KEY)],
            CONTROL => self.registers.control,
            BANK => self.registers.bank,
            _ => memory.peek(address),
        }
    }

    fn write(&mut self, write: Write, address: u16, value: u8) -> Remap {
        let registers = &mut self.registers;
        match address {
            KEY | KEY_END if registers.control & RAM_LOCKED == 0 => {
                registers.key[usize::from(address - KEY)] = value;
            }
            CONTROL => {
                registers.control = value & (PORTS_ON | RAM_LOCKED);
                if value & RAM_LOCKED != 0 {
                    registers.key = [0; 2];
                }
            }
            BANK => registers.bank = value & 3,
            RAM_START..KEY => {
                write.memory.poke(address, value);
                return Remap::Nothing;
            }
            _ => return Remap::Nothing,
        }
        Remap::Page(1)
    }

    fn port_at(&self, address: u16) -> Option<u8> {
        match address {
            FM_SELECT => Some(music::SELECT),
            FM_DATA => Some(music::DATA),
            _ => None,
        }
    }

    fn reset(&mut self) {
        self.registers = Registers::zeroed();
    }

    fn refit(&mut self, _: &mut Memory, setup: &Setup) {
        self.has_fm = setup.fm;
    }

    fn visit_state(&mut self, memory: &mut Memory, visit: &mut Visitor) {
        visit(*b"PAC ", bytemuck::bytes_of_mut(&mut self.registers));
        visit(*b"PACR", self.battery(memory));
    }
}

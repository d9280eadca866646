//! Follows bytes from the ROM through registers and RAM.

use crate::cpu::{Area, KIB, Memory, decode};

/// The ROM offset that a byte was copied from.
pub type Origin = Option<u32>;

pub struct Origins {
    rom_size: u32,
    /// By register number. Arithmetic does not clear these, so a value is compared before its origin is believed.
    pub registers: [Origin; 8],
    shadows: [Origin; 8],
    pub ram: Vec<Origin>,
}

impl Origins {
    pub fn new(rom_size: usize) -> Self {
        Self { rom_size: rom_size as u32, registers: [None; 8], shadows: [None; 8], ram: vec![None; 8 * KIB] }
    }

    pub fn at(&self, memory: &Memory, address: u16) -> Origin {
        match memory.locate(address) {
            (Area::Rom, offset) => Some(offset as u32),
            (Area::Ram, offset) => self.ram[offset],
            _ => None,
        }
    }

    /// Moves origins as the instruction from `place` moves bytes. Returns the origins of the bytes that it stores.
    pub fn follow_copies(
        &mut self,
        place: Origin,
        [first, second, ..]: [u8; 4],
        read: [Origin; 2],
        reads: usize,
    ) -> [Origin; 2] {
        let is_indexed = matches!(first, 0xDD | 0xFD);
        let opcode = if is_indexed { second } else { first };
        let target = usize::from(opcode >> 3 & 7);
        let source = usize::from(opcode & 7);
        let pair = target & 6;
        let rom_size = self.rom_size;
        let operand = |index: u32| place.map(|offset| offset + index).filter(|&offset| offset < rom_size);
        let registers = &mut self.registers;
        match opcode {
            0x76 => {}
            0x70..=0x77 => return [registers[source], None],
            0x36 => return [operand(if is_indexed { 3 } else { 1 }), None],
            0x40..=0x7F if reads > 0 => registers[target] = read[0],
            _ if is_indexed => {}
            0x40..=0x7F => registers[target] = registers[source],
            0x06 | 0x0E | 0x16 | 0x1E | 0x26 | 0x2E | 0x3E => registers[target] = operand(1),
            0x01 | 0x11 | 0x21 => [registers[pair + 1], registers[pair]] = [operand(1), operand(2)],
            0xC1 | 0xD1 | 0xE1 => [registers[pair + 1], registers[pair]] = read,
            0xC5 | 0xD5 | 0xE5 => return [registers[pair + 1], registers[pair]],
            0x0A | 0x1A | 0x3A => registers[decode::A] = read[0],
            0x02 | 0x12 | 0x32 => return [registers[decode::A], None],
            // ADD HL,SP
            0x39 => registers[decode::H] = None,
            0xEB => registers[2..6].rotate_left(2),
            0xD9 => registers[..6].swap_with_slice(&mut self.shadows[..6]),
            0xED if second == 0x4B => [registers[1], registers[0]] = read,
            0xED if second & 0xE7 == 0xA0 => return [read[0], None],
            _ => {}
        }
        [None; 2]
    }
}

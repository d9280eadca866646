//! The constants in the registers along one path through the code.

use crate::cpu::decode::{A, C, Instruction, MEMORY, Pointer, Register};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Constant {
    pub value: u8,
    /// The offset of the operand that it was loaded from.
    pub origin: Option<usize>,
}

#[derive(Clone, Copy, Default)]
pub struct Values {
    registers: [Option<Constant>; 8],
    /// IX, IY.
    indexes: [Option<u16>; 2],
    /// C as it was last pushed.
    pushed_c: Option<Constant>,
    /// The bank numbers last stored for slots 1 and 2.
    pub banks: [Option<u8>; 2],
}

impl Values {
    pub fn c(&self) -> Option<Constant> {
        self.registers[C]
    }

    fn pair(&self, high: Register) -> Option<u16> {
        Some(u16::from_be_bytes([self.registers[high]?.value, self.registers[high + 1]?.value]))
    }

    fn set_pair(&mut self, high: Register, value: Option<u16>) {
        for (register, shift) in [(high, 8), (high + 1, 0)] {
            self.registers[register] =
                value.map(|value| Constant { value: (value >> shift) as u8, origin: None });
        }
    }

    pub fn address(&self, pointer: Pointer) -> Option<u16> {
        match pointer {
            Pointer::Absolute(address) => Some(address),
            Pointer::Bc => self.pair(0),
            Pointer::De => self.pair(2),
            Pointer::Hl => self.pair(4),
            Pointer::Ix(displacement) => Some(self.indexes[0]?.wrapping_add_signed(displacement.into())),
            Pointer::Iy(displacement) => Some(self.indexes[1]?.wrapping_add_signed(displacement.into())),
        }
    }

    /// The byte, or the two, that an instruction stores.
    pub fn stored(&self, instruction: &Instruction) -> [Option<u8>; 2] {
        let value = |register: Register| self.registers[register].map(|constant| constant.value);
        match instruction.opcode() {
            0x02 | 0x12 | 0x32 => [value(A), None],
            0x22 if !instruction.is_indexed() => [value(5), value(4)],
            0x36 => [instruction.bytes().last().copied(), None],
            opcode @ 0x70..=0x77 => [value(usize::from(opcode & 7)), None],
            _ => [None; 2],
        }
    }

    /// What a routine is handed. A may differ from one caller to the next, and the routine is read only once.
    pub fn on_entry(mut self) -> Self {
        self.registers[A] = None;
        self
    }

    /// A routine is taken to keep a port number in C, and nothing else.
    pub fn on_return(self) -> Self {
        let mut kept = Self { pushed_c: self.pushed_c, banks: self.banks, ..Self::default() };
        kept.registers[C] = self.c().filter(|c| matches!(c.value, 0xBE | 0xBF));
        kept
    }

    pub fn apply(&mut self, instruction: &Instruction, offset: usize) {
        let bytes = instruction.bytes();
        let opcode = instruction.opcode();
        let target = usize::from(opcode >> 3 & 7);
        let pair = usize::from(opcode >> 3 & 6);
        let operand = |index: usize| Some(Constant { value: bytes[index], origin: Some(offset + index) });
        if instruction.is_indexed() {
            let index = &mut self.indexes[usize::from(bytes[0] == 0xFD)];
            match opcode {
                0x21 => *index = Some(instruction.word()),
                0x40..=0x7F if !matches!(target, 4..=MEMORY) || opcode & 7 == 6 => {
                    self.registers[target] = None
                }
                0x80..=0xB7 => self.registers[A] = None,
                _ if instruction.operand().is_none_or(|operand| operand.size == 2) && opcode != 0xE5 => {
                    *index = None
                }
                _ => {}
            }
            return;
        }
        let step = |constant: Constant, by: i8| Constant {
            value: constant.value.wrapping_add_signed(by),
            ..constant
        };
        match (opcode, opcode & 0xC7) {
            (0x70..=0x77 | 0x31..=0x36 | 0x3B | 0x02 | 0x12 | 0x22, _) => {}
            (0x40..=0x7F, _) => self.registers[target] = self.registers[usize::from(opcode & 7)],
            (_, 0x06) => self.registers[target] = operand(1),
            (_, 0x04 | 0x05) => {
                self.registers[target] =
                    self.registers[target].map(|old| step(old, if opcode & 1 == 0 { 1 } else { -1 }))
            }
            (0x01 | 0x11 | 0x21, _) => {
                [self.registers[pair + 1], self.registers[pair]] = [operand(1), operand(2)]
            }
            (_, 0x03) => self.set_pair(
                pair,
                self.pair(pair).map(|old| old.wrapping_add_signed(if opcode & 8 == 0 { 1 } else { -1 })),
            ),
            (0xAF, _) => self.registers[A] = Some(Constant { value: 0, origin: None }),
            (0x10, _) => self.registers[0] = None,
            (0xC5, _) => self.pushed_c = self.c(),
            (0xC1, _) => [self.registers[0], self.registers[C]] = [None, self.pushed_c.take()],
            (0xD1 | 0xE1, _) => self.set_pair(pair, None),
            (0x09 | 0x19 | 0x29 | 0x39 | 0x2A | 0xE3, _) => self.set_pair(4, None),
            (0xEB, _) => self.registers[2..6].rotate_left(2),
            (0xD9, _) => self.registers[..6].fill(None),
            (0xCB, _) if bytes[1] & 0xC0 != 0x40 => self.registers[usize::from(bytes[1] & 7)] = None,
            (0xED, _) => self.apply_extended(bytes[1]),
            (0xFE | 0xB7 | 0xA7, _) => {}
            (0x80..=0xB7 | 0x08 | 0xDB | 0xF1, _) | (_, 0x02 | 0x07 | 0xC6) => self.registers[A] = None,
            _ => {}
        }
    }

    fn apply_extended(&mut self, opcode: u8) {
        match (opcode, opcode & 0xC7) {
            (_, 0x41) | (0x43 | 0x53 | 0x63 | 0x73 | 0x7B | 0x46 | 0x56 | 0x5E, _) => {}
            (_, 0x40) => self.registers[usize::from(opcode >> 3 & 7)] = None,
            (_, 0x42) => self.set_pair(4, None),
            (_, 0x43) => self.set_pair(usize::from(opcode >> 3 & 6), None),
            // Of the block instructions, those for ports keep C.
            (_, 0x82 | 0x83) => [self.registers[0], self.registers[4], self.registers[5]] = [None; 3],
            (0xA0.., _) => self.registers[..6].fill(None),
            _ => self.registers[A] = None,
        }
    }
}

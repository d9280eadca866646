//! What an instruction is, without running it: for recognising and converting programs.

/// An 8-bit register, numbered as opcodes number it. 6 stands for the byte in memory.
pub type Register = usize;
pub const C: Register = 1;
pub const H: Register = 4;
pub const MEMORY: Register = 6;
pub const A: Register = 7;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    Next,
    Jump(u16),
    /// A conditional jump.
    Branch(u16),
    /// CALL, conditional or not, or RST.
    Call(u16),
    /// A return or a computed jump.
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pointer {
    Absolute(u16),
    Bc,
    De,
    Hl,
    Ix(i8),
    Iy(i8),
}

/// The memory that an instruction names. The stack and block instructions name none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operand {
    pub pointer: Pointer,
    pub writes: bool,
    /// 1 or 2 bytes.
    pub size: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PortUse {
    /// `None`: through register C.
    pub port: Option<u8>,
    pub writes: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Instruction {
    /// Zero after its end.
    code: [u8; 4],
    pub length: usize,
}

const fn is_index_prefix(byte: u8) -> bool {
    matches!(byte, 0xDD | 0xFD)
}

pub const fn opcode_fetches(first_byte: u8) -> u8 {
    if matches!(first_byte, 0xCB | 0xDD | 0xED | 0xFD) { 2 } else { 1 }
}

/// Whether an unprefixed opcode has (HL) as its operand.
pub(super) const fn uses_hl_pointer(opcode: u8) -> bool {
    match opcode {
        0x76 => false,
        0x34..=0x36 | 0x70..=0x77 => true,
        0x40..=0xBF => opcode & 7 == 6,
        _ => false,
    }
}

/// Whether DD or FD changes the meaning of an opcode.
pub(super) const fn takes_index_prefix(opcode: u8) -> bool {
    match opcode {
        0x76 => false,
        0x09 | 0x19 | 0x29 | 0x39 | 0x21..=0x26 | 0x2A..=0x2E | 0x34..=0x36 | 0x60..=0x77 => true,
        0xCB | 0xE1 | 0xE3 | 0xE5 | 0xE9 | 0xF9 => true,
        0x40..=0xBF => matches!(opcode & 7, 4..=6),
        _ => false,
    }
}

const UNPREFIXED_LENGTHS: [u8; 256] = {
    let mut lengths = [1; 256];
    let mut opcode = 0;
    while opcode < 256 {
        lengths[opcode] = match (opcode, opcode & 0xC7) {
            (0x01 | 0x11 | 0x21 | 0x31 | 0x22 | 0x2A | 0x32 | 0x3A | 0xC3 | 0xCD, _) | (_, 0xC2 | 0xC4) => 3,
            (0x10 | 0x18 | 0x20 | 0x28 | 0x30 | 0x38 | 0xCB | 0xD3 | 0xDB, _) | (_, 0x06 | 0xC6) => 2,
            _ => 1,
        };
        opcode += 1;
    }
    lengths
};

/// The bytes that the CPU fetches in one step, counting a DD or FD even where it changes nothing.
pub(super) const fn length_with_prefix([first, second, ..]: [u8; 4]) -> usize {
    match first {
        0xED if second & 0xC7 == 0x43 => 4,
        0xED => 2,
        0xDD | 0xFD if second == 0xCB => 4,
        0xDD | 0xFD => 1 + UNPREFIXED_LENGTHS[second as usize] as usize + uses_hl_pointer(second) as usize,
        _ => UNPREFIXED_LENGTHS[first as usize] as usize,
    }
}

impl Instruction {
    /// Decodes the start of `bytes`. A prefix that changes nothing is an instruction of its own.
    pub fn decode(bytes: &[u8]) -> Self {
        let code: [u8; 4] = std::array::from_fn(|index| bytes.get(index).copied().unwrap_or(0xFF));
        let idle_prefix = is_index_prefix(code[0]) && !takes_index_prefix(code[1]);
        let length = if idle_prefix { 1 } else { length_with_prefix(code) };
        Self { code: std::array::from_fn(|index| if index < length { code[index] } else { 0 }), length }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.code[..self.length]
    }

    /// The last two bytes, where a 16-bit operand always is.
    pub fn word(&self) -> u16 {
        let start = self.length.saturating_sub(2);
        u16::from_le_bytes([self.code[start], self.code[start + 1]])
    }

    /// The opcode after a DD or FD prefix, if there is one.
    pub fn opcode(&self) -> u8 {
        self.code[usize::from(self.is_indexed())]
    }

    pub fn is_indexed(&self) -> bool {
        self.length > 1 && is_index_prefix(self.code[0])
    }

    /// Where control goes from this instruction at `address`.
    pub fn flow(&self, address: u16) -> Flow {
        let relative = address.wrapping_add(2).wrapping_add_signed((self.code[1] as i8).into());
        match (self.opcode(), self.opcode() & 0xC7) {
            (0xC3, _) => Flow::Jump(self.word()),
            (0x18, _) => Flow::Jump(relative),
            (0x10 | 0x20 | 0x28 | 0x30 | 0x38, _) => Flow::Branch(relative),
            (_, 0xC2) => Flow::Branch(self.word()),
            (0xCD, _) | (_, 0xC4) => Flow::Call(self.word()),
            (restart, 0xC7) => Flow::Call((restart & 0x38).into()),
            (0xC9 | 0xE9, _) => Flow::End,
            (0xED, _) if self.code[1] & 0xC7 == 0x45 => Flow::End,
            _ => Flow::Next,
        }
    }

    pub fn port_use(&self) -> Option<PortUse> {
        let (port, writes) = match *self.bytes() {
            [0xD3, port] => (Some(port), true),
            [0xDB, port] => (Some(port), false),
            [0xED, opcode] if opcode & 0xC6 == 0x40 || opcode & 0xE6 == 0xA2 => (None, opcode & 1 != 0),
            _ => return None,
        };
        Some(PortUse { port, writes })
    }

    pub fn operand(&self) -> Option<Operand> {
        let absolute = Pointer::Absolute(self.word());
        let hl = match self.code[0] {
            0xDD => Pointer::Ix(self.code[2] as i8),
            0xFD => Pointer::Iy(self.code[2] as i8),
            _ => Pointer::Hl,
        };
        let last = self.code[self.length - 1];
        let (pointer, writes, size) = match self.opcode() {
            opcode @ (0x02 | 0x0A) => (Pointer::Bc, opcode & 8 == 0, 1),
            opcode @ (0x12 | 0x1A) => (Pointer::De, opcode & 8 == 0, 1),
            opcode @ (0x32 | 0x3A) => (absolute, opcode & 8 == 0, 1),
            opcode @ (0x22 | 0x2A) => (absolute, opcode & 8 == 0, 2),
            0xED if self.length == 4 => (absolute, self.code[1] & 8 == 0, 2),
            0xCB if self.is_indexed() || last & 7 == 6 => (hl, last & 0xC0 != 0x40, 1),
            opcode if uses_hl_pointer(opcode) => (hl, matches!(opcode, 0x34..=0x36 | 0x70..=0x77), 1),
            _ => return None,
        };
        Some(Operand { pointer, writes, size })
    }

    /// LDI, LDD, LDIR or LDDR.
    pub fn is_block_move(&self) -> bool {
        matches!(*self.bytes(), [0xED, opcode] if opcode & 0xE7 == 0xA0)
    }

    /// False for what assemblers and compilers do not emit, and data often decodes to.
    pub fn is_usual(&self) -> bool {
        match *self.bytes() {
            [0xDD | 0xFD | 0xFF] => false,
            [0x40 | 0x49 | 0x52 | 0x5B | 0x64 | 0x6D | 0x7F] => false,
            [0xDD | 0xFD, 0xCB, _, opcode] => opcode & 7 == 6,
            [0xED, opcode, ..] => {
                matches!(opcode, 0x44..=0x47 | 0x4D | 0x4F | 0x56 | 0x57 | 0x5E | 0x5F | 0x67 | 0x6F)
                    || opcode & 0xC4 == 0x40
                    || opcode & 0xE4 == 0xA0
            }
            _ => true,
        }
    }
}

//! The bits of F.

pub const CARRY: u8 = 0x01;
pub const SUBTRACT: u8 = 0x02;
/// Also overflow.
pub const PARITY: u8 = 0x04;
pub const HALF_CARRY: u8 = 0x10;
pub const ZERO: u8 = 0x40;
pub const SIGN: u8 = 0x80;
/// The undocumented copies of bits 3 and 5.
pub const XY: u8 = 0x28;

pub const fn even_parity(value: u8) -> u8 {
    if value.count_ones() & 1 == 0 { PARITY } else { 0 }
}

/// An instruction of each kind, to stand for one whose bytes are not known.
pub const LEAVES_THEM: [u8; 4] = [0x00, 0, 0, 0];
pub const SETS_THEM: [u8; 4] = [0xB7, 0, 0, 0];

/// Whether an instruction works out flags, which Zilog's Z80 remembers for one instruction more.
/// `POP AF` and `EX AF,AF'` only move them.
pub const fn are_set_by(code: [u8; 4]) -> bool {
    match code {
        [0xCB, opcode, ..] | [0xDD | 0xFD, 0xCB, _, opcode] => opcode < 0x80,
        [0xED, opcode @ 0x40..0x80, ..] => {
            matches!(opcode & 7, 0 | 2 | 4) || matches!(opcode, 0x57 | 0x5F | 0x67 | 0x6F)
        }
        [0xED, opcode, ..] => opcode & 0xE4 == 0xA0,
        [0xDD | 0xFD, opcode, ..] | [opcode, ..] => match opcode {
            0x00..0x40 => matches!(opcode & 7, 4 | 5 | 7) || opcode & 0x0F == 0x09,
            0x40..0x80 => false,
            0x80..0xC0 => true,
            0xC0.. => opcode & 7 == 6,
        },
    }
}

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

//! Tells whether a loop waits for one bit of a status register, and for nothing else.
//!
//! MSX2 programs wait for the video chip so: they choose the register, read it, test a bit, and choose the
//! first register again. Other bits of it flicker, so that A and F differ from turn to turn. If those
//! bits reach no jump and no port, every turn goes the same way all the same.

const IN: u8 = 0xDB;
const OUT: u8 = 0xD3;

/// `turn` has the first two bytes of each instruction, from anywhere in the loop.
pub fn ignores_flicker(turn: &[[u8; 2]], flicker: u8) -> bool {
    let Some(read) = turn.iter().position(|code| code[0] == IN) else { return false };
    // The bits of A that flicker.
    let mut unsteady = flicker;
    for &code in turn[read + 1..].iter().chain(&turn[..read]) {
        let is_harmless = match code {
            // LD A,n and XOR A
            [0x3E | 0xAF, _] => {
                unsteady = 0;
                true
            }
            // RRCA and RRA, then RLCA and RLA: the bit that goes to the carry is steady.
            [0x0F | 0x1F, _] => std::mem::replace(&mut unsteady, u8::MAX) & 0x01 == 0,
            [0x07 | 0x17, _] => std::mem::replace(&mut unsteady, u8::MAX) & 0x80 == 0,
            // AND n
            [0xE6, mask] => std::mem::take(&mut unsteady) & mask == 0,
            // BIT n,A
            [0xCB, second] => second & 0xC7 == 0x47 && unsteady >> (second >> 3 & 7) & 1 == 0,
            [OUT, _] => unsteady == 0,
            // NOP, DI and EI; JR, JP and RET, where they test no more than Z or C.
            [0x00 | 0xF3 | 0xFB, _] => true,
            [
                0x18 | 0x20 | 0x28 | 0x30 | 0x38 | 0xC3 | 0xC2 | 0xCA | 0xD2 | 0xDA | 0xC0 | 0xC8 | 0xD0
                | 0xD8,
                _,
            ] => true,
            _ => false,
        };
        if !is_harmless {
            return false;
        }
    }
    true
}

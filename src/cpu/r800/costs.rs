//! The R800's clocks for each instruction, with all its bytes in RAM.

#[derive(Clone, Copy)]
pub struct Cost {
    pub clocks: u8,
    /// Whether the next fetch is a page break wherever it is, as after any access to data.
    pub breaks_page: bool,
}

const fn within(clocks: u8) -> Cost {
    Cost { clocks, breaks_page: false }
}

const fn breaking(clocks: u8) -> Cost {
    Cost { clocks, breaks_page: true }
}

/// `jumps`: it has gone elsewhere than to the next instruction.
pub const fn unprefixed(opcode: u8, jumps: bool) -> Cost {
    match (opcode, opcode & 0xC7, opcode & 0xCF) {
        (0x18, ..) => within(3),
        (0x10 | 0x20 | 0x28 | 0x30 | 0x38, ..) => within(2 + jumps as u8),
        (0xC3, ..) => breaking(3),
        (_, 0xC2, _) => Cost { clocks: 3, breaks_page: jumps },
        (0xE9, ..) => breaking(1),
        (_, 0xC4, _) if !jumps => within(3),
        (0xCD, ..) | (_, 0xC4, _) => breaking(6),
        (_, 0xC0, _) if !jumps => within(1),
        (0xC9, ..) | (_, 0xC0, _) | (_, _, 0xC1) => breaking(4),
        (0x32 | 0x3A, ..) | (_, 0xC7, _) | (_, _, 0xC5) => breaking(5),
        (0x22 | 0x2A | 0x34 | 0x35 | 0xE3, ..) => breaking(6),
        (0x36, ..) => breaking(4),
        (0x76 | 0xF3, ..) => within(2),
        (0x02 | 0x0A | 0x12 | 0x1A | 0x70..=0x77, ..) | (_, 0x46 | 0x86, _) => breaking(3),
        (_, 0x06 | 0xC6, _) => within(2),
        (_, _, 0x01) => within(3),
        (0xD3 | 0xDB, ..) => within(9),
        _ => within(1),
    }
}

const fn is_bit_test(opcode: u8) -> bool {
    opcode & 0xC0 == 0x40
}

pub fn of(code: [u8; 4], jumps: bool) -> Cost {
    match code {
        [0xCB, opcode, ..] if opcode & 7 != 6 => within(2),
        [0xCB, opcode, ..] => breaking(if is_bit_test(opcode) { 4 } else { 7 }),
        [0xDD | 0xFD, 0xCB, _, opcode] => breaking(if is_bit_test(opcode) { 6 } else { 9 }),
        [0xDD | 0xFD, 0x34 | 0x35, ..] => breaking(9),
        [0xDD | 0xFD, opcode, ..] if crate::cpu::decode::uses_hl_pointer(opcode) => breaking(6),
        [0xDD | 0xFD, opcode, ..] => {
            let plain = unprefixed(opcode, jumps);
            Cost { clocks: plain.clocks + 1, ..plain }
        }
        [0xED, opcode, ..] => extended(opcode),
        [opcode, ..] => unprefixed(opcode, jumps),
    }
}

fn extended(opcode: u8) -> Cost {
    match (opcode, opcode & 0xC7, opcode & 0xE7) {
        (0xC1 | 0xC9 | 0xD1 | 0xD9, ..) => within(14),
        (0xC3 | 0xF3, ..) => within(36),
        (0x67 | 0x6F, ..) | (_, 0x43, _) => breaking(7),
        (_, 0x40 | 0x41, _) => within(9),
        (_, 0x45, _) | (_, _, 0xA1) => breaking(5),
        (_, 0x46, _) => within(3),
        (_, _, 0xA0) => breaking(6),
        (_, _, 0xA2 | 0xA3) => breaking(11),
        _ => within(2),
    }
}

pub const fn is_call(opcode: u8, jumps: bool) -> bool {
    opcode == 0xCD || opcode & 0xC7 == 0xC7 || (opcode & 0xC7 == 0xC4 && jumps)
}

/// A call takes a clock more, unless it leads to one of these.
pub const fn is_pop_or_return(opcode: u8) -> bool {
    opcode & 0xCF == 0xC1 || opcode == 0xC9 || opcode & 0xC7 == 0xC0
}

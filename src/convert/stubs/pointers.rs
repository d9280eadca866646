//! Stubs for an access through a pointer that may lead to the RAM mirror, a bank register or ROM.

use super::{
    CP, LD_DE, POP_AF, POP_DE, POP_IX, PUSH_AF, PUSH_BC, PUSH_DE, PUSH_HL, PUSH_IX, RET, call, load,
    with_word,
};
use crate::convert::runtime::Routine;
use crate::cpu::decode::{A, Instruction, Operand, Pointer, Register};

const SUB: u8 = 0xD6;
const JR_NZ: u8 = 0x20;
const JR_NC: u8 = 0x30;

/// Puts the Sega address in IX, turns it into the MSX's, and runs the instruction on (IX+0).
pub fn anywhere(instruction: &Instruction, operand: Operand) -> Vec<u8> {
    // LD DE,d; ADD IX,DE
    let add = |displacement: i8| {
        [&[PUSH_DE, PUSH_AF][..], &with_word(LD_DE, displacement as u16), &[0xDD, 0x19, POP_AF, POP_DE]]
            .concat()
    };
    let address_to_ix = match operand.pointer {
        Pointer::Bc => [&[PUSH_BC][..], &POP_IX].concat(),
        Pointer::De => [&[PUSH_DE][..], &POP_IX].concat(),
        Pointer::Hl | Pointer::Absolute(_) => [&[PUSH_HL][..], &POP_IX].concat(),
        Pointer::Ix(displacement) => add(displacement),
        Pointer::Iy(displacement) => [&[0xFD, PUSH_HL][..], &POP_IX, &add(displacement)].concat(),
    };
    let last = instruction.bytes()[instruction.length - 1];
    let on_ix = match instruction.opcode() {
        0x02 | 0x12 => vec![0xDD, 0x77, 0],
        0x0A | 0x1A => vec![0xDD, 0x7E, 0],
        opcode @ (0x36 | 0xCB) => vec![0xDD, opcode, 0, last],
        opcode => vec![0xDD, opcode, 0],
    };
    let access = if operand.writes {
        [&PUSH_IX[..], &call(Routine::ResolveWrite), &on_ix, &POP_IX, &call(Routine::ApplyRegister)].concat()
    } else {
        [&call(Routine::ResolveRead)[..], &on_ix].concat()
    };
    [&PUSH_IX[..], &address_to_ix, &access, &POP_IX, &[RET]].concat()
}

/// Looks at the pointer's high byte first, and takes short ways for RAM and its mirror.
pub fn quickly(instruction: &Instruction, operand: Operand) -> Vec<u8> {
    let (high_to_a, register) = match operand.pointer {
        Pointer::Bc => (vec![load(A, 0)], Some(0)),
        Pointer::De => (vec![load(A, 2)], Some(2)),
        // LD H,(HL) and LD (HL),H would see H changed.
        Pointer::Hl | Pointer::Absolute(_) => {
            (vec![load(A, 4)], Some(4).filter(|_| !matches!(instruction.opcode(), 0x66 | 0x74)))
        }
        Pointer::Ix(_) | Pointer::Iy(_) => (vec![instruction.bytes()[0], load(A, 4)], None),
    };
    // An index's displacement can lead into the next page.
    let (first, pages) = match (instruction.is_indexed(), operand.writes) {
        (true, true) => (0xC1, 0x1E),
        (true, false) => (0x01, 0xDE),
        (false, true) => (0xC0, 0x20),
        (false, false) => (0x00, 0xE0),
    };
    let mut code = [&[PUSH_AF][..], &high_to_a].concat();
    if first != 0 {
        code.extend([SUB, first]);
    }
    code.extend(if_below(pages, instruction.bytes()));
    if let Some(register) = register {
        let access = in_mirror(instruction, register);
        code.extend(if_below(0xFF - first, &access));
        // The last page ends in the bank registers.
        let last_page = [vec![load(A, register + 1)], if_below(0xFC, &access)].concat();
        code.extend([JR_NZ, last_page.len() as u8]);
        code.extend(last_page);
    }
    [code, vec![POP_AF], anywhere(instruction, operand)].concat()
}

/// If A is below `limit`: takes AF back, runs `access` and returns.
fn if_below(limit: u8, access: &[u8]) -> Vec<u8> {
    [&[CP, limit, JR_NC, access.len() as u8 + 2, POP_AF][..], access, &[RET]].concat()
}

/// Between RES 5 and SET 5 of the pointer's high byte, which leave the flags alone.
fn in_mirror(instruction: &Instruction, high: Register) -> Vec<u8> {
    [&[0xCB, 0xA8 | high as u8][..], instruction.bytes(), &[0xCB, 0xE8 | high as u8]].concat()
}

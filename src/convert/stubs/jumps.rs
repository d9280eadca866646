//! Stubs for jumps into the RAM mirror, and into code that was unpacked.

use super::{CALL, JP, PUSH_HL, RET, folded, jump, with_word};
use crate::convert::runtime::Routine;
use crate::cpu::decode::Instruction;

const INC_SP: u8 = 0x33;
const JP_HL: u8 = 0xE9;

/// Applies the list at an address to the RAM, and returns.
pub fn patcher(list: u16) -> Vec<u8> {
    [&[PUSH_HL][..], &with_word(0x21, list), &jump(Routine::PatchRam)].concat()
}

pub fn after_patching(patcher: u16, target: u16) -> Vec<u8> {
    [with_word(CALL, patcher), with_word(JP, folded(target))].concat()
}

/// For a return or a JP (HL). It drops its own return address, and leaves the target on the stack.
pub fn computed(instruction: &Instruction, patcher: Option<u16>) -> Option<Vec<u8>> {
    let mut code = match *instruction.bytes() {
        [RET] => vec![INC_SP, INC_SP],
        // The opposite condition goes on behind the instruction.
        [opcode] if opcode & 0xC7 == 0xC0 => vec![opcode ^ 8, INC_SP, INC_SP],
        [JP_HL] => vec![INC_SP, INC_SP, PUSH_HL],
        [prefix, JP_HL] if instruction.is_indexed() => vec![INC_SP, INC_SP, prefix, PUSH_HL],
        _ => return None,
    };
    if let Some(patcher) = patcher {
        code.extend(with_word(CALL, patcher));
    }
    code.extend(jump(Routine::ReturnFolded));
    Some(code)
}

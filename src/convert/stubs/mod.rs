//! Z80 code that does on the MSX what one instruction did on the Sega. Each stub is called, and returns.

pub mod jumps;
pub mod pointers;

use super::runtime::Routine;
use crate::cpu::decode::{A, Instruction, MEMORY};

pub const JP: u8 = 0xC3;
pub const CALL: u8 = 0xCD;
pub const CP: u8 = 0xFE;
pub const LD_A_FF: [u8; 2] = [0x3E, 0xFF];
pub const HALT: u8 = 0x76;
pub const RET: u8 = 0xC9;
const PUSH_AF: u8 = 0xF5;
const POP_AF: u8 = 0xF1;
const PUSH_BC: u8 = 0xC5;
const POP_BC: u8 = 0xC1;
const PUSH_DE: u8 = 0xD5;
const POP_DE: u8 = 0xD1;
const PUSH_HL: u8 = 0xE5;
const POP_HL: u8 = 0xE1;
const PUSH_IX: [u8; 2] = [0xDD, 0xE5];
const POP_IX: [u8; 2] = [0xDD, 0xE1];
const EX_SP_HL: u8 = 0xE3;
const LD_BC: u8 = 0x01;
const LD_DE: u8 = 0x11;
const LD_C: u8 = 0x0E;

/// Undoes what `Dispatch` did: EX DE,HL; POP DE; POP AF; EX (SP),HL.
pub const LEAVE_DISPATCH: [u8; 4] = [0xEB, POP_DE, POP_AF, EX_SP_HL];

pub fn with_word(opcode: u8, word: u16) -> [u8; 3] {
    let [low, high] = word.to_le_bytes();
    [opcode, low, high]
}

pub fn call(routine: Routine) -> [u8; 3] {
    with_word(CALL, routine.address())
}

pub fn jump(routine: Routine) -> [u8; 3] {
    with_word(JP, routine.address())
}

fn load(target: usize, source: usize) -> u8 {
    (0x40 | target << 3 | source) as u8
}

/// Where an address of the RAM mirror is in the RAM.
pub fn folded(address: u16) -> u16 {
    if address >= 0xE000 { address - 0x2000 } else { address }
}

/// The same for the high byte of a stack's address, where 00h is the top of the mirror.
pub fn folded_page(high: u8) -> u8 {
    high.wrapping_sub(0x20)
}

/// The same instruction with another address.
pub fn readdressed(instruction: &Instruction, address: u16) -> Vec<u8> {
    [&instruction.bytes()[..instruction.length - 2], &address.to_le_bytes()].concat()
}

pub fn read_pad(port: u8) -> Vec<u8> {
    jump(if port & 1 == 0 { Routine::ReadFirstPort } else { Routine::ReadSecondPort }).into()
}

/// `IN A,(n)` keeps the flags, so they are fetched back from the stack beside the new A.
pub fn read_port(port: u8) -> Vec<u8> {
    [
        &[PUSH_BC, PUSH_AF, LD_C, port][..],
        &call(Routine::PortIn),
        &[POP_BC, load(0, A), PUSH_BC, POP_AF, POP_BC, RET],
    ]
    .concat()
}

/// For a loop that misses lines anyway, and ends on a certain one. At a steady pace it could miss that in every frame.
pub fn no_light_unevenly() -> Vec<u8> {
    // LD A,R; AND 7; INC A; then DEC A and JR NZ back to it
    [&[PUSH_AF, 0xED, 0x5F, 0xE6, 7, 0x3C, 0x3D, 0x20, 0xFD, POP_AF][..], &LD_A_FF, &[RET]].concat()
}

pub fn await_pause(instruction: &Instruction) -> Vec<u8> {
    match instruction.bytes() {
        [HALT] => jump(Routine::HaltForPause).into(),
        bytes => [&call(Routine::PollAnywhere), bytes, &[RET]].concat(),
    }
}

pub fn write_port(port: u8) -> Vec<u8> {
    [&[PUSH_BC, LD_C, port][..], &call(Routine::PortOut), &[POP_BC, RET]].concat()
}

/// `count` is for block instructions, of which several may stand in a row.
pub fn port_in_c(instruction: &Instruction, count: usize) -> Vec<u8> {
    let opcode = instruction.bytes()[1];
    let register = usize::from(opcode >> 3 & 7);
    match opcode & 0xC7 {
        0x40 => {
            // INC and DEC set sign and zero from the value, and keep the carry, as IN does.
            let (push, pop, spare) =
                if matches!(register, 4 | 5) { (PUSH_DE, POP_DE, 3) } else { (PUSH_HL, POP_HL, 5) };
            let deliver = if register == MEMORY { 0x00 } else { load(register, spare) };
            let increment = (spare << 3 | 4) as u8;
            let decrement = (spare << 3 | 5) as u8;
            [
                &[push, PUSH_AF][..],
                &call(Routine::PortIn),
                &[load(spare, A), POP_AF, increment, decrement, deliver, pop, RET],
            ]
            .concat()
        }
        0x41 => {
            let fetch = if register == MEMORY { 0xAF } else { load(A, register) };
            [&[PUSH_AF, fetch][..], &call(Routine::PortOut), &[POP_AF, RET]].concat()
        }
        // A block instruction changes B, so only C is taken back: EX (SP),HL; LD C,L.
        _ => [
            &[PUSH_BC][..],
            &call(Routine::TranslatePort),
            &instruction.bytes().repeat(count),
            &[EX_SP_HL, load(1, 5), POP_HL, RET],
        ]
        .concat(),
    }
}

/// A store to fixed addresses among FFFCh-FFFFh. It goes to RAM too, where it can be read back.
pub fn store_to_bank_registers(instruction: &Instruction, address: u16, size: u16) -> Vec<u8> {
    let mut code = readdressed(instruction, folded(address));
    if size == 1 {
        return [&code[..], &jump(Routine::SELECT[usize::from(address % 4)])].concat();
    }
    code.extend(PUSH_IX);
    for address in [address, address.wrapping_add(1)] {
        code.extend([&[0xDD][..], &with_word(0x21, address), &call(Routine::ApplyRegister)].concat());
    }
    [&code[..], &POP_IX, &[RET]].concat()
}

pub fn store_if_cartridge_ram(instruction: &Instruction) -> Vec<u8> {
    [&call(Routine::SkipIfRom), instruction.bytes(), &[RET]].concat()
}

pub fn block_move(instruction: &Instruction) -> Vec<u8> {
    let opcode = instruction.bytes()[1];
    let routine = if opcode & 0x08 == 0 { Routine::MoveUp } else { Routine::MoveDown };
    if opcode & 0x10 != 0 {
        return jump(routine).into();
    }
    [&[PUSH_BC][..], &with_word(LD_BC, 1), &call(routine), &[POP_BC], &jump(Routine::CountDown)].concat()
}

pub fn outi_run(instruction: &Instruction, count: usize) -> Vec<u8> {
    let mut code = port_in_c(instruction, count);
    code.pop();
    [code, return_behind(count)].concat()
}

pub fn ldi_run(count: usize) -> Vec<u8> {
    // LD HL,1-count; ADD HL,BC; LD B,H; LD C,L
    let all_but_one =
        [&with_word(0x21, 1u16.wrapping_sub(count as u16))[..], &[0x09, load(0, 4), load(1, 5)]].concat();
    [
        &[PUSH_BC][..],
        &with_word(LD_BC, count as u16),
        &call(Routine::MoveUp),
        &[POP_BC, PUSH_HL, PUSH_AF],
        &all_but_one,
        &[POP_AF, POP_HL],
        &call(Routine::CountDown),
        &return_behind(count),
    ]
    .concat()
}

/// Returns from an RST in the first of so many instructions of two bytes.
fn return_behind(count: usize) -> Vec<u8> {
    // ADD HL,DE
    let add = [&with_word(LD_DE, 2 * count as u16 - 1)[..], &[0x19]].concat();
    [&[EX_SP_HL, PUSH_AF, PUSH_DE][..], &add, &[POP_DE, POP_AF, EX_SP_HL, RET]].concat()
}

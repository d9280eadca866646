//! Gets at the registers that the crate keeps private, by running PUSH, POP and EXX on wires that lead nowhere.

use bytemuck::{Pod, Zeroable};
use z80::Z80;

use super::prepared::{self, Reads};

/// By the opcode that pops them.
#[derive(Clone, Copy)]
pub enum Pair {
    Af = 0xF1,
    Bc = 0xC1,
    De = 0xD1,
    Hl = 0xE1,
}

pub const PAIRS: [Pair; 4] = [Pair::Af, Pair::Bc, Pair::De, Pair::Hl];
const POP_TO_PUSH: u8 = 4;
const EX_AF: u8 = 0x08;
const EXX: u8 = 0xD9;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Registers {
    /// AF, BC, DE, HL.
    pub main: [u16; 4],
    pub shadow: [u16; 4],
    pub ix: u16,
    pub iy: u16,
    pub sp: u16,
    pub pc: u16,
    pub wz: u16,
    pub i: u8,
    pub r: u8,
    pub interrupt_mode: u8,
    pub iff1: u8,
    pub iff2: u8,
    pub halted: u8,
}

impl Registers {
    pub fn of(z80: &mut Z80) -> Self {
        let main = PAIRS.map(|pair| get(z80, pair));
        swap_shadows(z80);
        let shadow = PAIRS.map(|pair| get(z80, pair));
        swap_shadows(z80);
        Self {
            main,
            shadow,
            ix: z80.ix,
            iy: z80.iy,
            sp: z80.sp,
            pc: z80.pc,
            wz: z80.mem_ptr,
            i: z80.i,
            r: z80.r,
            interrupt_mode: z80.interrupt_mode,
            iff1: z80.iff1.into(),
            iff2: z80.iff2.into(),
            halted: z80.halted.into(),
        }
    }

    pub fn put_into(&self, z80: &mut Z80) {
        for values in [self.shadow, self.main] {
            swap_shadows(z80);
            for (pair, value) in PAIRS.into_iter().zip(values) {
                set(z80, pair, value);
            }
        }
        z80.ix = self.ix;
        z80.iy = self.iy;
        z80.sp = self.sp;
        z80.pc = self.pc;
        z80.mem_ptr = self.wz;
        z80.i = self.i;
        z80.r = self.r;
        z80.interrupt_mode = self.interrupt_mode.min(2);
        z80.iff1 = self.iff1 != 0;
        z80.iff2 = self.iff2 != 0;
        z80.halted = self.halted != 0;
    }
}

/// An arm for each pair makes the opcode a constant, and the whole a single load.
#[inline]
pub fn get(z80: &mut Z80, pair: Pair) -> u16 {
    match pair {
        Pair::Af => run(z80, Pair::Af as u8 + POP_TO_PUSH, 0),
        Pair::Bc => run(z80, Pair::Bc as u8 + POP_TO_PUSH, 0),
        Pair::De => run(z80, Pair::De as u8 + POP_TO_PUSH, 0),
        Pair::Hl => run(z80, Pair::Hl as u8 + POP_TO_PUSH, 0),
    }
}

#[inline]
pub fn set(z80: &mut Z80, pair: Pair, value: u16) {
    match pair {
        Pair::Af => run(z80, Pair::Af as u8, value),
        Pair::Bc => run(z80, Pair::Bc as u8, value),
        Pair::De => run(z80, Pair::De as u8, value),
        Pair::Hl => run(z80, Pair::Hl as u8, value),
    };
}

/// Counts opcode fetches into the low seven bits of R.
pub fn refresh(z80: &mut Z80, fetches: u32) {
    z80.r = z80.r & 0x80 | z80.r.wrapping_add(fetches as u8) & 0x7F;
}

fn swap_shadows(z80: &mut Z80) {
    run(z80, EX_AF, 0);
    run(z80, EXX, 0);
}

/// Runs one opcode with `word` on the stack, and returns what it pushes.
#[inline(always)]
fn run(z80: &mut Z80, opcode: u8, word: u16) -> u16 {
    let kept = (z80.pc, z80.sp, z80.r, z80.halted);
    let (_, writes) = prepared::run(z80, opcode, Reads::default().word(word));
    (z80.pc, z80.sp, z80.r, z80.halted) = kept;
    let [Some((_, low)), Some((_, high))] = writes.get() else { return 0 };
    u16::from_le_bytes([low, high])
}

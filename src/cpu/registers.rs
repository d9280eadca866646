//! Gets at the registers that the crate keeps private, by running PUSH, POP and EXX on a scratch bus.

use bytemuck::{Pod, Zeroable};
use z80::{Z80, Z80_io};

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

pub fn get(z80: &mut Z80, pair: Pair) -> u16 {
    run(z80, pair as u8 + POP_TO_PUSH, Scratch::STACK + 2, 0)
}

pub fn set(z80: &mut Z80, pair: Pair, value: u16) {
    run(z80, pair as u8, Scratch::STACK, value);
}

/// Counts opcode fetches into the low seven bits of R.
pub fn refresh(z80: &mut Z80, fetches: u32) {
    z80.r = z80.r & 0x80 | z80.r.wrapping_add(fetches as u8) & 0x7F;
}

fn swap_shadows(z80: &mut Z80) {
    run(z80, EX_AF, 0, 0);
    run(z80, EXX, 0, 0);
}

/// Runs one opcode with `word` on the stack, and returns what is there afterwards.
fn run(z80: &mut Z80, opcode: u8, sp: u16, word: u16) -> u16 {
    let kept = (z80.pc, z80.sp, z80.r, z80.halted);
    let [low, high] = word.to_le_bytes();
    let mut scratch = Scratch([opcode, 0, low, high]);
    z80.pc = 0;
    z80.sp = sp;
    z80.halted = false;
    z80.step(&mut scratch);
    (z80.pc, z80.sp, z80.r, z80.halted) = kept;
    u16::from_le_bytes([scratch.0[2], scratch.0[3]])
}

struct Scratch([u8; 4]);

impl Scratch {
    const STACK: u16 = 2;
}

impl Z80_io for Scratch {
    fn read_byte(&self, address: u16) -> u8 {
        self.0[usize::from(address & 3)]
    }

    fn write_byte(&mut self, address: u16, value: u8) {
        self.0[usize::from(address & 3)] = value;
    }
}

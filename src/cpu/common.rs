//! Runs the instructions that need no correction and read no device's memory, which are most.
//!
//! Each opcode has an arm of its own, in which it is a constant. So the compiler keeps only the
//! crate's code for that opcode, and an instruction costs one jump.

use seq_macro::seq;
use z80::{Z80, Z80_io};

use super::decode::{length_with_prefix, opcode_fetches, uses_hl_pointer};
use super::execute::needs_no_care;
use super::prepared::{self, Reads};
use super::registers::{self, Pair};
use super::{Bus, Cpu, Devices, Memory};
use crate::time::Time;

const IN: u8 = 0xDB;
const OUT: u8 = 0xD3;

/// What follows DD or FD.
#[derive(Clone, Copy)]
enum Indexed {
    NeedsCare,
    /// At most one more byte of code, and the byte at that distance.
    Short,
    /// A distance, one more byte of code, and the byte at that distance.
    Long,
    LoadsWord,
    ReadsStack,
}

static INDEXED: [Indexed; 256] = {
    let mut table = [Indexed::NeedsCare; 256];
    let mut index = 0;
    while index < 256 {
        let second = index as u8;
        if needs_no_care(0xDD, second) {
            table[index] = match second {
                0x21 => Indexed::LoadsWord,
                0x36 | 0xCB => Indexed::Long,
                _ if reads_stack(second) => Indexed::ReadsStack,
                _ => Indexed::Short,
            };
        }
        index += 1;
    }
    table
};

/// POP, RET and `EX (SP),HL`.
const fn reads_stack(opcode: u8) -> bool {
    matches!(opcode, 0xC1 | 0xD1 | 0xE1 | 0xF1 | 0xC9 | 0xE3) || opcode & 0xC7 == 0xC0
}

#[cold]
fn rarely() {}

impl Cpu {
    /// At least one instruction, so that one follows a shielded boundary.
    #[inline(never)]
    pub(super) fn run_to_deadline<D: Devices>(&mut self, bus: &mut Bus<D>) {
        while !(self.shortcuts && self.run_common(bus)) {
            self.execute_with_care(bus);
            if bus.is_due() {
                break;
            }
        }
    }

    /// Returns true at the deadline, and false before an instruction that needs care.
    #[inline(always)]
    fn run_common<D: Devices>(&mut self, bus: &mut Bus<D>) -> bool {
        let r = self.z80.r;
        let mut all_fetches = 0;
        let is_due = loop {
            let Some(fetches) = self.execute_common(bus) else {
                rarely();
                break false;
            };
            all_fetches += fetches;
            if bus.is_due() {
                rarely();
                break true;
            }
        };
        self.z80.r = r;
        registers::refresh(&mut self.z80, all_fetches);
        is_due
    }

    /// Gives the number of opcode fetches. With `None` it has done nothing.
    #[inline(always)]
    fn execute_common<D: Devices>(&mut self, bus: &mut Bus<D>) -> Option<u32> {
        let code = bus.memory.read_four(self.z80.pc)?;
        // In one piece, or each arm would put it together again.
        let whole = u32::from_le_bytes(code);
        let fetches = seq!(OPCODE in 0..=255 {
            match whole as u8 {
                #(OPCODE => self.execute_opcode::<D, OPCODE>(bus, code),)*
            }
        })?;
        self.last_code = whole.to_le_bytes();
        Some(fetches)
    }

    #[inline(always)]
    fn execute_opcode<D: Devices, const OPCODE: u8>(
        &mut self,
        bus: &mut Bus<D>,
        code: [u8; 4],
    ) -> Option<u32> {
        let reads = reads::<D, OPCODE>(&mut self.z80, bus, code)?;
        let (t_states, writes) = prepared::run(&mut self.z80, OPCODE, reads);
        let [first, last] = writes.get();
        if let Some((address, value)) = first {
            bus.write_byte(address, value);
        }
        match last {
            Some((port, value)) if OPCODE == OUT => bus.port_out(port, value),
            Some((address, value)) => bus.write_byte(address, value),
            None => {}
        }
        let fetches = u32::from(opcode_fetches(OPCODE));
        bus.now += t_states + Time::from(fetches) * D::M1_WAIT;
        Some(fetches)
    }
}

/// What the instruction may read. It does no harm to read memory that it turns out not to want.
#[inline(always)]
fn reads<D: Devices, const OPCODE: u8>(z80: &mut Z80, bus: &Bus<D>, code: [u8; 4]) -> Option<Reads> {
    let memory = &bus.memory;
    let [_, second, third, fourth] = code;
    let word = u16::from_le_bytes([second, third]);
    let operands = match const { length_with_prefix([OPCODE, 0, 0, 0]) } {
        1 => Reads::default(),
        2 => Reads::default().byte(second),
        _ => Reads::default().word(word),
    };
    Some(match OPCODE {
        0xDD => indexed_reads(z80.ix, z80.sp, memory, code)?,
        0xFD => indexed_reads(z80.iy, z80.sp, memory, code)?,
        _ if !needs_no_care(OPCODE, second) => return None,
        0x0A => operands.byte(memory.read(registers::get(z80, Pair::Bc))?),
        0x1A => operands.byte(memory.read(registers::get(z80, Pair::De))?),
        0x2A => operands.word(word_at(memory, word)?),
        0x3A => operands.byte(memory.read(word)?),
        // These only store.
        0x36 | 0x70..=0x77 => operands,
        0xCB if second & 7 == 6 => operands.byte(memory.read(registers::get(z80, Pair::Hl))?),
        0xED if second & 7 == 3 => {
            let address = u16::from_le_bytes([third, fourth]);
            operands.word(address).word(word_at(memory, address)?)
        }
        IN => operands.byte(bus.port_in(registers::get(z80, Pair::Af) & 0xFF00 | u16::from(second))),
        _ if const { reads_stack(OPCODE) } => operands.word(word_at(memory, z80.sp)?),
        _ if const { uses_hl_pointer(OPCODE) } => operands.byte(memory.read(registers::get(z80, Pair::Hl))?),
        _ => operands,
    })
}

#[inline(always)]
fn indexed_reads(index: u16, sp: u16, memory: &Memory, code: [u8; 4]) -> Option<Reads> {
    let [_, second, third, fourth] = code;
    let opcode = Reads::default().byte(second);
    let at_distance = || memory.read(index.wrapping_add_signed((third as i8).into()));
    Some(match INDEXED[usize::from(second)] {
        Indexed::Short => opcode.byte(third).byte(at_distance()?),
        Indexed::NeedsCare => return None,
        Indexed::LoadsWord => opcode.word(u16::from_le_bytes([third, fourth])),
        Indexed::ReadsStack => opcode.word(word_at(memory, sp)?),
        Indexed::Long => opcode.byte(third).byte(fourth).byte(at_distance()?),
    })
}

#[inline(always)]
fn word_at(memory: &Memory, address: u16) -> Option<u16> {
    Some(u16::from_le_bytes([memory.read(address)?, memory.read(address.wrapping_add(1))?]))
}

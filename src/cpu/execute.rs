//! One instruction: the crate's step, with wait states and the corrections that it needs.

use super::bus::{Bus, PortCycle, Wires};
use super::registers::{self, Pair};
use super::{Cpu, Devices, read_word};
use crate::time::Time;

const HALT: u8 = 0x76;
const EI: u8 = 0xFB;

/// Flag bits. X and Y are the undocumented copies of bits 3 and 5.
const CARRY: u8 = 0x01;
const SUBTRACT: u8 = 0x02;
const PARITY: u8 = 0x04;
const HALF_CARRY: u8 = 0x10;
const XY: u8 = 0x28;

const fn table_of(opcodes: &[u8]) -> [bool; 256] {
    let mut table = [false; 256];
    let mut index = 0;
    while index < opcodes.len() {
        table[opcodes[index] as usize] = true;
        index += 1;
    }
    table
}

static NEEDS_CARE: [bool; 256] = table_of(&[0xCB, 0xDD, 0xED, 0xFD, HALT, EI]);
static NEEDS_CARE_AFTER_INDEX: [bool; 256] =
    table_of(&[0xDD, 0xED, 0xFD, 0xD3, 0xDB, HALT, EI, 0x22, 0x2A, 0xE9]);

impl Cpu {
    #[inline(always)]
    pub(super) fn execute<W: Wires>(&mut self, wires: &mut W) {
        let opcode = self.code(wires, 0);
        if !NEEDS_CARE[usize::from(opcode)] {
            self.step(wires, 1);
            return;
        }
        match opcode {
            0xCB => self.step(wires, 2),
            0xDD | 0xFD => match self.code(wires, 1) {
                second if NEEDS_CARE_AFTER_INDEX[usize::from(second)] => self.execute_indexed(wires, second),
                _ => self.step(wires, 2),
            },
            0xED => self.execute_extended(wires),
            _ => self.execute_halt_or_ei(wires),
        }
    }

    /// A byte of the next instruction, read without an observer's seeing it.
    #[inline(always)]
    pub(super) fn code<W: Wires>(&self, wires: &mut W, index: u16) -> u8 {
        z80::Z80_io::read_byte(wires.bus(), self.z80.pc.wrapping_add(index))
    }

    #[inline(always)]
    fn step<W: Wires>(&mut self, wires: &mut W, opcode_fetches: Time) {
        let cycles = self.z80.step(wires);
        wires.bus().now += cycles + opcode_fetches * W::Devices::M1_WAIT;
    }

    #[inline(never)]
    fn execute_halt_or_ei<W: Wires>(&mut self, wires: &mut W) {
        self.step(wires, 1);
        let bus = wires.bus();
        if self.z80.halted {
            bus.stop_by(0);
        } else {
            self.shielded_at = bus.now;
            bus.allow_interrupts();
        }
    }

    #[inline(never)]
    fn execute_indexed<W: Wires>(&mut self, wires: &mut W, opcode: u8) {
        let wz = match opcode {
            0x22 | 0x2A => read_word(wires.bus(), self.z80.pc.wrapping_add(2)).wrapping_add(1),
            0xE9 => self.z80.mem_ptr,
            // The prefix changes nothing here, so it runs by itself. The crate would recurse
            // through a chain of prefixes until the stack overflows.
            _ => {
                let bus = wires.bus();
                self.z80.pc = self.z80.pc.wrapping_add(1);
                registers::refresh(&mut self.z80, 1);
                bus.now += 4 + W::Devices::M1_WAIT;
                self.shielded_at = bus.now;
                return;
            }
        };
        self.step(wires, 2);
        self.z80.mem_ptr = wz;
    }

    #[inline(never)]
    fn execute_extended<W: Wires>(&mut self, wires: &mut W) {
        let opcode = self.code(wires, 1);
        match opcode {
            0xA0..=0xBF if opcode & 4 == 0 => self.execute_block(wires, opcode),
            0x40..=0x7F if opcode & 7 == 0 => {
                self.step_with_port(wires, 10, 0);
                let (port, value) = wires.bus().last_port.get();
                self.z80.mem_ptr = port.wrapping_add(1);
                self.edit_flags(|_, flags| flags & !XY | value & XY);
            }
            0x40..=0x7F if opcode & 7 == 1 => self.step_with_port(wires, 10, 0),
            // RETI copies IFF2 as RETN does.
            0x40..=0x7F if opcode & 7 == 5 => {
                self.step(wires, 2);
                self.z80.iff1 = self.z80.iff2;
                if self.z80.iff1 {
                    wires.bus().allow_interrupts();
                }
            }
            // LD A,I and LD A,R
            0x57 | 0x5F => {
                self.step(wires, 2);
                self.edit_flags(|a, flags| flags & !XY | a & XY);
            }
            0x40..=0x7F if !matches!(opcode, 0x4E | 0x6E | 0x77 | 0x7F) => self.step(wires, 2),
            // The crate does not know these, and charges no time for them.
            _ => {
                self.step(wires, 2);
                wires.bus().now += 8;
                if matches!(opcode, 0x4E | 0x6E) {
                    self.z80.interrupt_mode = 0;
                }
            }
        }
    }

    fn step_with_port<W: Wires>(&mut self, wires: &mut W, t_state: Time, correction: u16) {
        wires.bus().port_cycle = PortCycle { delay: t_state + 2 * W::Devices::M1_WAIT, correction };
        self.step(wires, 2);
        wires.bus().port_cycle = Bus::<W::Devices>::IMMEDIATE_PORT;
    }

    /// One turn of LDI, CPI, INI, OUTI or their kin.
    fn execute_block<W: Wires>(&mut self, wires: &mut W, opcode: u8) {
        let (start, wz) = (self.z80.pc, self.z80.mem_ptr);
        let direction = if opcode & 8 == 0 { 1 } else { -1 };
        match opcode & 3 {
            0 => self.step(wires, 2),
            1 => {
                self.step(wires, 2);
                self.z80.mem_ptr = wz.wrapping_add_signed(direction);
            }
            2 => self.step_with_port(wires, 11, 0),
            _ => {
                // B is decremented before it goes on the address bus.
                self.step_with_port(wires, 14, 0xFF00);
                let (port, value) = wires.bus().last_port.get();
                self.z80.mem_ptr = port.wrapping_add_signed(direction);
                if direction < 0 {
                    self.correct_outd_flags(port, value);
                }
            }
        }
        if self.z80.pc == start {
            self.z80.mem_ptr = start.wrapping_add(1);
            // The next turn overwrites these flags, so they matter only if it does not come next.
            if wires.bus().is_due() || [self.code(wires, 0), self.code(wires, 1)] != [0xED, opcode] {
                self.correct_repeat_flags(opcode);
            }
        }
    }

    /// The crate works them out from L + 1, where the Z80 uses L − 1.
    fn correct_outd_flags(&mut self, port: u16, value: u8) {
        let (sum, carry) = value.overflowing_add(registers::get(&mut self.z80, Pair::Hl) as u8);
        let parity = even_parity(sum & 7 ^ (port >> 8) as u8);
        let carries = if carry { CARRY | HALF_CARRY } else { 0 };
        self.edit_flags(|_, flags| flags & !(CARRY | HALF_CARRY | PARITY) | carries | parity);
    }

    /// The five cycles that move PC back leave its bits in X and Y, and for ports step B once more in the ALU.
    #[cold]
    fn correct_repeat_flags(&mut self, opcode: u8) {
        let pc_high = (self.z80.pc >> 8) as u8;
        let b = (registers::get(&mut self.z80, Pair::Bc) >> 8) as u8;
        self.edit_flags(|_, flags| {
            let flags = flags & !XY | pc_high & XY;
            if opcode & 2 == 0 {
                return flags;
            }
            let stepped = match (flags & CARRY, flags & SUBTRACT) {
                (0, _) => b,
                (_, 0) => b.wrapping_add(1),
                _ => b.wrapping_sub(1),
            };
            (flags & !HALF_CARRY | (stepped ^ b) & HALF_CARRY) ^ even_parity(stepped & 7) ^ PARITY
        });
    }

    /// Replaces F with `edit(A, F)`.
    fn edit_flags(&mut self, edit: impl FnOnce(u8, u8) -> u8) {
        let [a, flags] = registers::get(&mut self.z80, Pair::Af).to_be_bytes();
        let edited = edit(a, flags);
        if edited != flags {
            registers::set(&mut self.z80, Pair::Af, u16::from_be_bytes([a, edited]));
        }
    }
}

fn even_parity(value: u8) -> u8 {
    if value.count_ones() & 1 == 0 { PARITY } else { 0 }
}

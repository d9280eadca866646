//! One instruction: the crate's step, with wait states and the corrections that it needs.

use super::bus::{Bus, PortCycle, Wires};
use super::decode::{opcode_fetches, takes_index_prefix};
use super::flags::{self, CARRY, HALF_CARRY, PARITY, SUBTRACT, XY, even_parity};
use super::registers::{self, Pair};
use super::{Cpu, Devices, read_word};
use crate::time::Time;

const SCF: u8 = 0x37;
const CCF: u8 = 0x3F;
const HALT: u8 = 0x76;
const EI: u8 = 0xFB;

const fn needs_care(opcode: u8) -> bool {
    matches!(opcode, 0xED | SCF | CCF | HALT | EI)
}

const fn is_index_prefix_idle(second: u8) -> bool {
    needs_care(second) || matches!(second, 0xDD | 0xFD | 0xD3 | 0xDB)
}

/// Whether the crate is right about the instruction that starts with these bytes, and it uses a port only as `(n)`.
#[inline(always)]
pub(super) const fn needs_no_care(first: u8, second: u8) -> bool {
    match first {
        0xDD | 0xFD => takes_index_prefix(second) && !matches!(second, 0x22 | 0x2A | 0xE9),
        // ADC and SBC, loads of pairs, and NEG.
        0xED => matches!(second & 0xC7, 0x42..=0x44),
        _ => !needs_care(first),
    }
}

impl Cpu {
    /// Any instruction.
    #[inline(never)]
    pub(super) fn execute_with_care<W: Wires>(&mut self, wires: &mut W) {
        let bus = wires.bus();
        let opcode = self.code(bus, 0);
        let wz = self.z80.mem_ptr;
        let fetches = Time::from(opcode_fetches(opcode));
        let second = if fetches == 2 { self.code(bus, 1) } else { 0 };
        let before = std::mem::replace(&mut self.last_code, [opcode, second, 0, 0]);
        let mut right_wz = None;
        match (opcode, second) {
            (0xDD | 0xFD, 0x22 | 0x2A) => {
                right_wz = Some(read_word(bus, self.z80.pc.wrapping_add(2)).wrapping_add(1));
            }
            (0xDD | 0xFD, 0xE9) => right_wz = Some(wz),
            (0xDD | 0xFD, 0xCB) => self.last_code[3] = self.code(bus, 3),
            (0xDD | 0xFD, _) if is_index_prefix_idle(second) => {
                self.last_code = before;
                return self.execute_idle_prefix(bus);
            }
            (0xED, _) => self.prepare_extended(bus, second, W::MAY_HURRY),
            (SCF | CCF, _) => return self.execute_carry_change(wires, flags::are_set_by(before)),
            _ => {}
        }
        let start = self.z80.pc;
        let t_states = wires.step(&mut self.z80);
        let bus = wires.bus();
        bus.now += t_states + fetches * W::Devices::M1_WAIT;
        bus.port_cycle = Bus::<W::Devices>::IMMEDIATE_PORT;
        match opcode {
            0xED if second & 0xE4 == 0xA0 => self.correct_block(bus, second, start, wz),
            0xED => self.correct_extended(bus, second),
            HALT => bus.stop_by(0),
            EI => {
                self.shielded_at = bus.now;
                bus.allow_interrupts();
            }
            _ => self.z80.mem_ptr = right_wz.unwrap_or(self.z80.mem_ptr),
        }
    }

    /// A byte of the next instruction.
    #[inline(always)]
    pub(super) fn code<D: Devices>(&self, bus: &Bus<D>, index: u16) -> u8 {
        z80::Z80_io::read_byte(bus, self.z80.pc.wrapping_add(index))
    }

    /// A prefix that changes nothing runs by itself. The crate would recurse through a chain of
    /// them until the stack overflows.
    #[cold]
    fn execute_idle_prefix<D: Devices>(&mut self, bus: &mut Bus<D>) {
        self.z80.pc = self.z80.pc.wrapping_add(1);
        registers::refresh(&mut self.z80, 1);
        bus.now += 4 + D::M1_WAIT;
        self.shielded_at = bus.now;
    }

    /// SCF and CCF copy X and Y from A. Unless the instruction before set the flags, the old ones show too.
    fn execute_carry_change<W: Wires>(&mut self, wires: &mut W, flags_are_fresh: bool) {
        let old = if flags_are_fresh { 0 } else { registers::get(&mut self.z80, Pair::Af) as u8 & XY };
        let t_states = wires.step(&mut self.z80);
        wires.bus().now += t_states + W::Devices::M1_WAIT;
        if old != 0 {
            self.edit_flags(|_, flags| flags | old);
        }
    }

    #[inline]
    fn prepare_extended<D: Devices>(&mut self, bus: &mut Bus<D>, opcode: u8, may_hurry: bool) {
        let (t_state, correction) = match opcode & 0xE7 {
            0xA2 => (11, 0),
            // OUTI and its kin decrement B before it goes on the address bus.
            0xA3 => (14, 0xFF00),
            _ => (10, 0),
        };
        bus.port_cycle = PortCycle { delay: t_state + 2 * D::M1_WAIT, correction };
        if may_hurry && self.shortcuts {
            self.move_in_bulk(bus, opcode);
        }
    }

    fn correct_extended<D: Devices>(&mut self, bus: &mut Bus<D>, opcode: u8) {
        match (opcode, opcode & 0xC7) {
            // IN r,(C)
            (_, 0x40) => {
                let (port, value) = bus.last_port.get();
                self.z80.mem_ptr = port.wrapping_add(1);
                self.edit_flags(|_, flags| flags & !XY | value & XY);
            }
            // RETI copies IFF2 as RETN does.
            (_, 0x45) => {
                self.z80.iff1 = self.z80.iff2;
                if self.z80.iff1 {
                    bus.allow_interrupts();
                }
            }
            // LD A,I and LD A,R
            (0x57 | 0x5F, _) => self.edit_flags(|a, flags| flags & !XY | a & XY),
            // The crate does not know the rest, and charges no time for them.
            (0x4E | 0x6E, _) => {
                self.z80.interrupt_mode = 0;
                bus.now += 8;
            }
            (..0x40 | 0x77 | 0x7F.., _) => bus.now += 8,
            _ => {}
        }
    }

    /// After one turn of LDI, CPI, INI, OUTI or their kin.
    fn correct_block<D: Devices>(&mut self, bus: &mut Bus<D>, opcode: u8, start: u16, wz: u16) {
        let direction = if opcode & 8 == 0 { 1 } else { -1 };
        let (port, value) = bus.last_port.get();
        match opcode & 3 {
            1 => self.z80.mem_ptr = wz.wrapping_add_signed(direction),
            3 => self.z80.mem_ptr = port.wrapping_add_signed(direction),
            _ => {}
        }
        if opcode & 0x0B == 0x0B {
            self.correct_outd_flags(port, value);
        }
        if self.z80.pc == start {
            self.z80.mem_ptr = start.wrapping_add(1);
            // The next turn overwrites these flags, so they matter only if it does not come next.
            if bus.is_due() || [self.code(bus, 0), self.code(bus, 1)] != [0xED, opcode] {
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
    pub(super) fn edit_flags(&mut self, edit: impl FnOnce(u8, u8) -> u8) {
        let [a, flags] = registers::get(&mut self.z80, Pair::Af).to_be_bytes();
        let edited = edit(a, flags);
        if edited != flags {
            registers::set(&mut self.z80, Pair::Af, u16::from_be_bytes([a, edited]));
        }
    }
}

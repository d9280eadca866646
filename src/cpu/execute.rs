//! One instruction: the crate's step, with wait states and the corrections that it needs.

use super::bus::{Aside, Bus, PortCycle, Wires};
use super::flags::{CARRY, HALF_CARRY, PARITY, SUBTRACT, XY, even_parity};
use super::registers::{self, Pair};
use super::{Cpu, Devices, read_word};

const HALT: u8 = 0x76;
const EI: u8 = 0xFB;

const fn table_of(opcodes: &[u8]) -> [bool; 256] {
    let mut table = [false; 256];
    let mut index = 0;
    while index < opcodes.len() {
        table[opcodes[index] as usize] = true;
        index += 1;
    }
    table
}

static NEEDS_A_LOOK: [bool; 256] = table_of(&[0xCB, 0xDD, 0xED, 0xFD, HALT, EI]);
static NEEDS_CARE_AFTER_INDEX: [bool; 256] =
    table_of(&[0xDD, 0xED, 0xFD, 0xD3, 0xDB, HALT, EI, 0x22, 0x2A, 0xE9]);

impl Cpu {
    /// Most instructions need no correction, and the crate's step is inlined here for them.
    #[inline(always)]
    pub(super) fn execute<D: Devices>(&mut self, bus: &mut Bus<D>) {
        let opcode_fetches = match bus.memory.read(self.z80.pc) {
            Some(opcode) if !NEEDS_A_LOOK[usize::from(opcode)] => 1,
            Some(0xCB) => 2,
            Some(0xDD | 0xFD)
                if bus
                    .memory
                    .read(self.z80.pc.wrapping_add(1))
                    .is_some_and(|second| !NEEDS_CARE_AFTER_INDEX[usize::from(second)]) =>
            {
                2
            }
            _ => return self.execute_with_care(&mut Aside(bus)),
        };
        let t_states = self.z80.step(bus);
        bus.now += t_states + opcode_fetches * D::M1_WAIT;
    }

    /// Any instruction.
    #[inline(never)]
    pub(super) fn execute_with_care<W: Wires>(&mut self, wires: &mut W) {
        let bus = wires.bus();
        let (opcode, wz) = (self.code(bus, 0), self.z80.mem_ptr);
        let is_prefix = matches!(opcode, 0xCB | 0xDD | 0xED | 0xFD);
        let second = if is_prefix { self.code(bus, 1) } else { 0 };
        let right_wz = match (opcode, second) {
            (0xDD | 0xFD, 0x22 | 0x2A) => Some(read_word(bus, self.z80.pc.wrapping_add(2)).wrapping_add(1)),
            (0xDD | 0xFD, 0xE9) => Some(wz),
            (0xDD | 0xFD, _) if NEEDS_CARE_AFTER_INDEX[usize::from(second)] => {
                return self.execute_idle_prefix(bus);
            }
            _ => None,
        };
        if opcode == 0xED {
            self.prepare_extended(bus, second, W::MAY_HURRY);
        }
        let start = self.z80.pc;
        let t_states = wires.step(&mut self.z80);
        let bus = wires.bus();
        bus.now += t_states + (1 + u32::from(is_prefix)) * W::Devices::M1_WAIT;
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
            (0x4E | 0x6E, _) => (self.z80.interrupt_mode, bus.now) = (0, bus.now + 8),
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
    fn edit_flags(&mut self, edit: impl FnOnce(u8, u8) -> u8) {
        let [a, flags] = registers::get(&mut self.z80, Pair::Af).to_be_bytes();
        let edited = edit(a, flags);
        if edited != flags {
            registers::set(&mut self.z80, Pair::Af, u16::from_be_bytes([a, edited]));
        }
    }
}

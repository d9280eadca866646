//! Runs a loop that watches a counter or counts down.
//!
//! Such a loop is not idle, as its registers change, but it is made of a handful of loads,
//! comparisons and jumps. They run here on plain variables, several times faster than through the
//! crate, which is their specification. The first other instruction goes back to it.

use z80::Z80_io;

use super::decode::{A, MEMORY};
use super::flags::{CARRY, HALF_CARRY, PARITY, SIGN, SUBTRACT, XY, ZERO, even_parity};
use super::registers::{self, PAIRS};
use super::{Bus, Cpu, Devices, read_word};
use crate::time::Time;

/// F takes the place that opcodes give to memory.
const F: usize = MEMORY;
/// For each of `PAIRS`, its high and low register.
const HALVES: [[usize; 2]; 4] = [[A, F], [0, 1], [2, 3], [4, 5]];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Other,
    Nop,
    LoadRegister,
    LoadThroughHl,
    LoadConstant,
    LoadAbsolute,
    DecrementPair,
    TestRegister,
    TestThroughHl,
    TestConstant,
    In,
    Djnz,
    Jr,
    JrIf,
    Jp,
    JpIf,
    Call,
    Ret,
}

static KINDS: [Kind; 256] = {
    let mut kinds = [Kind::Other; 256];
    let mut opcode = 0;
    while opcode < 256 {
        kinds[opcode] = match opcode {
            0x00 => Kind::Nop,
            0x46 | 0x4E | 0x56 | 0x5E | 0x66 | 0x6E | 0x7E => Kind::LoadThroughHl,
            0x40..=0x6F | 0x78..=0x7F => Kind::LoadRegister,
            0x06 | 0x0E | 0x16 | 0x1E | 0x26 | 0x2E | 0x3E => Kind::LoadConstant,
            0x3A => Kind::LoadAbsolute,
            0x0B | 0x1B | 0x2B => Kind::DecrementPair,
            0xA6 | 0xAE | 0xB6 | 0xBE => Kind::TestThroughHl,
            0xA0..=0xBF => Kind::TestRegister,
            0xE6 | 0xEE | 0xF6 | 0xFE => Kind::TestConstant,
            0xDB => Kind::In,
            0x10 => Kind::Djnz,
            0x18 => Kind::Jr,
            0x20 | 0x28 | 0x30 | 0x38 => Kind::JrIf,
            0xC3 => Kind::Jp,
            0xC2 | 0xCA | 0xD2 | 0xDA => Kind::JpIf,
            0xCD => Kind::Call,
            0xC9 => Kind::Ret,
            _ => Kind::Other,
        };
        opcode += 1;
    }
    kinds
};

/// Whether `Poller::step` has the instruction that starts with this opcode.
pub fn can_run(opcode: u8) -> bool {
    KINDS[usize::from(opcode)] != Kind::Other
}

/// The flags after AND, XOR or OR, but for the half carry.
static LOGIC_FLAGS: [u8; 256] = {
    let mut table = [ZERO | PARITY; 256];
    let mut value = 1;
    while value < 256 {
        table[value] = value as u8 & (SIGN | XY) | even_parity(value as u8);
        value += 1;
    }
    table
};

struct Poller {
    registers: [u8; 8],
    pc: u16,
    sp: u16,
    wz: u16,
    now: Time,
    /// The port last read, what it gave, and until when it will give the same.
    steady: (u8, u8, Time),
    /// The registers and PC at the last read that found it so, and the time and fetches then.
    last_read: Option<(([u8; 8], u16), Time, u32)>,
    fetches: u32,
    last_opcode: Option<u8>,
}

impl Cpu {
    /// Runs to the deadline, or to an instruction that `can_run` denies or that ends a page.
    #[inline(never)]
    pub(super) fn run_polling_loop<D: Devices>(&mut self, bus: &mut Bus<D>) {
        let z80 = &mut self.z80;
        let mut poller = Poller {
            registers: [0; 8],
            pc: z80.pc,
            sp: z80.sp,
            wz: z80.mem_ptr,
            now: bus.now,
            steady: (0, 0, 0),
            last_read: None,
            fetches: 0,
            last_opcode: None,
        };
        for (pair, [high, low]) in PAIRS.into_iter().zip(HALVES) {
            [poller.registers[high], poller.registers[low]] = registers::get(z80, pair).to_be_bytes();
        }
        while poller.now < bus.deadline.get()
            && let Some(t_states) = poller.step(bus)
        {
            poller.now += t_states + D::M1_WAIT;
            poller.fetches += 1;
        }
        for (pair, halves) in PAIRS.into_iter().zip(HALVES) {
            registers::set(z80, pair, u16::from_be_bytes(halves.map(|half| poller.registers[half])));
        }
        z80.pc = poller.pc;
        z80.sp = poller.sp;
        z80.mem_ptr = poller.wz;
        bus.now = poller.now;
        registers::refresh(z80, poller.fetches);
        self.last_code = poller.last_opcode.map_or(self.last_code, |opcode| [opcode, 0, 0, 0]);
    }
}

impl Poller {
    #[inline(always)]
    fn step<D: Devices>(&mut self, bus: &mut Bus<D>) -> Option<Time> {
        let [opcode, byte, high, _] = bus.memory.read_four(self.pc)?;
        let target = usize::from(opcode >> 3 & 7);
        let source = usize::from(opcode & 7);
        let word = u16::from_le_bytes([byte, high]);
        let (length, t_states) = match KINDS[usize::from(opcode)] {
            Kind::Other => return None,
            Kind::Nop => (1, 4),
            Kind::LoadRegister => self.load(target, self.registers[source], (1, 4)),
            Kind::LoadThroughHl => self.load(target, bus.read_byte(self.pair(4)), (1, 7)),
            Kind::LoadConstant => self.load(target, byte, (2, 7)),
            Kind::LoadAbsolute => {
                self.wz = word.wrapping_add(1);
                self.load(A, bus.read_byte(word), (3, 13))
            }
            Kind::DecrementPair => {
                [self.registers[target & 6], self.registers[target]] =
                    self.pair(target & 6).wrapping_sub(1).to_be_bytes();
                (1, 6)
            }
            Kind::TestRegister => self.test(target, self.registers[source], (1, 4)),
            Kind::TestThroughHl => self.test(target, bus.read_byte(self.pair(4)), (1, 7)),
            Kind::TestConstant => self.test(target, byte, (2, 7)),
            Kind::In => {
                let value = self.read_port(bus, byte);
                self.load(A, value, (2, 11))
            }
            Kind::Djnz => {
                self.registers[0] = self.registers[0].wrapping_sub(1);
                self.jump_relative(self.registers[0] != 0, byte, 8)
            }
            Kind::Jr => self.jump_relative(true, byte, 7),
            Kind::JrIf => self.jump_relative(self.holds(target), byte, 7),
            Kind::Jp => self.jump(word, 10),
            Kind::JpIf => {
                self.wz = word;
                if self.holds(target) { self.jump(word, 10) } else { (3, 10) }
            }
            Kind::Call => {
                self.sp = self.sp.wrapping_sub(2);
                self.last_read = None;
                bus.now = self.now;
                let [low, high] = self.pc.wrapping_add(3).to_le_bytes();
                bus.write_byte(self.sp, low);
                bus.write_byte(self.sp.wrapping_add(1), high);
                self.jump(word, 17)
            }
            Kind::Ret => {
                self.sp = self.sp.wrapping_add(2);
                self.last_read = None;
                self.jump(read_word(bus, self.sp.wrapping_sub(2)), 10)
            }
        };
        self.pc = self.pc.wrapping_add(length);
        self.last_opcode = Some(opcode);
        Some(t_states)
    }

    fn pair(&self, high: usize) -> u16 {
        u16::from_be_bytes([self.registers[high], self.registers[high + 1]])
    }

    fn load(&mut self, target: usize, value: u8, cost: (u16, Time)) -> (u16, Time) {
        self.registers[target] = value;
        cost
    }

    /// AND, XOR, OR and CP are operations 4 to 7.
    #[inline(always)]
    fn test(&mut self, operation: usize, value: u8, cost: (u16, Time)) -> (u16, Time) {
        let a = self.registers[A];
        if operation == 7 {
            let (result, borrow) = a.overflowing_sub(value);
            let overflow = ((a ^ value) & (a ^ result)) >> 5 & PARITY;
            let sign_and_zero = LOGIC_FLAGS[usize::from(result)] & (SIGN | ZERO);
            self.registers[F] = sign_and_zero
                | value & XY
                | (a ^ value ^ result) & HALF_CARRY
                | overflow
                | SUBTRACT
                | u8::from(borrow);
        } else {
            let result = [a & value, a ^ value, a | value, 0][operation % 4];
            self.registers[A] = result;
            self.registers[F] =
                LOGIC_FLAGS[usize::from(result)] | if operation == 4 { HALF_CARRY } else { 0 };
        }
        cost
    }

    /// NZ, Z, NC, C.
    fn holds(&self, condition: usize) -> bool {
        (self.registers[F] & if condition & 2 == 0 { ZERO } else { CARRY } != 0) == (condition & 1 != 0)
    }

    fn jump(&mut self, address: u16, t_states: Time) -> (u16, Time) {
        self.pc = address;
        self.wz = address;
        (0, t_states)
    }

    fn jump_relative(&mut self, is_taken: bool, distance: u8, t_states: Time) -> (u16, Time) {
        let address = self.pc.wrapping_add(2).wrapping_add_signed((distance as i8).into());
        if is_taken { self.jump(address, t_states + 5) } else { (2, t_states) }
    }

    #[inline(always)]
    fn read_port<D: Devices>(&mut self, bus: &mut Bus<D>, low: u8) -> u8 {
        let port = u16::from_be_bytes([self.registers[A], low]);
        self.wz = port.wrapping_add(1);
        let delay = Bus::<D>::IMMEDIATE_PORT.delay;
        if self.steady.0 != low || self.now + delay >= self.steady.2 {
            bus.now = self.now;
            let value = bus.port_in(port);
            let until = if D::is_counter_port(port) { bus.steady_until(port, value) } else { 0 };
            self.steady = (low, value, until);
            self.last_read = None;
            return value;
        }
        // Back at the same read with the same registers: every turn is the same until the counter steps.
        let here = (self.registers, self.pc);
        if let Some((_, then, fetches)) = self.last_read.filter(|&(there, ..)| there == here) {
            let length = self.now - then;
            let turns = ((self.steady.2 - delay).min(bus.deadline.get()) - 1 - self.now) / length;
            self.now += turns * length;
            self.fetches += turns * (self.fetches - fetches);
        }
        self.last_read = Some((here, self.now, self.fetches));
        self.steady.1
    }
}

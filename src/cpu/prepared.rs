//! Wires that lead nowhere: they hold what one instruction will read, and take what it writes.
//!
//! On these the crate's code for an opcode is so small that, where the opcode is a constant, the
//! compiler puts it in place of the call. `.cargo/config.toml` lets it do so with `step` as well.

use std::cell::Cell;

use z80::{Z80, Z80_io};

use crate::time::Time;

/// What an instruction reads after its first byte, from the low byte up.
#[derive(Clone, Copy, Default)]
pub struct Reads {
    bytes: u64,
    count: u32,
}

impl Reads {
    #[inline(always)]
    pub fn byte(self, byte: u8) -> Self {
        Self { bytes: self.bytes | u64::from(byte) << (8 * self.count), count: self.count + 1 }
    }

    /// The crate asks for the high byte first.
    #[inline(always)]
    pub fn word(self, word: u16) -> Self {
        let [low, high] = word.to_le_bytes();
        self.byte(high).byte(low)
    }
}

/// The last two writes, to memory or a port. Each is a mark, an address and a value in 32 bits.
#[derive(Clone, Copy)]
pub struct Writes(u64);

impl Writes {
    const MARK: u64 = 1 << 24;

    /// Addresses and values, in order.
    #[inline(always)]
    pub fn get(self) -> [Option<(u16, u8)>; 2] {
        let unpack = |bits: u64| (bits & Self::MARK != 0).then_some(((bits >> 8) as u16, bits as u8));
        [unpack(self.0 >> 32), unpack(self.0)]
    }
}

/// Runs one instruction that is neither EI nor HALT, and gives its T-states. R is lost, which spares the crate its counting.
#[inline(always)]
pub fn run(z80: &mut Z80, opcode: u8, reads: Reads) -> (Time, Writes) {
    // Through a pointer, or rustc would inline it before the crate's step has been inlined into it.
    let step: fn(&mut Z80, u8, u64) -> (Time, Writes) = step;
    step(z80, opcode, reads.bytes)
}

#[inline]
fn step(z80: &mut Z80, opcode: u8, rest: u64) -> (Time, Writes) {
    let wires = &mut Prepared { unread: Cell::new(rest << 8 | u64::from(opcode)), writes: Writes(0) };
    // Known values let the compiler drop the crate's tests for HALT and interrupts.
    z80.halted = false;
    z80.iff_delay = 2;
    let t_states = z80.step(wires);
    z80.iff_delay = 0;
    z80.r = 0;
    (t_states, wires.writes)
}

struct Prepared {
    unread: Cell<u64>,
    writes: Writes,
}

impl Z80_io for Prepared {
    #[inline(always)]
    fn read_byte(&self, _: u16) -> u8 {
        self.unread.replace(self.unread.get() >> 8) as u8
    }

    #[inline(always)]
    fn write_byte(&mut self, address: u16, value: u8) {
        self.writes.0 = self.writes.0 << 32 | Writes::MARK | u64::from(address) << 8 | u64::from(value);
    }

    #[inline(always)]
    fn port_in(&self, port: u16) -> u8 {
        self.read_byte(port)
    }

    #[inline(always)]
    fn port_out(&mut self, port: u16, value: u8) {
        self.write_byte(port, value);
    }
}

//! Runs an instruction and records what it touched, for tools and for finding idle loops.

use std::cell::Cell;

use z80::{Z80, Z80_io};

use super::bus::Wires;
use super::decode::length_with_prefix;
use super::{Bus, Cpu, Devices};
use crate::time::Time;

/// Is shown each instruction that really runs. Skipped turns of an idle loop repeat ones that it saw.
pub trait Observer<D> {
    /// False lets the CPU run without recording.
    const WATCHES: bool = true;

    /// Called with the address of the next instruction. False keeps it from running.
    fn before(&mut self, _bus: &mut Bus<D>, _pc: u16) -> bool {
        true
    }

    fn after(&mut self, _bus: &mut Bus<D>, _step: &Step) {}

    fn interrupt(&mut self) {}

    /// Called every few hundred cycles, whether or not it `WATCHES`.
    fn glance(&mut self, _bus: &mut Bus<D>, _pc: u16, _sp: u16) {}

    /// Must be true once `before` has said false.
    fn has_seen_enough(&self) -> bool {
        false
    }
}

impl<D> Observer<D> for () {
    const WATCHES: bool = false;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// Of data: the instruction's own bytes are left out.
    Read {
        address: u16,
    },
    /// `replaced` is `None` where a device took the write.
    Write {
        address: u16,
        value: u8,
        replaced: Option<u8>,
    },
    In {
        port: u16,
        value: u8,
    },
    Out {
        port: u16,
        value: u8,
    },
}

/// `EX (SP),HL` makes the most.
const MOST_ACCESSES: usize = 4;

pub struct Step {
    pub pc: u16,
    /// The bytes at `pc` before the instruction ran.
    pub code: [u8; 4],
    accesses: [Cell<Access>; MOST_ACCESSES],
    count: Cell<usize>,
}

impl Step {
    pub(super) fn new() -> Self {
        let accesses = [const { Cell::new(Access::Read { address: 0 }) }; MOST_ACCESSES];
        Self { pc: 0, code: [0; 4], accesses, count: Cell::new(0) }
    }

    pub fn accesses(&self) -> impl Iterator<Item = Access> {
        self.accesses[..self.count.get()].iter().map(Cell::get)
    }

    fn record(&self, access: Access) {
        if let Some(slot) = self.accesses.get(self.count.get()) {
            slot.set(access);
            self.count.set(self.count.get() + 1);
        }
    }
}

/// A bus of either board. Without the type, one copy of the crate's code serves both.
pub(super) trait AnyBus: Z80_io {
    fn writable(&mut self, address: u16) -> Option<u8>;
}

impl<D: Devices> AnyBus for Bus<D> {
    fn writable(&mut self, address: u16) -> Option<u8> {
        self.memory.writable(address).copied()
    }
}

struct Tap<'a> {
    bus: &'a mut dyn AnyBus,
    step: &'a Step,
    /// The crate reads all of an instruction's bytes before its data.
    unfetched: Cell<usize>,
}

impl Z80_io for Tap<'_> {
    #[inline(never)]
    fn read_byte(&self, address: u16) -> u8 {
        match self.unfetched.get() {
            0 => self.step.record(Access::Read { address }),
            left => self.unfetched.set(left - 1),
        }
        self.bus.read_byte(address)
    }

    #[inline(never)]
    fn write_byte(&mut self, address: u16, value: u8) {
        self.step.record(Access::Write { address, value, replaced: self.bus.writable(address) });
        self.bus.write_byte(address, value);
    }

    #[inline(never)]
    fn port_in(&self, port: u16) -> u8 {
        let value = self.bus.port_in(port);
        self.step.record(Access::In { port, value });
        value
    }

    #[inline(never)]
    fn port_out(&mut self, port: u16, value: u8) {
        self.step.record(Access::Out { port, value });
        self.bus.port_out(port, value);
    }
}

struct Recorder<'a, D> {
    bus: &'a mut Bus<D>,
    step: &'a Step,
}

impl<D: Devices> Wires for Recorder<'_, D> {
    type Devices = D;
    const MAY_HURRY: bool = false;

    fn bus(&mut self) -> &mut Bus<D> {
        self.bus
    }

    fn step(&mut self, z80: &mut Z80) -> Time {
        step_recorded(z80, self.bus, self.step)
    }
}

/// The crate's step, with its accesses put into `step`.
pub(super) fn step_recorded(z80: &mut Z80, bus: &mut dyn AnyBus, step: &Step) -> Time {
    z80.step(&mut Tap { bus, step, unfetched: Cell::new(length_with_prefix(step.code)) })
}

impl Cpu {
    /// Fills in `step`, unless the observer keeps the instruction from running. Returns whether it ran.
    #[inline]
    pub(super) fn execute_watched<D: Devices>(
        &mut self,
        bus: &mut Bus<D>,
        observer: &mut impl Observer<D>,
        step: &mut Step,
    ) -> bool {
        if !observer.before(bus, self.z80.pc) {
            bus.stop_by(0);
            return false;
        }
        self.execute_recorded(bus, step);
        observer.after(bus, step);
        true
    }

    #[inline(never)]
    fn execute_recorded<D: Devices>(&mut self, bus: &mut Bus<D>, step: &mut Step) {
        let pc = self.z80.pc;
        let byte_by_byte = || std::array::from_fn(|index| bus.memory.peek(pc.wrapping_add(index as u16)));
        step.pc = pc;
        step.code = bus.memory.read_four(pc).unwrap_or_else(byte_by_byte);
        step.count = Cell::new(0);
        if self.is_r800::<D>() {
            self.execute_r800(bus, Some(step));
        } else {
            self.execute_with_care(&mut Recorder { bus, step });
        }
    }
}

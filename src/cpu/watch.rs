//! Runs an instruction and records what it touched, for tools and for finding idle loops.

use std::cell::Cell;

use z80::Z80_io;

use super::bus::Wires;
use super::{Bus, Cpu, Devices};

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

struct Recorder<'a, D> {
    bus: &'a mut Bus<D>,
    step: Step,
    /// The crate reads all of an instruction's bytes before its data.
    unfetched: Cell<usize>,
}

impl<D: Devices> Z80_io for Recorder<'_, D> {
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
        let replaced = self.bus.memory.writable(address).copied();
        self.step.record(Access::Write { address, value, replaced });
        self.bus.write_byte(address, value);
    }

    fn port_in(&self, port: u16) -> u8 {
        let value = self.bus.port_in(port);
        self.step.record(Access::In { port, value });
        value
    }

    fn port_out(&mut self, port: u16, value: u8) {
        self.step.record(Access::Out { port, value });
        self.bus.port_out(port, value);
    }
}

impl<D: Devices> Wires for Recorder<'_, D> {
    type Devices = D;
    const MAY_HURRY: bool = false;

    fn bus(&mut self) -> &mut Bus<D> {
        self.bus
    }
}

impl Cpu {
    /// `None` if the observer kept the instruction from running.
    #[inline]
    pub(super) fn execute_watched<D: Devices>(
        &mut self,
        bus: &mut Bus<D>,
        observer: &mut impl Observer<D>,
    ) -> Option<Step> {
        if !observer.before(bus, self.z80.pc) {
            bus.stop_by(0);
            return None;
        }
        let step = self.execute_recorded(bus);
        observer.after(bus, &step);
        Some(step)
    }

    #[inline(never)]
    fn execute_recorded<D: Devices>(&mut self, bus: &mut Bus<D>) -> Step {
        let pc = self.z80.pc;
        let code = std::array::from_fn(|index| bus.memory.peek(pc.wrapping_add(index as u16)));
        let accesses = [const { Cell::new(Access::Read { address: 0 }) }; MOST_ACCESSES];
        let step = Step { pc, code, accesses, count: Cell::new(0) };
        let mut recorder =
            Recorder { bus, step, unfetched: Cell::new(super::decode::length_with_prefix(code)) };
        self.execute_with_care(&mut recorder);
        recorder.step
    }
}

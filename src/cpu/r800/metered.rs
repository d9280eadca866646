//! The bus as the R800 has it: slow memory and ports add to an instruction's time.

use std::cell::Cell;

use z80::Z80_io;

use crate::cpu::watch::AnyBus;
use crate::cpu::{Bus, Devices};
use crate::time::Time;

/// Clocks from the start of an instruction to its port.
const PORT_DELAY: Time = 2;
/// In the chips' cycles: the S1990 keeps accesses to the MSX's video chip 8.7 µs apart.
const VIDEO_PAUSE: Time = 31;

pub struct Metered<'a, D> {
    pub bus: &'a mut Bus<D>,
    /// The clocks that have been added so far: by memory, and by ports.
    pub memory_waits: Cell<Time>,
    pub port_waits: Cell<Time>,
    pub video_free_at: Cell<Time>,
}

impl<'a, D: Devices> Metered<'a, D> {
    #[inline(always)]
    pub fn new(bus: &'a mut Bus<D>, video_free_at: Time) -> Self {
        Self {
            bus,
            memory_waits: Cell::new(0),
            port_waits: Cell::new(0),
            video_free_at: Cell::new(video_free_at),
        }
    }

    #[inline(always)]
    fn meter(&self, address: u16) {
        self.memory_waits.set(self.memory_waits.get() + self.bus.memory.r800_wait(address));
    }

    /// Gives the time of the access, which is on an even clock.
    fn wait_for(&self, port: u16) -> Time {
        let ready = self.bus.now + self.memory_waits.get() + PORT_DELAY;
        let mut time = ready.next_multiple_of(2);
        if matches!(port as u8, 0x98..=0x9B) {
            let pause = self.bus.speed.cpu_time(VIDEO_PAUSE) & !1;
            time = time.max(self.video_free_at.get().min(time + pause));
            self.video_free_at.set(time + pause);
        }
        self.port_waits.set(time - ready);
        time
    }
}

impl<D: Devices> Z80_io for Metered<'_, D> {
    #[inline(always)]
    fn read_byte(&self, address: u16) -> u8 {
        self.meter(address);
        self.bus.read_byte(address)
    }

    #[inline(always)]
    fn write_byte(&mut self, address: u16, value: u8) {
        self.meter(address);
        self.bus.write_byte(address, value);
    }

    #[inline(never)]
    fn port_in(&self, port: u16) -> u8 {
        self.bus.read_port_at(port, self.wait_for(port))
    }

    #[inline(never)]
    fn port_out(&mut self, port: u16, value: u8) {
        self.bus.write_port_at(port, value, self.wait_for(port));
    }
}

impl<D: Devices> AnyBus for Metered<'_, D> {
    fn writable(&mut self, address: u16) -> Option<u8> {
        self.bus.writable(address)
    }
}

/// For instructions that use no port. As a type of its own it gives the crate's step one caller, which inlines it.
pub struct MeteredMemory<'a, D> {
    pub bus: &'a mut Bus<D>,
    pub waits: Cell<Time>,
}

impl<'a, D> MeteredMemory<'a, D> {
    pub fn new(bus: &'a mut Bus<D>) -> Self {
        Self { bus, waits: Cell::new(0) }
    }
}

impl<D: Devices> Z80_io for MeteredMemory<'_, D> {
    #[inline(always)]
    fn read_byte(&self, address: u16) -> u8 {
        self.waits.set(self.waits.get() + self.bus.memory.r800_wait(address));
        self.bus.read_byte(address)
    }

    #[inline(always)]
    fn write_byte(&mut self, address: u16, value: u8) {
        *self.waits.get_mut() += self.bus.memory.r800_wait(address);
        self.bus.write_byte(address, value);
    }
}

/// Shows the crate another byte of code than memory has.
pub struct Rewritten<'a> {
    pub bus: &'a mut dyn AnyBus,
    /// Taken by the first read of that address.
    pub byte: Cell<Option<(u16, u8)>>,
    pub stores: bool,
}

impl Z80_io for Rewritten<'_> {
    fn read_byte(&self, address: u16) -> u8 {
        let real = self.bus.read_byte(address);
        match self.byte.get() {
            Some((place, byte)) if place == address => {
                self.byte.set(None);
                byte
            }
            _ => real,
        }
    }

    fn write_byte(&mut self, address: u16, value: u8) {
        if self.stores {
            self.bus.write_byte(address, value);
        }
    }
}

impl AnyBus for Rewritten<'_> {
    fn writable(&mut self, address: u16) -> Option<u8> {
        self.bus.writable(address)
    }
}

//! What the CPU is connected to: memory, a board's devices, and the clock.

use std::cell::{Cell, RefCell};

use z80::{Z80, Z80_io};

use super::{Memory, Running, Speed};
use crate::time::{NEVER, Time};

/// Everything on a board that is not plain memory.
pub trait Devices {
    /// Cycles added to each opcode fetch.
    const M1_WAIT: Time;

    /// On a board that can have an R800: the port by which it is chosen.
    const CPU_PORT: Option<u8> = None;

    fn running(&self) -> Running {
        Running::Z80
    }

    /// Whether writes to a port can change neither INT nor the memory map, and ignore its high byte.
    fn is_video_data_port(port: u16) -> bool;

    /// Whether reads of a port have no side effect, and ignore its high byte.
    fn is_counter_port(port: u16) -> bool;

    fn read_port(&mut self, port: u16, time: Time) -> u8;
    fn write_port(&mut self, memory: &mut Memory, port: u16, value: u8, time: Time);

    /// What `write_port` does for a video data port, small enough to inline.
    fn write_video_data(&mut self, port: u16, value: u8, time: Time);

    /// A read of a trapped page. The CPU looks at opcodes twice, so only a port for data may count its reads.
    fn read_trapped(&mut self, memory: &Memory, address: u16) -> u8;
    fn write_trapped(&mut self, memory: &mut Memory, address: u16, value: u8, time: Time);

    /// Whether each read of an address may take another byte from a device.
    fn streams_at(&self, _address: u16) -> bool {
        false
    }

    /// From when the CPU will find INT low, if no port is touched before then.
    fn interrupt_time(&self) -> Time;

    /// A read of `port` has just given `value`. Until when will further reads give the same, and
    /// leave the devices as the last of them alone would?
    fn steady_until(&mut self, port: u16, value: u8) -> Time;

    /// The same for a status port of which some bits flicker: those bits, and until when the others are steady.
    fn flicker(&mut self, _port: u16, _value: u8) -> Option<(u8, Time)> {
        None
    }

    /// `value` has just been written to `port`. Has that done no more than choose what the port reads?
    fn only_chose_status(&mut self, _port: u16, _value: u8) -> bool {
        false
    }
}

/// When an instruction touches its port. The crate has no time within an instruction.
#[derive(Clone, Copy)]
pub(super) struct PortCycle {
    /// T-states from the start of the instruction, wait states included.
    pub delay: Time,
    /// Added to the crate's port address.
    pub correction: u16,
}

pub struct Bus<D> {
    pub memory: Memory,
    /// In a cell because the crate reads ports through `&self`, and reads have side effects.
    pub(super) devices: RefCell<D>,
    /// When the current instruction began, in the CPU's own cycles. Devices get the chips' time.
    pub now: Time,
    pub speed: Speed,
    /// When the CPU next has to look up from its instructions.
    pub(super) deadline: Cell<Time>,
    /// Whether an interrupt moves the deadline. It may stay set after DI, which only costs a look.
    pub(super) interruptible: bool,
    pub(super) port_cycle: PortCycle,
    pub(super) last_port: Cell<(u16, u8)>,
    /// `Some` collects the writes that a device takes.
    pub trapped_writes: Option<Vec<(u16, u8)>>,
}

impl<D: Devices> Bus<D> {
    /// `IN A,(n)` and `OUT (n),A`, the only port instructions without a prefix.
    pub(super) const IMMEDIATE_PORT: PortCycle = PortCycle { delay: 9 + D::M1_WAIT, correction: 0 };

    pub fn new(memory: Memory, devices: D) -> Self {
        Self {
            memory,
            devices: RefCell::new(devices),
            now: 0,
            speed: Speed::USUAL,
            deadline: Cell::new(NEVER),
            interruptible: false,
            port_cycle: Self::IMMEDIATE_PORT,
            last_port: Cell::new((0, 0)),
            trapped_writes: None,
        }
    }

    pub fn devices(&mut self) -> &mut D {
        self.devices.get_mut()
    }

    pub fn parts(&mut self) -> (&mut Memory, &mut D) {
        (&mut self.memory, self.devices.get_mut())
    }

    pub(super) fn stop_by(&self, time: Time) {
        self.deadline.set(self.deadline.get().min(time));
    }

    pub(super) fn allow_interrupts(&mut self) {
        self.interruptible = true;
        let time = self.interrupt_time();
        self.stop_by(time);
    }

    pub(super) fn interrupt_time(&mut self) -> Time {
        self.speed.cpu_time(self.devices.get_mut().interrupt_time())
    }

    pub(super) fn steady_until(&mut self, port: u16, value: u8) -> Time {
        self.speed.cpu_time(self.devices.get_mut().steady_until(port, value))
    }

    pub(super) fn flicker(&mut self, port: u16, value: u8) -> Option<(u8, Time)> {
        let (bits, until) = self.devices().flicker(port, value)?;
        Some((bits, self.speed.cpu_time(until)))
    }

    pub fn chip_time(&self) -> Time {
        self.speed.chip_time(self.now)
    }

    #[inline(always)]
    pub(super) fn read_port_at(&self, port: u16, time: Time) -> u8 {
        let mut devices = self.devices.borrow_mut();
        let value = devices.read_port(port, self.speed.chip_time(time));
        self.last_port.set((port, value));
        if self.interruptible {
            self.stop_by(self.speed.cpu_time(devices.interrupt_time()));
        }
        value
    }

    #[inline(always)]
    pub(super) fn write_port_at(&mut self, port: u16, value: u8, time: Time) {
        self.devices.get_mut().write_port(&mut self.memory, port, value, self.speed.chip_time(time));
        self.last_port.set((port, value));
        if self.interruptible {
            self.allow_interrupts();
        }
        if D::CPU_PORT == Some(port as u8) {
            self.stop_by(0);
        }
    }

    pub(super) fn is_due(&self) -> bool {
        self.now >= self.deadline.get()
    }

    #[cold]
    #[inline(never)]
    fn read_trapped(&self, address: u16) -> u8 {
        self.devices.borrow_mut().read_trapped(&self.memory, address)
    }

    #[inline(never)]
    fn write_trapped(&mut self, address: u16, value: u8) {
        if let Some(writes) = &mut self.trapped_writes {
            writes.push((address, value));
        }
        let time = self.chip_time();
        self.devices.get_mut().write_trapped(&mut self.memory, address, value, time);
    }
}

impl<D: Devices> Z80_io for Bus<D> {
    #[inline(always)]
    fn read_byte(&self, address: u16) -> u8 {
        self.memory.read(address).unwrap_or_else(|| self.read_trapped(address))
    }

    #[inline(always)]
    fn write_byte(&mut self, address: u16, value: u8) {
        match self.memory.writable(address) {
            Some(byte) => *byte = value,
            None => self.write_trapped(address, value),
        }
    }

    #[inline(never)]
    fn port_in(&self, port: u16) -> u8 {
        self.read_port_at(port, self.now + self.port_cycle.delay)
    }

    #[inline(never)]
    fn port_out(&mut self, port: u16, value: u8) {
        self.write_port_at(
            port.wrapping_add(self.port_cycle.correction),
            value,
            self.now + self.port_cycle.delay,
        );
    }
}

/// Something that passes accesses on to a bus.
pub(super) trait Wires {
    type Devices: Devices;
    /// Whether several instructions may run as one.
    const MAY_HURRY: bool;
    fn bus(&mut self) -> &mut Bus<Self::Devices>;

    /// The crate's step, on these wires.
    fn step(&mut self, z80: &mut Z80) -> Time;
}

impl<D: Devices> Wires for Bus<D> {
    type Devices = D;
    const MAY_HURRY: bool = true;

    fn bus(&mut self) -> &mut Self {
        self
    }

    #[inline(always)]
    fn step(&mut self, z80: &mut Z80) -> Time {
        z80.step(self)
    }
}

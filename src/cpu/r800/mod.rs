//! The turbo R's second CPU, on the same crate. One CPU runs while the other stands.
//!
//! The R800 stops for its memory's refresh in 26 of every 210 clocks. That is spread evenly here: it runs at 7/4 of
//! the Z80's clock in place of twice, and so a loop's turns are all alike and can be skipped.

mod costs;
mod execute;
mod metered;

use bytemuck::{Pod, Zeroable};
use z80::Z80;

use super::registers::Registers;
use super::{Bus, Cpu, Devices, Speed};
use crate::state::Visitor;
use crate::time::{NEVER, Time};

const NO_PAGE: u16 = u16::MAX;

/// Which CPU a board lets run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Running {
    Z80,
    R800,
    Neither,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct State {
    /// From when the S1990 lets it at the video chip again.
    video_free_at: Time,
    /// The 256 bytes that it last fetched from.
    page: u16,
    /// Bits 3 and 5 of F.
    xy: u8,
    unused: u8,
}

pub(super) struct R800 {
    pub is_running: bool,
    /// The registers of whichever CPU stands.
    parked: Z80,
    state: State,
}

impl R800 {
    pub fn new() -> Self {
        let mut parked = Z80::new();
        parked.init();
        Self { is_running: false, parked, state: State { page: NO_PAGE, ..State::zeroed() } }
    }

    pub fn break_page(&mut self) {
        self.state.page = NO_PAGE;
    }

    pub fn video_free_at(&self) -> Time {
        self.state.video_free_at
    }

    /// Turns of a loop have been skipped. If the last real one moved the wait from `before`, they did too.
    pub fn pass_turns(&mut self, before: Time, clocks: Time) {
        if self.state.video_free_at != before {
            self.state.video_free_at += clocks;
        }
    }

    pub fn end_frame(&mut self, end: Time) {
        self.state.video_free_at =
            if self.is_running { self.state.video_free_at.saturating_sub(end) & !1 } else { 0 };
    }
}

impl Cpu {
    /// Between frames.
    pub fn set_speed<D>(&mut self, bus: &mut Bus<D>, of_z80: Speed) {
        self.z80_speed = of_z80;
        bus.speed = if self.r800.is_running { Speed(of_z80.0 * 7 / 4) } else { of_z80 };
    }

    #[cold]
    pub(super) fn change_cpu<D: Devices>(&mut self, bus: &mut Bus<D>) {
        let (time, is_shielded) = (bus.chip_time(), self.shielded_at == bus.now);
        std::mem::swap(&mut self.z80, &mut self.r800.parked);
        self.r800.is_running = !self.r800.is_running;
        self.set_speed(bus, self.z80_speed);
        bus.now = bus.speed.cpu_time(time);
        self.shielded_at = if is_shielded { bus.now } else { NEVER };
    }

    /// The registers of the Z80 and of the R800.
    pub(super) fn both(&mut self) -> [&mut Z80; 2] {
        if self.r800.is_running {
            [&mut self.r800.parked, &mut self.z80]
        } else {
            [&mut self.z80, &mut self.r800.parked]
        }
    }

    pub fn visit_r800_state(&mut self, visit: &mut Visitor) {
        let [_, r800] = self.both();
        let mut registers = Registers::of(r800);
        visit(*b"R800", bytemuck::bytes_of_mut(&mut registers));
        registers.put_into(r800);
        visit(*b"R8TM", bytemuck::bytes_of_mut(&mut self.r800.state));
    }
}

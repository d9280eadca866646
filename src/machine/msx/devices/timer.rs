//! The turbo R's system timer: 16 bits at 255,682 Hz.

use super::{Device, Remap, Write};
use crate::cpu::Memory;
use crate::output::Mixer;
use crate::state::Visitor;
use crate::time::Time;

const TICK: Time = 14;
const ROUND: Time = TICK << 16;

pub struct Timer {
    /// Cycles since it was 0, as the frame began.
    cycles: Time,
}

impl Timer {
    pub fn new() -> Self {
        Self { cycles: 0 }
    }

    fn cycles_at(&self, time: Time) -> Time {
        (self.cycles % ROUND + time) % ROUND
    }
}

impl Device for Timer {
    fn ports(&self) -> &'static [u8] {
        &[0xE6, 0xE7]
    }

    fn reads_are_steady(&self) -> bool {
        false
    }

    fn read_port(&mut self, port: u8, time: Time) -> u8 {
        (self.cycles_at(time) / TICK).to_le_bytes()[usize::from(port & 1)]
    }

    /// The count is cleared, and its clock runs on.
    fn write_port(&mut self, write: Write, _: u8, _: u8) -> Remap {
        self.cycles = (self.cycles_at(write.time) % TICK + ROUND - write.time) % ROUND;
        Remap::Nothing
    }

    fn reset(&mut self) {
        *self = Self::new();
    }

    fn end_frame(&mut self, end: Time, _: &mut Mixer) {
        self.cycles = self.cycles_at(end);
    }

    fn visit_state(&mut self, _: &mut Memory, visit: &mut Visitor) {
        visit(*b"TIMR", bytemuck::bytes_of_mut(&mut self.cycles));
    }
}

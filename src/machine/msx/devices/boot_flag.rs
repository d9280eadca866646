//! Port F4h of the MSX2+, by which the BIOS tells a warm start from a cold one. This is the inverted kind.

use super::{Device, Remap, Write};
use crate::cpu::Memory;
use crate::state::Visitor;
use crate::time::Time;

pub struct BootFlag {
    value: u8,
}

impl BootFlag {
    pub fn new() -> Self {
        Self { value: 0xFF }
    }
}

impl Device for BootFlag {
    fn ports(&self) -> &'static [u8] {
        &[0xF4]
    }

    fn read_port(&mut self, _: u8, _: Time) -> u8 {
        self.value | 0x7F
    }

    fn write_port(&mut self, _: Write, _: u8, value: u8) -> Remap {
        self.value = value;
        Remap::Nothing
    }

    fn reset(&mut self) {
        *self = Self::new();
    }

    fn visit_state(&mut self, _: &mut Memory, visit: &mut Visitor) {
        visit(*b"BOOT", std::slice::from_mut(&mut self.value));
    }
}

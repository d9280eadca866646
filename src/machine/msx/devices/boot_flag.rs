//! Port F4h, by which the BIOS tells a warm start from a cold one. Each BIOS needs its own kind.

use super::{Device, Remap, Write};
use crate::cpu::Memory;
use crate::state::Visitor;
use crate::time::Time;

const WARM: u8 = 0x80;
/// Once set, it stays until a reset. By it the turbo R's BIOS knows that the R800 has started too.
const R800_STARTED: u8 = 0x20;

#[derive(Clone, Copy)]
pub enum Kind {
    /// That of C-BIOS's MSX2+.
    Inverted,
    TurboR,
}

pub struct BootFlag {
    kind: Kind,
    value: u8,
}

impl BootFlag {
    pub fn new(kind: Kind) -> Self {
        let value = match kind {
            Kind::Inverted => 0xFF,
            Kind::TurboR => 0,
        };
        Self { kind, value }
    }
}

impl Device for BootFlag {
    fn ports(&self) -> &'static [u8] {
        &[0xF4]
    }

    fn read_port(&mut self, _: u8, _: Time) -> u8 {
        match self.kind {
            Kind::Inverted => self.value | !WARM,
            Kind::TurboR => self.value & (WARM | R800_STARTED),
        }
    }

    fn write_port(&mut self, _: Write, _: u8, value: u8) -> Remap {
        self.value = match self.kind {
            Kind::Inverted => value,
            Kind::TurboR => value | self.value & R800_STARTED,
        };
        Remap::Nothing
    }

    fn reset(&mut self) {
        *self = Self::new(self.kind);
    }

    fn visit_state(&mut self, _: &mut Memory, visit: &mut Visitor) {
        visit(*b"BOOT", std::slice::from_mut(&mut self.value));
    }
}

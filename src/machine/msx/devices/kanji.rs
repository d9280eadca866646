//! The user's Kanji ROM: 4,096 glyphs of 32 bytes for each of two levels.

use std::sync::Arc;

use super::{Device, Remap, Write};
use crate::cpu::Memory;
use crate::machine::msx::firmware::Firmware;
use crate::state::Visitor;
use crate::time::Time;

const LEVEL_SIZE: usize = 0x2_0000;
const BYTE_BITS: u32 = 0x1F;

pub struct Kanji {
    firmware: Arc<Firmware>,
    /// For each level: the glyph's number, and five bits that count its bytes.
    addresses: [u32; 2],
}

impl Kanji {
    pub fn new(firmware: Arc<Firmware>) -> Self {
        Self { firmware, addresses: [0; 2] }
    }
}

fn level_of(port: u8) -> usize {
    usize::from(port >> 1 & 1)
}

impl Device for Kanji {
    fn ports(&self) -> &'static [u8] {
        &[0xD8, 0xD9, 0xDA, 0xDB]
    }

    fn reads_are_steady(&self) -> bool {
        false
    }

    fn read_port(&mut self, port: u8, _: Time) -> u8 {
        if port & 1 == 0 {
            return 0xFF;
        }
        let address = &mut self.addresses[level_of(port)];
        let offset = level_of(port) * LEVEL_SIZE + *address as usize % LEVEL_SIZE;
        *address = *address & !BYTE_BITS | address.wrapping_add(1) & BYTE_BITS;
        self.firmware.kanji.get(offset).copied().unwrap_or(0xFF)
    }

    /// Each port takes six bits of the glyph's number.
    fn write_port(&mut self, _: Write, port: u8, value: u8) -> Remap {
        let shift = if port & 1 == 0 { 5 } else { 11 };
        let address = &mut self.addresses[level_of(port)];
        *address = *address & !(0x3F << shift | BYTE_BITS) | u32::from(value & 0x3F) << shift;
        Remap::Nothing
    }

    fn reset(&mut self) {
        self.addresses = [0; 2];
    }

    fn visit_state(&mut self, _: &mut Memory, visit: &mut Visitor) {
        visit(*b"KANJ", bytemuck::bytes_of_mut(&mut self.addresses));
    }
}

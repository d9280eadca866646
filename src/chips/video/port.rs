//! The CPU's way into video RAM: one address, one buffer, and control bytes that come in pairs.

use bytemuck::{Pod, Zeroable};

use super::Vram;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Port {
    /// Bits 15-14 are the code of the last control word.
    word: u16,
    buffer: u8,
    awaits_second_byte: u8,
}

impl Port {
    pub fn address(self) -> usize {
        usize::from(self.word) % Vram::SIZE
    }

    pub fn code(self) -> u16 {
        self.word >> 14
    }

    pub fn restart_pair(&mut self) {
        self.awaits_second_byte = 0;
    }

    pub fn step(&mut self, by: i16) {
        self.word = self.word & 0xC000 | self.word.wrapping_add_signed(by) & 0x3FFF;
    }

    /// After a second byte, returns the first: the value, if the pair is a register write.
    pub fn write_control(&mut self, byte: u8, vram: &Vram) -> Option<u8> {
        let [low, high] = self.word.to_le_bytes();
        if std::mem::take(&mut self.awaits_second_byte) == 0 {
            self.word = u16::from_le_bytes([byte, high]);
            self.awaits_second_byte = 1;
            return None;
        }
        self.word = u16::from_le_bytes([low, byte]);
        if self.code() == 0 {
            self.read_data(vram);
        }
        Some(low)
    }

    pub fn read_data(&mut self, vram: &Vram) -> u8 {
        let value = self.buffer;
        self.pass_data(vram.byte(self.address()));
        value
    }

    /// Whichever way a byte goes, it stays in the buffer and the address steps. Returns its address.
    pub fn pass_data(&mut self, byte: u8) -> usize {
        let address = self.address();
        self.buffer = byte;
        self.restart_pair();
        self.step(1);
        address
    }
}

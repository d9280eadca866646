//! The machine as MSX-DOS sees it: 64 KiB of RAM, the caller's registers, a clock and a joystick.

use bytemuck::{Pod, Zeroable};

use super::calendar::DateTime;
use super::text::Text;

const PAGE: usize = 0x4000;

pub struct Guest<'a> {
    /// All of the mapper.
    pub ram: &'a mut [u8],
    /// Buffers are in these segments, whatever slots are showing.
    pub segments: [u8; 4],
    /// How many of the last segments the machine keeps for itself.
    pub reserved_segments: usize,
    /// The clock chip's time, if there is one. A change is to be passed on to it.
    pub clock: Option<DateTime>,
    /// The lines of joystick 1. 0 is pressed.
    pub joystick: u8,
}

impl Guest<'_> {
    pub fn segment_count(&self) -> usize {
        self.ram.len() / PAGE
    }

    fn offset(&self, address: u16) -> usize {
        let address = usize::from(address);
        usize::from(self.segments[address / PAGE]) % self.segment_count() * PAGE + address % PAGE
    }

    pub fn byte(&self, address: u16) -> u8 {
        self.ram[self.offset(address)]
    }

    pub fn set_byte(&mut self, address: u16, value: u8) {
        self.ram[self.offset(address)] = value;
    }

    pub fn get<T: Pod>(&self, address: u16) -> T {
        let mut value = T::zeroed();
        for (offset, byte) in (0..).zip(bytemuck::bytes_of_mut(&mut value)) {
            *byte = self.byte(address.wrapping_add(offset));
        }
        value
    }

    pub fn set<T: Pod>(&mut self, address: u16, value: T) {
        self.write(address, bytemuck::bytes_of(&value));
    }

    pub fn write(&mut self, address: u16, bytes: &[u8]) {
        for (offset, &byte) in (0..).zip(bytes) {
            self.set_byte(address.wrapping_add(offset), byte);
        }
    }

    /// Up to `length` bytes, as far as the end of their page.
    pub fn run(&mut self, address: u16, length: usize) -> &mut [u8] {
        let offset = self.offset(address);
        &mut self.ram[offset..][..length.min(PAGE - offset % PAGE)]
    }

    /// One byte more than any text may have, so that a longer one can be told.
    pub fn text(&self, address: u16) -> Text<256> {
        Text::of(&[&self.get::<Text<256>>(address)])
    }

    pub fn write_text(&mut self, address: u16, text: &[u8]) {
        self.write(address, text);
        self.set_byte(address.wrapping_add(text.len() as u16), 0);
    }
}

/// As the kernel pushes them.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Registers {
    pub f: u8,
    pub a: u8,
    pub c: u8,
    pub b: u8,
    pub de: u16,
    pub hl: u16,
    pub ix: u16,
    pub iy: u16,
    pub sp: u16,
}

pub const CARRY: u8 = 0x01;

impl Registers {
    pub fn d(self) -> u8 {
        (self.de >> 8) as u8
    }

    pub fn e(self) -> u8 {
        self.de as u8
    }

    pub fn h(self) -> u8 {
        (self.hl >> 8) as u8
    }

    pub fn l(self) -> u8 {
        self.hl as u8
    }

    /// As `OR A` would: programs branch on the result at once.
    pub fn set_flags_by_a(&mut self) {
        const SIGN: u8 = 0x80;
        const ZERO: u8 = 0x40;
        self.f = self.a & SIGN | if self.a == 0 { ZERO } else { 0 };
    }
}

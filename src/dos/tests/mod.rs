//! Requests made straight to the service, in greater numbers than a Z80 could make them.

mod model;
mod nonsense;

use bytemuck::Zeroable;

use super::guest::Registers;
use super::kernel::{self, Action, request};
use super::{Dos, Guest};
use crate::disk::{Drive, Media, SECTOR};

const PATH: u16 = 0x0100;
const SECOND_PATH: u16 = 0x0200;
const BUFFER: u16 = 0x1000;

/// Xorshift.
struct Random(u64);

impl Random {
    fn new(seed: u64) -> Self {
        Self((seed + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15))
    }

    fn below(&mut self, limit: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 >> 16) as usize % limit
    }

    fn byte(&mut self) -> u8 {
        self.below(256) as u8
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}

/// MSX-DOS with 128 KiB, of which the first 64 are in view.
struct Bench {
    dos: Dos,
    drive: Drive,
    ram: Vec<u8>,
}

impl Bench {
    fn new(media: Media) -> Self {
        Self { dos: Dos::new(b""), drive: Drive::new(media), ram: vec![0; 128 << 10] }
    }

    fn with_blank_disk(kilobytes: usize) -> Self {
        let mut bench = Self::new(Media::from_image(vec![0; kilobytes << 10], String::new()).unwrap());
        bench.drive.format().unwrap();
        bench
    }

    fn guest(ram: &mut [u8]) -> Guest<'_> {
        Guest { ram, segments: [0, 1, 2, 3], reserved_segments: 0, clock: None, joystick: 0xFF }
    }

    fn memory(&mut self) -> Guest<'_> {
        Self::guest(&mut self.ram)
    }

    /// Gives whether the kernel is to return to the caller.
    fn serve(&mut self, request: u8) -> bool {
        self.dos.serve(request, Self::guest(&mut self.ram), &mut self.drive);
        self.memory().byte(kernel::ACTION) == Action::Return as u8
    }

    fn call(&mut self, registers: Registers) -> Registers {
        self.memory().set(kernel::FRAME, registers);
        assert!(self.serve(request::FUNCTION) || (0..100_000).any(|_| self.serve(request::RESUME)));
        self.memory().get(kernel::FRAME)
    }

    fn call_on_paths(&mut self, function: u8, b: u8, path: &str, second_path: &str) -> Registers {
        self.memory().write_text(PATH, path.as_bytes());
        self.memory().write_text(SECOND_PATH, second_path.as_bytes());
        self.call(Registers { c: function, b, de: PATH, hl: SECOND_PATH, ..Registers::zeroed() })
    }

    fn image(&self) -> Vec<[u8; SECTOR]> {
        (0..).map_while(|number| self.drive.read_sector(number).ok().copied()).collect()
    }
}

//! The AMD flash chip of an ASCII16-X cartridge, to which games save. Its commands take no time.
//!
//! The ROM is never changed. What differs from it is kept in the cartridge's RAM, so that it is in
//! states and battery files. `docs/states.md` has the layout.

use bytemuck::{Pod, Zeroable};

use crate::cartridge::CartridgeBlocks;
use crate::cpu::{Block, KIB, Memory};
use crate::state::Visitor;

const PAGE: usize = 8 * KIB;
const PAGES: usize = 8192;
/// The first 64 KiB are erased page by page, and the rest in sectors of so many.
const PAGES_A_SECTOR: usize = 8;

/// The store starts with a bit for each page, 0 once it has been erased.
const DIRECTORY: usize = PAGES / 8;
/// Then comes the page's number for each copy, or `FREE`; then the copies.
const COPIES: usize = 2 * KIB;
const MOST_COPIES: usize = 32;
const FREE: [u8; 2] = [0xFF; 2];
pub const STORE_SIZE: usize = COPIES + MOST_COPIES * PAGE;

/// How far a command has come.
mod step {
    pub const READING: u8 = 0;
    pub const HALF_UNLOCKED: u8 = 1;
    pub const UNLOCKED: u8 = 2;
    pub const PROGRAMMING: u8 = 3;
    pub const ERASING: u8 = 4;
    pub const ERASING_HALF_UNLOCKED: u8 = 5;
    pub const ERASING_UNLOCKED: u8 = 6;
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct State {
    step: u8,
    shows_identity: u8,
}

pub struct Flash {
    state: State,
    pub has_overflowed: bool,
}

impl Flash {
    pub fn new() -> Self {
        Self { state: State::zeroed(), has_overflowed: false }
    }

    /// Returns whether it has to be mapped again.
    pub fn write(&mut self, memory: &mut Memory, blocks: CartridgeBlocks, address: usize, value: u8) -> bool {
        let mut store = Store { memory, blocks };
        let page = address / PAGE % PAGES;
        let step = std::mem::replace(&mut self.state.step, step::READING);
        match (step, address & 0xFFF, value) {
            (step::READING, 0xAAA, 0xAA) => self.state.step = step::HALF_UNLOCKED,
            (step::HALF_UNLOCKED, 0x555, 0x55) => self.state.step = step::UNLOCKED,
            (step::UNLOCKED, 0xAAA, 0xA0) => self.state.step = step::PROGRAMMING,
            (step::UNLOCKED, 0xAAA, 0x80) => self.state.step = step::ERASING,
            (step::ERASING, 0xAAA, 0xAA) => self.state.step = step::ERASING_HALF_UNLOCKED,
            (step::ERASING_HALF_UNLOCKED, 0x555, 0x55) => self.state.step = step::ERASING_UNLOCKED,
            (step::UNLOCKED, 0xAAA, 0x90) => self.state.shows_identity = 1,
            (step::PROGRAMMING, ..) => {
                self.has_overflowed |= store.program(page, address % PAGE, value).is_none()
            }
            (step::ERASING_UNLOCKED, _, 0x30) if page < PAGES_A_SECTOR => store.erase(page, 1),
            (step::ERASING_UNLOCKED, _, 0x30) => store.erase(page - page % PAGES_A_SECTOR, PAGES_A_SECTOR),
            (step::ERASING_UNLOCKED, 0xAAA, 0x10) => store.erase(0, PAGES),
            (_, _, 0xF0) => self.state.shows_identity = 0,
            _ => return false,
        }
        self.state.step == step::READING
    }

    /// The maker and device codes of an S29GL064, while they have been asked for.
    pub fn identity_at(&self, address: u16) -> Option<u8> {
        (self.state.shows_identity != 0).then_some(match address & 0xFE {
            0x00 => 0x01,
            0x02 => 0x7E,
            0x1C => 0x10,
            _ => 0x00,
        })
    }

    pub fn map(&self, memory: &mut Memory, blocks: CartridgeBlocks, address: u16, page: usize) {
        let (block, offset) = Store { memory, blocks }.find(page % PAGES);
        memory.map(address, PAGE, block, offset);
        memory.trap_writes(address, PAGE);
        if self.state.shows_identity != 0 {
            memory.trap_reads(address, PAGE);
        }
    }

    pub fn visit_state(&mut self, visit: &mut Visitor) {
        visit(*b"FLSH", bytemuck::bytes_of_mut(&mut self.state));
    }
}

struct Store<'a> {
    memory: &'a mut Memory,
    blocks: CartridgeBlocks,
}

impl Store<'_> {
    fn bytes(&mut self) -> &mut [u8] {
        self.memory.bytes_mut(self.blocks.ram)
    }

    fn directory(&mut self) -> &mut [[u8; 2]] {
        &mut self.bytes()[DIRECTORY..].as_chunks_mut().0[..MOST_COPIES]
    }

    fn copy_with(&mut self, entry: [u8; 2]) -> Option<usize> {
        self.directory().iter().position(|&other| other == entry)
    }

    /// Where a page's bytes are now. Past the ROM's end the chip is blank.
    fn find(&mut self, page: usize) -> (Block, usize) {
        let is_erased = self.bytes()[page / 8] >> (page % 8) & 1 == 0;
        match self.copy_with(entry_of(page)) {
            Some(copy) => (self.blocks.ram, COPIES + copy * PAGE),
            None if is_erased || page * PAGE >= self.blocks.rom.size() => (Block::BLANK, 0),
            None => (self.blocks.rom, page * PAGE),
        }
    }

    /// Programming can only clear bits. `None` if there is no room for one more page.
    fn program(&mut self, page: usize, offset: usize, value: u8) -> Option<()> {
        let copy = match self.copy_with(entry_of(page)) {
            Some(copy) => copy,
            None => self.make_copy(page)?,
        };
        self.bytes()[COPIES + copy * PAGE + offset] &= value;
        Some(())
    }

    fn make_copy(&mut self, page: usize) -> Option<usize> {
        let copy = self.copy_with(FREE)?;
        let (block, offset) = self.find(page);
        let mut bytes = [0; PAGE];
        bytes.copy_from_slice(&self.memory.bytes(block)[offset..][..PAGE]);
        self.bytes()[COPIES + copy * PAGE..][..PAGE].copy_from_slice(&bytes);
        self.directory()[copy] = entry_of(page);
        Some(copy)
    }

    fn erase(&mut self, first: usize, count: usize) {
        for page in first..first + count {
            self.bytes()[page / 8] &= !(1 << (page % 8));
            if let Some(copy) = self.copy_with(entry_of(page)) {
                self.directory()[copy] = FREE;
            }
        }
    }
}

fn entry_of(page: usize) -> [u8; 2] {
    (page as u16).to_le_bytes()
}

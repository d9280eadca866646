//! All of a machine's memory in one piece, and the page table that shows it to the CPU.

use std::ops::Range;

pub const KIB: usize = 1024;
const PAGE: usize = KIB;
const PAGES: usize = 64;

/// Lies outside the memory, so the bounds check that every access needs also finds the pages
/// where a device has to be asked.
const TRAP: u32 = 1 << 31;

/// What a block holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Area {
    Ram,
    /// With a battery or without.
    CartridgeRam,
    /// For addresses where nothing answers.
    Blank,
    Firmware,
    Rom,
}

/// A device's share of the memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Block {
    area: Area,
    start: usize,
    size: usize,
}

impl Block {
    /// 16 KiB of FFh.
    pub const BLANK: Self = Self { area: Area::Blank, start: 0, size: 16 * KIB };

    pub fn size(self) -> usize {
        self.size
    }

    /// This and the block that was added right after it, as one.
    pub fn joined(self, next: Self) -> Self {
        debug_assert_eq!(self.range().end, next.start);
        Self { size: self.size + next.size, ..self }
    }

    fn range(self) -> Range<usize> {
        self.start..self.start + self.size
    }
}

pub struct Memory {
    /// Never moves once the machine is built: frontends keep pointers into it.
    bytes: Vec<u8>,
    blocks: Vec<Block>,
    /// For each page, what to add to an address to index `bytes`.
    source: [u32; PAGES],
    /// The same, but `TRAP` where a device takes the access.
    read: [u32; PAGES],
    write: [u32; PAGES],
    is_ram: [bool; PAGES],
    /// For each 16 KiB, the clocks that a byte costs the R800 beyond one of RAM.
    pub r800_waits: [u8; 4],
}

impl Memory {
    /// Nothing is mapped yet.
    pub fn new() -> Self {
        Self {
            bytes: vec![0xFF; Block::BLANK.size],
            blocks: vec![Block::BLANK],
            source: [0; PAGES],
            read: [TRAP; PAGES],
            write: [TRAP; PAGES],
            is_ram: [false; PAGES],
            r800_waits: [0; 4],
        }
    }

    /// Adds a block of FFh. Only while the machine is being built.
    pub fn add(&mut self, area: Area, size: usize) -> Block {
        let block = Block { area, start: self.bytes.len(), size };
        self.bytes.resize(block.range().end, 0xFF);
        self.blocks.push(block);
        block
    }

    /// Adds a cartridge's ROM, padded with FFh to whole 16 KiB banks.
    pub fn add_rom(&mut self, rom: &[u8]) -> Block {
        let block = self.add(Area::Rom, rom.len().max(1).next_multiple_of(16 * KIB));
        self.bytes_mut(block)[..rom.len()].copy_from_slice(rom);
        block
    }

    pub fn bytes(&self, block: Block) -> &[u8] {
        &self.bytes[block.range()]
    }

    pub fn bytes_mut(&mut self, block: Block) -> &mut [u8] {
        &mut self.bytes[block.range()]
    }

    /// From the start of one block to an offset in another.
    pub fn copy(&mut self, from: Block, to: Block, offset: usize, length: usize) {
        self.bytes.copy_within(from.start..from.start + length, to.start + offset);
    }

    /// Shows `length` bytes (16 KiB at most) from `offset` in a block, or FFh if they lie past its end.
    /// Writes to anything but RAM are trapped.
    #[inline]
    pub fn map(&mut self, address: u16, length: usize, block: Block, offset: usize) {
        let (block, offset) = if offset + length <= block.size { (block, offset) } else { (Block::BLANK, 0) };
        let is_ram = matches!(block.area, Area::Ram | Area::CartridgeRam);
        let bias = ((block.start + offset) as u32).wrapping_sub(address.into());
        let pages = pages(address, length);
        self.source[pages.clone()].fill(bias);
        self.read[pages.clone()].fill(bias);
        self.write[pages.clone()].fill(if is_ram { bias } else { TRAP });
        self.is_ram[pages].fill(is_ram);
    }

    /// Repeats the bytes `part` of a block through `length` bytes of addresses.
    pub fn mirror(&mut self, address: u16, length: usize, block: Block, part: Range<usize>) {
        for start in (0..length).step_by(part.len()) {
            self.map(address + start as u16, part.len().min(length), block, part.start);
        }
    }

    pub fn unmap(&mut self, address: u16, length: usize) {
        self.map(address, length, Block::BLANK, 0);
    }

    /// Until they are next mapped, sends reads of the pages that hold these addresses to the board.
    pub fn trap_reads(&mut self, address: u16, length: usize) {
        self.read[pages(address, length)].fill(TRAP);
    }

    pub fn trap_writes(&mut self, address: u16, length: usize) {
        self.write[pages(address, length)].fill(TRAP);
    }

    /// `None` on a trapped page.
    #[inline(always)]
    pub fn read(&self, address: u16) -> Option<u8> {
        self.bytes.get(index(&self.read, address)).copied()
    }

    /// `None` on a trapped page, and where the bytes lie in two pages.
    #[inline(always)]
    pub fn read_four(&self, address: u16) -> Option<[u8; 4]> {
        let start = index(&self.read, address);
        let bytes = self.bytes.get(start..start + 4).filter(|_| usize::from(address) % PAGE <= PAGE - 4)?;
        bytes.first_chunk().copied()
    }

    /// Empty on a trapped page.
    pub fn rest_of_page(&self, address: u16) -> &[u8] {
        let start = index(&self.read, address);
        self.bytes.get(start..start + PAGE - usize::from(address) % PAGE).unwrap_or_default()
    }

    /// `None` on a trapped page.
    #[inline(always)]
    pub fn writable(&mut self, address: u16) -> Option<&mut u8> {
        self.bytes.get_mut(index(&self.write, address))
    }

    #[inline(always)]
    pub(super) fn r800_wait(&self, address: u16) -> u32 {
        self.r800_waits[usize::from(address >> 14)].into()
    }

    /// The byte that is mapped at an address, trap or none.
    pub fn peek(&self, address: u16) -> u8 {
        self.bytes[index(&self.source, address)]
    }

    /// Stores a byte if RAM is mapped at the address, trap or none.
    pub fn poke(&mut self, address: u16, value: u8) {
        if self.is_ram[usize::from(address) / PAGE] {
            self.bytes[index(&self.source, address)] = value;
        }
    }

    /// What the byte at an address comes from, and its offset in that block.
    pub fn locate(&self, address: u16) -> (Area, usize) {
        let index = index(&self.source, address);
        let block = self.blocks.iter().rfind(|block| block.start <= index).unwrap_or(&Block::BLANK);
        (block.area, index - block.start)
    }
}

#[inline(always)]
fn index(table: &[u32; PAGES], address: u16) -> usize {
    table[usize::from(address) / PAGE].wrapping_add(address.into()) as usize
}

fn pages(address: u16, length: usize) -> Range<usize> {
    let first = usize::from(address) / PAGE;
    first..first + length.div_ceil(PAGE)
}

//! All of a machine's memory in one block, and the page table that shows it to the CPU.

use std::ops::Range;

pub const KIB: usize = 1024;
const PAGE: usize = KIB;
const PAGES: usize = 64;
pub const BATTERY_SIZE: usize = 32 * KIB;

/// Lies outside the block, so the bounds check that every access needs also finds the pages
/// where a device has to be asked.
const TRAP: u32 = 1 << 31;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Area {
    Ram,
    /// RAM in the cartridge.
    Battery,
    /// 16 KiB of FFh, for addresses where nothing answers.
    Blank,
    Firmware,
    Rom,
}

const AREAS: [Area; 5] = [Area::Ram, Area::Battery, Area::Blank, Area::Firmware, Area::Rom];

pub struct Memory {
    /// Never moves: frontends keep pointers into it.
    bytes: Box<[u8]>,
    bounds: [usize; AREAS.len() + 1],
    /// For each page, what to add to an address to index `bytes`.
    source: [u32; PAGES],
    /// The same, but `TRAP` where a device takes the access.
    read: [u32; PAGES],
    write: [u32; PAGES],
}

impl Memory {
    /// The ROM is padded with FFh to whole 16 KiB banks. Nothing is mapped yet.
    pub fn new(ram_size: usize, firmware_size: usize, rom: &[u8]) -> Self {
        let rom_size = rom.len().max(1).next_multiple_of(16 * KIB);
        let mut bounds = [0, ram_size, BATTERY_SIZE, 16 * KIB, firmware_size, rom_size];
        for index in 1..bounds.len() {
            bounds[index] += bounds[index - 1];
        }
        let mut bytes = vec![0; bounds[AREAS.len()]].into_boxed_slice();
        bytes[ram_size..].fill(0xFF);
        let mut memory =
            Self { bytes, bounds, source: [0; PAGES], read: [TRAP; PAGES], write: [TRAP; PAGES] };
        memory.area_mut(Area::Rom)[..rom.len()].copy_from_slice(rom);
        memory
    }

    fn range(&self, area: Area) -> Range<usize> {
        self.bounds[area as usize]..self.bounds[area as usize + 1]
    }

    pub fn area(&self, area: Area) -> &[u8] {
        &self.bytes[self.range(area)]
    }

    pub fn area_mut(&mut self, area: Area) -> &mut [u8] {
        let range = self.range(area);
        &mut self.bytes[range]
    }

    /// RAM and the cartridge's RAM after it.
    pub fn all_ram_mut(&mut self) -> &mut [u8] {
        let end = self.range(Area::Battery).end;
        &mut self.bytes[..end]
    }

    /// Shows `length` bytes (16 KiB at most) from `offset` in an area, or FFh if they lie past its end.
    /// Writes to anything but RAM are trapped.
    #[inline]
    pub fn map(&mut self, address: u16, length: usize, area: Area, offset: usize) {
        let (area, offset) =
            if offset + length <= self.range(area).len() { (area, offset) } else { (Area::Blank, 0) };
        let bias = ((self.range(area).start + offset) as u32).wrapping_sub(address.into());
        let pages = pages(address, length);
        self.source[pages.clone()].fill(bias);
        self.read[pages.clone()].fill(bias);
        self.write[pages].fill(if matches!(area, Area::Ram | Area::Battery) { bias } else { TRAP });
    }

    /// Repeats the bytes `part` of an area through `length` bytes of addresses.
    pub fn mirror(&mut self, address: u16, length: usize, area: Area, part: Range<usize>) {
        for start in (0..length).step_by(part.len()) {
            self.map(address + start as u16, part.len().min(length), area, part.start);
        }
    }

    pub fn unmap(&mut self, address: u16, length: usize) {
        self.map(address, length, Area::Blank, 0);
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

    /// The byte that is mapped at an address, trap or none.
    pub fn peek(&self, address: u16) -> u8 {
        self.bytes[index(&self.source, address)]
    }

    /// Stores a byte if RAM is mapped at the address, trap or none.
    pub fn poke(&mut self, address: u16, value: u8) {
        let index = index(&self.source, address);
        if index < self.range(Area::Battery).end {
            self.bytes[index] = value;
        }
    }

    /// Where the byte at an address comes from.
    pub fn locate(&self, address: u16) -> (Area, usize) {
        let index = index(&self.source, address);
        let area = AREAS.into_iter().rfind(|&area| self.range(area).start <= index).unwrap_or(Area::Ram);
        (area, index - self.range(area).start)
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

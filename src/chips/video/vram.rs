//! Video RAM that counts its changes, so that what was made from it can be kept until they rise.

use std::ops::Range;

const BLOCK: usize = 64;
const TABLE: usize = 0x800;

/// So many tables of 2 KiB.
pub struct VideoRam<const TABLES: usize> {
    bytes: Box<[[u8; TABLE]; TABLES]>,
    block_changes: [[u32; TABLE / BLOCK]; TABLES],
    table_changes: [u32; TABLES],
}

/// The 16 KiB of the TMS9918 and Sega's chip.
pub type Vram = VideoRam<8>;

impl<const TABLES: usize> VideoRam<TABLES> {
    pub const SIZE: usize = TABLES * TABLE;
    pub const BLOCK: usize = BLOCK;

    pub fn new() -> Self {
        Self {
            bytes: bytemuck::zeroed_box(),
            block_changes: [[0; TABLE / BLOCK]; TABLES],
            table_changes: [0; TABLES],
        }
    }

    #[inline]
    pub fn byte(&self, address: usize) -> u8 {
        self.bytes.as_flattened()[address % Self::SIZE]
    }

    /// The `N` bytes that hold `address` and start at a multiple of `N`.
    #[inline]
    pub fn chunk<const N: usize>(&self, address: usize) -> &[u8; N] {
        &self.bytes.as_flattened().as_chunks().0[address % Self::SIZE / N]
    }

    /// Returns the bits that changed.
    #[inline]
    pub fn write(&mut self, address: usize, value: u8) -> u8 {
        let address = address % Self::SIZE;
        let flipped = std::mem::replace(&mut self.bytes.as_flattened_mut()[address], value) ^ value;
        if flipped != 0 {
            for count in [
                &mut self.block_changes.as_flattened_mut()[address / BLOCK],
                &mut self.table_changes[address / TABLE],
            ] {
                *count = count.wrapping_add(1);
            }
        }
        flipped
    }

    /// A run lies within one table.
    #[inline]
    pub fn fill(&mut self, run: Range<usize>, value: u8) {
        self.count_change(&run);
        self.bytes_mut()[run].fill(value);
    }

    #[inline]
    pub fn copy(&mut self, run: Range<usize>, target: usize) {
        self.count_change(&(target..target + run.len()));
        self.bytes_mut().copy_within(run, target);
    }

    #[inline]
    fn count_change(&mut self, run: &Range<usize>) {
        let blocks = &mut self.block_changes.as_flattened_mut()[run.start / BLOCK..run.end.div_ceil(BLOCK)];
        for count in blocks.iter_mut().chain([&mut self.table_changes[run.start / TABLE]]) {
            *count = count.wrapping_add(u32::from(!run.is_empty()));
        }
    }

    /// How often the 64 bytes around an address have changed.
    pub fn block_changes(&self, address: usize) -> u32 {
        self.block_changes.as_flattened()[address % Self::SIZE / BLOCK]
    }

    /// The same for 2 KiB.
    pub fn table_changes(&self, address: usize) -> u32 {
        self.table_changes[address % Self::SIZE / TABLE]
    }

    /// Changes made through this are not counted: the caller must drop what it has kept.
    pub fn bytes_mut(&mut self) -> &mut [u8] {
        self.bytes.as_flattened_mut()
    }
}

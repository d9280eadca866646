//! Video RAM that counts its changes, so that what was made from it can be kept until they rise.

pub struct Vram {
    bytes: Box<[u8; Self::SIZE]>,
    block_changes: [u32; Self::SIZE / Self::BLOCK],
    table_changes: [u32; Self::SIZE / Self::TABLE],
}

impl Vram {
    pub const SIZE: usize = 0x4000;
    pub const BLOCK: usize = 64;
    const TABLE: usize = 0x800;

    pub fn new() -> Self {
        let bytes = bytemuck::zeroed_box();
        Self {
            bytes,
            block_changes: [0; Self::SIZE / Self::BLOCK],
            table_changes: [0; Self::SIZE / Self::TABLE],
        }
    }

    #[inline]
    pub fn byte(&self, address: usize) -> u8 {
        self.bytes[address % Self::SIZE]
    }

    /// The `N` bytes that hold `address` and start at a multiple of `N`.
    #[inline]
    pub fn chunk<const N: usize>(&self, address: usize) -> &[u8; N] {
        &self.bytes.as_chunks().0[address % Self::SIZE / N]
    }

    /// Returns the bits that changed.
    #[inline]
    pub fn write(&mut self, address: usize, value: u8) -> u8 {
        let address = address % Self::SIZE;
        let flipped = std::mem::replace(&mut self.bytes[address], value) ^ value;
        if flipped != 0 {
            for count in [
                &mut self.block_changes[address / Self::BLOCK],
                &mut self.table_changes[address / Self::TABLE],
            ] {
                *count = count.wrapping_add(1);
            }
        }
        flipped
    }

    /// How often the 64 bytes around an address have changed.
    pub fn block_changes(&self, address: usize) -> u32 {
        self.block_changes[address % Self::SIZE / Self::BLOCK]
    }

    /// The same for 2 KiB.
    pub fn table_changes(&self, address: usize) -> u32 {
        self.table_changes[address % Self::SIZE / Self::TABLE]
    }

    /// Changes made through this are not counted: the caller must drop what it has kept.
    pub fn bytes_mut(&mut self) -> &mut [u8] {
        &mut self.bytes[..]
    }
}

//! From addresses to the cells of the RAM chips. Video RAM is stored by cell.

use crate::chips::video::VideoRam;

pub type Cells = VideoRam<64>;

pub const SECOND_BANK: usize = 0x1_0000;

/// Modes with 256 bytes a line take them from the two banks in turn.
#[inline]
pub fn cell_of(address: usize, is_interleaved: bool) -> usize {
    if is_interleaved { (address >> 1) + SECOND_BANK * (address & 1) } else { address }
}

/// With 16 Kbit chips the 32 KiB that can be reached lie in other cells. They are swapped to the
/// front while that lasts, so that nothing else has to know.
pub fn change_chip_type(cells: &mut [u8], to_64_kbit: bool) {
    let mut swap = |address: usize| cells.swap(address, 1 + 2 * (address & 0x7F) + 4 * (address & 0x7FC0));
    if to_64_kbit {
        (0..0x8000).rev().for_each(&mut swap);
    } else {
        (0..0x8000).for_each(&mut swap);
    }
}

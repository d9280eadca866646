//! Video RAM as the commands see it: a plane of pixels.

use std::ops::Range;

use crate::chips::v9938::cells::{Cells, cell_of};

/// Every bitmap mode has so many cells a line in a bank.
const LINE_CELLS: usize = 128;

/// A rectangle, or more. In an interleaved mode its cells stand for both banks.
#[derive(Clone, Default)]
pub struct Area {
    pub lines: Range<usize>,
    columns: Range<usize>,
}

impl Area {
    #[inline]
    pub fn contains(&self, cell: usize) -> bool {
        self.lines.contains(&cell) && self.columns.contains(&(cell % LINE_CELLS))
    }
}

/// How a mode lays its pixels out.
#[derive(Clone, Copy)]
pub struct Plane {
    /// The binary logarithm of the pixels in a byte.
    pub byte_shift: u8,
    /// That of the bytes in a line.
    line_shift: u8,
    is_interleaved: bool,
    address_mask: usize,
}

impl Plane {
    pub const SCREEN_5: Self = Self::new(1, 7, false);
    pub const SCREEN_6: Self = Self::new(2, 7, false);
    pub const SCREEN_7: Self = Self::new(1, 8, true);
    pub const SCREEN_8: Self = Self::new(0, 8, true);
    /// The V9958 in a mode that is no bitmap.
    pub const OTHER: Self = Self::new(0, 8, false);

    const fn new(byte_shift: u8, line_shift: u8, is_interleaved: bool) -> Self {
        Self { byte_shift, line_shift, is_interleaved, address_mask: Cells::SIZE - 1 }
    }

    pub fn within(self, address_mask: usize) -> Self {
        Self { address_mask, ..self }
    }

    pub fn width(self) -> u16 {
        1 << (self.byte_shift + self.line_shift)
    }

    #[inline(always)]
    pub fn cell(self, x: u16, y: u16) -> usize {
        let address =
            usize::from(y) << self.line_shift | usize::from((x & (self.width() - 1)) >> self.byte_shift);
        cell_of(address & self.address_mask, self.is_interleaved)
    }

    /// All of video RAM, where the cells of a rectangle are not simple to say.
    pub fn area(self, columns: Range<u16>, rows: Range<u16>) -> Area {
        let bank_shift = u8::from(self.is_interleaved);
        let size = Cells::SIZE >> bank_shift;
        let start = (usize::from(rows.start) * LINE_CELLS) & (size - 1);
        let end = start + rows.len() * LINE_CELLS;
        let is_bitmap = 1 << (self.line_shift - bank_shift) == LINE_CELLS;
        if end > size || !is_bitmap || self.address_mask != Cells::SIZE - 1 {
            return Area { lines: 0..Cells::SIZE, columns: 0..LINE_CELLS };
        }
        let column = |x: u16| usize::from(x >> (self.byte_shift + bank_shift));
        let wraps = columns.end > self.width();
        Area {
            lines: start..end,
            columns: if wraps { 0..LINE_CELLS } else { column(columns.start)..column(columns.end) + 1 },
        }
    }

    /// The runs of cells that hold so many bytes from a pixel rightwards: one, or one in each bank.
    /// Runs of equally many bytes pair up. `None` if they wrap round the line's end.
    #[inline]
    pub fn runs(self, (x, y): (u16, u16), bytes: u16) -> Option<[Range<usize>; 2]> {
        let run = |x, length: u16| self.cell(x, y)..self.cell(x, y) + usize::from(length);
        let fits = usize::from(x >> self.byte_shift) + usize::from(bytes) <= 1 << self.line_shift;
        fits.then(|| match self.is_interleaved {
            true => [run(x, bytes.div_ceil(2)), run(x + (1 << self.byte_shift), bytes / 2)],
            false => [run(x, bytes), 0..0],
        })
    }

    /// The bits of a colour that count.
    pub fn colour_mask(self) -> u8 {
        0xFF >> (8 - (8 >> self.byte_shift))
    }

    /// The lowest bit of a pixel in its byte. The left pixel is the highest.
    #[inline(always)]
    fn shift_of(self, x: u16) -> u8 {
        (!x as u8) << (3 - self.byte_shift) & 7
    }

    #[inline(always)]
    pub fn pixel_in(self, byte: u8, x: u16) -> u8 {
        byte >> self.shift_of(x) & self.colour_mask()
    }

    /// Draws a pixel by the logical operation in the low half of a command.
    #[inline(always)]
    pub fn draw(self, cells: &mut Cells, (x, y): (u16, u16), colour: u8, operation: u8) {
        const SKIPS_COLOUR_0: u8 = 8;
        let colour = colour & self.colour_mask();
        if operation & SKIPS_COLOUR_0 != 0 && colour == 0 {
            return;
        }
        let cell = self.cell(x, y);
        let old = cells.byte(cell);
        let mask = self.colour_mask() << self.shift_of(x);
        let source = colour << self.shift_of(x);
        let new = match operation & 7 {
            0 => source,
            1 => old & source,
            2 => old | source,
            3 => old ^ source,
            4 => !source,
            _ => old,
        };
        cells.write(cell, old & !mask | new & mask);
    }
}

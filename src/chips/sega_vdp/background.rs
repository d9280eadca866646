//! Mode 4's tile layer.

use super::tiles::{Name, TILE_BYTES, TILES, TileCache};
use super::{Registers, Revision, State};
use crate::chips::video::Vram;
use crate::output::Line;

const FIRST_LOCKED_COLUMN: usize = 24;

pub fn map_address(register_2: u8, is_tall: bool) -> usize {
    let r2 = usize::from(register_2);
    if is_tall { (r2 & 0x0C) * 0x400 + 0x700 } else { (r2 & 0x0E) * 0x400 }
}

/// One line of the layer, with the scroll values as they were latched.
pub struct Background<'a> {
    vram: &'a Vram,
    registers: &'a Registers,
    revision: Revision,
    is_tall: bool,
    line: usize,
    x_scroll: u8,
    y_scroll: u8,
}

impl<'a> Background<'a> {
    pub fn of(state: &'a State, vram: &'a Vram, revision: Revision, line: u16) -> Self {
        let State { registers, x_scroll, y_scroll, .. } = state;
        Self {
            vram,
            registers,
            revision,
            is_tall: state.is_tall(),
            line: line.into(),
            x_scroll: *x_scroll,
            y_scroll: *y_scroll,
        }
    }

    pub fn x_scroll(&self) -> usize {
        if self.line < 16 && self.registers.locks_top_rows() { 0 } else { self.x_scroll.into() }
    }

    /// The line of the map that a fetch column shows.
    fn map_y(&self, column: usize) -> usize {
        let is_locked = self.registers.locks_right_columns() && (FIRST_LOCKED_COLUMN..32).contains(&column);
        let y = self.line + if is_locked { 0 } else { self.y_scroll.into() };
        if self.is_tall { y % 256 } else { y % 224 }
    }

    pub fn map_height(&self) -> usize {
        if self.is_tall { 256 } else { 224 }
    }

    /// The X and Y of the map that lie under a pixel of the line.
    pub fn place_in_map(&self, x: usize) -> [usize; 2] {
        [(x + 256 - self.x_scroll()) % 256, self.map_y(x.saturating_sub(self.x_scroll() % 8) / 8)]
    }

    /// The address of the 32 names for a line of the map.
    fn names(&self, y: usize) -> usize {
        let r2 = self.registers.0[2];
        let address = map_address(r2, self.is_tall) + y / 8 * 64;
        // The 315-5124 gates address line 10 with this bit, so rows 16 and up repeat the top of
        // the table. The Japanese Ys draws its screen that way.
        if self.revision == Revision::Sega5124 && r2 & 1 == 0 { address & !0x400 } else { address }
    }

    /// How often the names of this line have changed: the scrolled ones, then the locked ones.
    #[inline(always)]
    pub fn name_changes(&self) -> u64 {
        let changes = |column| u64::from(self.vram.block_changes(self.names(self.map_y(column))));
        changes(0) << 32 | if self.registers.locks_right_columns() { changes(FIRST_LOCKED_COLUMN) } else { 0 }
    }

    /// What the 315-5124 ANDs the tile number with, for planes 0 and 1 and for planes 2 and 3.
    fn tile_masks(&self) -> [usize; 2] {
        match self.revision {
            Revision::Sega5124 => {
                [usize::from(self.registers.0[3]) * 2 + 1, usize::from(self.registers.0[4] & 7) * 64 + 0x3F]
            }
            Revision::Sega5246 => [TILES - 1; 2],
        }
    }

    pub fn has_whole_tiles(&self) -> bool {
        self.tile_masks() == [TILES - 1; 2]
    }

    pub fn pixel(&self, name_column: usize, x: usize, y: usize) -> u8 {
        let name = Name(u16::from_le_bytes(*self.vram.chunk(self.names(y) + name_column % 32 * 2)));
        let bit = if name.is_mirrored() { x } else { 7 - x };
        (0..4).fold(name.attributes(), |pixel, plane| {
            let tile = name.tile() & self.tile_masks()[plane / 2];
            pixel | (self.vram.byte(tile * TILE_BYTES + name.row(y) * 4 + plane) >> bit & 1) << plane
        })
    }

    /// The specification of `draw`. The gap that fine scrolling leaves shows entry 0.
    #[inline(never)]
    pub fn draw_plainly(&self, target: &mut Line) {
        let coarse = self.x_scroll() / 8;
        let fine = self.x_scroll() % 8;
        for (x, pixel) in target.visible().iter_mut().enumerate() {
            *pixel =
                x.checked_sub(fine).map_or(0, |x| self.pixel(x / 8 + 32 - coarse, x % 8, self.map_y(x / 8)));
        }
    }

    /// Copies the line out of the cache. Needs `has_whole_tiles`.
    #[inline(never)]
    pub fn draw(&self, tiles: &mut TileCache, target: &mut Line) {
        let coarse = self.x_scroll() / 8;
        let fine = self.x_scroll() % 8;
        target.visible()[..8].fill(0);
        let pixels = &mut target.0[Line::MARGIN + fine..][..256];
        let mut draw_from = |first: usize| {
            let y = self.map_y(first);
            let (left, right) =
                tiles.map_line(self.vram, self.names(y), y).split_at((32 - coarse + first) % 32 * 8);
            let pixels = &mut pixels[first * 8..];
            let (before, after) = pixels.split_at_mut(right.len().min(pixels.len()));
            before.copy_from_slice(&right[..before.len()]);
            after.copy_from_slice(&left[..after.len()]);
        };
        draw_from(0);
        if self.registers.locks_right_columns() {
            draw_from(FIRST_LOCKED_COLUMN);
        }
    }

    /// 40 cells of six pixels, each name shown four times. Scrolling moves the graphics only within
    /// a cell, and a fine scroll of 6 or 7 moves them out of it.
    #[cold]
    pub fn draw_invalid_text(&self, backdrop: u8, target: &mut Line) {
        let pixels = target.visible();
        pixels.fill(backdrop);
        for (column, cell) in pixels[6..].chunks_exact_mut(6).take(40).enumerate() {
            let y = self.line / 8 * 8 + self.map_y(column) % 8;
            for (x, pixel) in cell.iter_mut().skip(self.x_scroll() % 8).enumerate() {
                *pixel = self.pixel(column / 4, x, y);
            }
        }
    }
}

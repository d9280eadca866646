//! Mode 4's tile layer. A pixel is its CRAM entry, plus `PRIORITY`.

use super::{Registers, Revision};
use crate::chips::video::{SPREAD, Vram, eight_of};
use crate::output::Line;

pub const SPRITE_PALETTE: u8 = 0x10;
pub const PRIORITY: u8 = 0x20;
const TILES: usize = 512;
const TILE_BYTES: usize = 32;
const FIRST_LOCKED_COLUMN: usize = 24;

/// Eight pixels, the leftmost in the low byte, from four planes.
#[inline]
pub fn decode_row(planes: [u8; 4]) -> u64 {
    (0..4).fold(0, |pixels, plane| pixels | SPREAD[usize::from(planes[plane])] << plane)
}

/// Tiles are decoded when first drawn, and dropped when they change.
pub struct TileCache {
    rows: Box<[[u64; 8]; TILES]>,
    decoded: [bool; TILES],
    /// Rises when a tile that the background has used changes. Sprite tiles leave it alone.
    pub changes: u32,
}

impl TileCache {
    pub fn new() -> Self {
        Self { rows: bytemuck::zeroed_box(), decoded: [false; TILES], changes: 0 }
    }

    pub fn forget(&mut self) {
        self.decoded.fill(false);
    }

    pub fn note_change(&mut self, address: usize) {
        let was_used = std::mem::take(&mut self.decoded[address / TILE_BYTES % TILES]);
        self.changes = self.changes.wrapping_add(was_used.into());
    }

    #[inline]
    fn row(&mut self, vram: &Vram, tile: usize, row: usize) -> u64 {
        if !self.decoded[tile] {
            self.decode(vram, tile);
        }
        self.rows[tile][row]
    }

    #[cold]
    fn decode(&mut self, vram: &Vram, tile: usize) {
        self.decoded[tile] = true;
        self.rows[tile] = std::array::from_fn(|row| decode_row(*vram.chunk(tile * TILE_BYTES + row * 4)));
    }
}

/// `---pcvhn nnnnnnnn`
#[derive(Clone, Copy)]
struct Name(u16);

impl Name {
    fn tile(self) -> usize {
        usize::from(self.0) % TILES
    }

    fn is_mirrored(self) -> bool {
        self.0 & 0x200 != 0
    }

    fn row(self, y: usize) -> usize {
        (if self.0 & 0x400 != 0 { !y } else { y }) % 8
    }

    /// `SPRITE_PALETTE` and `PRIORITY`.
    fn attributes(self) -> u8 {
        (self.0 >> 7) as u8 & (SPRITE_PALETTE | PRIORITY)
    }
}

/// One line of the layer, with the scroll values as they were latched.
pub struct Background<'a> {
    pub vram: &'a Vram,
    pub registers: &'a Registers,
    pub revision: Revision,
    pub is_tall: bool,
    pub line: usize,
    pub x_scroll: u8,
    pub y_scroll: u8,
}

impl Background<'_> {
    pub fn x_scroll(&self) -> usize {
        if self.line < 16 && self.registers.locks_top_rows() { 0 } else { self.x_scroll.into() }
    }

    /// The line of the map that a fetch column shows.
    fn map_y(&self, column: usize) -> usize {
        let is_locked = self.registers.locks_right_columns() && (FIRST_LOCKED_COLUMN..32).contains(&column);
        let y = self.line + if is_locked { 0 } else { self.y_scroll.into() };
        if self.is_tall { y % 256 } else { y % 224 }
    }

    /// The address of the 32 names for a line of the map.
    fn names(&self, y: usize) -> usize {
        let r2 = usize::from(self.registers.0[2]);
        let table = if self.is_tall { (r2 & 0x0C) * 0x400 + 0x700 } else { (r2 & 0x0E) * 0x400 };
        let address = table + y / 8 * 64;
        // The 315-5124 gates address line 10 with this bit, so rows 16 and up repeat the top of
        // the table. The Japanese Ys draws its screen that way.
        if self.revision == Revision::Sega5124 && r2 & 1 == 0 { address & !0x400 } else { address }
    }

    /// How often the names of this line have changed: the scrolled ones, then the locked ones.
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

    fn pixel(&self, name_column: usize, x: usize, y: usize) -> u8 {
        let name = Name(u16::from_le_bytes(*self.vram.chunk(self.names(y) + name_column % 32 * 2)));
        let bit = if name.is_mirrored() { x } else { 7 - x };
        (0..4).fold(name.attributes(), |pixel, plane| {
            let tile = name.tile() & self.tile_masks()[plane / 2];
            pixel | (self.vram.byte(tile * TILE_BYTES + name.row(y) * 4 + plane) >> bit & 1) << plane
        })
    }

    /// The specification of `draw`. The gap that fine scrolling leaves shows entry 0.
    pub fn draw_plainly(&self, target: &mut Line) {
        let (coarse, fine) = (self.x_scroll() / 8, self.x_scroll() % 8);
        for (x, pixel) in target.visible().iter_mut().enumerate() {
            *pixel =
                x.checked_sub(fine).map_or(0, |x| self.pixel(x / 8 + 32 - coarse, x % 8, self.map_y(x / 8)));
        }
    }

    /// Eight pixels at a time. Needs `has_whole_tiles`.
    pub fn draw(&self, tiles: &mut TileCache, target: &mut Line) {
        let (coarse, fine) = (self.x_scroll() / 8, self.x_scroll() % 8);
        target.visible()[..8].fill(0);
        let cells = &mut target.0[Line::MARGIN + fine..].as_chunks_mut::<8>().0[..32];
        for columns in [0..FIRST_LOCKED_COLUMN, FIRST_LOCKED_COLUMN..32] {
            let y = self.map_y(columns.start);
            let names = self.vram.chunk::<64>(self.names(y)).as_chunks().0;
            for column in columns {
                let name = Name(u16::from_le_bytes(names[column.wrapping_sub(coarse) % 32]));
                let pixels = tiles.row(self.vram, name.tile(), name.row(y)) | eight_of(name.attributes());
                cells[column] = if name.is_mirrored() { pixels.to_be_bytes() } else { pixels.to_le_bytes() };
            }
        }
    }

    /// 40 cells of six pixels, each name shown four times. Scrolling moves the graphics only within
    /// a cell, and a fine scroll of 6 or 7 moves them out of it.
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

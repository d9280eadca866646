//! Mode 4's tile layer. A pixel is its CRAM entry, plus `PRIORITY`.

use super::{Registers, Revision, State};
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

/// All of VRAM as rows of pixels, kept in step with every write.
pub struct TileCache {
    rows: Box<[u64; TILES * 8]>,
    /// False after VRAM has changed behind its back.
    is_valid: bool,
    in_background: [bool; TILES],
    /// Rises when a tile that the background has used changes. Sprite tiles leave it alone.
    pub changes: u32,
}

impl TileCache {
    pub fn new() -> Self {
        Self { rows: bytemuck::zeroed_box(), is_valid: false, in_background: [false; TILES], changes: 0 }
    }

    pub fn forget(&mut self) {
        self.is_valid = false;
    }

    /// `flipped` has the bits of the byte that changed.
    #[inline]
    pub fn note_change(&mut self, address: usize, flipped: u8) {
        self.rows[address / 4 % (TILES * 8)] ^= SPREAD[usize::from(flipped)] << (address % 4);
        let was_used = std::mem::take(&mut self.in_background[address / TILE_BYTES % TILES]);
        self.changes = self.changes.wrapping_add(was_used.into());
    }

    #[cold]
    fn decode_all(&mut self, vram: &Vram) {
        for (row, &planes) in self.rows.iter_mut().zip(vram.chunk::<{ Vram::SIZE }>(0).as_chunks().0) {
            *row = decode_row(planes);
        }
        self.is_valid = true;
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

    const fn row(self, y: usize) -> usize {
        (if self.0 & 0x400 != 0 { !y } else { y }) % 8
    }

    /// `SPRITE_PALETTE` and `PRIORITY`.
    const fn attributes(self) -> u8 {
        (self.0 >> 7) as u8 & (SPRITE_PALETTE | PRIORITY)
    }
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

    fn pixel(&self, name_column: usize, x: usize, y: usize) -> u8 {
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
        let (coarse, fine) = (self.x_scroll() / 8, self.x_scroll() % 8);
        for (x, pixel) in target.visible().iter_mut().enumerate() {
            *pixel =
                x.checked_sub(fine).map_or(0, |x| self.pixel(x / 8 + 32 - coarse, x % 8, self.map_y(x / 8)));
        }
    }

    /// Eight pixels at a time. Needs `has_whole_tiles`.
    #[inline(never)]
    pub fn draw(&self, tiles: &mut TileCache, target: &mut Line) {
        if !tiles.is_valid {
            tiles.decode_all(self.vram);
        }
        let (coarse, fine) = (self.x_scroll() / 8, self.x_scroll() % 8);
        target.visible()[..8].fill(0);
        let cells = &mut target.0[Line::MARGIN + fine..].as_chunks_mut::<8>().0[..32];
        let mut draw_from = |first: usize| {
            let y = self.map_y(first);
            // Twice over, so that the scrolled row is one slice.
            let names = [*self.vram.chunk::<64>(self.names(y)); 2];
            let names = &names.as_flattened().as_chunks().0[32 - coarse + first..];
            draw_cells(names, y % 8, &tiles.rows, &mut tiles.in_background, &mut cells[first..]);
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

#[inline(always)]
fn draw_cells(
    names: &[[u8; 2]],
    y: usize,
    rows: &[u64; TILES * 8],
    used: &mut [bool; TILES],
    cells: &mut [[u8; 8]],
) {
    /// By a name's high byte: its attributes in eight pixels, and what to XOR the row with.
    static LOOKS: [(u64, usize); 256] = {
        let mut looks = [(0, 0); 256];
        let mut high = 0;
        while high < 256 {
            let name = Name((high as u16) << 8);
            looks[high] = (eight_of(name.attributes()), name.row(0));
            high += 1;
        }
        looks
    };
    for (cell, &bytes) in cells.iter_mut().zip(names) {
        let (name, (attributes, flip)) = (Name(u16::from_le_bytes(bytes)), LOOKS[usize::from(bytes[1])]);
        let pixels = rows[(name.tile() * 8 + (y ^ flip)) % (TILES * 8)] | attributes;
        *cell = if name.is_mirrored() { pixels.to_be_bytes() } else { pixels.to_le_bytes() };
        used[name.tile()] = true;
    }
}

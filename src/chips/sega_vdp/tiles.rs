//! Mode 4's tiles, and what is kept of them as pixels. A pixel is its CRAM entry, plus `PRIORITY`.

use bytemuck::Zeroable;

use crate::chips::video::{SPREAD, Vram, eight_of};

pub const SPRITE_PALETTE: u8 = 0x10;
pub const PRIORITY: u8 = 0x20;
pub const TILES: usize = 512;
pub const TILE_BYTES: usize = 32;
const MAP_ROWS: usize = 32;

/// Eight pixels, the leftmost in the low byte, from four planes.
#[inline]
pub fn decode_row(planes: [u8; 4]) -> u64 {
    (0..4).fold(0, |pixels, plane| pixels | SPREAD[usize::from(planes[plane])] << plane)
}

/// `---pcvhn nnnnnnnn`
#[derive(Clone, Copy)]
pub struct Name(pub u16);

impl Name {
    pub fn tile(self) -> usize {
        usize::from(self.0) % TILES
    }

    pub fn is_mirrored(self) -> bool {
        self.0 & 0x200 != 0
    }

    pub fn row(self, y: usize) -> usize {
        (if self.0 & 0x400 != 0 { !y } else { y }) % 8
    }

    /// `SPRITE_PALETTE` and `PRIORITY`.
    pub fn attributes(self) -> u8 {
        (self.0 >> 7) as u8 & (SPRITE_PALETTE | PRIORITY)
    }
}

/// One row of the map, unscrolled.
#[derive(Zeroable)]
struct Strip {
    lines: [[[u8; 8]; 32]; 8],
    names: [u8; 64],
    /// `TileCache::changes` when it was made, plus 1. 0 if it never was.
    made_at: u64,
}

pub struct TileCache {
    /// All of VRAM as rows of pixels, kept in step with every write.
    rows: Box<[[u64; 8]; TILES]>,
    strips: Box<[Strip; MAP_ROWS]>,
    /// False after VRAM has changed behind its back.
    is_valid: bool,
    in_background: [bool; TILES],
    /// Rises when a tile that the background has used changes. Sprite tiles leave it alone.
    pub changes: u32,
}

impl TileCache {
    pub fn new() -> Self {
        let rows = bytemuck::zeroed_box();
        let strips = bytemuck::zeroed_box();
        Self { rows, strips, is_valid: false, in_background: [false; TILES], changes: 0 }
    }

    pub fn forget(&mut self) {
        self.is_valid = false;
    }

    /// `flipped` has the bits of the byte that changed.
    #[inline]
    pub fn note_change(&mut self, address: usize, flipped: u8) {
        let tile = address / TILE_BYTES % TILES;
        self.rows[tile][address / 4 % 8] ^= SPREAD[usize::from(flipped)] << (address % 4);
        let was_used = std::mem::take(&mut self.in_background[tile]);
        self.changes = self.changes.wrapping_add(was_used.into());
    }

    /// Line `y` of the map, whose names are at `address`.
    #[inline]
    pub fn map_line(&mut self, vram: &Vram, address: usize, y: usize) -> &[u8] {
        if !self.is_valid {
            self.decode_all(vram);
        }
        let number = y / 8 % MAP_ROWS;
        let names = vram.chunk(address);
        if self.strips[number].made_at != u64::from(self.changes) + 1 || self.strips[number].names != *names {
            self.update_strip(number, names);
        }
        self.strips[number].lines[y % 8].as_flattened()
    }

    #[cold]
    fn decode_all(&mut self, vram: &Vram) {
        let planes = vram.chunk::<{ Vram::SIZE }>(0).as_chunks().0;
        for (row, &planes) in self.rows.as_flattened_mut().iter_mut().zip(planes) {
            *row = decode_row(planes);
        }
        for strip in self.strips.iter_mut() {
            strip.made_at = 0;
        }
        self.is_valid = true;
    }

    /// While the tiles stay the same, only the cells with new names are drawn.
    #[inline(never)]
    fn update_strip(&mut self, number: usize, names: &[u8; 64]) {
        let strip = &mut self.strips[number];
        let now = u64::from(self.changes) + 1;
        let is_stale = std::mem::replace(&mut strip.made_at, now) != now;
        let old = std::mem::replace(&mut strip.names, *names);
        for (column, (&new, &old)) in names.as_chunks().0.iter().zip(old.as_chunks().0).enumerate() {
            if !is_stale && new == old {
                continue;
            }
            let name = Name(u16::from_le_bytes(new));
            self.in_background[name.tile()] = true;
            for (y, &row) in self.rows[name.tile()].iter().enumerate() {
                let pixels = row | eight_of(name.attributes());
                strip.lines[name.row(y)][column] =
                    if name.is_mirrored() { pixels.to_be_bytes() } else { pixels.to_le_bytes() };
            }
        }
    }
}

//! The TMS9918's display modes and sprites, for both chips. Entry 0 stands for the backdrop.

use super::{
    FRAME_FLAG, OVERFLOW_FLAG, SPREAD, SPRITE_NUMBER, Sprite, SpriteIndex, SpriteRow, SpriteTable,
    TERMINATOR, Vram, eight_of,
};
use crate::output::{Line, Rgb};

/// From the data sheet's voltages.
pub const TMS9918_COLOURS: [Rgb; 16] = [
    0x000000, 0x000000, 0x21C842, 0x5EDC78, 0x5455ED, 0x7D76FC, 0xD4524D, 0x42EBF5, //
    0xFC5554, 0xFF7978, 0xD4C154, 0xE6CE80, 0x21B03B, 0xC95BBA, 0xCCCCCC, 0xFFFFFF,
];

const SPRITES_A_LINE: usize = 4;
const TEXT_MARGIN: usize = 6;

/// Registers 0 to 7 and the RAM that they point into.
#[derive(Clone, Copy)]
pub struct TmsModes<'a> {
    pub registers: [u8; 8],
    pub vram: &'a Vram,
    /// On a TMS99xx, register 3 also masks the pattern address.
    pub colour_mask_hits_patterns: bool,
    /// Sega's chip can move all sprites 8 pixels left.
    pub sprite_shift: i16,
}

impl TmsModes<'_> {
    fn register(&self, number: usize) -> usize {
        self.registers[number].into()
    }

    fn has_three_banks(&self) -> bool {
        self.registers[0] & 0x02 != 0
    }

    fn is_text(&self) -> bool {
        self.registers[1] & 0x10 != 0
    }

    fn is_multicolour(&self) -> bool {
        self.registers[1] & 0x08 != 0
    }

    pub fn has_sprites(&self) -> bool {
        !self.is_text()
    }

    fn names(&self, line: usize) -> usize {
        (self.register(2) & 0x0F) * 0x400 + line / 8 * if self.is_text() { 40 } else { 32 }
    }

    /// The 2 KiB of patterns that a line uses.
    fn patterns(&self, line: usize) -> usize {
        let bank = if self.has_three_banks() { 4 | (line / 64) } else { 7 };
        (self.register(4) & bank) * 0x800
    }

    /// The same for Graphic 2's colours; in Graphic 1, its 32 bytes.
    fn colours(&self, line: usize) -> usize {
        let table = self.register(3) * 0x40;
        if self.has_three_banks() { table & ((4 | (line / 64)) * 0x800) } else { table }
    }

    /// What Graphic 2 ANDs a name with, to find its colours.
    fn colour_mask(&self) -> usize {
        (self.register(3) * 8 + 7) % 256
    }

    /// All that the background of a line depends on.
    #[inline(always)]
    pub fn background_key(&self, line: usize) -> [u64; 3] {
        let vram = self.vram;
        let names = self.names(line);
        let colours = self.colours(line);
        let colour_changes =
            if self.has_three_banks() { vram.table_changes(colours) } else { vram.block_changes(colours) };
        [
            u64::from_le_bytes(self.registers),
            u64::from(vram.block_changes(names)) << 32 | u64::from(vram.block_changes(names + 39)),
            u64::from(vram.table_changes(self.patterns(line))) << 32 | u64::from(colour_changes),
        ]
    }

    #[inline(never)]
    pub fn draw_background(&self, line: usize, target: &mut Line) {
        let patterns: &[u8; 0x800] = self.vram.chunk(self.patterns(line));
        if self.is_text() {
            return self.draw_text(line, patterns, target);
        }
        let names: &[u8; 32] = self.vram.chunk(self.names(line));
        let cells = names.iter().map(|&name| usize::from(name)).zip(target.visible().as_chunks_mut::<8>().0);
        let row = line % 8;
        if self.is_multicolour() {
            for (name, cell) in cells {
                *cell = two_colours(0xF0, patterns[name * 8 + line / 4 % 8]);
            }
        } else if self.has_three_banks() {
            let colours: &[u8; 0x800] = self.vram.chunk(self.colours(line));
            let colour_mask = self.colour_mask();
            let pattern_mask = if self.colour_mask_hits_patterns { colour_mask } else { 0xFF };
            for (name, cell) in cells {
                *cell = two_colours(
                    patterns[(name & pattern_mask) * 8 + row],
                    colours[(name & colour_mask) * 8 + row],
                );
            }
        } else {
            let colours: &[u8; 32] = self.vram.chunk(self.colours(line));
            for (name, cell) in cells {
                *cell = two_colours(patterns[name * 8 + row], colours[name / 8]);
            }
        }
    }

    /// With the multicolour bit as well, every cell is a bar.
    fn draw_text(&self, line: usize, patterns: &[u8; 0x800], target: &mut Line) {
        let pixels = target.visible();
        pixels.fill(0);
        for (column, cell) in pixels[TEXT_MARGIN..].chunks_exact_mut(6).take(40).enumerate() {
            let name = usize::from(self.vram.byte(self.names(line) + column));
            let pattern = if self.is_multicolour() { 0xF0 } else { patterns[name * 8 + line % 8] };
            cell.copy_from_slice(&two_colours(pattern, self.registers[7] & 0xF0)[..6]);
        }
    }

    pub fn name(&self) -> &'static str {
        match self {
            _ if self.is_text() => "Text mode",
            _ if self.is_multicolour() => "Multicolour mode",
            _ if self.has_three_banks() => "Graphic 2",
            _ => "Graphic 1",
        }
    }

    /// With three banks, each third of the screen has its own 256.
    pub fn tile_count(&self) -> usize {
        if self.has_three_banks() { 768 } else { 256 }
    }

    /// What one of a tile's eight bytes shows, wherever the tile is put.
    pub fn tile_row(&self, tile: usize, row: usize) -> Vec<u8> {
        let (line, name) = (tile / 256 * 64, tile % 256);
        let pattern = self.vram.byte(self.patterns(line) + name * 8 + row);
        let colours = |offset: usize| self.vram.byte(self.colours(line) + offset);
        match self {
            _ if self.is_text() => two_colours(pattern, self.registers[7] & 0xF0)[..6].into(),
            _ if self.is_multicolour() => two_colours(0xF0, pattern).into(),
            _ if self.has_three_banks() => {
                two_colours(pattern, colours((name & self.colour_mask()) * 8 + row)).into()
            }
            _ => two_colours(pattern, colours(name / 8)).into(),
        }
    }

    fn has_big_sprites(&self) -> bool {
        self.registers[1] & 0x02 != 0
    }

    fn zoom(&self) -> u8 {
        self.registers[1] & 0x01
    }

    pub fn sprite_table(&self) -> SpriteTable {
        let height = if self.has_big_sprites() { 16 } else { 8 } << self.zoom();
        SpriteTable {
            address: (self.register(5) & 0x7F) * 0x80,
            sprites: 32,
            stride: 4,
            height,
            terminator: Some(TERMINATOR),
        }
    }

    pub fn sprite_patterns(&self) -> usize {
        (self.register(6) & 7) * 0x800
    }

    pub fn fetch_sprite(&self, number: usize, line: u8) -> Sprite {
        let table = self.sprite_table();
        let [_, x, name, colour] = *self.vram.chunk(table.address + 4 * number);
        let name = usize::from(if self.has_big_sprites() { name & 0xFC } else { name });
        let row = (table.line_within(self.vram, number, line) >> self.zoom()) % 16;
        let address = self.sprite_patterns() + name * 8 + row;
        let right = if self.has_big_sprites() { self.vram.byte(address + 16) } else { 0 };
        let early_clock = if colour & 0x80 != 0 { 32 } else { 0 };
        Sprite {
            pixels: u32::from_be_bytes([self.vram.byte(address), right, 0, 0]),
            x: i16::from(x) - early_clock - self.sprite_shift,
            colour: colour & 0x0F,
            doubled: self.zoom(),
        }
    }

    /// Fetches a line's sprites, and returns the status that the scan leaves.
    #[inline]
    pub fn scan_sprites(&self, index: &SpriteIndex, line: u8, status: u8, row: &mut SpriteRow) -> u8 {
        row.fill(index.on_line(line), SPRITES_A_LINE, |number| self.fetch_sprite(number, line));
        status_after_scan(index, row.dropped, status)
    }

    #[inline(never)]
    pub fn draw_sprites(&self, line: u8, row: &SpriteRow, with_dropped: bool, target: &mut Line) {
        if with_dropped {
            for number in row.dropped_from_back() {
                draw_sprite(self.fetch_sprite(number, line), target);
            }
        }
        for &sprite in row.kept().iter().rev() {
            draw_sprite(sprite, target);
        }
    }
}

pub fn status_after_scan(index: &SpriteIndex, dropped: u64, status: u8) -> u8 {
    if status & OVERFLOW_FLAG != 0 {
        status
    } else if dropped != 0 && status & FRAME_FLAG == 0 {
        status & !SPRITE_NUMBER | OVERFLOW_FLAG | dropped.trailing_zeros() as u8
    } else {
        status & !SPRITE_NUMBER | index.listed().min(SPRITE_NUMBER)
    }
}

/// A sprite of colour 0 collides like any other.
pub fn opaque_pixels(sprite: Sprite) -> u32 {
    sprite.widen(sprite.pixels)
}

/// The high half of `colours` goes where the pattern has a bit set.
pub fn two_colours(pattern: u8, colours: u8) -> [u8; 8] {
    let ink = colours >> 4;
    let paper = colours & 0x0F;
    (eight_of(paper) ^ (SPREAD[usize::from(pattern)] * u64::from(ink ^ paper))).to_le_bytes()
}

fn draw_sprite(sprite: Sprite, target: &mut Line) {
    let Ok(start) = usize::try_from(sprite.x + Line::MARGIN as i16) else { return };
    if sprite.colour == 0 {
        return;
    }
    for (pattern, cell) in
        opaque_pixels(sprite).to_be_bytes().into_iter().zip(target.0[start..].as_chunks_mut::<8>().0)
    {
        let set = SPREAD[usize::from(pattern)];
        *cell = (u64::from_le_bytes(*cell) & !(set * 0xFF) | (set * u64::from(sprite.colour))).to_le_bytes();
    }
}

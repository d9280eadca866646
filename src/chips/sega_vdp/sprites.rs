//! Mode 4's sprites.

use super::tiles::{PRIORITY, SPRITE_PALETTE, decode_row};
use super::{Registers, Revision, State};
use crate::chips::video::{Sprite, SpriteRow, SpriteTable, TERMINATOR, Vram, eight_of};
use crate::output::Line;

const SPRITES_A_LINE: usize = 8;

pub struct Sprites<'a> {
    vram: &'a Vram,
    registers: &'a Registers,
    /// Registers 1 and 5 as they were a line ago, when the scan began.
    scanned_with: [u8; 2],
    revision: Revision,
    is_tall: bool,
}

impl<'a> Sprites<'a> {
    pub fn of(state: &'a State, vram: &'a Vram, revision: Revision) -> Self {
        Self {
            vram,
            registers: &state.registers,
            scanned_with: state.scanned_with,
            revision,
            is_tall: state.is_tall(),
        }
    }

    fn zoom(&self) -> u8 {
        self.scanned_with[0] & 0x01
    }

    fn are_two_tiles(&self) -> bool {
        self.scanned_with[0] & 0x02 != 0
    }

    pub fn table(&self) -> SpriteTable {
        SpriteTable {
            address: usize::from(self.scanned_with[1] & 0x7E) * 0x80,
            sprites: 64,
            stride: 1,
            height: if self.are_two_tiles() { 16 } else { 8 } << self.zoom(),
            terminator: (!self.is_tall).then_some(TERMINATOR),
        }
    }

    /// On the 315-5124 the low bit of register 5 gates an address line.
    #[inline]
    pub fn x_and_tile(&self, number: usize) -> [u8; 2] {
        let offset = match self.revision {
            Revision::Sega5124 => usize::from(self.scanned_with[1] & 1) * 0x80,
            Revision::Sega5246 => 0x80,
        };
        *self.vram.chunk(self.table().address + offset + 2 * number)
    }

    #[inline]
    pub fn fetch(&self, number: usize, line: u8, doubled: bool) -> Sprite {
        let table = self.table();
        let r6 = usize::from(self.registers.0[6]);
        // On the 315-5124 the low bits of register 6 gate address lines.
        let tile_mask = match self.revision {
            Revision::Sega5124 => (r6 & 3) << 6 | 0x3F,
            Revision::Sega5246 => 0xFF,
        };
        let [x, tile] = self.x_and_tile(number);
        let tile = usize::from(tile & !u8::from(self.are_two_tiles())) & tile_mask;
        let row = (table.line_within(self.vram, number, line) >> self.zoom()) % 16;
        Sprite {
            pixels: u32::from_le_bytes(*self.vram.chunk((r6 & 4) * 0x800 + tile * 32 + row * 4)),
            x: i16::from(x) - self.registers.sprite_shift(),
            colour: 0,
            doubled: doubled.into(),
        }
    }

    #[inline]
    pub fn fetch_row(&self, on_line: u64, line: u8, row: &mut SpriteRow) {
        // Of N sprites, the 315-5124 widens only the first N − 4.
        let widened = match (self.zoom(), self.revision) {
            (0, _) => 0,
            (_, Revision::Sega5124) => on_line.count_ones().min(SPRITES_A_LINE as u32).saturating_sub(4),
            (_, Revision::Sega5246) => SPRITES_A_LINE as u32,
        };
        let is_widened =
            |number: usize| widened > 0 && (on_line & ((1 << number) - 1)).count_ones() < widened;
        row.fill(on_line, SPRITES_A_LINE, |number| self.fetch(number, line, is_widened(number)));
    }

    pub fn draw(&self, line: u8, row: &SpriteRow, with_dropped: bool, plainly: bool, target: &mut Line) {
        let mut draw = |sprite: Sprite| {
            if plainly || sprite.doubled != 0 {
                draw_sprite_plainly(sprite, target)
            } else {
                draw_sprite(sprite, target)
            }
        };
        if with_dropped {
            for number in row.dropped_from_back() {
                draw(self.fetch(number, line, self.zoom() != 0));
            }
        }
        for &sprite in row.kept().iter().rev() {
            draw(sprite);
        }
    }
}

pub fn opaque_pixels(sprite: Sprite) -> u32 {
    let halves = sprite.pixels | sprite.pixels << 16;
    sprite.widen((halves | halves << 8) & 0xFF00_0000)
}

fn start(sprite: Sprite) -> usize {
    (sprite.x + Line::MARGIN as i16).max(0) as usize
}

/// The specification of `draw_sprite`. Only a priority tile's colours 1 to 15 cover a sprite.
fn draw_sprite_plainly(sprite: Sprite, target: &mut Line) {
    let colours = decode_row(sprite.pixels.to_le_bytes()).to_le_bytes();
    for (x, pixel) in target.0[start(sprite)..].iter_mut().take(8 << sprite.doubled).enumerate() {
        let colour = colours[x >> sprite.doubled];
        let is_covered = *pixel & PRIORITY != 0 && *pixel & 0x0F != 0;
        if colour != 0 && !is_covered {
            *pixel = SPRITE_PALETTE | colour;
        }
    }
}

/// Eight pixels at once: adding 0Fh to a colour carries into bit 4 unless the colour is 0.
fn draw_sprite(sprite: Sprite, target: &mut Line) {
    let Some(cell) = target.0[start(sprite)..].first_chunk_mut() else { return };
    let under = u64::from_le_bytes(*cell);
    let colours = decode_row(sprite.pixels.to_le_bytes());
    let covered = ((under & eight_of(0x0F)) + eight_of(0x0F)) & (under >> 1);
    let shown = (((colours + eight_of(0x0F)) & !covered & eight_of(0x10)) >> 4) * 0xFF;
    *cell = (under & !shown | (colours | eight_of(SPRITE_PALETTE)) & shown).to_le_bytes();
}

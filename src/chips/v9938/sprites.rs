//! Both sprite modes: fetching a line's sprites, their collisions, and painting them.

use std::ops::Range;

use super::cells::{Cells, cell_of};
use super::colours::PLAIN;
use super::registers::{Mode, Registers};
use crate::chips::video::tms_modes::opaque_pixels;
use crate::chips::video::{Sprite, SpriteTable, TERMINATOR};
use crate::output::{Palette, Rgb};

/// Bits of a colour byte. Mode 1 has only the first.
const EARLY_CLOCK: u8 = 0x80;
const COMBINES: u8 = 0x40;
const NEVER_COLLIDES: u8 = 0x20;

const MODE_2_TERMINATOR: u8 = 0xD8;
const MODE_2_ATTRIBUTES: usize = 0x200;

/// What the registers say of the sprites.
#[derive(Clone, Copy)]
pub struct Sprites<'a> {
    pub registers: &'a Registers,
    pub mode: Mode,
    pub cells: &'a Cells,
}

impl Sprites<'_> {
    fn is_mode_2(&self) -> bool {
        !self.mode.is_of_tms9918()
    }

    pub fn most_on_a_line(&self) -> usize {
        if self.is_mode_2() { 8 } else { 4 }
    }

    fn cell(&self, address: usize) -> usize {
        cell_of(address & self.registers.address_mask(), self.mode.is_interleaved())
    }

    fn attributes(&self) -> usize {
        let table = self.registers.sprite_attributes();
        if self.is_mode_2() { table.address(MODE_2_ATTRIBUTES, 10) } else { table.address(0, 7) }
    }

    pub fn table(&self) -> SpriteTable {
        SpriteTable {
            address: self.cell(self.attributes()),
            sprites: 32,
            stride: if self.mode.is_interleaved() { 2 } else { 4 },
            height: if self.registers.has_big_sprites() { 16 } else { 8 } << self.registers.sprite_zoom(),
            terminator: Some(if self.is_mode_2() { MODE_2_TERMINATOR } else { TERMINATOR }),
        }
    }

    /// Where its two tables lie. In an interleaved mode the cells stand for both banks.
    pub fn cells(&self) -> [Range<usize>; 2] {
        let shift = u8::from(self.mode.is_interleaved());
        let around = |address: usize, length: usize| {
            let start = self.cell(address - address % length);
            start..start + (length >> shift)
        };
        [around(self.attributes(), 0x400), around(self.registers.sprite_patterns().address(0, 11), 0x800)]
    }

    /// `y` is the scrolled line.
    #[inline(always)]
    pub fn fetch(&self, number: usize, y: u8) -> Sprite {
        let registers = self.registers;
        let read = |address| self.cells.byte(self.cell(address));
        let attributes = self.attributes() + 4 * number;
        let row =
            usize::from(y.wrapping_sub(read(attributes)).wrapping_sub(1) >> registers.sprite_zoom()) % 16;
        let colour = if self.is_mode_2() {
            read(registers.sprite_attributes().address(16 * number + row, 10))
        } else {
            read(attributes + 3) & (EARLY_CLOCK | 0x0F)
        };
        let is_big = registers.has_big_sprites();
        let name = usize::from(read(attributes + 2) & if is_big { 0xFC } else { 0xFF });
        let pattern = registers.sprite_patterns().address(8 * name + row, 11);
        let right = if is_big { read(pattern + 16) } else { 0 };
        Sprite {
            pixels: u32::from_be_bytes([read(pattern), right, 0, 0]),
            x: i16::from(read(attributes + 1)) - if colour & EARLY_CLOCK != 0 { 32 } else { 0 },
            colour,
            doubled: registers.sprite_zoom(),
        }
    }

    fn has_colour(&self, sprite: Sprite) -> bool {
        sprite.colour & 0x0F != 0 || self.registers.colour_0_is_opaque()
    }

    /// The leftmost X where two of a line's sprites meet.
    pub fn first_collision(&self, sprites: &[Sprite]) -> Option<u16> {
        let collides = |sprite: &&Sprite| {
            sprite.pixels != 0
                && sprite.colour & (COMBINES | NEVER_COLLIDES) == 0
                && self.has_colour(**sprite)
        };
        let mut first = 256;
        for (index, &front) in sprites.iter().enumerate().filter(|(_, sprite)| collides(sprite)) {
            let is_near = |back: &&Sprite| back.x.abs_diff(front.x) < 32;
            for &back in sprites[index + 1..].iter().filter(is_near).filter(collides) {
                let met = visible_pixels(front) & pixels_seen_from(front, back);
                if met != 0 {
                    first = first.min(front.x + met.leading_zeros() as i16);
                }
            }
        }
        (first < 256).then_some(first as u16)
    }

    /// Paints a line's sprites, which are in order from front to back, over its 256 or 512 pixels.
    pub fn paint(&self, sprites: &[Sprite], palette: &Palette, pixels: &mut [Rgb]) {
        let combines = |sprite: &&Sprite| sprite.colour & COMBINES != 0;
        // One that has no sprite to combine with is not seen.
        let sprites = &sprites[sprites.iter().take_while(combines).count()..];
        for (index, &sprite) in
            sprites.iter().enumerate().rev().filter(|&(_, &sprite)| self.has_colour(sprite))
        {
            let partners = &sprites[index + 1..];
            let partners = &partners[..partners.iter().take_while(combines).count()];
            let mut left = visible_pixels(sprite);
            // One pass for each mix of colours that the sprite has with its partners.
            while left != 0 {
                let first = 1 << left.ilog2();
                let mut alike = left;
                let mut colour = sprite.colour;
                for &partner in partners {
                    let theirs = pixels_seen_from(sprite, partner);
                    if theirs & first != 0 {
                        colour |= partner.colour;
                        alike &= theirs;
                    } else {
                        alike &= !theirs;
                    }
                }
                self.paint_pixels(sprite.x, alike, colour & 0x0F, palette, pixels);
                left &= !alike;
            }
        }
    }

    /// All of `bits` are on the screen.
    #[inline]
    fn paint_pixels(&self, x: i16, mut bits: u32, colour: u8, palette: &Palette, pixels: &mut [Rgb]) {
        let entries = if self.mode == Mode::Screen6 { [colour >> 2, colour & 3] } else { [colour; 2] };
        let pair = entries.map(|entry| palette.get(PLAIN + entry));
        while bits != 0 {
            let at = (x + 31 - bits.trailing_zeros() as i16) as usize;
            bits &= bits - 1;
            if self.mode.is_wide() {
                pixels[2 * at..][..2].copy_from_slice(&pair);
            } else {
                pixels[at] = pair[0];
            }
        }
    }
}

/// From bit 31 down, without those beyond the edges.
fn visible_pixels(sprite: Sprite) -> u32 {
    let from = |x: i16| u32::MAX.checked_shr((x - sprite.x).max(0) as u32).unwrap_or(0);
    opaque_pixels(sprite) & from(0) & !from(256)
}

/// The pixels of `other`, with bit 31 where `sprite` starts.
fn pixels_seen_from(sprite: Sprite, other: Sprite) -> u32 {
    let distance = u32::from(other.x.abs_diff(sprite.x));
    let pixels = opaque_pixels(other);
    if other.x >= sprite.x { pixels.checked_shr(distance) } else { pixels.checked_shl(distance) }.unwrap_or(0)
}

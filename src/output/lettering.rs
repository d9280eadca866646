//! Text over a picture, in an MSX BIOS's font: 256 glyphs of eight bytes, six pixels wide.

use super::{Rgb, Scale};

pub const GLYPH_WIDTH: usize = 6;
pub const LINE_HEIGHT: usize = 11;

/// Places and sizes are in dots and lines, whatever the scale.
pub struct Canvas<'a> {
    pub pixels: &'a mut [Rgb],
    pub width: usize,
    pub scale: Scale,
    pub font: &'a [u8],
}

impl Canvas<'_> {
    pub fn height(&self) -> usize {
        self.pixels.len() / (self.width * self.scale.across * self.scale.down)
    }

    /// Fills a rectangle with `face`, and centres ASCII text near its top.
    pub fn plate(
        &mut self,
        (x, y): (usize, usize),
        size: (usize, usize),
        text: &str,
        (face, ink): (Rgb, Rgb),
    ) {
        let text_x = (size.0 + 1).saturating_sub(text.len() * GLYPH_WIDTH) / 2;
        let scale = self.scale;
        let rows = self.pixels.chunks_exact_mut(self.width * scale.across);
        for (line, row) in rows.skip(y * scale.down).take(size.1 * scale.down).enumerate() {
            for (column, pixel) in row[x * scale.across..][..size.0 * scale.across].iter_mut().enumerate() {
                let across = (column / scale.across).wrapping_sub(text_x);
                let down = (line / scale.down).wrapping_sub(3);
                let letter = text.as_bytes().get(across / GLYPH_WIDTH).filter(|_| down < 8);
                let is_ink = letter.is_some_and(|&letter| {
                    self.font[usize::from(letter) * 8 + down] << (across % GLYPH_WIDTH) & 0x80 != 0
                });
                *pixel = if is_ink { ink } else { face };
            }
        }
    }

    /// Writes ASCII text across the top, broken at spaces where it has them.
    pub fn caption(&mut self, mut text: &str) {
        const COLOURS: (Rgb, Rgb) = (0x101018, 0xFFD040);
        let columns = self.width / GLYPH_WIDTH - 1;
        let mut y = 0;
        while !text.is_empty() {
            let end = text.get(..=columns).map_or(text.len(), |start| start.rfind(' ').unwrap_or(columns));
            // The next line covers the margin below this one.
            self.plate((0, y), (self.width, LINE_HEIGHT + 3), &text[..end], COLOURS);
            text = text[end..].trim_start();
            y += LINE_HEIGHT;
        }
    }
}

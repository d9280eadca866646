//! The bitmap modes. The loops go over whole lines of plain bytes, so that they become vector code.

use super::background::Background;
use super::cells::{Cells, SECOND_BANK};
use super::colours::{Colours, FINE_LEVELS, ODD};
use super::registers::Mode;
use crate::output::{Channel, Rgb, paint, paint_channels};

impl Background {
    /// The 256 bytes of a line that lies in both banks.
    fn interleaved(&self, cells: &Cells) -> [u8; 256] {
        let even = self.scrolled::<128>(cells, 0);
        let odd = self.scrolled::<128>(cells, SECOND_BANK);
        let mut pairs = [0u16; 128];
        for ((pair, even), odd) in pairs.iter_mut().zip(&even).zip(&odd) {
            *pair = u16::from_le_bytes([*even, *odd]);
        }
        bytemuck::cast(pairs)
    }

    /// The palette entries of SCREEN 5, 6 or 7.
    pub fn draw_bitmap(&self, cells: &Cells, entries: &mut [u8]) {
        match self.mode {
            Mode::Screen5 => split_halves(&self.scrolled::<128>(cells, 0), entries),
            Mode::Screen6 => {
                for (four, byte) in entries.as_chunks_mut().0.iter_mut().zip(self.scrolled::<128>(cells, 0)) {
                    let byte = u32::from(byte);
                    let spread = (byte >> 6 | byte << 4 | byte << 14 | byte << 24) & 0x0303_0303;
                    *four = (spread | u32::from_le_bytes([0, ODD, 0, ODD])).to_le_bytes();
                }
            }
            _ => split_halves(&self.interleaved(cells), entries),
        }
    }

    pub fn paint_screen_8(&self, cells: &Cells, colours: &Colours, pixels: &mut [Rgb; 256]) {
        let bytes = &self.interleaved(cells);
        let [blue, green, red] = &colours.screen_8;
        paint_channels(
            [(blue, 0), (green, 3), (red, 2)].map(|(levels, shift)| Channel { bytes, shift, levels }),
            pixels,
        );
    }

    pub fn paint_yjk(&self, cells: &Cells, colours: &Colours, pixels: &mut [Rgb; 256]) {
        let bytes = self.interleaved(cells);
        // Four pixels share J and K, which have six bits in the low three of two bytes each.
        let shared = |shift: u32| -> [i8; 256] {
            let mut fours: [u32; 64] = bytemuck::cast(bytes);
            for four in &mut fours {
                let bits = *four >> shift & 7 | *four >> (shift + 5) & 0x38;
                *four = (((bits ^ 32).wrapping_sub(32)) & 0xFF) * 0x0101_0101;
            }
            bytemuck::cast(fours)
        };
        let (k, j) = (shared(0), shared(16));
        let [mut blue, mut green, mut red] = [[0; 256]; 3];
        for x in 0..256 {
            let (y, j, k) = (i16::from(bytes[x] >> 3), i16::from(j[x]), i16::from(k[x]));
            red[x] = (y + j).clamp(0, 31) as u8;
            green[x] = (y + k).clamp(0, 31) as u8;
            blue[x] = ((5 * y - 2 * j - k + 2) >> 2).clamp(0, 31) as u8;
        }
        paint_channels(
            [&blue, &green, &red].map(|bytes| Channel { bytes, shift: 0, levels: &FINE_LEVELS }),
            pixels,
        );

        if self.mode == Mode::Screen11 {
            let mut from_palette = [0; 256];
            paint(&bytes.map(|byte| byte >> 4), &colours.palette, &mut from_palette);
            for ((pixel, &other), &byte) in pixels.iter_mut().zip(&from_palette).zip(&bytes) {
                *pixel = if byte & 8 != 0 { other } else { *pixel };
            }
        }
    }
}

/// The left pixel is in the high half.
fn split_halves(bytes: &[u8], entries: &mut [u8]) {
    for (pair, &byte) in entries.as_chunks_mut().0.iter_mut().zip(bytes) {
        let byte = u16::from(byte);
        *pair = ((byte >> 4 | byte << 8) & 0x0F0F).to_le_bytes();
    }
}

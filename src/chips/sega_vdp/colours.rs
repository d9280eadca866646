//! From colour RAM to the colours on the screen.

use super::registers::Mode;
use super::{Revision, SegaVdp};
use crate::chips::video::tms_modes::TMS9918_COLOURS;
use crate::output::Rgb;

/// The fixed `--BBGGRR` values that stand in for the TMS9918's colours.
const TMS_MODE_COLOURS: [u8; 16] =
    [0x00, 0x00, 0x08, 0x0C, 0x10, 0x30, 0x01, 0x3C, 0x02, 0x03, 0x05, 0x0F, 0x04, 0x33, 0x15, 0x3F];

/// Without sync a TV loses the colour, then the picture. The manual gives no time; this is a choice.
const FADE_FRAMES: u32 = 120;

fn rgb(revision: Revision, colour: u8) -> Rgb {
    let [red, green, blue] = [0, 2, 4].map(|shift| (colour >> shift & 3) * 85);
    let blue = if revision == Revision::Sega5124 && blue == 85 { 103 } else { blue };
    u32::from_be_bytes([0, red, green, blue])
}

impl SegaVdp {
    /// What a palette entry stands for. In the TMS9918's modes entry 0 is the backdrop.
    pub(super) fn true_colour(&self, entry: u8) -> Rgb {
        if self.mode == Mode::Tms {
            let number = usize::from(if entry.is_multiple_of(16) {
                self.state.registers.backdrop()
            } else {
                entry % 16
            });
            if self.look.tms9918_colours {
                TMS9918_COLOURS[number]
            } else {
                rgb(self.revision, TMS_MODE_COLOURS[number])
            }
        } else {
            rgb(self.revision, self.state.cram[usize::from(entry % 32)])
        }
    }

    /// What a TV shows of it.
    fn colour(&self, entry: u8) -> Rgb {
        let colour = self.true_colour(entry);
        if !self.state.registers.no_sync() {
            return colour;
        }
        let [_, red, green, blue] = colour.to_be_bytes().map(u32::from);
        let grey = (77 * red + 150 * green + 29 * blue) / 256;
        grey * FADE_FRAMES.saturating_sub(self.state.frames_without_sync.into()) / FADE_FRAMES * 0x010101
    }

    pub(super) fn update_colour(&mut self, entry: u8) {
        self.palette.set(entry, self.colour(entry));
    }

    pub(super) fn update_palette(&mut self) {
        for entry in 0..32 {
            self.update_colour(entry);
        }
    }

    pub(super) fn backdrop_entry(&self) -> u8 {
        if self.mode == Mode::Tms { 0 } else { 16 + self.state.registers.backdrop() }
    }

    pub(super) fn backdrop(&self) -> Rgb {
        self.palette.get(self.backdrop_entry())
    }
}

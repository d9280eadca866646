//! From the palette and the registers to the colours of a line.

use super::Version;
use super::registers::{Mode, Registers};
use crate::output::{Palette, Rgb};

/// As written to the port: red and blue, then green.
pub type Entry = [u8; 2];

const fn entries(colours: [u16; 16]) -> [Entry; 16] {
    let mut entries = [[0; 2]; 16];
    let mut index = 0;
    while index < 16 {
        let [red, green_and_blue] = colours[index].to_be_bytes();
        entries[index] = [red << 4 | green_and_blue & 7, green_and_blue >> 4];
        index += 1;
    }
    entries
}

pub const AT_RESET: [Entry; 16] = entries([
    0x000, 0x000, 0x161, 0x373, 0x117, 0x237, 0x511, 0x267, 0x711, 0x733, 0x661, 0x664, 0x141, 0x625, 0x555,
    0x777,
]);
const SCREEN_8_SPRITES: [Entry; 16] = entries([
    0x000, 0x002, 0x300, 0x302, 0x030, 0x032, 0x330, 0x332, 0x742, 0x007, 0x700, 0x707, 0x070, 0x077, 0x770,
    0x777,
]);

/// The V9958's 32 levels, in even steps.
pub static FINE_LEVELS: [u8; 32] = {
    let mut levels = [0; 32];
    let mut level = 0;
    while level < 32 {
        levels[level] = ((level * 255 + 15) / 31) as u8;
        level += 1;
    }
    levels
};

/// Entries from here on are the palette as it is, whatever the backdrop: for sprites and blinking text.
pub const PLAIN: u8 = 16;
/// In SCREEN 6 the odd pixels have entries of their own from here on, as they have their own backdrop.
pub const ODD: u8 = 4;

pub struct Colours {
    levels: [u8; 8],
    pub palette: Palette,
    /// For even and odd pixels.
    pub border: [Rgb; 2],
    /// The levels for bits 4-0, 7-3 and 6-2 of a byte of SCREEN 8: blue, green and red.
    pub screen_8: [[u8; 32]; 3],
}

impl Colours {
    pub fn new(version: Version) -> Self {
        let levels = match version {
            Version::V9938 => [0, 36, 73, 109, 146, 182, 219, 255],
            Version::V9958 => [0, 4, 9, 13, 18, 22, 27, 31].map(|level| FINE_LEVELS[level]),
        };
        let screen_8 = [
            std::array::from_fn(|bits| levels[[0, 2, 4, 7][bits & 3]]),
            std::array::from_fn(|bits| levels[bits >> 2]),
            std::array::from_fn(|bits| levels[bits & 7]),
        ];
        Self { levels, palette: Palette::default(), border: [0; 2], screen_8 }
    }

    fn rgb(&self, [red_and_blue, green]: Entry) -> Rgb {
        let level = |bits: u8| self.levels[usize::from(bits & 7)];
        Rgb::from_be_bytes([0, level(red_and_blue >> 4), level(green), level(red_and_blue)])
    }

    pub fn follow(&mut self, entries: &[Entry; 16], registers: &Registers, mode: Mode) {
        let plain =
            if mode == Mode::Screen8 { &SCREEN_8_SPRITES } else { entries }.map(|entry| self.rgb(entry));
        let backdrop = registers.get(7);
        self.border = match mode {
            Mode::Screen6 => [plain[backdrop >> 2 & 3], plain[backdrop & 3]],
            Mode::Screen8 => {
                let [blue, green, red] = &self.screen_8;
                [Rgb::from_be_bytes([0, red[backdrop >> 2 & 31], green[backdrop >> 3], blue[backdrop & 31]]);
                    2]
            }
            _ => [plain[backdrop & 15]; 2],
        };
        let colour_0 = if registers.colour_0_is_opaque() { [plain[0]; 2] } else { self.border };
        let mut background = plain;
        background[0] = colour_0[0];
        if mode == Mode::Screen6 {
            background.copy_within(..4, ODD.into());
            background[usize::from(ODD)] = colour_0[1];
        }
        for (entry, colour) in (0..).zip(background.into_iter().chain(plain)) {
            self.palette.set(entry, colour);
        }
    }
}

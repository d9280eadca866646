//! The control registers by name, and the screen modes that they select.

use bytemuck::{Pod, Zeroable};

use super::Version;
use crate::time::Region;

/// The bits that R0 to R27 have. The last three are the V9958's.
const WIDTHS: [u8; 28] = [
    0x7E, 0x7F, 0x7F, 0xFF, 0x3F, 0xFF, 0x3F, 0xFF, 0xFB, 0xBF, 0x07, 0x03, 0xFF, 0xFF, //
    0x07, 0x0F, 0x0F, 0xBF, 0xFF, 0xFF, 0xFF, 0x3F, 0x3F, 0xFF, 0x00, 0x7F, 0x3F, 0x07,
];
const FIRST_OF_V9958: usize = 25;

pub const ADDRESS_BANK: usize = 14;
pub const STATUS_NUMBER: usize = 15;
pub const PALETTE_NUMBER: usize = 16;
pub const INDIRECT_NUMBER: usize = 17;

/// As BASIC numbers them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Text40,
    Text80,
    Screen1,
    Screen2,
    Screen3,
    Screen4,
    Screen5,
    Screen6,
    Screen7,
    Screen8,
    /// SCREEN 10 and 11: YJK, with pixels of the palette among them.
    Screen11,
    Screen12,
    Invalid,
}

impl Mode {
    pub fn is_text(self) -> bool {
        matches!(self, Self::Text40 | Self::Text80)
    }

    pub fn is_bitmap(self) -> bool {
        matches!(self, Self::Screen5 | Self::Screen6) || self.is_interleaved()
    }

    pub fn is_interleaved(self) -> bool {
        matches!(self, Self::Screen7 | Self::Screen8) || self.is_yjk()
    }

    pub fn is_yjk(self) -> bool {
        matches!(self, Self::Screen11 | Self::Screen12)
    }

    pub fn is_wide(self) -> bool {
        matches!(self, Self::Text80 | Self::Screen6 | Self::Screen7)
    }

    pub fn is_of_tms9918(self) -> bool {
        matches!(self, Self::Text40 | Self::Screen1 | Self::Screen2 | Self::Screen3)
    }

    pub fn has_sprites(self) -> bool {
        !self.is_text() && self != Self::Invalid
    }

    /// Dots by which the picture comes later.
    pub fn delay(self) -> usize {
        if self.is_yjk() { 4 } else { 0 }
    }
}

/// What the chip takes from its registers only once a line.
#[derive(Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Latched {
    /// From bit 6 down: YAE, YJK, M5 to M1.
    pub mode_bits: u8,
    display_on: u8,
    sprites_off: u8,
    adjust: u8,
}

impl Latched {
    pub fn mode(self) -> Mode {
        match (self.mode_bits & 0x1F, self.mode_bits >> 5) {
            (0b00001, _) => Mode::Text40,
            (0b01001, _) => Mode::Text80,
            (0b00000, _) => Mode::Screen1,
            (0b00100, _) => Mode::Screen2,
            (0b00010, _) => Mode::Screen3,
            (0b01000, _) => Mode::Screen4,
            (0b01100, _) => Mode::Screen5,
            (0b10000, _) => Mode::Screen6,
            (0b10100 | 0b11100, 0b11) => Mode::Screen11,
            (0b10100 | 0b11100, 0b01) => Mode::Screen12,
            (0b10100, _) => Mode::Screen7,
            (0b11100, _) => Mode::Screen8,
            _ => Mode::Invalid,
        }
    }

    /// M4 or M5, which the TMS9918 lacks.
    pub fn has_new_mode_bit(self) -> bool {
        self.mode_bits & 0b11000 != 0
    }

    /// SCREEN 7, with YJK or without.
    pub fn has_two_pixels_a_byte_of_512(self) -> bool {
        self.mode_bits & 0x1F == 0b10100
    }

    pub fn display_on(self) -> bool {
        self.display_on != 0
    }

    pub fn sprites_on(self) -> bool {
        self.sprites_off == 0
    }

    /// Dots to the right.
    pub fn adjust(self) -> i32 {
        adjustment(self.adjust)
    }
}

/// 1 to 7 move the picture left or up, and 15 down to 8 the other way.
fn adjustment(half: u8) -> i32 {
    i32::from(half & 15 ^ 7) - 7
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub struct Registers(pub [u8; 32]);

impl Registers {
    pub fn width(number: usize, version: Version) -> u8 {
        let exists = number < FIRST_OF_V9958 || version == Version::V9958;
        WIDTHS.get(number).copied().filter(|_| exists).unwrap_or(0)
    }

    fn has(&self, number: usize, bit: u8) -> bool {
        self.0[number] & 1 << bit != 0
    }

    pub fn get(&self, number: usize) -> usize {
        self.0[number].into()
    }

    pub fn to_latch(self) -> Latched {
        let [r0, r1, ..] = self.0;
        Latched {
            mode_bits: (self.0[25] & 0x18) << 2 | (r0 & 0x0E) << 1 | (r1 & 0x08) >> 2 | (r1 & 0x10) >> 4,
            display_on: self.has(1, 6).into(),
            sprites_off: self.has(8, 1).into(),
            adjust: self.0[18] & 15,
        }
    }

    pub fn line_interrupt_on(&self) -> bool {
        self.has(0, 4)
    }

    pub fn frame_interrupt_on(&self) -> bool {
        self.has(1, 5)
    }

    pub fn blink_counts_lines(&self) -> bool {
        self.has(1, 2)
    }

    pub fn has_big_sprites(&self) -> bool {
        self.has(1, 1)
    }

    pub fn sprite_zoom(&self) -> u8 {
        self.0[1] & 1
    }

    /// TP: colour 0 is the palette's, and not the backdrop.
    pub fn colour_0_is_opaque(&self) -> bool {
        self.has(8, 5)
    }

    pub fn has_64_kbit_chips(&self) -> bool {
        self.has(8, 3)
    }

    pub fn height(&self) -> u16 {
        if self.has(9, 7) { 212 } else { 192 }
    }

    pub fn is_interlaced(&self) -> bool {
        self.has(9, 3)
    }

    pub fn alternates_pages(&self) -> bool {
        self.has(9, 2)
    }

    pub fn region(&self) -> Region {
        if self.has(9, 1) { Region::Pal } else { Region::Ntsc }
    }

    /// In frames: how long blinking is on, or off.
    pub fn blink_time(&self, is_on: bool) -> u8 {
        10 * if is_on { self.0[13] >> 4 } else { self.0[13] & 15 }
    }

    /// Lines down.
    pub fn vertical_adjust(&self) -> i32 {
        adjustment(self.0[18] >> 4)
    }

    /// Counted from the top of the picture.
    pub fn interrupt_line(&self) -> u16 {
        self.0[19].wrapping_sub(self.vertical_scroll()).into()
    }

    pub fn vertical_scroll(&self) -> u8 {
        self.0[23]
    }

    pub fn has_commands_in_all_modes(&self) -> bool {
        self.has(25, 6)
    }

    pub fn masks_left_column(&self) -> bool {
        self.has(25, 1)
    }

    pub fn scrolls_over_two_pages(&self) -> bool {
        self.has(25, 0)
    }

    /// In cells of eight dots, to the left.
    pub fn coarse_scroll(&self) -> usize {
        self.get(26)
    }

    /// In dots, to the right.
    pub fn fine_scroll(&self) -> usize {
        self.get(27)
    }

    pub fn names(&self) -> Table {
        Table::at(self.get(2), 10)
    }

    pub fn colours(&self) -> Table {
        Table::at(self.get(10) << 8 | self.get(3), 6)
    }

    pub fn patterns(&self) -> Table {
        Table::at(self.get(4), 11)
    }

    pub fn sprite_attributes(&self) -> Table {
        Table::at(self.get(11) << 8 | self.get(5), 7)
    }

    pub fn sprite_patterns(&self) -> Table {
        Table::at(self.get(6), 11)
    }

    /// With 16 Kbit chips only 32 KiB can be reached.
    pub fn address_mask(&self) -> usize {
        if self.has_64_kbit_chips() { 0x1_FFFF } else { 0x7FFF }
    }
}

/// A table's register, with ones below it.
#[derive(Clone, Copy)]
pub struct Table(usize);

impl Table {
    fn at(register: usize, shift: u32) -> Self {
        Self(register << shift | !(!0 << shift))
    }

    /// Where the two overlap, a 0 in the register masks the index.
    pub fn address(self, index: usize, index_bits: u32) -> usize {
        self.0 & (index | !0 << index_bits)
    }
}

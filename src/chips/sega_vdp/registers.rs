//! The eleven registers, with a name for each field.

use bytemuck::{Pod, Zeroable};

use super::Revision;
use crate::chips::video::Vram;
use crate::chips::video::tms_modes::TmsModes;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// One of the TMS9918's.
    Tms,
    Four,
    /// Mode 4's fetches at text timing.
    InvalidText,
}

/// Numbers 11 to 15 take writes and mean nothing.
#[derive(Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub struct Registers(pub [u8; 16]);

impl Registers {
    pub const POWER_ON: Self = Self([0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xFF, 0, 0, 0, 0, 0]);
    pub const AFTER_SEGA_BIOS: Self =
        Self([0x36, 0x80, 0xFF, 0xFF, 0xFF, 0xFF, 0xFB, 0, 0, 0, 0xFF, 0, 0, 0, 0, 0]);

    fn bit(&self, register: usize, bit: u8) -> bool {
        self.0[register] >> bit & 1 != 0
    }

    pub fn first_eight(&self) -> [u8; 8] {
        std::array::from_fn(|number| self.0[number])
    }

    pub fn for_sprite_scan(&self) -> [u8; 2] {
        [self.0[1], self.0[5]]
    }

    /// M4, M3, M2, M1.
    fn mode_bits(&self) -> [bool; 4] {
        [self.bit(0, 2), self.bit(1, 3), self.bit(0, 1), self.bit(1, 4)]
    }

    pub fn mode(&self, revision: Revision) -> Mode {
        match self.mode_bits() {
            [false, ..] => Mode::Tms,
            [true, _, m2, true] if !m2 || revision == Revision::Sega5124 => Mode::InvalidText,
            _ => Mode::Four,
        }
    }

    pub fn height(&self, revision: Revision) -> u16 {
        match (revision, self.mode_bits()) {
            (Revision::Sega5246, [true, false, true, true]) => 224,
            (Revision::Sega5246, [true, true, true, false]) => 240,
            _ => 192,
        }
    }

    pub fn tms_modes<'a>(&self, vram: &'a Vram) -> TmsModes<'a> {
        TmsModes {
            registers: self.first_eight(),
            vram,
            colour_mask_hits_patterns: false,
            sprite_shift: self.sprite_shift(),
        }
    }

    pub fn locks_right_columns(&self) -> bool {
        self.bit(0, 7)
    }

    pub fn locks_top_rows(&self) -> bool {
        self.bit(0, 6)
    }

    pub fn blanks_left_column(&self) -> bool {
        self.bit(0, 5)
    }

    pub fn line_interrupt_enabled(&self) -> bool {
        self.bit(0, 4)
    }

    pub fn sprite_shift(&self) -> i16 {
        if self.bit(0, 3) { 8 } else { 0 }
    }

    pub fn no_sync(&self) -> bool {
        self.bit(0, 0)
    }

    pub fn display_enabled(&self) -> bool {
        self.bit(1, 6)
    }

    pub fn frame_interrupt_enabled(&self) -> bool {
        self.bit(1, 5)
    }

    pub fn backdrop(&self) -> u8 {
        self.0[7] & 0x0F
    }

    pub fn x_scroll(&self) -> u8 {
        self.0[8]
    }

    pub fn y_scroll(&self) -> u8 {
        self.0[9]
    }

    pub fn line_counter_reload(&self) -> u8 {
        self.0[10]
    }
}

//! The 3-D glasses' shutters. A program that uses them swaps eye and picture in every frame.

use bytemuck::{Pod, Zeroable};

/// Writes there reach RAM too.
pub const ADDRESSES: std::ops::RangeInclusive<u16> = 0xFFF8..=0xFFFB;

/// So many swaps in a row are no accident.
const SWAPS_THAT_TELL: u8 = 3;
/// A game that falls behind keeps one eye for a few frames.
const LONGEST_LAG: u8 = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Eye {
    Left,
    Right,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Glasses {
    is_left_open: u8,
    was_left_open: u8,
    swaps: u8,
    frames_without_swap: u8,
}

impl Glasses {
    pub fn write(&mut self, value: u8) {
        self.is_left_open = value & 1;
    }

    pub fn end_frame(&mut self) {
        if self.is_left_open != self.was_left_open {
            self.swaps = self.swaps.saturating_add(1).min(SWAPS_THAT_TELL);
            self.frames_without_swap = 0;
        } else if self.swaps >= SWAPS_THAT_TELL && self.frames_without_swap < LONGEST_LAG {
            self.frames_without_swap += 1;
        } else {
            self.swaps = 0;
        }
        self.was_left_open = self.is_left_open;
    }

    /// The eye that the last picture was for, if the glasses are in use.
    pub fn eye(&self) -> Option<Eye> {
        let eye = if self.is_left_open != 0 { Eye::Left } else { Eye::Right };
        (self.swaps >= SWAPS_THAT_TELL).then_some(eye)
    }
}

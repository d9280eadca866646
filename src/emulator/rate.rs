//! The frame rate that the frontend is told. A change restarts its sound and ends its recording, and
//! MSX2 programs change between 50 and 60 Hz as they please, so a new rate counts only once it has held.

use crate::time::Region;

const FRAMES_TO_HOLD: u32 = 50;

/// It is no part of the state.
pub struct Rate {
    pub region: Region,
    frames_at_other: u32,
}

impl Rate {
    pub fn new(region: Region) -> Self {
        Self { region, frames_at_other: 0 }
    }

    pub fn note_frame(&mut self, pace: Region) {
        self.frames_at_other = if pace == self.region { 0 } else { self.frames_at_other + 1 };
        if self.frames_at_other == FRAMES_TO_HOLD {
            *self = Self::new(pace);
        }
    }
}

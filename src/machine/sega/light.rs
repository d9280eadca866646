//! When a Light Phaser sees the beam. Its spot is that of Genesis Plus GX, which the games are known to take.

use crate::chips::SegaVdp;
use crate::time::{LINE, NEVER, Time};

const LINES_AROUND: i32 = 5;
const PIXELS_AROUND: i32 = 60;
/// The beam crosses three pixels in two cycles.
const LIT_CYCLES: Time = 2 * PIXELS_AROUND as Time * 2 / 3;

/// What the H counter has gone on by, from half the pixel's number, when the gun's pulse latches it.
pub const USUAL_H_LAG: u8 = 20;

/// The pulses of one frame.
#[derive(Clone, Copy)]
pub struct Light {
    first: Time,
    lines: Time,
    pub h_count: u8,
}

impl Light {
    /// As a frame begins, for a pixel of its picture.
    pub fn at([x, y]: [i32; 2], vdp: &SegaVdp, h_lag: u8) -> Self {
        let top = (y - LINES_AROUND).max(0);
        let end = (y + LINES_AROUND + 1).min(vdp.height().into());
        Self {
            first: vdp.time_of_pixel((x - PIXELS_AROUND).max(0) as Time, top as u16),
            lines: (end - top) as Time,
            h_count: (x / 2) as u8 + h_lag,
        }
    }

    /// When the last pulse up to `time` began.
    pub fn last_pulse(self, time: Time) -> Option<Time> {
        Some(self.first + (time.checked_sub(self.first)? / LINE).min(self.lines - 1) * LINE)
    }

    pub fn is_on(self, time: Time) -> bool {
        self.last_pulse(time).is_some_and(|pulse| time < pulse + LIT_CYCLES)
    }

    pub fn next_change(self, time: Time) -> Time {
        match self.last_pulse(time) {
            None => self.first,
            Some(pulse) if time < pulse + LIT_CYCLES => pulse + LIT_CYCLES,
            Some(pulse) if pulse + LINE < self.first + self.lines * LINE => pulse + LINE,
            Some(_) => NEVER,
        }
    }
}

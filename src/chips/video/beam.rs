//! Where a video chip is in its frame.

use bytemuck::{Pod, Zeroable};

use crate::time::{LINE, Region, Time};

/// The T-state at which the V counter steps, the flags rise and the line's sprites are ready.
pub const LINE_BEGINS: Time = 16;
/// The T-state of the picture's first dot. The whole line is drawn then.
pub const DRAW: Time = 42;

pub const fn dot_at(t_state: Time) -> usize {
    t_state as usize * 3 / 2
}

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Beam {
    /// The time that the chip has caught up to.
    pub time: Time,
    pub line: u16,
    /// T-states since the start of horizontal sync.
    t_state: u16,
}

/// A stretch of one line that the beam has just crossed.
#[derive(Clone, Copy)]
pub struct Span {
    pub line: u16,
    from: Time,
    pub to: Time,
}

impl Span {
    /// An event is seen by an access at its own T-state.
    pub fn reaches(self, event: Time) -> bool {
        self.from < event && event <= self.to
    }

    pub fn is_whole(self) -> bool {
        self.to - self.from == LINE
    }
}

impl Beam {
    /// Where the active display ends, and a frame with it. The longest instruction from here
    /// still ends before the next line's events.
    pub const FRAME_END: Time = 213;

    /// Both chips start together, on the first line after the picture.
    pub const POWER_ON: Self = Self { time: 0, line: 192, t_state: 0 };

    pub fn t_state(self) -> Time {
        self.t_state.into()
    }

    /// Moves towards `time`, to the end of the line at most. `None` once it is there.
    #[inline]
    pub fn advance(&mut self, time: Time, region: Region) -> Option<Span> {
        if time <= self.time {
            return None;
        }
        let span =
            Span { line: self.line, from: self.t_state(), to: LINE.min(self.t_state() + (time - self.time)) };
        self.time += span.to - span.from;
        self.t_state = span.to as u16;
        if span.to == LINE {
            self.line = line_after(self.line, region);
            self.t_state = 0;
        }
        Some(span)
    }

    /// From the start of a line. No more than a frame's.
    pub fn whole_lines_until(self, time: Time) -> u16 {
        ((time - self.time) / LINE).min(Region::Pal.lines().into()) as u16
    }

    /// From the start of a line, and not past the frame's last.
    pub fn skip_lines(&mut self, lines: u16) {
        self.line += lines;
        self.time += Time::from(lines) * LINE;
    }

    /// The line on which the beam next reaches a T-state.
    pub fn next_line_at(self, t_state: Time, region: Region) -> u16 {
        if self.t_state() < t_state { self.line } else { line_after(self.line, region) }
    }

    /// When the chip next fetches sprites or draws.
    pub fn next_vram_use(self) -> Time {
        let event = [LINE_BEGINS, DRAW]
            .into_iter()
            .find(|&event| self.t_state() < event)
            .unwrap_or(LINE + LINE_BEGINS);
        self.time + event - self.t_state()
    }

    /// When the beam next reaches a place.
    pub fn time_of(self, line: u16, t_state: Time, region: Region) -> Time {
        let here = Time::from(self.line) * LINE + self.t_state();
        let there = Time::from(line) * LINE + t_state;
        let wrap = if there <= here { Time::from(region.lines()) * LINE } else { 0 };
        self.time + there + wrap - here
    }

    /// Makes the present time 0, and any loaded position a real one.
    pub fn rebase(&mut self, region: Region) {
        *self = Self {
            time: 0,
            line: self.line.min(region.lines() - 1),
            t_state: self.t_state.min(LINE as u16 - 1),
        };
    }
}

fn line_after(line: u16, region: Region) -> u16 {
    if line + 1 < region.lines() { line + 1 } else { 0 }
}

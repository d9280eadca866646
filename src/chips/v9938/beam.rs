//! Where the chip is in its field, and the shape of that field.

use bytemuck::{Pod, Zeroable};

use super::registers::Registers;
use super::timing::{LINE_TICKS, Tick};
use crate::time::Region;

/// The line counter runs on into the next field up to this line.
const LAST_COUNTED_LINE: u16 = 14;

/// How far the picture has come.
mod picture {
    pub const BLANK: u8 = 0;
    /// The line before its first.
    pub const COMING: u8 = 1;
    pub const SHOWN: u8 = 2;
}

/// The first line of the picture, if it is not adjusted.
pub fn usual_top(region: Region, height: u16) -> u16 {
    let with_212_lines = if region == Region::Pal { 59 } else { 32 };
    with_212_lines + (212 - height) / 2
}

fn top_by(registers: &Registers, region: Region) -> u16 {
    (i32::from(usual_top(region, registers.height())) + registers.vertical_adjust()) as u16
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Beam {
    pub line_start: Tick,
    /// From the start of vertical sync.
    pub line: u16,
    /// These two follow the registers until the picture starts.
    top: u16,
    height: u16,
    picture: u8,
    /// These are taken as the field starts.
    is_pal: u8,
    is_interlaced: u8,
    is_odd_field: u8,
    unused: [u8; 2],
}

impl Beam {
    /// On the first line after the picture, as the card's chip starts.
    pub fn at_power_on(registers: &Registers) -> Self {
        let mut beam = Self::zeroed();
        beam.begin_field(registers);
        beam.line = beam.picture_end();
        beam
    }

    pub fn region(self) -> Region {
        if self.is_pal != 0 { Region::Pal } else { Region::Ntsc }
    }

    pub fn is_interlaced(self) -> bool {
        self.is_interlaced != 0
    }

    pub fn is_odd_field(self) -> bool {
        self.is_odd_field != 0
    }

    pub fn height(self) -> u16 {
        self.height
    }

    /// The line after the picture, by the height that it started with.
    pub fn picture_end(self) -> u16 {
        self.top + self.height
    }

    /// With overscan it runs on through the borders.
    pub fn picture_line(self) -> u8 {
        self.line.wrapping_sub(self.top) as u8
    }

    pub fn is_in_vertical_blank(self) -> bool {
        self.picture == picture::BLANK
    }

    pub fn shows_picture(self) -> bool {
        self.picture == picture::SHOWN
    }

    fn begin_field(&mut self, registers: &Registers) {
        self.line = 0;
        self.is_pal = (registers.region() == Region::Pal).into();
        self.is_interlaced = registers.is_interlaced().into();
        self.top = top_by(registers, self.region());
        self.height = registers.height();
    }

    pub fn follow(&mut self, registers: &Registers) {
        let top = top_by(registers, self.region());
        if self.line + 1 < top.min(self.top) {
            self.top = top;
            self.height = registers.height();
        }
    }

    /// Returns whether a new field begins.
    #[inline]
    pub fn next_line(&mut self, registers: &Registers) -> bool {
        self.line_start += LINE_TICKS;
        self.line += 1;
        if self.picture == picture::COMING {
            self.picture = picture::SHOWN;
        }
        let is_new_field = self.line == self.region().lines();
        if is_new_field {
            self.is_odd_field = (!self.is_odd_field()).into();
            self.begin_field(registers);
        }
        is_new_field
    }

    /// Whether the vertical blank may start or end on this line.
    #[inline]
    pub fn is_at_an_edge(self, registers: &Registers) -> bool {
        self.line + 1 == self.top || self.line == self.top + registers.height()
    }

    /// On such a line, where the left border starts. Returns whether the picture has ended.
    pub fn pass_edge(&mut self) -> bool {
        let was_blank = self.is_in_vertical_blank();
        if self.line + 1 != self.top {
            self.picture = picture::BLANK;
            return !was_blank;
        }
        if was_blank {
            self.picture = picture::COMING;
        }
        false
    }

    /// When the beam is at a tick of a line of this field.
    pub fn tick_at(self, line: u16, tick: Tick) -> Tick {
        self.line_start + (Tick::from(line) - Tick::from(self.line)) * LINE_TICKS + tick
    }

    /// The beam as the next field starts, if no register changes.
    pub fn next_field(mut self, registers: &Registers) -> Self {
        self.line_start = self.tick_at(self.region().lines(), 0);
        self.begin_field(registers);
        self
    }

    /// The line of this field on which the frame flag rises, if one is yet to.
    pub fn flag_line(self, registers: &Registers) -> Option<u16> {
        (!self.is_in_vertical_blank() || self.line < self.top)
            .then(|| self.top + registers.height())
            .filter(|&line| line < self.region().lines())
    }

    pub fn interrupt_line(self, registers: &Registers) -> Option<u16> {
        let line = self.top + registers.interrupt_line();
        match line.checked_sub(self.region().lines()) {
            Some(line) => Some(line).filter(|&line| line <= LAST_COUNTED_LINE),
            None => Some(line),
        }
    }

    /// Makes `end` tick 0, and any loaded position a real one.
    pub fn rebase(&mut self, end: Tick) {
        self.line_start = self.line_start.saturating_sub(end).clamp(1 - LINE_TICKS, 0);
        self.line = self.line.min(self.region().lines() - 1);
        self.height = if self.height == 212 { 212 } else { 192 };
        let usual = usual_top(self.region(), self.height);
        self.top = self.top.clamp(usual - 7, usual + 8);
    }
}

/// Shows the other colours of marked text, or the even page.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Blink {
    is_on: u8,
    /// 0 while it does not change.
    steps_left: u8,
}

impl Blink {
    pub fn restarted(registers: &Registers) -> Self {
        let on_time = registers.blink_time(true);
        let steps_left = if registers.blink_time(false) == 0 { 0 } else { on_time };
        Self { is_on: (on_time != 0).into(), steps_left }
    }

    pub fn is_on(self) -> bool {
        self.is_on != 0
    }

    pub fn step(&mut self, registers: &Registers) {
        if self.steps_left == 1 {
            self.is_on = (!self.is_on()).into();
            self.steps_left = registers.blink_time(self.is_on());
        } else {
            self.steps_left = self.steps_left.saturating_sub(1);
        }
    }
}

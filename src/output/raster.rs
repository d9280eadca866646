//! The layout of the TV signal: which dots and lines are picture, border, blanking and sync.

use std::ops::Range;

use crate::time::Region;

pub const DOTS: usize = 342;
pub const SYNC: Range<usize> = 0..26;
pub const BURST: Range<usize> = 28..42;
pub const BORDERED: Range<usize> = 50..334;
pub const PICTURE: Range<usize> = 63..319;

pub const BOTTOM_BLANKING: u16 = 3;
pub const SYNC_LINES: u16 = 3;
pub const TOP_BLANKING: u16 = 13;

/// The row of line 0. Above it fit sync, blanking and the tallest top border.
const ORIGIN: usize = 70;
/// Down to the blanking under 240 lines on PAL, and one more so that a window's last row is whole.
pub const ROWS: usize = ORIGIN + 240 + 24 + BOTTOM_BLANKING as usize + 1;

choices! {
    /// How much of the signal is shown.
    pub enum Border {
        Off = "off", "Off";
        TopBottom = "top-bottom", "Top and bottom";
        Full = "full", "Full";
        Signal = "signal", "Whole signal";
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Zone {
    Active,
    Border,
    Blanking,
    Sync,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Raster {
    pub region: Region,
    /// Active lines: 192, 224 or 240.
    pub height: u16,
}

impl Border {
    /// The dots of a line that are shown.
    pub fn dots(self) -> Range<usize> {
        match self {
            Self::Off | Self::TopBottom => PICTURE,
            Self::Full => BORDERED,
            Self::Signal => 0..DOTS,
        }
    }
}

impl Raster {
    /// 240 lines leave NTSC no time for borders or vertical sync.
    pub fn has_vertical_sync(self) -> bool {
        (self.region, self.height) != (Region::Ntsc, 240)
    }

    fn bottom_border(self) -> u16 {
        let with_192_lines: u16 = if self.region == Region::Ntsc { 24 } else { 48 };
        with_192_lines - (self.height - 192) / 2
    }

    /// Where the V counter jumps back.
    pub fn sync_start(self) -> u16 {
        self.height + self.bottom_border() + BOTTOM_BLANKING
    }

    fn top_border_start(self) -> u16 {
        self.sync_start() + SYNC_LINES + TOP_BLANKING
    }

    pub fn zone(self, line: u16) -> Zone {
        let sync = self.sync_start();
        if line < self.height {
            Zone::Active
        } else if !self.has_vertical_sync() {
            Zone::Blanking
        } else if line < sync - BOTTOM_BLANKING || line >= self.top_border_start() {
            Zone::Border
        } else if (sync..sync + SYNC_LINES).contains(&line) {
            Zone::Sync
        } else {
            Zone::Blanking
        }
    }

    /// For a line below the picture, the first line after it that may be in another zone.
    pub fn zone_end(self, line: u16) -> u16 {
        let sync = self.sync_start();
        let ends = [sync - BOTTOM_BLANKING, sync, sync + SYNC_LINES, self.top_border_start()];
        ends.into_iter().find(|&end| end > line).unwrap_or(self.region.lines())
    }

    /// Lines from vertical sync on lie above line 0.
    pub(super) fn row(self, line: u16) -> usize {
        let above = if line >= self.sync_start() { self.region.lines() } else { 0 };
        ORIGIN + usize::from(line) - usize::from(above)
    }

    /// The dots and rows that are shown.
    pub(super) fn window(self, border: Border) -> (Range<usize>, Range<usize>) {
        let rows = |first: u16, end: u16| self.row(first)..self.row(end - 1) + 1;
        let bordered = rows(self.top_border_start(), self.height + self.bottom_border());
        let rows = match border {
            Border::Off => rows(0, self.height),
            Border::TopBottom | Border::Full => bordered,
            Border::Signal => rows(self.sync_start(), self.sync_start()),
        };
        (border.dots(), rows)
    }
}

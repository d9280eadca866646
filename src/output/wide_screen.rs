//! The monitor of a chip that can draw two pixels a dot, and two interlaced fields.
//!
//! Rows are kept at the width that they were drawn in. A picture is wide only if one of its rows is.

use std::ops::Range;

use bytemuck::Zeroable;

use super::raster::{BOTTOM_BLANKING, DOTS, SYNC_LINES, TOP_BLANKING};
use super::screen::{Painted, paint_signal};
use super::{Border, LineKey, Palette, Picture, Rgb, Zone};
use crate::time::Region;

/// Rows of the two fields alternate. Two more make a window's last row whole.
const ROWS: usize = 2 * (Region::Pal.lines() as usize + 1);
/// In dots. Rows are whole cache lines, and are shifted so that the picture starts on one.
const PITCH: usize = 352;
const SHIFT: usize = 1;
const CACHE_LINE: usize = 64;

/// Pixels to a dot, and rows to a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scale {
    pub across: usize,
    pub down: usize,
}

impl Scale {
    pub const ONE: Self = Self { across: 1, down: 1 };
}

/// Where the picture of a field lies when it is not adjusted. Lines count from the start of vertical sync.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Field {
    pub region: Region,
    pub top: u16,
    pub height: u16,
    /// Dots by which the mode delays the picture.
    pub delay: usize,
    pub is_interlaced: bool,
}

/// A row to draw in.
#[derive(Clone, Copy)]
pub struct Place {
    pub line: u16,
    pub is_lower_field: bool,
    pub is_wide: bool,
}

impl Place {
    fn row(self) -> usize {
        2 * usize::from(self.line) + usize::from(self.is_lower_field)
    }
}

#[derive(Clone, Copy, Zeroable)]
struct RowNote {
    painted: Painted,
    /// The screen's era when it was last drawn.
    era: u64,
    is_wide: bool,
    /// A narrow row has been copied to the wide buffer too.
    is_widened: bool,
}

/// Rows of one width. The host provides their pages only as they are touched.
struct Buffer {
    pixels: Box<[Rgb]>,
    start: usize,
    scale: usize,
}

impl Buffer {
    fn new(scale: usize) -> Self {
        let pixels: Box<[Rgb]> = vec![0; (ROWS + 1) * PITCH * scale].into();
        let start = pixels.as_ptr().align_offset(CACHE_LINE).min(CACHE_LINE) + SHIFT * scale;
        Self { pixels, start, scale }
    }

    fn offset(&self, row: usize) -> usize {
        self.start + row * PITCH * self.scale
    }

    fn row(&mut self, row: usize) -> &mut [Rgb] {
        let offset = self.offset(row);
        &mut self.pixels[offset..][..DOTS * self.scale]
    }
}

pub struct WideScreen {
    narrow: Buffer,
    wide: Buffer,
    notes: Box<[RowNote]>,
    spare_row: Box<[Rgb; 2 * DOTS]>,
    /// Rises when all that was painted is forgotten.
    era: u64,
    shown: (Field, Scale),
    pub border: Border,
    /// False skips all pixels.
    pub wanted: bool,
}

impl WideScreen {
    pub fn new(field: Field) -> Self {
        Self {
            narrow: Buffer::new(1),
            wide: Buffer::new(2),
            notes: bytemuck::zeroed_slice_box(ROWS),
            spare_row: Box::new([0; 2 * DOTS]),
            era: 1,
            shown: (field, Scale::ONE),
            border: Border::Off,
            wanted: true,
        }
    }

    /// Makes every row be drawn afresh.
    pub fn forget(&mut self) {
        self.era += 1;
    }

    pub fn was_drawn(&self, place: Place) -> bool {
        self.notes[place.row()].era == self.era
    }

    /// Whether a row would come out as it is.
    #[inline]
    pub fn is_current(&self, place: Place, key: LineKey, palette: &Palette) -> bool {
        self.notes[place.row()].painted.is_from(key, self.era, palette)
    }

    /// The lines that are shown.
    pub fn lines(&self, field: Field) -> Range<u16> {
        match self.border {
            Border::Off => field.top..field.top + field.height,
            Border::TopBottom | Border::Full => bordered_lines(field.region),
            Border::Signal => 0..field.region.lines(),
        }
    }

    /// `paint` paints picture and border into a row of `DOTS` dots, of which `dots` are taken.
    /// With no key, the row will never count as current.
    pub fn draw(
        &mut self,
        place: Place,
        dots: Range<usize>,
        (key, palette): (Option<LineKey>, &Palette),
        paint: impl FnOnce(&mut [Rgb]),
    ) {
        let painted = Painted::new(key, self.era, palette);
        self.notes[place.row()] =
            RowNote { painted, era: self.era, is_wide: place.is_wide, is_widened: false };
        let buffer = if place.is_wide { &mut self.wide } else { &mut self.narrow };
        let scale = buffer.scale;
        let row = buffer.row(place.row());
        if dots.len() == DOTS {
            paint(row);
        } else {
            let pixels = dots.start * scale..dots.end * scale;
            paint(&mut self.spare_row[..row.len()]);
            row[pixels.clone()].copy_from_slice(&self.spare_row[pixels]);
        }
    }

    /// Adds what a TV hides to a row that has been drawn.
    #[inline]
    pub fn draw_signal(&mut self, place: Place, region: Region) {
        if self.border != Border::Signal {
            return;
        }
        let zone = match place.line {
            line if line < SYNC_LINES => Zone::Sync,
            line if bordered_lines(region).contains(&line) => Zone::Border,
            _ => Zone::Blanking,
        };
        let buffer = if place.is_wide { &mut self.wide } else { &mut self.narrow };
        paint_signal(buffer.row(place.row()), zone, (1..=SYNC_LINES).contains(&place.line));
    }

    /// Settles what `picture` gives.
    pub fn show(&mut self, field: Field) {
        let lines = self.lines(field);
        let down = if field.is_interlaced { 2 } else { 1 };
        let rows = (2 * usize::from(lines.start)..2 * usize::from(lines.end)).step_by(2 / down);
        let is_wide = rows.clone().any(|row| self.notes[row].is_wide);
        self.shown = (field, Scale { across: if is_wide { 2 } else { 1 }, down });
        for row in rows.filter(|_| is_wide) {
            let note = &mut self.notes[row];
            if !note.is_wide && !note.is_widened {
                note.is_widened = true;
                for (pair, &pixel) in
                    self.wide.row(row).as_chunks_mut().0.iter_mut().zip(&*self.narrow.row(row))
                {
                    *pair = [pixel; 2];
                }
            }
        }
    }

    pub fn picture(&self) -> (Picture<'_>, Scale) {
        let (field, scale) = self.shown;
        let buffer = if scale.across == 2 { &self.wide } else { &self.narrow };
        let lines = self.lines(field);
        let dots = self.border.dots();
        let delay = if matches!(self.border, Border::Off | Border::TopBottom) { field.delay } else { 0 };
        let start = buffer.offset(2 * usize::from(lines.start)) + (dots.start + delay) * scale.across;
        let height = lines.len() * scale.down;
        let pitch = PITCH * scale.across * 2 / scale.down;
        let pixels = &buffer.pixels[start..][..height * pitch];
        (Picture { pixels, width: dots.len() * scale.across, height, pitch }, scale)
    }
}

fn bordered_lines(region: Region) -> Range<u16> {
    SYNC_LINES + TOP_BLANKING..region.lines() - BOTTOM_BLANKING
}

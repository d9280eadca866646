//! Puts a line on the screen. It is drawn whole as it ends, unless something that it shows changes
//! under the beam: then the part before is drawn first.

use std::ops::Range;

use bytemuck::Zeroable;

use super::V9938;
use super::background::{Background, Scan};
use super::cells::Cells;
use super::colours::{Colours, PLAIN};
use super::registers::{Mode, Registers};
use super::sprites::Sprites;
use super::timing::{PICTURE_START, Tick};
use crate::chips::video::Sprite;
use crate::output::{BORDERED, DOTS, LineKey, PICTURE, Place, Rgb, paint};

const NO_SPRITES: [u64; 8] = [0; 8];

/// All that a line of picture is painted from.
struct Painter<'a> {
    background: Background,
    registers: &'a Registers,
    cells: &'a Cells,
    colours: &'a Colours,
    sprites: &'a [Sprite],
    /// The dot where the picture starts.
    start: usize,
}

impl Painter<'_> {
    fn paint(&self, row: &mut [Rgb]) {
        let mode = self.background.mode;
        let scale = row.len() / DOTS;
        let pixels = |dots: Range<usize>| dots.start * scale..dots.end * scale;
        let fine_scroll = self.registers.fine_scroll();
        let scrolled = self.start + fine_scroll;
        let end = self.start + PICTURE.len();

        self.paint_background(&mut row[pixels(scrolled..scrolled + PICTURE.len())]);
        paint_border(row, BORDERED.start..scrolled, self.colours);
        paint_border(row, end..BORDERED.end, self.colours);
        if !self.sprites.is_empty() {
            let sprites = Sprites { registers: self.registers, mode, cells: self.cells };
            sprites.paint(self.sprites, &self.colours.palette, &mut row[pixels(self.start..end)]);
        }
        if self.registers.masks_left_column() {
            paint_border(row, self.start..self.start + 8, self.colours);
        }
    }

    fn paint_background(&self, pixels: &mut [Rgb]) {
        let Self { background, cells, colours, registers, .. } = self;
        let mut entries = [[0; 256]; 2];
        let halves = pixels.as_chunks_mut::<256>().0;
        let entries = &mut entries[..halves.len()];
        match background.mode {
            Mode::Screen8 => return background.paint_screen_8(cells, colours, &mut halves[0]),
            Mode::Screen11 | Mode::Screen12 => return background.paint_yjk(cells, colours, &mut halves[0]),
            Mode::Invalid => entries[0].fill(PLAIN + 15),
            mode if mode.is_bitmap() => background.draw_bitmap(cells, entries.as_flattened_mut()),
            mode if mode.is_text() => background.draw_text(cells, registers, entries.as_flattened_mut()),
            _ => background.draw_tiles(cells, registers, &mut entries[0]),
        }
        for (entries, half) in entries.iter().zip(halves) {
            paint(entries, &colours.palette, half);
        }
    }
}

#[inline]
fn paint_border(row: &mut [Rgb], dots: Range<usize>, colours: &Colours) {
    if row.len() == DOTS {
        row[dots].fill(colours.border[0]);
    } else {
        row.as_chunks_mut().0[dots].fill(colours.border);
    }
}

impl V9938 {
    fn is_on_screen(&self, line: u16) -> bool {
        self.screen.wanted && self.screen.lines(self.field()).contains(&line)
    }

    /// What the present line shows in one field, if not just the border.
    #[inline(always)]
    pub(super) fn background(&self, is_odd_field: bool) -> Option<Background> {
        let state = &self.state;
        let scan = Scan { line: state.beam.picture_line(), blink_is_on: state.blink.is_on(), is_odd_field };
        (state.beam.shows_picture() && state.latched.display_on())
            .then(|| Background::of(&state.registers, self.mode, scan))
    }

    /// Something that the line shows is about to change.
    pub(super) fn draw_until(&mut self, tick: Tick) {
        let dot = (PICTURE.start as Tick + ((tick - self.state.beam.line_start - PICTURE_START) >> 2)).max(0)
            as usize;
        let shown = self.screen.border.dots();
        let first = shown.start.max(BORDERED.start);
        if dot >= (shown.end + self.mode.delay()).min(BORDERED.end) {
            self.draw_dots_until(DOTS);
        } else if dot > first {
            self.draw_dots_until(dot);
        }
    }

    #[inline]
    pub(super) fn draw_dots_until(&mut self, end: usize) {
        if end > self.dots_drawn && self.is_on_screen(self.state.beam.line) {
            self.draw_in_fields(self.dots_drawn..end);
            self.dots_drawn = end;
        }
    }

    /// Where the other field is known to differ only by its page, both are drawn, so that nothing combs.
    fn draw_in_fields(&mut self, dots: Range<usize>) {
        let beam = self.state.beam;
        let is_odd = beam.is_odd_field();
        let own = Place {
            line: beam.line,
            is_lower_field: is_odd && beam.is_interlaced(),
            is_wide: self.mode.is_wide(),
        };
        self.draw(own, self.background(is_odd), dots.clone());
        if beam.is_interlaced() {
            let other = Place { is_lower_field: !is_odd, ..own };
            if self.state.registers.alternates_pages() {
                self.draw(other, self.background(!is_odd), dots);
            } else if !self.screen.was_drawn(other) || !self.had_both_fields {
                self.draw(other, self.background(!is_odd), 0..DOTS);
            }
        }
    }

    #[inline(always)]
    fn draw(&mut self, place: Place, background: Option<Background>, dots: Range<usize>) {
        if let Some(background) = &background {
            self.run_command_for(background);
        }
        let with_dropped = self.draws_every_sprite && self.sprites.dropped != 0;
        let is_kept = self.shortcuts && dots.len() == DOTS && !with_dropped;
        let key = is_kept.then_some(LineKey {
            background: self.key_of(background.as_ref()),
            sprites: if background.is_some() { self.sprites.key() } else { &NO_SPRITES },
        });
        let palette = &self.colours.palette;
        if key.is_some_and(|key| self.screen.is_current(place, key, palette)) {
            return;
        }
        let Some(background) = background else {
            self.screen.draw(place, dots, (key, palette), |row| paint_border(row, BORDERED, &self.colours));
            return self.screen.draw_signal(place, self.state.beam.region());
        };
        let mut every_sprite;
        let mut sprites = if self.mode.has_sprites() { self.sprites.kept() } else { &[] };
        if with_dropped && !sprites.is_empty() {
            every_sprite = [Sprite::zeroed(); 32];
            sprites = self.with_dropped_sprites(&mut every_sprite);
        }
        let painter = Painter {
            background,
            registers: &self.state.registers,
            cells: &self.cells,
            colours: &self.colours,
            sprites,
            start: (PICTURE.start as i32 + self.state.latched.adjust()) as usize + self.mode.delay(),
        };
        self.screen.draw(place, dots, (key, palette), |row| painter.paint(row));
        self.screen.draw_signal(place, self.state.beam.region());
    }

    /// All that a line depends on but its sprites and colours.
    #[inline(always)]
    fn key_of(&self, background: Option<&Background>) -> [u64; 3] {
        let state = &self.state;
        let Some(background) = background else {
            let border = [self.mode as u8, state.registers.0[7], state.beam.region() as u8, 0];
            return [u64::MAX, u32::from_le_bytes(border).into(), 0];
        };
        let [_, _, names, colours, patterns, _, _, backdrop, chips, _, colours_high, _, blinking, ..] =
            state.registers.0;
        let [.., vertical, _, options, coarse, fine, _, _, _, _] = state.registers.0;
        let moment = state.beam.picture_line();
        let adjust = state.latched.adjust() as u8;
        let flags = u8::from(state.blink.is_on()) | (state.beam.region() as u8) << 1;
        [
            u64::from_le_bytes([
                self.mode as u8,
                names,
                colours,
                patterns,
                backdrop,
                chips,
                colours_high,
                blinking,
            ]),
            u64::from_le_bytes([vertical, options, coarse, fine, moment, adjust, flags, 0]),
            u64::from(background.changes(&self.cells)) << 32
                | (background.rows[0] ^ background.rows[1] << 8) as u64,
        ]
    }

    #[cold]
    fn with_dropped_sprites<'a>(&self, all: &'a mut [Sprite; 32]) -> &'a [Sprite] {
        let kept = self.sprites.kept();
        let count = kept.len() + self.sprites.dropped.count_ones() as usize;
        all[..kept.len()].copy_from_slice(kept);
        for (place, number) in all[..count].iter_mut().rev().zip(self.sprites.dropped_from_back()) {
            *place = self.sprite_mode().fetch(number, self.scrolled_line());
        }
        &all[..count]
    }

    /// For a frame whose picture has moved, so that rows of it are left over below.
    pub(super) fn draw_lower_border(&mut self) {
        let beam = self.state.beam;
        for line in beam.picture_end()..self.screen.lines(self.field()).end {
            for is_lower_field in [false, beam.is_interlaced()] {
                self.draw(Place { line, is_lower_field, is_wide: self.mode.is_wide() }, None, 0..DOTS);
            }
        }
    }
}

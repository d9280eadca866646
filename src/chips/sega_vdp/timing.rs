//! What happens at which T-state of a line, and when the next interrupt or flag is due.

use super::SegaVdp;
use super::registers::Mode;
use super::sprites::{self, Sprites};
use crate::chips::video::{
    Beam, COLLISION_FLAG, DRAW, FRAME_FLAG, LINE_BEGINS, OVERFLOW_FLAG, SpriteTable, dot_at, tms_modes,
};
use crate::output::Zone;
use crate::time::{INTERRUPT_SETUP, LINE, NEVER, Time};

/// A write to register 8 at T-state 14 still counts for the line.
const X_SCROLL_LATCH: Time = 15;
const LINE_COUNTER_STEP: Time = 17;
const PAUSE_SAMPLE: Time = 18;

impl SegaVdp {
    #[inline(never)]
    pub fn catch_up(&mut self, time: Time) {
        while let Some(span) = self.state.beam.advance(time, self.raster.region) {
            if span.reaches(X_SCROLL_LATCH) {
                self.state.x_scroll = self.state.registers.x_scroll();
            }
            if span.reaches(LINE_BEGINS) {
                self.begin_line(span.line, span.to == LINE);
            }
            if span.reaches(LINE_COUNTER_STEP) {
                self.step_line_counter(span.line);
            }
            if span.reaches(DRAW) {
                if self.screen.wanted {
                    self.draw(span.line);
                }
                self.state.scanned_with = self.state.registers.for_sprite_scan();
            }
            if self.state.collisions.pass_until(span.to) {
                self.state.status |= COLLISION_FLAG;
            }
            if self.shortcuts && span.is_whole() {
                self.run_whole_lines(time);
            }
        }
    }

    /// Follows a line that `catch_up` ran whole. Nothing has touched the chip since, so the latches
    /// are right already. Lines with an event of their own are left to `catch_up`.
    fn run_whole_lines(&mut self, time: Time) {
        let first = self.state.beam.line;
        let raster = self.raster;
        let end = match first {
            0 => return,
            _ if first <= raster.height => raster.height,
            _ if first == raster.height + 1 => return,
            _ => raster.zone_end(first).min(self.last_line()),
        };
        let end = end.min(first + self.state.beam.whole_lines_until(time)).max(first);
        let has_sprites =
            self.sprite_table(first).map(|table| self.index.update(&self.vram, table)).is_some();
        let count = self.v_count(first);
        for line in first..end {
            let count = count.wrapping_add((line - first) as u8);
            // Unseen, a sprite matters only where it can raise a flag.
            let matters = if self.screen.wanted {
                self.index.on_line(count) != 0
            } else {
                self.index.is_crowded(count)
            };
            if has_sprites && (matters || self.mode == Mode::Tms) {
                self.fetch_sprites(line, count, true);
                if self.state.collisions.pass_until(LINE) {
                    self.state.status |= COLLISION_FLAG;
                }
            } else {
                self.sprites.clear();
            }
            self.step_line_counter(line);
            if self.screen.wanted {
                self.draw(line);
            }
        }
        self.state.beam.skip_lines(end - first);
    }

    pub(super) fn last_line(&self) -> u16 {
        self.raster.region.lines() - 1
    }

    /// `is_unwatched`: nothing reads the status before the line ends.
    #[inline(always)]
    fn begin_line(&mut self, line: u16, is_unwatched: bool) {
        let state = &mut self.state;
        state.display_on = state.registers.display_enabled().into();
        if line == 0 {
            state.y_scroll = state.registers.y_scroll();
        } else if line == self.raster.height + 1 {
            state.status |= FRAME_FLAG;
        } else if line == self.raster.region.lines() - 1 {
            state.height = state.registers.height(self.revision);
            self.height_changed |= state.height != self.raster.height;
            self.raster.height = state.height;
        }
        match self.sprite_table(line) {
            Some(table) => {
                self.index.update(&self.vram, table);
                self.fetch_sprites(line, self.v_count(line), is_unwatched);
            }
            None => self.sprites.clear(),
        }
    }

    /// The table that is scanned on a line, if any is. Mode 4 scans with the display off too, and
    /// compares sprites in the borders.
    #[inline(always)]
    fn sprite_table(&self, line: u16) -> Option<SpriteTable> {
        let registers = &self.state.registers;
        let is_active = line < self.raster.height;
        match self.mode {
            Mode::Four
                if is_active || (registers.display_enabled() && self.raster.zone(line) == Zone::Border) =>
            {
                Some(Sprites::of(&self.state, &self.vram, self.revision).table())
            }
            Mode::Tms if is_active && registers.display_enabled() => Some(registers.tms_modes(&self.vram))
                .filter(|modes| modes.has_sprites())
                .map(|modes| modes.sprite_table()),
            _ => None,
        }
    }

    /// With the index up to date, and the V counter at `count`.
    #[inline(never)]
    fn fetch_sprites(&mut self, line: u16, count: u8, is_unwatched: bool) {
        let index = &self.index;
        let state = &mut self.state;
        let may_collide = index.is_crowded(count) && !(is_unwatched && state.status & COLLISION_FLAG != 0);
        let first_x = if state.registers.blanks_left_column() { 8 } else { 0 };
        if self.mode == Mode::Tms {
            state.status = state.registers.tms_modes(&self.vram).scan_sprites(
                index,
                count,
                state.status,
                &mut self.sprites,
            );
            if may_collide {
                state.collisions.find(&self.sprites, first_x, tms_modes::opaque_pixels);
            }
            return;
        }
        Sprites::of(state, &self.vram, self.revision).fetch_row(
            index.on_line(count),
            count,
            &mut self.sprites,
        );
        if self.sprites.dropped != 0 && line < self.raster.height && state.status & FRAME_FLAG == 0 {
            state.status |= OVERFLOW_FLAG;
        }
        if may_collide && state.display_on != 0 {
            state.collisions.find(&self.sprites, first_x, sprites::opaque_pixels);
        }
    }

    fn step_line_counter(&mut self, line: u16) {
        let state = &mut self.state;
        if line <= self.raster.height && state.line_counter > 0 {
            state.line_counter -= 1;
        } else {
            state.line_pending |= u8::from(line <= self.raster.height);
            state.line_counter = state.registers.line_counter_reload();
        }
    }

    /// The count jumps back where vertical sync starts, so that it ends on FFh.
    fn v_count(&self, line: u16) -> u8 {
        let has_jumped = line >= self.raster.sync_start() && self.raster.has_vertical_sync();
        line.wrapping_sub(if has_jumped { self.raster.region.lines() } else { 0 }) as u8
    }

    pub fn read_v_counter(&mut self, time: Time) -> u8 {
        self.catch_up(time);
        let next = self.state.beam.next_line_at(LINE_BEGINS, self.raster.region);
        self.v_count(next.checked_sub(1).unwrap_or(self.last_line()))
    }

    /// With the no-sync bit set and nothing on the sync pin, the counter waits where sync starts.
    pub fn v_count_awaiting_sync(&self) -> Option<u8> {
        self.state.registers.no_sync().then(|| self.v_count(self.raster.sync_start()))
    }

    /// The HL pin falls.
    pub fn latch_h_counter(&mut self, time: Time) {
        self.catch_up(time);
        self.state.h_latch = match dot_at(self.state.beam.t_state()) {
            0 => 0x93,
            dot => ((dot as i16 - 47) >> 1) as u8,
        };
    }

    /// For a light gun, whose lag the board knows.
    pub fn set_h_latch(&mut self, count: u8) {
        self.state.h_latch = count;
    }

    /// When the beam next comes to a pixel of the picture.
    pub fn time_of_pixel(&self, x: Time, line: u16) -> Time {
        self.time_of(line, DRAW + x * 2 / 3)
    }

    pub fn read_h_counter(&self) -> u8 {
        self.state.h_latch
    }

    fn time_of(&self, line: u16, t_state: Time) -> Time {
        self.state.beam.time_of(line, t_state, self.raster.region)
    }

    /// When the chip passes Pause on, in the line before line 0. The frame's height is settled by then.
    pub fn pause_sample_time(&self) -> Time {
        self.time_of(self.last_line(), PAUSE_SAMPLE)
    }

    pub fn frame_end_time(&self) -> Time {
        self.time_of(self.raster.height - 1, Beam::FRAME_END)
    }

    fn next_frame_flag(&self) -> Time {
        self.time_of(self.raster.height + 1, LINE_BEGINS)
    }

    /// Looks no further than the end of the coming active display.
    fn next_line_interrupt(&self) -> Time {
        let next = self.state.beam.next_line_at(LINE_COUNTER_STEP, self.raster.region);
        let (first, steps) = match u16::from(self.state.line_counter) {
            counter if next == 0 || next + counter <= self.raster.height => (next, counter),
            _ => (0, self.state.registers.line_counter_reload().into()),
        };
        if first + steps <= self.raster.height {
            self.time_of(first, LINE_COUNTER_STEP) + Time::from(steps) * LINE
        } else {
            NEVER
        }
    }

    pub fn predict_interrupt(&mut self) {
        let state = &self.state;
        let mut time = NEVER;
        if state.registers.frame_interrupt_enabled() {
            time = if state.status & FRAME_FLAG != 0 { 0 } else { self.next_frame_flag() + INTERRUPT_SETUP };
        }
        if state.registers.line_interrupt_enabled() {
            time = if state.line_pending != 0 {
                0
            } else {
                time.min(self.next_line_interrupt().saturating_add(INTERRUPT_SETUP))
            };
        }
        self.interrupt_time = time;
    }

    pub fn interrupt_time(&self) -> Time {
        self.interrupt_time
    }

    pub fn v_counter_steady_until(&self) -> Time {
        self.time_of(self.state.beam.next_line_at(LINE_BEGINS, self.raster.region), LINE_BEGINS)
    }

    /// Until when the status, just read as `value`, will read the same.
    pub fn status_steady_until(&mut self, value: u8) -> Time {
        let scan_is_settled = self.state.scanned_with == self.state.registers.for_sprite_scan();
        if value != self.status() || self.state.collisions.are_ahead() || !scan_is_settled {
            return 0;
        }
        let next = self.state.beam.next_line_at(LINE_BEGINS, self.raster.region);
        let frame_flag = self.raster.height + 1;
        // The height can change on the last line, so the search stops there.
        let end = if next <= frame_flag { frame_flag } else { self.last_line() };
        let line = (next..end).find(|&line| {
            let (Some(table), count) = (self.sprite_table(line), self.v_count(line)) else { return false };
            let index = self.index.update(&self.vram, table);
            index.is_crowded(count)
                || (self.mode == Mode::Tms && tms_modes::status_after_scan(index, 0, value) != value)
        });
        self.time_of(line.unwrap_or(end), LINE_BEGINS)
    }
}

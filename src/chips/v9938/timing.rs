//! What happens at which tick of a line, and when the next interrupt is due.

use super::V9938;
use super::beam::Beam;
use super::registers::{Latched, Mode};
use super::sprites::Sprites;
use crate::chips::video::tms_modes::status_after_scan;
use crate::chips::video::{COLLISION_FLAG, FRAME_FLAG};
use crate::output::DOTS;
use crate::time::{INTERRUPT_SETUP, NEVER, Time};

/// A cycle of the chip's own clock, from the start of the frame.
pub type Tick = i32;

const TICKS_A_CYCLE: Tick = 6;
pub const LINE_TICKS: Tick = 1368;
pub const NO_TICK: Tick = Tick::MAX;

/// The mode, display on, sprites off and the horizontal adjust are taken.
const LATCH: Tick = 144;
/// The vertical blank starts and ends.
const LEFT_BORDER: Tick = 202;
pub const PICTURE_START: Tick = 258;
const RIGHT_BORDER: Tick = 1282;
/// Text is narrower by so much on the right.
pub const TEXT_MARGIN: Tick = 28;

/// A line that is in every picture, so that the field's shape is settled by then.
const MID_PICTURE: u16 = 100;

pub fn tick_of(time: Time) -> Tick {
    time as Tick * TICKS_A_CYCLE
}

/// The first cycle at or after a tick.
pub fn time_of(tick: Tick) -> Time {
    if tick == NO_TICK { NEVER } else { (tick.max(0) as Time).div_ceil(TICKS_A_CYCLE as Time) }
}

fn right_border_of(mode: Mode, latched: Latched) -> Tick {
    RIGHT_BORDER + 4 * latched.adjust() - if mode.is_text() { TEXT_MARGIN } else { 0 }
}

impl V9938 {
    /// Passes the events up to `tick`. A running command may lag.
    #[inline]
    pub(super) fn pass_events(&mut self, tick: Tick) {
        if tick >= self.next_event {
            self.run_events(tick);
        }
        self.now = self.now.max(tick);
    }

    #[inline]
    pub(super) fn catch_up(&mut self, tick: Tick) {
        self.pass_events(tick);
        self.run_command();
    }

    #[inline(never)]
    fn run_events(&mut self, tick: Tick) {
        while self.next_event <= tick {
            self.now = self.next_event;
            if self.now == self.next_line_match {
                self.state.line_flag = 1;
                self.predict_line_match();
            }
            match self.now - self.state.beam.line_start {
                LATCH => self.latch(),
                LEFT_BORDER => self.pass_left_border(),
                LINE_TICKS => self.end_line(),
                _ => {}
            }
            self.schedule();
        }
        self.predict_interrupt();
    }

    #[inline]
    pub(super) fn schedule(&mut self) {
        let beam = self.state.beam;
        let tick = self.now - beam.line_start;
        let event = if tick < LATCH && self.awaits_latch {
            LATCH
        } else if tick < LEFT_BORDER && beam.is_at_an_edge(&self.state.registers) {
            LEFT_BORDER
        } else {
            LINE_TICKS
        };
        self.next_event = (beam.line_start + event).min(self.next_line_match);
    }

    fn latch(&mut self) {
        self.run_command();
        self.state.latched = self.state.registers.to_latch();
        self.awaits_latch = false;
        self.follow_mode();
        self.predict_line_match();
    }

    fn pass_left_border(&mut self) {
        if !self.state.beam.is_at_an_edge(&self.state.registers) {
            return;
        }
        self.run_command();
        if self.state.beam.pass_edge() {
            self.state.status |= FRAME_FLAG;
        }
        self.slots = self.present_slots();
    }

    #[inline]
    fn end_line(&mut self) {
        if self.keeps_in_step {
            self.run_command();
        }
        self.draw_dots_until(DOTS);
        self.dots_drawn = 0;
        let state = &mut self.state;
        if state.beam.line == MID_PICTURE {
            self.picture_delay = self.mode.delay();
        }
        let was_interlaced = state.beam.is_interlaced();
        let is_new_field = state.beam.next_line(&state.registers);
        if is_new_field || state.registers.blink_counts_lines() {
            state.blink.step(&state.registers);
        }
        if is_new_field {
            self.had_both_fields = was_interlaced;
            self.predict_line_match();
        }
        self.scan_sprites();
    }

    pub(super) fn sprite_mode(&self) -> Sprites<'_> {
        Sprites { registers: &self.state.registers, mode: self.mode, cells: &self.cells }
    }

    pub(super) fn scrolled_line(&self) -> u8 {
        self.state.beam.picture_line().wrapping_add(self.state.registers.vertical_scroll())
    }

    /// The chip has fetched the sprites of the line that now begins.
    #[inline]
    pub(super) fn scan_sprites(&mut self) {
        let Some(table) = self.sprite_table.filter(|_| !self.state.beam.is_in_vertical_blank()) else {
            return self.sprites.clear();
        };
        let y = self.scrolled_line();
        let state = &mut self.state;
        let index = self.index.update(&self.cells, table);
        let sprites = Sprites { registers: &state.registers, mode: self.mode, cells: &self.cells };
        // Unseen, a sprite matters only where it can raise a flag.
        let on_line = if self.screen.wanted || index.is_crowded(y) { index.on_line(y) } else { 0 };
        self.sprites.fill(on_line, sprites.most_on_a_line(), |number| sprites.fetch(number, y));
        state.status = status_after_scan(index, self.sprites.dropped, state.status);
        if index.is_crowded(y)
            && state.status & COLLISION_FLAG == 0
            && let Some(x) = sprites.first_collision(self.sprites.kept())
        {
            state.status |= COLLISION_FLAG;
            state.collision = [x + 12, u16::from(state.beam.picture_line()) + 7];
        }
    }

    /// The tick of a line where the picture ends, and a line interrupt comes.
    pub(super) fn right_border(&self) -> Tick {
        right_border_of(self.mode, self.state.latched)
    }

    /// The next time that the beam is at a tick of the line which `line_in` picks from each field.
    fn next_tick(&self, line_in: impl Fn(Beam) -> Option<u16>, tick: Tick) -> Tick {
        let beam = self.state.beam;
        let in_field =
            |beam: Beam| line_in(beam).map(|line| beam.tick_at(line, tick)).filter(|&tick| tick > self.now);
        in_field(beam).or_else(|| in_field(beam.next_field(&self.state.registers))).unwrap_or(NO_TICK)
    }

    pub(super) fn next_interrupt_line(&self) -> Tick {
        let tick = self.next_tick(|beam| beam.interrupt_line(&self.state.registers), self.right_border());
        let line_start = self.state.beam.line_start;
        let is_before_latch = self.now >= line_start + LATCH && tick < line_start + LINE_TICKS;
        if !self.awaits_latch || is_before_latch || tick == NO_TICK {
            return tick;
        }
        // The border will have moved by then.
        let coming = self.state.registers.to_latch();
        tick - self.right_border() + right_border_of(coming.mode(), coming)
    }

    pub(super) fn next_frame_flag(&self) -> Tick {
        self.next_tick(|beam| beam.flag_line(&self.state.registers), LEFT_BORDER)
    }

    /// When the vertical blank may next start or end, or the field change.
    pub(super) fn next_edge(&self) -> Tick {
        let beam = self.state.beam;
        let before_picture = self.next_tick(|beam| Some(beam.picture_end() - beam.height() - 1), LEFT_BORDER);
        before_picture.min(self.next_frame_flag()).min(beam.tick_at(beam.region().lines(), 0))
    }

    pub(super) fn predict_line_match(&mut self) {
        self.next_line_match =
            if self.state.registers.line_interrupt_on() { self.next_interrupt_line() } else { NO_TICK };
    }

    pub(super) fn predict_interrupt(&mut self) {
        let state = &self.state;
        let frame_interrupt_on = state.registers.frame_interrupt_on();
        self.interrupt_time =
            if state.line_flag != 0 || (frame_interrupt_on && state.status & FRAME_FLAG != 0) {
                0
            } else {
                let frame = if frame_interrupt_on { self.next_frame_flag() } else { NO_TICK };
                time_of(frame.min(self.next_line_match)).saturating_add(INTERRUPT_SETUP)
            };
    }

    pub fn interrupt_time(&self) -> Time {
        self.interrupt_time
    }

    /// By when the end of the next picture is known.
    pub fn settle_time(&self) -> Time {
        time_of(self.next_tick(|_| Some(MID_PICTURE), 0))
    }

    /// The longest instruction from here still ends before the frame flag rises.
    pub fn frame_end_time(&self) -> Time {
        time_of(self.next_tick(|beam| Some(beam.picture_end()), 0))
    }
}

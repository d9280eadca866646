//! The status registers.

use super::command::Forecast;
use super::registers::STATUS_NUMBER;
use super::timing::{LINE_TICKS, TEXT_MARGIN, Tick, tick_of, time_of};
use super::{V9938, Version};
use crate::chips::video::SPRITE_NUMBER;
use crate::chips::video::tms_modes::status_after_scan;
use crate::time::{NEVER, Time};

/// Bits of S1.
const LINE_FLAG: u8 = 0x01;
const IS_V9958: u8 = 0x04;

/// Bits of S2.
const ODD_FIELD: u8 = 0x02;
const ALWAYS_SET: u8 = 0x0C;
const HORIZONTAL_BLANK: u8 = 0x20;
const VERTICAL_BLANK: u8 = 0x40;

/// In ticks from the right border.
const BLANK_LENGTH: Tick = 312;
const TEXT_BLANK_LENGTH: Tick = 404;
const LINE_FLAG_LENGTH: Tick = 288;

impl V9938 {
    #[inline]
    pub fn read_status(&mut self, time: Time) -> u8 {
        let tick = tick_of(time);
        self.state.port.restart_pair();
        self.pass_events(tick);
        match self.state.registers.0[STATUS_NUMBER] {
            0 => {
                let status = self.state.status;
                self.state.status &= SPRITE_NUMBER;
                self.predict_interrupt();
                status
            }
            1 => {
                let status = self.status_1();
                if std::mem::take(&mut self.state.line_flag) != 0 {
                    self.predict_interrupt();
                }
                status
            }
            2 => {
                if !self.shortcuts || tick > self.forecast.tick() {
                    self.foresee_command();
                }
                self.status_2()
            }
            number => self.read_rare_status(number, tick),
        }
    }

    fn read_rare_status(&mut self, number: u8, tick: Tick) -> u8 {
        self.catch_up(tick);
        let state = &mut self.state;
        let [x, y] = state.collision;
        match number {
            3 => x as u8,
            4 => (x >> 8) as u8 | 0xFE,
            5 => {
                state.collision = [0; 2];
                y as u8
            }
            6 => (y >> 8) as u8 | 0xFC,
            7 => state.engine.read_colour(&mut self.cells, self.plane),
            8 => state.engine.found_x()[0],
            9 => {
                state.engine.forget_found();
                state.engine.found_x()[1]
            }
            _ => 0xFF,
        }
    }

    /// Ticks since the right border last began.
    fn since_right_border(&self) -> Tick {
        let ticks = self.now - self.state.beam.line_start - self.right_border();
        if ticks < 0 { ticks + LINE_TICKS } else { ticks }
    }

    fn blank_length(&self) -> Tick {
        if self.mode.is_text() { TEXT_BLANK_LENGTH } else { BLANK_LENGTH }
    }

    /// Without its interrupt, the line flag is up only for a moment.
    fn status_1(&self) -> u8 {
        let state = &self.state;
        let is_up = if state.registers.line_interrupt_on() {
            state.line_flag != 0
        } else {
            let length = LINE_FLAG_LENGTH + if self.mode.is_text() { TEXT_MARGIN } else { 0 };
            let line = state.beam.interrupt_line(&state.registers);
            line.is_some_and(|line| {
                let field = Tick::from(self.region().lines()) * LINE_TICKS;
                (self.now - state.beam.tick_at(line, self.right_border())).rem_euclid(field) < length
            })
        };
        (if is_up { LINE_FLAG } else { 0 }) | if self.version == Version::V9958 { IS_V9958 } else { 0 }
    }

    #[inline]
    fn status_2(&self) -> u8 {
        let beam = self.state.beam;
        let bit = |is_set: bool, bit: u8| if is_set { bit } else { 0 };
        ALWAYS_SET
            | self.state.engine.status()
            | bit(beam.is_odd_field(), ODD_FIELD)
            | bit(self.since_right_border() < self.blank_length(), HORIZONTAL_BLANK)
            | bit(beam.is_in_vertical_blank(), VERTICAL_BLANK)
    }

    /// Until when the status, just read as `value`, will read the same.
    pub fn status_steady_until(&mut self, value: u8) -> Time {
        if self.awaits_latch {
            return 0;
        }
        let tick = match self.state.registers.0[STATUS_NUMBER] {
            0 if value == self.state.status => self.sprite_flags_steady_until().min(self.next_frame_flag()),
            1 if value & LINE_FLAG == 0 => self.next_interrupt_line().min(self.next_edge()),
            2 => {
                let since = self.since_right_border();
                let flip = if since < self.blank_length() { self.blank_length() } else { LINE_TICKS };
                (self.now - since + flip).min(self.next_edge()).min(self.forecast.tick())
            }
            10.. => return NEVER,
            _ => 0,
        };
        time_of(tick)
    }

    /// The bits of the status that flicker with the line, and until when the others will read as in `value`.
    pub fn status_flicker(&mut self, value: u8) -> (u8, Time) {
        if self.awaits_latch || self.state.registers.0[STATUS_NUMBER] != 2 {
            return (0, self.status_steady_until(value));
        }
        let edge = self.next_edge();
        if matches!(self.forecast, Forecast::Beyond(tick) if tick < edge) {
            self.foresee_command();
        }
        let until = self.forecast.tick().min(edge);
        // Looking ahead may have found that the command is over.
        let is_steady = (self.status_2() ^ value) & !HORIZONTAL_BLANK == 0;
        (HORIZONTAL_BLANK, if is_steady { time_of(until) } else { 0 })
    }

    /// The start of the next line whose sprites may change S0.
    fn sprite_flags_steady_until(&mut self) -> Tick {
        let beam = self.state.beam;
        let Some(table) = self.sprite_table else { return self.next_edge() };
        if beam.is_in_vertical_blank() {
            return self.next_edge();
        }
        let y = self.scrolled_line();
        let index = self.index.update(&self.cells, table);
        let is_unsettled =
            self.keeps_in_step || status_after_scan(index, 0, self.state.status) != self.state.status;
        let quiet_lines = (1..=u8::MAX)
            .take_while(|&ahead| !is_unsettled && !index.is_crowded(y.wrapping_add(ahead)))
            .count();
        beam.tick_at(beam.line + 1 + quiet_lines as u16, 0).min(self.next_edge())
    }
}

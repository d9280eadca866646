//! The RP5C01: a clock and calendar, and 26 half bytes that a battery keeps. It counts emulated time.

use bytemuck::{Pod, Zeroable};

use super::{Device, Remap, Write};
use crate::cpu::Memory;
use crate::dos::DateTime;
use crate::output::Mixer;
use crate::state::Visitor;
use crate::time::{NTSC_HZ, Time};

const SELECT: u8 = 0xB4;
const DATA: u8 = 0xB5;

const MODE: usize = 13;
const RESET: usize = 15;
const RUNNING: u8 = 8;

/// The bits that each block's registers have.
const WIDTHS: [[u8; 13]; 4] = [
    [15, 7, 15, 7, 15, 3, 7, 15, 3, 15, 1, 15, 15],
    [0, 0, 15, 7, 15, 3, 7, 15, 3, 0, 1, 3, 0],
    [15; 13],
    [15; 13],
];

/// In block 0. All but the weekday have their tens in the next register.
const SECONDS: usize = 0;
const MINUTES: usize = 2;
const HOURS: usize = 4;
const WEEKDAY: usize = 6;
const DAY: usize = 7;
const MONTH: usize = 9;
const YEAR: usize = 11;

/// In block 1.
const ALARM: std::ops::Range<usize> = 2..9;
const HAS_24_HOURS: usize = 10;
const YEARS_SINCE_LEAP: usize = 11;

/// What 12 hours add in the afternoon.
const AFTERNOON: u8 = 20;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct State {
    /// Of the present second.
    cycles: Time,
    blocks: [[u8; 13]; 4],
    selected: u8,
    mode: u8,
    unused: [u8; 2],
}

pub struct Clock {
    state: State,
}

impl Clock {
    pub fn new() -> Self {
        let mut clock = Self { state: State { mode: RUNNING, ..State::zeroed() } };
        clock.set_date_time(DateTime::START);
        clock
    }

    pub fn date_time(&self) -> DateTime {
        let hours = self.get(HOURS);
        let is_afternoon = self.register(1, HAS_24_HOURS) == 0 && hours >= AFTERNOON;
        DateTime {
            years_since_1980: self.get(YEAR),
            month: self.get(MONTH),
            day: self.get(DAY),
            hour: if is_afternoon { hours - AFTERNOON + 12 } else { hours },
            minute: self.get(MINUTES),
            second: self.get(SECONDS),
        }
    }

    pub fn set_date_time(&mut self, time: DateTime) {
        for (register, value) in [
            (YEAR, time.years_since_1980),
            (MONTH, time.month),
            (DAY, time.day),
            (HOURS, time.hour),
            (MINUTES, time.minute),
            (SECONDS, time.second),
        ] {
            self.set(register, value);
        }
        self.state.blocks[0][WEEKDAY] = time.weekday();
        self.state.blocks[1][HAS_24_HOURS] = 1;
        self.state.blocks[1][YEARS_SINCE_LEAP] = time.years_since_1980 % 4;
    }

    fn register(&self, block: usize, number: usize) -> u8 {
        self.state.blocks[block][number] & WIDTHS[block][number]
    }

    fn get(&self, units: usize) -> u8 {
        self.register(0, units) + 10 * self.register(0, units + 1)
    }

    fn set(&mut self, units: usize, value: u8) {
        self.state.blocks[0][units] = value % 10;
        self.state.blocks[0][units + 1] = value / 10;
    }

    /// Counts on from `first` to `last`. Returns whether it starts again.
    fn step(&mut self, units: usize, first: u8, last: u8) -> bool {
        let wraps = self.get(units) >= last;
        self.set(units, if wraps { first } else { self.get(units) + 1 });
        wraps
    }

    fn step_hours(&mut self) -> bool {
        if self.register(1, HAS_24_HOURS) != 0 {
            self.step(HOURS, 0, 23)
        } else if self.get(HOURS) < AFTERNOON {
            self.step(HOURS, AFTERNOON, 11);
            false
        } else {
            self.step(HOURS, 0, AFTERNOON + 11)
        }
    }

    fn pass_second(&mut self) {
        if !(self.step(SECONDS, 0, 59) && self.step(MINUTES, 0, 59) && self.step_hours()) {
            return;
        }
        self.state.blocks[0][WEEKDAY] = (self.register(0, WEEKDAY) + 1) % 7;
        let years_since_leap = self.register(1, YEARS_SINCE_LEAP);
        let days = match self.get(MONTH) {
            2 if years_since_leap == 0 => 29,
            2 => 28,
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        };
        if self.step(DAY, 1, days) && self.step(MONTH, 1, 12) {
            self.step(YEAR, 0, 99);
            self.state.blocks[1][YEARS_SINCE_LEAP] = (years_since_leap + 1) % 4;
        }
    }

    fn selected(&self) -> (usize, usize) {
        (usize::from(self.state.mode & 3), usize::from(self.state.selected & 15))
    }
}

impl Device for Clock {
    fn ports(&self) -> &'static [u8] {
        &[SELECT, DATA]
    }

    fn read_port(&mut self, port: u8, _: Time) -> u8 {
        0xF0 | match self.selected() {
            _ if port == SELECT => 0x0F,
            (block, number @ ..MODE) => self.register(block, number),
            (_, MODE) => self.state.mode,
            _ => 0x0F,
        }
    }

    fn write_port(&mut self, _: Write, port: u8, value: u8) -> Remap {
        match self.selected() {
            _ if port == SELECT => self.state.selected = value & 15,
            (block, number @ ..MODE) => self.state.blocks[block][number] = value & WIDTHS[block][number],
            (_, MODE) => self.state.mode = value & 15,
            (_, RESET) => {
                if value & 1 != 0 {
                    self.state.blocks[1][ALARM].fill(0);
                }
                if value & 2 != 0 {
                    self.state.cycles = 0;
                }
            }
            _ => {}
        }
        Remap::Nothing
    }

    /// Its battery would keep the time, but a reset has to give the same machine whenever it comes.
    fn reset(&mut self) {
        *self = Self::new();
    }

    fn end_frame(&mut self, end: Time, _: &mut Mixer) {
        if self.state.mode & RUNNING == 0 {
            return;
        }
        self.state.cycles = self.state.cycles.min(NTSC_HZ) + end;
        if self.state.cycles >= NTSC_HZ {
            self.state.cycles -= NTSC_HZ;
            self.pass_second();
        }
    }

    fn visit_state(&mut self, _: &mut Memory, visit: &mut Visitor) {
        visit(*b"RTC ", bytemuck::bytes_of_mut(&mut self.state));
    }
}

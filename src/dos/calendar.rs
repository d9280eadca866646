//! Dates and times, and the functions that get and set them.

use bytemuck::{Pod, Zeroable};

use super::{Call, Outcome};
use crate::disk::{Fault, Stamp};

const FIRST_YEAR: u16 = 1980;

#[derive(Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct DateTime {
    pub years_since_1980: u8,
    pub month: u8,
    pub day: u8,
    pub hour: u8,
    pub minute: u8,
    pub second: u8,
}

impl DateTime {
    /// Every machine starts then, on every host.
    pub const START: Self = Self { years_since_1980: 20, month: 1, day: 1, hour: 0, minute: 0, second: 0 };

    fn days_in(self, month: u8) -> u8 {
        match month {
            2 if self.years_since_1980.is_multiple_of(4) => 29,
            2 => 28,
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        }
    }

    /// 0 is Sunday. 1980 began on a Tuesday.
    pub fn weekday(self) -> u8 {
        let years = u32::from(self.years_since_1980);
        let in_months: u32 = (1..self.month).map(|month| u32::from(self.days_in(month))).sum();
        ((365 * years + years.div_ceil(4) + in_months + u32::from(self.day) + 1) % 7) as u8
    }

    pub fn stamp(self) -> Stamp {
        let pack = |high: u8, high_shift: u32, middle: u8, low: u8| {
            u16::from(high) << high_shift | u16::from(middle) << 5 | u16::from(low)
        };
        Stamp {
            time: pack(self.hour, 11, self.minute, self.second / 2),
            date: pack(self.years_since_1980, 9, self.month, self.day),
        }
    }
}

impl Call<'_> {
    pub(super) fn now(&self) -> DateTime {
        self.guest.clock.unwrap_or(self.system.time_without_clock)
    }

    fn set_now(&mut self, now: DateTime) {
        *self.guest.clock.as_mut().unwrap_or(&mut self.system.time_without_clock) = now;
    }

    pub(super) fn get_date(&mut self) {
        let now = self.now();
        self.registers.hl = FIRST_YEAR + u16::from(now.years_since_1980);
        self.registers.de = u16::from_be_bytes([now.month, now.day]);
        self.registers.a = now.weekday();
    }

    pub(super) fn set_date(&mut self) -> Outcome {
        let years =
            self.registers.hl.checked_sub(FIRST_YEAR).filter(|&years| years < 100).ok_or(Fault::BAD_DATE)?;
        let now = DateTime {
            years_since_1980: years as u8,
            month: self.registers.d(),
            day: self.registers.e(),
            ..self.now()
        };
        if !(1..=12).contains(&now.month) || !(1..=now.days_in(now.month)).contains(&now.day) {
            return Err(Fault::BAD_DATE.into());
        }
        self.set_now(now);
        Ok(())
    }

    pub(super) fn get_time(&mut self) {
        let now = self.now();
        self.registers.hl = u16::from_be_bytes([now.hour, now.minute]);
        self.registers.de = u16::from_be_bytes([now.second, 0]);
        self.registers.a = 0;
    }

    pub(super) fn set_time(&mut self) -> Outcome {
        let registers = self.registers;
        let now =
            DateTime { hour: registers.h(), minute: registers.l(), second: registers.d(), ..self.now() };
        if now.hour > 23 || now.minute > 59 || now.second > 59 {
            return Err(Fault::BAD_TIME.into());
        }
        self.set_now(now);
        Ok(())
    }
}

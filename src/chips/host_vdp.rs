//! The MSX's own video chip, whichever it is.

use super::{Tms9918, V9938, Version};
use crate::output::{Border, Picture, Scale};
use crate::state::Visitor;
use crate::time::{Region, Time};

/// A machine that is built with a V9938 can still take the state of an MSX1, and no memory may move then.
pub struct HostVdp {
    tms: Tms9918,
    /// Here while it is in use.
    v9938: Option<Box<V9938>>,
    /// Here while it is not.
    spare: Option<Box<V9938>>,
    /// The machine's TV standard.
    region: Region,
}

/// Runs the same code on whichever chip is in use.
macro_rules! either {
    ($v9938:expr, $tms:expr, $chip:ident => $body:expr) => {
        match $v9938 {
            Some($chip) => $body,
            None => {
                let $chip = $tms;
                $body
            }
        }
    };
}

impl HostVdp {
    /// No version is the TMS9918.
    pub fn new(version: Option<Version>, region: Region) -> Self {
        let v9938 = version.map(|version| Box::new(V9938::new(version, region)));
        Self { tms: Tms9918::new(region), v9938, spare: None, region }
    }

    pub fn reset(&mut self) {
        self.tms.reset();
        if let Some(chip) = &mut self.v9938 {
            chip.reset(self.region);
        }
    }

    pub fn refit(&mut self, version: Option<Version>, region: Region, artifacts: bool) {
        self.region = region;
        if version.is_some() != self.v9938.is_some() {
            std::mem::swap(&mut self.v9938, &mut self.spare);
        }
        match self.v9938.as_mut().zip(version) {
            Some((chip, version)) => chip.refit(version, artifacts),
            None => self.tms.refit(region),
        }
    }

    pub fn v9938(&self) -> Option<&V9938> {
        self.v9938.as_deref()
    }

    pub fn v9938_mut(&mut self) -> Option<&mut V9938> {
        self.v9938.as_deref_mut()
    }

    /// Whether a program has asked a TMS9918 for what only later chips have.
    pub fn was_asked_for_more(&self) -> bool {
        self.v9938.is_none() && self.tms.asked_for_more
    }

    pub fn read_data(&mut self, time: Time) -> u8 {
        match &mut self.v9938 {
            Some(chip) => chip.read_data(time),
            None => self.tms.read_data(),
        }
    }

    #[inline]
    pub fn write_data(&mut self, time: Time, value: u8) {
        either!(&mut self.v9938, &mut self.tms, chip => chip.write_data(time, value));
    }

    #[inline]
    pub fn read_status(&mut self, time: Time) -> u8 {
        either!(&mut self.v9938, &mut self.tms, chip => chip.read_status(time))
    }

    #[inline]
    pub fn write_control(&mut self, time: Time, byte: u8) {
        either!(&mut self.v9938, &mut self.tms, chip => chip.write_control(time, byte));
    }

    pub fn write_palette(&mut self, time: Time, byte: u8) {
        match &mut self.v9938 {
            Some(chip) => chip.write_palette(time, byte),
            None => self.tms.asked_for_more = true,
        }
    }

    pub fn write_indirect(&mut self, time: Time, value: u8) {
        match &mut self.v9938 {
            Some(chip) => chip.write_indirect(time, value),
            None => self.tms.asked_for_more = true,
        }
    }

    #[inline]
    pub fn interrupt_time(&self) -> Time {
        either!(&self.v9938, &self.tms, chip => chip.interrupt_time())
    }

    pub fn status_steady_until(&mut self, value: u8) -> Time {
        either!(&mut self.v9938, &mut self.tms, chip => chip.status_steady_until(value))
    }

    /// The standard that it is running at.
    pub fn region(&self) -> Region {
        self.v9938().map_or(self.region, V9938::region)
    }

    pub fn settle_time(&self) -> Time {
        either!(&self.v9938, &self.tms, chip => chip.settle_time())
    }

    pub fn frame_end_time(&self) -> Time {
        either!(&self.v9938, &self.tms, chip => chip.frame_end_time())
    }

    pub fn run_until(&mut self, time: Time) {
        either!(&mut self.v9938, &mut self.tms, chip => chip.run_until(time));
    }

    /// If the card paces the frame and its height has changed, lines here were missed.
    pub fn end_frame(&mut self, end: Time, lines_were_missed: bool) {
        match &mut self.v9938 {
            Some(chip) => chip.end_frame(end),
            None => self.tms.end_frame(end, lines_were_missed),
        }
    }

    pub fn set_view(&mut self, border: Border, draws_every_sprite: bool) {
        either!(&mut self.v9938, &mut self.tms, chip => {
            chip.screen.border = border;
            chip.draws_every_sprite = draws_every_sprite;
            chip.forget_drawn();
        });
    }

    pub fn want_screen(&mut self, is_wanted: bool) {
        either!(&mut self.v9938, &mut self.tms, chip => chip.screen.wanted = is_wanted);
    }

    pub fn forget_drawn(&mut self) {
        either!(&mut self.v9938, &mut self.tms, chip => chip.forget_drawn());
    }

    #[cfg(test)]
    pub fn set_shortcuts(&mut self, on: bool) {
        either!(&mut self.v9938, &mut self.tms, chip => chip.shortcuts = on);
    }

    pub fn picture(&self) -> (Picture<'_>, Scale) {
        match &self.v9938 {
            Some(chip) => chip.screen.picture(),
            None => (self.tms.picture(), Scale::ONE),
        }
    }

    /// That of the chip that the machine was built with, so that it stays in place.
    pub fn vram_mut(&mut self) -> &mut [u8] {
        either!(self.v9938.as_mut().or(self.spare.as_mut()), &mut self.tms, chip => chip.vram_mut())
    }

    pub fn visit_state(&mut self, visit: &mut Visitor) {
        either!(&mut self.v9938, &mut self.tms, chip => chip.visit_state(visit));
    }
}

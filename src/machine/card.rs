//! Sega's video and sound chip, as the Franky card and Sega's consoles wire it.

use super::{Effect, PortAccess, PortLog, Setup};
use crate::chips::{Maker, SegaVdp, Sn76489, VdpAccess};
use crate::output::Mixer;
use crate::state::Visitor;
use crate::time::{NEVER, Time};

/// The chip looks at A7, A6 and A0 alone, so the card's ports and Sega's are the same to it.
const DECODED: u8 = 0xC1;
const V_COUNTER: u8 = 0x40;
const H_COUNTER: u8 = 0x41;
const DATA: u8 = 0x80;
const CONTROL: u8 = 0x81;

pub fn is_h_counter(port: u8) -> bool {
    port & DECODED == H_COUNTER
}

pub struct Card {
    pub vdp: SegaVdp,
    pub psg: Sn76489,
    /// Only a watched CPU keeps it whole: block output in bulk goes straight to the chip.
    pub log: Option<Box<PortLog>>,
}

impl Card {
    pub fn new(setup: &Setup, psg: Maker) -> Self {
        Self { vdp: SegaVdp::new(setup.revision, setup.region), psg: Sn76489::new(psg), log: None }
    }

    pub fn reset(&mut self) {
        self.vdp.reset();
        self.psg.reset();
    }

    pub fn refit(&mut self, setup: &Setup) {
        self.vdp.refit(setup.revision, setup.region, setup.artifacts);
        self.psg.clipping = setup.psg_clipping;
    }

    /// `port` is one from 40h to BFh.
    #[inline]
    pub fn read(&mut self, port: u8, time: Time) -> u8 {
        let value = match port & DECODED {
            V_COUNTER => self.vdp.read_v_counter(time),
            H_COUNTER => self.vdp.read_h_counter(),
            DATA => self.vdp.read_data(),
            _ => self.vdp.read_status(time),
        };
        if self.log.is_some() {
            self.note_read(port, value, time);
        }
        value
    }

    #[inline]
    pub fn write(&mut self, port: u8, value: u8, time: Time, mixer: &mut Mixer) {
        if self.log.is_some() {
            self.write_and_note(port, value, time, mixer);
        } else {
            self.write_to_chip(port, value, time, mixer);
        }
    }

    #[inline(always)]
    fn write_to_chip(&mut self, port: u8, value: u8, time: Time, mixer: &mut Mixer) {
        match port & DECODED {
            DATA => self.vdp.write_data(time, value),
            CONTROL => self.vdp.write_control(time, value),
            _ => self.psg.write(time, value, &mut mixer.card),
        }
    }

    #[cold]
    pub fn note_read(&mut self, port: u8, value: u8, time: Time) {
        let access = match port & DECODED {
            V_COUNTER => VdpAccess::VCounter,
            H_COUNTER => VdpAccess::HCounter,
            DATA => self.vdp.explain_data_read(),
            _ => self.vdp.explain_status(value),
        };
        self.note(port, value, time, Effect::VideoRead(access));
    }

    #[cold]
    fn write_and_note(&mut self, port: u8, value: u8, time: Time, mixer: &mut Mixer) {
        let access = match port & DECODED {
            DATA => Some(self.vdp.explain_data_write(value)),
            CONTROL => Some(self.vdp.explain_control_write(value)),
            _ => None,
        };
        self.write_to_chip(port, value, time, mixer);
        let effect = match access {
            Some(access) => Effect::VideoWrite { access, is_too_fast: self.vdp.wrote_too_fast == Some(true) },
            None => Effect::Psg(self.psg.latched_register()),
        };
        self.note(port, value, time, effect);
    }

    /// The FM chip is not on the card, but plays the same music. Its even port selects a register.
    pub fn note_fm_write(&mut self, port: u8, value: u8, time: Time) {
        let Some(log) = &mut self.log else { return };
        let effect = if port & 1 == 0 {
            log.fm_register = value;
            Effect::FmSelect
        } else {
            Effect::FmData { register: log.fm_register }
        };
        self.note(port, value, time, effect);
    }

    pub fn note(&mut self, port: u8, value: u8, time: Time, effect: Effect) {
        if let Some(log) = &mut self.log {
            let (line, cycle) = self.vdp.place_at(time);
            log.accesses.push(PortAccess { time, line, cycle, pc: log.pc, port, value, effect });
        }
    }

    pub fn steady_until(&mut self, port: u8, value: u8) -> Time {
        match port & DECODED {
            V_COUNTER => self.vdp.v_counter_steady_until(),
            H_COUNTER => NEVER,
            DATA => 0,
            _ => self.vdp.status_steady_until(value),
        }
    }

    pub fn catch_up(&mut self, time: Time) {
        self.vdp.catch_up(time);
        self.vdp.predict_interrupt();
    }

    /// Returns whether the picture's height changed.
    pub fn end_frame(&mut self, end: Time, mixer: &mut Mixer) -> bool {
        if let Some(log) = &mut self.log {
            log.length = end;
        }
        self.psg.end_frame(end, &mut mixer.card);
        self.vdp.end_frame(end)
    }

    pub fn visit_state(&mut self, visit: &mut Visitor) {
        self.vdp.visit_state(visit);
        self.psg.visit_state(visit);
    }
}

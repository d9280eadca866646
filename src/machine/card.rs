//! Sega's video and sound chip, as the Franky card and Sega's consoles wire it.

use super::Setup;
use crate::chips::{Maker, SegaVdp, Sn76489};
use crate::output::Mixer;
use crate::state::Visitor;
use crate::time::{NEVER, Time};

/// The chip looks at A7, A6 and A0 alone, so the card's ports and Sega's are the same to it.
const DECODED: u8 = 0xC1;
pub const V_COUNTER: u8 = 0x40;
const H_COUNTER: u8 = 0x41;
const DATA: u8 = 0x80;
pub const CONTROL: u8 = 0x81;

pub fn is_h_counter(port: u8) -> bool {
    port & DECODED == H_COUNTER
}

pub struct Card {
    pub vdp: SegaVdp,
    pub psg: Sn76489,
}

impl Card {
    pub fn new(setup: &Setup, psg: Maker) -> Self {
        Self { vdp: SegaVdp::new(setup.revision, setup.region), psg: Sn76489::new(psg) }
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
        match port & DECODED {
            V_COUNTER => self.vdp.read_v_counter(time),
            H_COUNTER => self.vdp.read_h_counter(),
            DATA => self.vdp.read_data(),
            _ => self.vdp.read_status(time),
        }
    }

    #[inline]
    pub fn write(&mut self, port: u8, value: u8, time: Time, mixer: &mut Mixer) {
        match port & DECODED {
            DATA => self.vdp.write_data(time, value),
            CONTROL => self.vdp.write_control(time, value),
            _ => self.psg.write(time, value, &mut mixer.card),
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
        self.psg.end_frame(end, &mut mixer.card);
        self.vdp.end_frame(end)
    }

    pub fn visit_state(&mut self, visit: &mut Visitor) {
        self.vdp.visit_state(visit);
        self.psg.visit_state(visit);
    }
}

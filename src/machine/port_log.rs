//! Notes each access that reaches the card's chips or the FM chip, a frame at a time.

use super::{Board, HazardLog};
use crate::chips::{Maker, PsgRegister, VdpAccess};
use crate::cpu::{Bus, Observer, Step};
use crate::time::Time;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    VideoRead(VdpAccess),
    VideoWrite {
        access: VdpAccess,
        is_too_fast: bool,
    },
    Psg(PsgRegister),
    FmSelect,
    FmData {
        register: u8,
    },
    /// A console's port F2h.
    SoundSwitch {
        psg: bool,
        fm: bool,
    },
}

#[derive(Clone, Copy)]
pub struct PortAccess {
    pub time: Time,
    pub line: u16,
    pub cycle: Time,
    pub pc: u16,
    pub port: u8,
    pub value: u8,
    pub effect: Effect,
}

/// What a program did with the card's ports, and with the FM chip, in one frame.
///
/// It is displayed as lines of text, which go under [`HEADING`](Self::HEADING).
pub struct PortLog {
    pub(crate) accesses: Vec<PortAccess>,
    pub(crate) frame: u64,
    /// Of the frame.
    pub(crate) length: Time,
    pub(crate) clock_hz: u32,
    pub(crate) psg: Maker,
    /// A console's FM chip is not heard until the program asks for it.
    pub(crate) has_sound_switch: bool,
    pub(super) pc: u16,
    pub(super) fm_register: u8,
}

impl PortLog {
    pub(crate) fn new(clock_hz: u32, psg: Maker, has_sound_switch: bool) -> Self {
        Self {
            accesses: Vec::new(),
            frame: 0,
            length: 0,
            clock_hz,
            psg,
            has_sound_switch,
            pc: 0,
            fm_register: 0,
        }
    }

    pub(crate) fn begin_frame(&mut self, frame: u64) {
        self.accesses.clear();
        self.frame = frame;
    }
}

/// Watches for hazards, and tells the card's log, if it has one, which instruction runs.
pub struct Watcher<'a>(pub &'a mut HazardLog);

impl<B: Board> Observer<B> for Watcher<'_> {
    fn before(&mut self, bus: &mut Bus<B>, pc: u16) -> bool {
        if let Some(log) = &mut bus.devices().card().log {
            log.pc = pc;
        }
        true
    }

    fn after(&mut self, bus: &mut Bus<B>, step: &Step) {
        self.0.after(bus, step);
    }
}

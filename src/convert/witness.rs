//! What watches the runs that a verdict rests on.

use std::collections::BTreeSet;

use super::runtime::START;
use super::script::{PAUSE_FRAMES, VARIED_PAUSES};
use super::trace::NMI_HANDLER;
use crate::cpu::decode::opcode_fetches;
use crate::cpu::{Access, Bus, Observer, Step};
use crate::machine::{MsxBoard, SegaBoard};

/// Sees where a converted program still behaves as on a Sega.
pub struct Witness {
    /// Of the varied player's script.
    pub frame: usize,
    /// Below this address there is only ROM.
    writable_from: u16,
    pub used_sega_port: bool,
    pub strayed: bool,
    pause_frames: BTreeSet<usize>,
}

impl Witness {
    pub fn new(writable_from: u16) -> Self {
        Self { frame: 0, writable_from, used_sega_port: false, strayed: false, pause_frames: BTreeSet::new() }
    }

    /// A press may be missed while a program loads a level, but not the one that ends a pause.
    pub fn lost_pause(&self) -> bool {
        let was_noticed =
            |first: usize| self.pause_frames.range(first..=first + PAUSE_FRAMES).next().is_some();
        self.pause_frames.is_empty()
            || VARIED_PAUSES.iter().any(|&[begin, end]| was_noticed(begin) && !was_noticed(end))
    }
}

impl Observer<MsxBoard> for Witness {
    fn after(&mut self, _bus: &mut Bus<MsxBoard>, step: &Step) {
        if step.pc == NMI_HANDLER {
            self.pause_frames.insert(self.frame);
        }
        if step.pc >= START {
            return;
        }
        for access in step.accesses() {
            match access {
                // A word that was read at FFFFh is now read at DFFFh, and ends one byte further.
                Access::Read { address } => self.strayed |= address > START,
                Access::Write { address, .. } => {
                    self.strayed |= !(self.writable_from..START).contains(&address)
                }
                Access::In { port, .. } | Access::Out { port, .. } => {
                    self.used_sega_port |= !matches!(port as u8, 0x48 | 0x49 | 0x7C | 0x7D | 0x88 | 0x89)
                }
            }
        }
    }
}

/// Makes a Sega's CPU as slow as an MSX's, which waits a cycle at each opcode fetch.
pub struct WaitStates;

impl Observer<SegaBoard> for WaitStates {
    fn after(&mut self, bus: &mut Bus<SegaBoard>, step: &Step) {
        bus.now += u32::from(opcode_fetches(step.code[0]));
    }
}

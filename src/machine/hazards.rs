//! Watches a program for what would go wrong on the real card.

use std::collections::BTreeMap;

use super::Board;
use crate::cpu::{Access, Bus, Observer, Running, Step};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    FastWrite,
    FastWriteByR800,
    HCounter,
    SegaPort,
    NoVerticalSync,
    NoSync,
}

impl Kind {
    fn problem(self) -> &'static str {
        match self {
            Self::FastWrite => {
                "a VRAM write comes too fast in the active display, and would be lost: leave 26 cycles between writes"
            }
            Self::FastWriteByR800 => {
                "the R800 writes to the card too fast, as nothing holds it up at those ports: change to the Z80 first"
            }
            Self::HCounter => "the H counter is read, which nothing latches on the card: use the V counter",
            Self::SegaPort => {
                "a Sega console's port is used, which does not reach the card: use 48h, 49h, 88h and 89h"
            }
            Self::NoVerticalSync => "240 lines are selected on NTSC, and a TV would roll: use 192 or 224",
            Self::NoSync => "bit 0 of register 0 is set, and a TV would lose the picture: clear it",
        }
    }
}

/// Something that a program did, which would go wrong on the real card.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hazard {
    /// The cause and the remedy.
    pub problem: &'static str,
    /// The address of the instruction.
    pub pc: u16,
    /// Counted from 0, from when watching began.
    pub first_frame: u64,
    /// How often it was seen.
    pub count: u64,
}

/// On an MSX, 7Eh selects a register of a MoonSound's wave part, and 7Fh reads or writes it. Programs
/// look for one there, and this tells that from a use of the Sega console's PSG and V counter.
#[derive(Default)]
struct MoonSoundProbe {
    has_enabled_wave_part: bool,
    /// Until it has been read or written.
    selected: Option<u8>,
}

impl MoonSoundProbe {
    /// The one register that takes many bytes in a row.
    const MEMORY_DATA: u8 = 6;

    fn explains(&mut self, port: u8, access: Access) -> bool {
        match (port, access) {
            (0xC7, Access::Out { .. }) => {
                self.has_enabled_wave_part = true;
                true
            }
            // No sound comes from the PSG without a byte that has bit 7 set.
            (0x7E, Access::Out { value, .. }) => {
                self.selected = (value < 0x80 || self.has_enabled_wave_part).then_some(value);
                self.selected.is_some()
            }
            (0x7F, _) => {
                let selected = self.selected;
                self.selected = selected.filter(|&register| register == Self::MEMORY_DATA);
                selected.is_some() || matches!(access, Access::In { .. })
            }
            _ => false,
        }
    }
}

#[derive(Default)]
pub struct HazardLog {
    found: BTreeMap<(Kind, u16), Hazard>,
    pub frame: u64,
    /// Those of the sync kinds that held after the last control write.
    sync_fault: Option<Kind>,
    moonsound: MoonSoundProbe,
}

impl HazardLog {
    pub fn hazards(&self) -> impl Iterator<Item = &Hazard> {
        self.found.values()
    }

    fn note(&mut self, kind: Kind, pc: u16) {
        self.found
            .entry((kind, pc))
            .or_insert(Hazard { problem: kind.problem(), pc, first_frame: self.frame, count: 0 })
            .count += 1;
    }
}

impl<B: Board> Observer<B> for HazardLog {
    fn after(&mut self, bus: &mut Bus<B>, step: &Step) {
        for access in step.accesses() {
            let (Access::In { port, .. } | Access::Out { port, .. }) = access else { continue };
            let too_fast = if bus.devices().running() == Running::R800 {
                Kind::FastWriteByR800
            } else {
                Kind::FastWrite
            };
            let (vdp, msx_chip) = bus.devices().video_chips();
            let kind = match (port as u8, access, msx_chip.is_some()) {
                (port, _, true) if self.moonsound.explains(port, access) => None,
                (0x7E | 0x7F | 0xBE | 0xBF | 0xDC | 0xDD, _, true) => Some(Kind::SegaPort),
                // On the MSX a read of 49h is how programs detect the card.
                (0x7F, Access::In { .. }, false) => Some(Kind::HCounter),
                _ if vdp.wrote_too_fast.replace(false) == Some(true) => Some(too_fast),
                _ => {
                    let no_sync = vdp.v_count_awaiting_sync().map(|_| Kind::NoSync);
                    let fault = no_sync.or(vdp.is_set_to_roll().then_some(Kind::NoVerticalSync));
                    let known = std::mem::replace(&mut self.sync_fault, fault);
                    fault.filter(|_| fault != known)
                }
            };
            if let Some(kind) = kind {
                self.note(kind, step.pc);
            }
        }
    }
}

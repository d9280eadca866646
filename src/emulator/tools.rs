//! What the façade offers to those who write for the card.

use super::{AnyMachine, Emulator, either};
use crate::machine::msx::firmware;
use crate::machine::{Board, Hazard, HazardLog, PortLog};
use crate::tools::Sheet;

impl Emulator {
    /// From now on, notes what would go wrong on the real card. The machine runs slower, and no differently.
    pub fn watch_for_hazards(&mut self) {
        self.hazards.get_or_insert_default();
        either!(&mut self.machine, machine => machine.board().card().vdp.wrote_too_fast = Some(false));
    }

    /// What has been noted since [`watch_for_hazards`](Self::watch_for_hazards).
    pub fn hazards(&self) -> impl Iterator<Item = &Hazard> {
        self.hazards.iter().flat_map(HazardLog::hazards)
    }

    /// From now on, notes every access to the card's ports, and [hazards](Self::watch_for_hazards) too.
    /// The machine runs slower, and no differently.
    pub fn watch_ports(&mut self) {
        self.watch_for_hazards();
        let (clock_hz, is_console) = (self.clock_hz(), !self.runs_on_msx());
        either!(&mut self.machine, machine => {
            // The skipped turns of a waiting loop would be missing.
            machine.cpu.shortcuts = false;
            let card = machine.board().card();
            card.log = Some(Box::new(PortLog::new(clock_hz, card.psg.maker(), is_console)));
        });
    }

    /// The last frame's accesses. `None` before [`watch_ports`](Self::watch_ports).
    pub fn port_log(&mut self) -> Option<&PortLog> {
        either!(&mut self.machine, machine => machine.board().card().log.as_deref())
    }

    /// What the Sega chip holds now.
    pub fn sheet(&mut self) -> Sheet {
        let font = firmware::built_in_font();
        if font.is_none() {
            self.tell(
                true,
                "the sheet has no labels, as their font is C-BIOS's: use a build with C-BIOS".into(),
            );
        }
        Sheet::of(&either!(&mut self.machine, machine => machine.board().card().vdp.survey()), font)
    }
}

//! Which cheats apply to this content, and where.

use super::{AnyMachine, Emulator};
use crate::Error;
use crate::machine::cheats::{self, Cheat, CheatError};

impl Emulator {
    /// Replaces all cheats. Returns what is wrong with the bad codes; the others still apply.
    pub(crate) fn set_cheats<'a>(&mut self, texts: impl Iterator<Item = &'a str>) -> Vec<Error> {
        let mut patches = Vec::new();
        let mut errors = Vec::new();
        self.pokes.clear();
        for cheat in texts.flat_map(cheats::parse) {
            match cheat {
                Ok(Cheat::ActionReplay { address, value }) => {
                    // A converted program has no RAM mirror.
                    let is_in_mirror = self.setup.is_converted && address >= 0xE000;
                    self.pokes.push((if is_in_mirror { address - 0x2000 } else { address }, value));
                }
                Ok(Cheat::GameGenie(_)) if self.runs_on_msx() => {
                    errors.push(CheatError::NeedsSegaCartridge.into())
                }
                Ok(Cheat::GameGenie(patch)) => patches.push(patch),
                Err(error) => errors.push(error.into()),
            }
        }
        if let AnyMachine::Sega(machine) = &mut self.machine {
            machine.board().rom_patches = patches;
        }
        self.refit();
        errors
    }
}

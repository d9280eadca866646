//! What the user is told, each thing once.

use super::{AnyMachine, Emulator, bios};
use crate::machine::msx::Notice;
use crate::options::MessagePlace;

/// Something to tell the user.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Message {
    /// One sentence.
    pub text: String,
    /// False for what belongs in a log only.
    pub is_warning: bool,
}

impl Message {
    pub(super) fn warning(text: String) -> Self {
        Self { text, is_warning: true }
    }

    pub(super) fn note(text: String) -> Self {
        Self { text, is_warning: false }
    }
}

impl Emulator {
    pub(super) fn tell(&mut self, is_warning: bool, text: String) {
        let message = Message { text, is_warning };
        if !self.messages.contains(&message) {
            self.messages.push(message);
        }
    }

    /// The messages raised since the last call. None is raised twice.
    pub fn take_messages(&mut self) -> &[Message] {
        let first = self.messages_taken;
        self.messages_taken = self.messages.len();
        &self.messages[first..]
    }

    /// Tells the user, once each, what the MSX has noticed.
    pub(super) fn pass_notices_on(&mut self) {
        let AnyMachine::Msx(machine) = &mut self.machine else { return };
        for notice in machine.board().notices().into_iter().flatten() {
            if !self.noticed.contains(&notice) {
                self.noticed.push(notice);
                self.tell(true, self.advice_on(notice));
            }
        }
    }

    fn advice_on(&self, notice: Notice) -> String {
        match notice {
            Notice::AskedForMsx2 => "this program asks for more than an MSX1 has: if it goes wrong, set franky_machine to msx2+ and load it again",
            Notice::CalledBasic | Notice::DiskNeedsBasic => {
                let for_cartridge = || bios::how_to_get_basic(&self.options, self.would_run_on);
                return self.disk_advice.clone().unwrap_or_else(for_cartridge);
            }
            Notice::TapeRanOut => "the program reads past the end of the tape: reset to rewind it, and if it ends too soon again, use another copy",
            Notice::TapeCannotRecord => "a tape cannot be written, so nothing was saved: use a state to keep your place",
            Notice::FlashIsFull => "the game has saved more than the 256 KB of flash that are kept, and this save is lost: delete a save in the game, or use a state",
        }.into()
    }

    /// Writes a warning into the next pictures, if the options ask for that.
    pub(crate) fn caption(&mut self, text: &str) {
        let is_handheld = cfg!(all(target_os = "linux", any(target_arch = "arm", target_arch = "aarch64")));
        if self.options.messages.map_or(is_handheld, |place| place == MessagePlace::Picture) {
            self.display.set_caption(text);
        }
    }
}

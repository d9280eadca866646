//! What the player's input means to this content.

use super::{AnyMachine, Emulator, either};
use crate::Error;
use crate::cartridge::System;
use crate::choice::Choice;
use crate::machine::Board;
use crate::machine::input::{Device, Input, Key};
use crate::options::{OptionError, listed};

impl Input {
    /// Holds a key of the MSX, by its name as a value of `franky_key_x`.
    ///
    /// # Errors
    /// If there is no such key.
    pub fn press_key(&mut self, name: &str) -> Result<(), Error> {
        let key = Key::ALL.iter().find(|key| key.1.eq_ignore_ascii_case(name));
        let unknown =
            || OptionError::MsxKey { name: name.into(), known: listed(Key::ALL.iter().map(|key| key.1)) };
        self.keys.press(key.ok_or_else(unknown)?.0);
        Ok(())
    }
}

impl Emulator {
    /// Whether the content was made for a computer, and runs on that one.
    pub(crate) fn has_keyboard(&self) -> bool {
        self.system == System::Msx || (self.system == System::Sc3000 && !self.runs_on_msx())
    }

    /// What the ports hold while the player has chosen nothing.
    pub(crate) fn usual_devices(&mut self) -> [Device; 2] {
        match &mut self.machine {
            AnyMachine::Sega(machine) => machine.board().usual_devices(),
            AnyMachine::Msx(_) => [Device::Pad; 2],
        }
    }

    /// The input as a board takes it.
    pub(super) fn aimed(&mut self, input: &Input) -> Input {
        if !self.has_named_device && input.hands[0].device.is_none() {
            self.has_named_device = true;
            self.name_usual_device();
        }
        let mut input = *input;
        let runs_on_msx = self.runs_on_msx();
        let vdp = either!(&mut self.machine, machine => &machine.board().card().vdp);
        self.display.aim(&mut input, vdp, runs_on_msx);
        input
    }

    fn name_usual_device(&mut self) {
        let name = match self.usual_devices()[0] {
            Device::Phaser => "Light Phaser",
            Device::Paddle => "Paddle",
            Device::SportsPad => "Sports Pad",
            _ => return,
        };
        let text = format!(
            "this game gets the {name}: use a mouse, the stick or the pad, or choose another device under Controls"
        );
        self.tell(true, text);
    }
}

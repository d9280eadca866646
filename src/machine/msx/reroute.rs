//! The reroute on an MSX2. Its BIOS cannot do without the V9938, so that chip still gets everything and
//! gives every answer. The card gets a copy of what it can use, and is shown while it has the mode.

use super::MsxBoard;
use crate::time::Time;

const SETS_WRITE_ADDRESS: u8 = 0x40;
const SETS_REGISTER: u8 = 0x80;
/// The bits of registers 0 to 7 that mean the same to the card. Its interrupt stays off.
const SHARED_BITS: [u8; 8] = [0x02, 0x5B, 0x0F, 0xFF, 0x07, 0x7F, 0x07, 0xFF];

impl MsxBoard {
    fn send_pair_to_card(&mut self, time: Time, pair: [u8; 2]) {
        for byte in pair {
            self.card.write(0x89, byte, time, &mut self.mixer);
        }
    }

    /// Before the V9938 takes the byte.
    #[cold]
    pub(super) fn copy_data_to_card(&mut self, time: Time, value: u8) {
        let Some(address) = self.video.v9938().map(|chip| chip.address()).filter(|&address| address < 0x4000)
        else {
            return;
        };
        let [low, high] = (address as u16).to_le_bytes();
        self.send_pair_to_card(time, [low, high | SETS_WRITE_ADDRESS]);
        self.card.write(0x88, value, time, &mut self.mixer);
    }

    /// `None` in a mode that the card lacks.
    pub(super) fn registers_for_card(&self) -> Option<[u8; 8]> {
        self.video.v9938()?.tms9918_registers()
    }

    /// After the V9938 has taken a byte. Only what that changed is copied, as a program may have set the
    /// other registers of either chip through their own ports.
    #[cold]
    pub(super) fn copy_registers_to_card(&mut self, time: Time, before: Option<[u8; 8]>) {
        let registers = self.registers_for_card();
        let known = if self.card_was_shown() { before } else { None };
        if registers == known {
            return;
        }
        self.state.card_was_shown = registers.is_some().into();
        for (number, value) in registers.unwrap_or_default().into_iter().enumerate() {
            if known.is_none_or(|known| known[number] != value) {
                self.send_pair_to_card(time, [value & SHARED_BITS[number], SETS_REGISTER | number as u8]);
            }
        }
    }
}

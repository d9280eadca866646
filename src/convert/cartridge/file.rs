//! Pads a cartridge so that other emulators and flash tools take it for ASCII8.
//!
//! Most of them know no signature. They take a file of up to 64 KiB for something else, and in a
//! larger one count the bytes that look like `LD (nn),A` to each mapper's registers.

use super::{BANK, BATTERY_BANK, LOADER, Load, OUTVOTED};
use crate::convert::Conversion;
use crate::cpu::KIB;

const SMALLEST: usize = 128 * KIB;
const LARGEST: usize = 2048 * KIB;
/// The battery's bank is the first past the ROM, and its number has to fit in a byte.
const LARGEST_WITH_BATTERY: usize = 1024 * KIB;

const STORE: u8 = 0x32;
/// To 6800h, which only ASCII8 has.
const VOTE: [u8; 3] = [STORE, 0x00, 0x68];
/// Those of Konami, Konami SCC and ASCII16 that ASCII8 does not share.
const RIVAL_REGISTERS: [&[u16]; 3] = [&[0x4000, 0x8000, 0xA000], &[0x5000, 0x9000, 0xB000], &[0x77FF]];
/// ASCII8 is docked one vote, and loses a tie.
const LEAD: usize = 2;

fn stores_to(registers: &[u16], bytes: &[u8]) -> usize {
    let is_store =
        |code: &&[u8]| code[0] == STORE && registers.contains(&u16::from_le_bytes([code[1], code[2]]));
    bytes.windows(3).filter(is_store).count()
}

/// Writes up to so many, and returns how many found no room.
fn vote(room: &mut [u8], votes: usize) -> usize {
    let (places, _) = room.as_chunks_mut();
    let cast = votes.min(places.len());
    places[..cast].fill(VOTE);
    votes - cast
}

impl Conversion {
    pub(crate) fn pad_for_file(&mut self) {
        let bytes = &mut self.converted.rom;
        let has_battery = bytes[BATTERY_BANK] != 0;
        let used = BANK + Load::of(bytes).bytes.len();

        let needed = RIVAL_REGISTERS.iter().map(|rival| stores_to(rival, bytes) + LEAD).max().unwrap_or(0);
        // All the room behind the loader is used, as some tools count by other rules.
        let room = (BANK - LOADER.len()) / VOTE.len();
        vote(&mut bytes[LOADER.len()..BANK], room);
        let needed = needed.saturating_sub(room);

        let largest = if has_battery { LARGEST_WITH_BATTERY } else { LARGEST };
        let size = (used + needed * VOTE.len()).next_power_of_two().clamp(SMALLEST, largest);
        bytes.resize(size, 0xFF);
        if has_battery {
            bytes[BATTERY_BANK] = (size / BANK) as u8;
        }
        if vote(&mut bytes[used..], needed) > 0 {
            self.report.problem(OUTVOTED.into());
        }
    }
}

//! Runs a converted cartridge beside its original, and compares the screens that stand still.

use std::collections::{BTreeMap, BTreeSet};

use super::script::Player;
use crate::cartridge::Content;
use crate::cpu::Area;
use crate::machine::input::Key;
use crate::machine::msx::firmware::{Firmware, has_c_bios};
use crate::machine::{BiosKind, Board, Machine, Setup};

const FRAMES: usize = 1800;
/// The converted program is slower, so it gets longer.
const EXTRA_FRAMES: usize = 400;
/// More than the loader needs for the largest program.
const LONGEST_LOAD_FRAMES: usize = 2400;
const STILL_FRAMES: usize = 10;

/// How a converted cartridge compared with its original.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// The different screens, other than blank ones, that the original showed for ten frames or more.
    pub screens: usize,
    /// How many of those the cartridge showed too.
    pub matching: usize,
}

pub fn verify(original: &Content, cartridge: &Content, ram_kib: usize) -> Verdict {
    let direct = super::direct_setup(original);
    let shown = screens(&mut Machine::sega(original, &direct), FRAMES);
    let stills: BTreeSet<u32> =
        shown.into_iter().filter(|&(_, frames)| frames >= STILL_FRAMES).map(|(screen, _)| screen).collect();

    let firmware = Firmware::default();
    let bios = if has_c_bios() { BiosKind::BuiltIn } else { BiosKind::Starter };
    let mut msx =
        Machine::msx(cartridge, &Setup { mapper: cartridge.mapper.value, bios, ram_kib, ..direct }, firmware);
    msx.skip_boot();
    // The script starts when the program does, which is when page 0 turns to RAM.
    for _ in 0..LONGEST_LOAD_FRAMES {
        if msx.bus.memory.locate(0).0 == Area::Ram {
            break;
        }
        msx.run_frame(false, &mut ());
    }
    let converted = screens(&mut msx, FRAMES + EXTRA_FRAMES);
    Verdict {
        screens: stills.len(),
        matching: stills.iter().filter(|screen| converted.contains_key(screen)).count(),
    }
}

/// For the checksum of each of the card's pictures, how many frames showed it.
fn screens<B: Board>(machine: &mut Machine<B>, frames: usize) -> BTreeMap<u32, usize> {
    let mut shown = BTreeMap::new();
    machine.board().card().vdp.screen.wanted = true;
    for frame in 0..frames {
        let pause = machine.board().take_input(&Player::Patient.input(frame), &[Key::None; 7]);
        machine.run_frame(pause, &mut ());
        let picture = machine.board().card().vdp.picture(false);
        if picture.rows().flatten().any(|&pixel| pixel != picture.pixels[0]) {
            let mut checksum = crc32fast::Hasher::new();
            for row in picture.rows() {
                checksum.update(bytemuck::cast_slice(row));
            }
            *shown.entry(checksum.finalize()).or_default() += 1;
        }
    }
    shown
}

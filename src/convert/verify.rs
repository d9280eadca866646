//! Plays a converted cartridge and its original with the same input, and says how they compare.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet};

use super::Conversion;
use super::film::Film;
use super::script::{PATIENT_FRAMES, Player, VARIED_FRAMES};
use super::witness::{WaitStates, Witness};
use crate::cpu::Observer;
use crate::machine::input::{Input, Key};
use crate::machine::msx::firmware::{Firmware, has_c_bios};
use crate::machine::{BiosKind, Board, Machine, MsxBoard, SegaBoard, Setup};

/// The converted program is slower, so the original's last screens are not asked of it.
const EXTRA_FRAMES: usize = 400;
const STILL_FRAMES: usize = 10;
/// Per cent. Chance alone moves the figure by some points.
const FULL_PACE: usize = 90;

#[derive(Clone, Copy)]
pub enum Fault {
    NotAllConverted,
    OtherScreens,
    Stops,
    Slow,
    PauseIsLost,
    SegaPort,
    StrayAccess,
}

impl Fault {
    const DESCRIPTIONS: [(Self, &str); 7] = [
        (Self::NotAllConverted, "not all of it could be converted"),
        (Self::OtherScreens, "it shows fewer than half of the original's still screens"),
        (Self::Stops, "its picture stands still where the original's moves on"),
        (Self::Slow, "it is slower than the MSX's wait states explain"),
        (Self::PauseIsLost, "it does not always notice Pause"),
        (Self::SegaPort, "it still uses a Sega console's port"),
        (Self::StrayAccess, "it still uses the RAM mirror, or writes to its ROM"),
    ];
}

/// How a converted cartridge compared with its original.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// The different screens, other than blank ones, that the original showed for ten frames or more.
    pub screens: usize,
    /// How many of those the cartridge showed too.
    pub matching: usize,
    /// How often it shows a new picture, in per cent of the original. `None` if that hardly moves.
    pub pace: Option<usize>,
    /// For a slow cartridge, the pace of the unchanged original on a CPU with the MSX's wait states.
    pub pace_with_wait_states: Option<usize>,
    /// A bit for each `Fault`.
    faults: u8,
}

impl Verdict {
    /// What was seen to be wrong. Slowness is none of it, as far as the wait states explain it.
    pub fn faults(&self) -> impl Iterator<Item = &'static str> {
        let found = Fault::DESCRIPTIONS.iter().filter(|&&(fault, _)| self.faults >> fault as u8 & 1 != 0);
        found.map(|&(_, description)| description)
    }

    /// No fault was seen, and it keeps the original's pace.
    pub fn is_good(&self) -> bool {
        self.faults == 0 && self.pace.is_none_or(|pace| pace >= FULL_PACE)
    }

    fn note_if(&mut self, is_seen: bool, fault: Fault) {
        self.faults |= u8::from(is_seen) << fault as u8;
    }
}

pub fn verify(conversion: &Conversion) -> Verdict {
    let (original, (converted, witness)) = play_both(conversion);

    let stills = stills(&original.pictures()[..PATIENT_FRAMES - EXTRA_FRAMES]);
    let matching =
        |film: &Film| stills.iter().filter(|&&still| film.pictures().contains(&Some(still))).count();
    let shows_most = |film: &Film| matching(film) * 2 >= stills.len();
    // Where a program rolls dice, the wait states alone lead it to other screens.
    let slowed = LazyCell::new(|| play_original(conversion, &mut WaitStates));
    let pace = converted.pace_against(&original);
    let pace_with_wait_states =
        pace.filter(|&pace| pace < FULL_PACE).and_then(|_| slowed.pace_against(&original));
    let mut verdict = Verdict {
        screens: stills.len(),
        matching: matching(&converted),
        pace,
        pace_with_wait_states,
        faults: 0,
    };
    let shows_other_screens = !shows_most(&converted) && (verdict.matching == 0 || shows_most(&slowed));
    let is_slow = pace.zip(pace_with_wait_states).is_some_and(|(pace, best)| pace * 100 < best * FULL_PACE);
    verdict.note_if(!conversion.problems().is_empty(), Fault::NotAllConverted);
    verdict.note_if(shows_other_screens, Fault::OtherScreens);
    verdict.note_if(converted.stops_before(&original), Fault::Stops);
    verdict.note_if(is_slow, Fault::Slow);
    verdict.note_if(conversion.has_pause && witness.lost_pause(), Fault::PauseIsLost);
    verdict.note_if(witness.used_sega_port, Fault::SegaPort);
    verdict.note_if(witness.strayed, Fault::StrayAccess);
    verdict
}

fn stills(pictures: &[Option<u32>]) -> BTreeSet<u32> {
    let mut frames: BTreeMap<u32, usize> = BTreeMap::new();
    for &picture in pictures.iter().flatten() {
        *frames.entry(picture).or_default() += 1;
    }
    frames.into_iter().filter(|&(_, frames)| frames >= STILL_FRAMES).map(|(picture, _)| picture).collect()
}

/// Side by side, if a thread can be had.
fn play_both(conversion: &Conversion) -> (Film, (Film, Witness)) {
    let play = || play_original(conversion, &mut ());
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().spawn_scoped(scope, play);
        let cartridge = play_cartridge(conversion);
        (thread.ok().and_then(|thread| thread.join().ok()).unwrap_or_else(play), cartridge)
    })
}

fn play_original(conversion: &Conversion, observer: &mut impl Observer<SegaBoard>) -> Film {
    let mut machine = Machine::sega(&conversion.original, &super::direct_setup(&conversion.original));
    let mut film = Film::default();
    for (player, frames) in [(Player::Patient, PATIENT_FRAMES), (Player::Varied, VARIED_FRAMES)] {
        for frame in 0..frames {
            shoot(&mut machine, &player.input(frame, conversion.has_pause), observer, &mut film);
        }
    }
    film
}

fn play_cartridge(conversion: &Conversion) -> (Film, Witness) {
    let mut machine = start_cartridge(conversion);
    let mut film = Film::default();
    let mut witness = Witness::new(conversion.writable_from);
    // The trace has seen what the patient player does, so the time of watching is saved there.
    for frame in 0..PATIENT_FRAMES {
        shoot(&mut machine, &Player::Patient.input(frame, conversion.has_pause), &mut (), &mut film);
    }
    for frame in 0..VARIED_FRAMES {
        witness.frame = frame;
        shoot(&mut machine, &Player::Varied.input(frame, conversion.has_pause), &mut witness, &mut film);
    }
    (film, witness)
}

fn start_cartridge(conversion: &Conversion) -> Box<Machine<MsxBoard>> {
    let setup = Setup {
        mapper: conversion.converted.mapper.value,
        bios: if has_c_bios() { BiosKind::BuiltIn } else { BiosKind::Starter },
        ram_kib: conversion.ram_kib,
        is_converted: true,
        ..super::direct_setup(&conversion.original)
    };
    let mut machine = Machine::msx(&conversion.converted, &setup, Firmware::default());
    machine.skip_boot();
    machine
}

fn shoot<B: Board>(
    machine: &mut Machine<B>,
    input: &Input,
    observer: &mut impl Observer<B>,
    film: &mut Film,
) {
    machine.board().card().vdp.screen.wanted = true;
    let pause = machine.board().take_input(input, &[Key::None; 7]);
    machine.run_frame(pause, observer);
    film.add(machine.board().card().vdp.picture(false));
}

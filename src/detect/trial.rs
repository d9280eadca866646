//! Runs a cartridge for a moment, unseen, to learn what its bytes do not tell. No option, file or
//! clock of the host takes part, so the outcome is the same everywhere.

use std::collections::BTreeSet;

use crate::cartridge::{Content, Generation, Mapper};
use crate::cpu::decode::Instruction;
use crate::cpu::{Area, Bus, Observer};
use crate::machine::msx::Notice;
use crate::machine::msx::firmware::{Firmware, has_c_bios};
use crate::machine::{Board, Machine, MsxBoard, Setup};

const FRAMES: usize = 90;
const ENDLESS_LOOP: [u8; 2] = [0x18, 0xFE];
const RAM_KIB: usize = 128;
/// Of some eighty a frame. Sound programs pass an odd instruction now and then.
const MOST_WILD_GLANCES: u32 = 40;

#[derive(Default)]
pub struct Outcome {
    /// Each address and value that was stored to a device, or to ROM.
    pub stores: BTreeSet<(u16, u8)>,
    /// It ran into data or empty space.
    pub is_lost: bool,
    /// It called BASIC, or left the BIOS with nothing to do but start BASIC.
    pub needs_basic: bool,
    /// Of those two, only the second.
    pub only_returns: bool,
    /// It set the video chip to show what an MSX1 cannot.
    pub goes_beyond_msx1: bool,
}

#[derive(Default)]
struct Watch {
    outcome: Outcome,
    wild_glances: u32,
    bios_gave_up: bool,
}

impl<B: Board> Observer<B> for Watch {
    const WATCHES: bool = false;

    fn glance(&mut self, bus: &mut Bus<B>, pc: u16, sp: u16) {
        let code = [0, 1, 2, 3, 4, 5, 6, 7].map(|index| bus.memory.peek(pc.wrapping_add(index)));
        let (area, _) = bus.memory.locate(pc);
        let is_in_bios = area == Area::Firmware;
        let is_in_data = (code == [0; 8] && !is_in_bios) || !Instruction::decode(&code).is_usual();
        // Games read their own ROM through the stack, as that is fastest.
        let has_stack = area == Area::Rom || bus.memory.locate(sp.wrapping_sub(1)).0 == Area::Ram;
        self.bios_gave_up |= code.starts_with(&ENDLESS_LOOP) && is_in_bios;
        let stores = bus.trapped_writes.get_or_insert_default().drain(..);
        if is_in_data || !has_stack {
            self.wild_glances += 1;
            self.outcome.is_lost = self.wild_glances > MOST_WILD_GLANCES;
        } else {
            self.outcome.stores.extend(stores);
        }
    }

    fn has_seen_enough(&self) -> bool {
        self.outcome.is_lost || self.bios_gave_up
    }
}

impl Watch {
    fn run<B: Board>(machine: &mut Machine<B>) -> Self {
        let mut watch = Self::default();
        machine.hide_screens();
        for _ in 0..FRAMES {
            machine.run_frame(false, &mut watch);
            let (_, host) = machine.board().video_chips();
            watch.outcome.goes_beyond_msx1 |= watch.wild_glances == 0
                && host.and_then(|host| host.v9938()).is_some_and(|chip| chip.is_beyond_tms9918());
            if Observer::<B>::has_seen_enough(&watch) {
                break;
            }
        }
        machine.bus.trapped_writes = None;
        watch
    }
}

pub fn run_sega(content: &Content, mapper: Mapper) -> Outcome {
    Watch::run(&mut Machine::sega(content, &Setup { mapper, ..Setup::default() })).outcome
}

/// Tries each mapper once at most. A build without C-BIOS learns nothing.
pub struct MsxTrials {
    machine: Option<Box<Machine<MsxBoard>>>,
    setup: Setup,
    outcomes: Vec<(Mapper, Outcome)>,
}

impl MsxTrials {
    pub fn new(content: &Content, generation: Generation) -> Self {
        let setup = Setup { mapper: content.mapper.value, generation, ram_kib: RAM_KIB, ..Setup::default() };
        let machine = has_c_bios().then(|| Machine::msx(content, &setup, Firmware::default()));
        Self { machine, setup, outcomes: Vec::new() }
    }

    pub fn run(&mut self, mapper: Mapper) -> &Outcome {
        let index =
            self.outcomes.iter().position(|(tried, _)| *tried == mapper).unwrap_or(self.outcomes.len());
        if index == self.outcomes.len() {
            let outcome =
                self.machine.as_mut().map(|machine| run_msx(machine, &Setup { mapper, ..self.setup }));
            self.outcomes.push((mapper, outcome.unwrap_or_default()));
        }
        &self.outcomes[index].1
    }
}

fn run_msx(machine: &mut Machine<MsxBoard>, setup: &Setup) -> Outcome {
    machine.reset(setup);
    if machine.run_bios().is_none() {
        return Outcome { is_lost: true, ..Outcome::default() };
    }
    let watch = Watch::run(machine);
    let called_basic = machine.board().notices().contains(&Some(Notice::CalledBasic));
    let only_returns = watch.bios_gave_up && !called_basic;
    Outcome { needs_basic: called_basic || only_returns, only_returns, ..watch.outcome }
}

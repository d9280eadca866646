//! Guesses an MSX cartridge's mapper. Each candidate is run for a moment, and scores by how well its
//! registers explain the stores that were seen: in that run, in reachable code, and as byte patterns.

use std::collections::BTreeSet;

use super::Evidence;
use super::file::used_length;
use super::scan::{Scan, contains, store_patterns};
use super::trial::{MsxTrials, Outcome};
use crate::cartridge::{Finding, Mapper};
use crate::cpu::KIB;
use crate::cpu::decode::{Flow, Instruction};

/// ASCII16's registers, which are also a part of the others'.
const SHARED: [u16; 2] = [0x6000, 0x7000];
/// Each with where programs write its registers. The first of equals wins.
const CANDIDATES: [(Mapper, &[u16]); 5] = [
    (Mapper::Plain, &[]),
    (Mapper::Ascii16, &SHARED),
    (Mapper::Konami, &[0x6000, 0x8000, 0xA000]),
    (Mapper::KonamiScc, &[0x5000, 0x7000, 0x9000, 0xB000]),
    (Mapper::Ascii8, &[0x6000, 0x6800, 0x7000, 0x7800]),
];

/// What speaks for a register: a store that ran, one in reachable code, and each of a few byte patterns.
const RAN: i32 = 12;
const REACHED: i32 = 6;
const PATTERN: i32 = 2;
const MOST_PATTERNS: usize = 3;
/// What speaks against a mapper.
const UNUSED_REGISTER: i32 = 2;
const STORE_TO_NOWHERE: i32 = 6;
const BANK_BEYOND_ROM: i32 = 4;
const GIVES_UP: i32 = 20;
const CRASH: i32 = 100;

/// Patterns are looked for in so much of the ROM. The rest of a larger one is data.
const SEARCHED: usize = 512 * KIB;

pub fn guess(evidence: &Evidence, trials: &mut MsxTrials) -> Finding<Mapper> {
    let rom = evidence.rom;
    let fits = used_length(rom) <= 64 * KIB;
    if rom.len() <= 32 * KIB || (fits && !rom.starts_with(b"AB")) {
        return Finding::known(Mapper::Plain, "it fits in its slot");
    }
    let stores = StaticStores::of(evidence);
    let mut best = (Mapper::Ascii16, i32::MIN);
    let mut seen: BTreeSet<u16> = stores.reached.iter().chain(&stores.patterns).copied().collect();
    for (mapper, registers) in CANDIDATES {
        // Up to its first switch a program runs alike on all, so one run shows which others are worth theirs.
        let has_own_sign =
            registers.iter().any(|register| seen.contains(register) && !SHARED.contains(register));
        let is_worth_a_run = match mapper {
            Mapper::Plain => fits,
            Mapper::Ascii16 => true,
            _ => has_own_sign || trials.run(Mapper::Ascii16).is_lost,
        };
        if is_worth_a_run {
            let outcome = trials.run(mapper);
            seen.extend(outcome.stores.iter().map(|&(address, _)| register_of(address)));
            let score = score(mapper, registers, &stores, outcome, rom.len());
            if score > best.1 {
                best = (mapper, score);
            }
        }
    }
    match best.0 {
        Mapper::Plain => {
            Finding::guess(Mapper::Plain, "it fits in its slot, and does not seem to switch banks")
        }
        mapper => match with_battery(mapper, rom) {
            Some(mapper) => Finding::guess(mapper, "it runs best with that one, and selects battery RAM"),
            None => Finding::guess(mapper, "it runs best with that one"),
        },
    }
}

/// A register spans 2 KiB at least.
fn register_of(address: u16) -> u16 {
    address & 0xF800
}

/// Programs write to a register's first address or its last.
fn is_round(address: u16) -> bool {
    matches!(address & 0x7FF, 0x000 | 0x7FF)
}

struct StaticStores {
    reached: Vec<u16>,
    patterns: Vec<u16>,
}

impl StaticStores {
    fn of(evidence: &Evidence) -> Self {
        let rom = &evidence.rom[..evidence.rom.len().min(SEARCHED)];
        let code = evidence.msx_header.map(|header| Scan::from_msx_header(rom, header));
        let reached = code.iter().flat_map(Scan::stored_addresses).filter(|&address| is_round(address));
        let patterns =
            store_patterns(rom).filter(|&(offset, address)| is_round(address) && is_code(&rom[offset..]));
        Self {
            reached: reached.map(register_of).collect(),
            patterns: patterns.map(|(_, address)| register_of(address)).collect(),
        }
    }

    fn weight(&self, register: u16) -> i32 {
        let patterns = self.patterns.iter().filter(|&&other| other == register).take(MOST_PATTERNS).count();
        PATTERN * patterns as i32 + if self.reached.contains(&register) { REACHED } else { 0 }
    }
}

/// Code soon jumps, calls or returns, and does not idle on the way.
fn is_code(mut bytes: &[u8]) -> bool {
    const LONGEST_RUN: usize = 16;
    for _ in 0..LONGEST_RUN {
        let instruction = Instruction::decode(bytes);
        if !instruction.is_usual() || instruction.bytes() == [0x00] {
            return false;
        }
        if instruction.flow(0) != Flow::Next {
            return true;
        }
        bytes = bytes.get(instruction.length..).unwrap_or_default();
    }
    false
}

fn score(mapper: Mapper, registers: &[u16], stores: &StaticStores, outcome: &Outcome, size: usize) -> i32 {
    let banks = size.next_power_of_two() / if mapper == Mapper::Ascii16 { 16 * KIB } else { 8 * KIB };
    let mut score = -CRASH * i32::from(outcome.is_lost) - GIVES_UP * i32::from(outcome.needs_basic);
    for register in (0x4000..0xC000).step_by(0x800) {
        let ran = outcome
            .stores
            .iter()
            .filter(|&&(address, _)| is_round(address) && register_of(address) == register);
        let highest_bank = ran.map(|&(_, bank)| usize::from(bank)).max();
        score += match (registers.contains(&register), highest_bank) {
            // 3Fh opens an SCC, and programs look for one whatever their mapper.
            (true, Some(bank)) if bank >= banks && register != 0x9000 => RAN - BANK_BEYOND_ROM,
            (true, Some(_)) => RAN,
            (true, None) if stores.weight(register) > 0 => stores.weight(register),
            (true, None) => -UNUSED_REGISTER,
            (false, Some(_)) => -STORE_TO_NOWHERE,
            (false, None) => -stores.weight(register) / 2,
        };
    }
    score
}

/// Looks for `LD A,n` and a store that would show RAM at 8000h or A000h.
fn with_battery(mapper: Mapper, rom: &[u8]) -> Option<Mapper> {
    let selects = |bank: usize| {
        u8::try_from(bank)
            .is_ok_and(|bank| [0x70, 0x78].iter().any(|&page| contains(rom, &[0x3E, bank, 0x32, 0x00, page])))
    };
    let size = rom.len().next_power_of_two();
    let banks = size / (8 * KIB);
    match mapper {
        Mapper::Ascii8 if (1..4).any(|part| selects(banks + part)) => Some(Mapper::Koei32),
        Mapper::Ascii8 if selects(banks) => Some(Mapper::Ascii8Sram),
        Mapper::Ascii16 if size <= 256 * KIB && selects(0x10) => Some(Mapper::Ascii16Sram),
        _ => None,
    }
}

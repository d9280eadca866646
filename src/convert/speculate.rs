//! Finds code that only a computed jump or a bank switch leads to.
//!
//! A candidate is read with all that it jumps to. One implausible instruction rejects it, and it
//! is accepted only if it does things that data is unlikely to seem to do.

use std::collections::BTreeSet;

use super::BANK;
use super::values::Values;
use super::walk::{Place, Walker};
use crate::cpu::decode::{Flow, Instruction, Pointer};

/// Instructions read of one candidate.
const LONGEST_READING: usize = 400;

/// Routines lie one after the other, so little is asked of what follows one. A byte pattern in a
/// bank that is not known to hold code at all has to be convincing.
const EVIDENCE_AFTER_CODE: usize = 2;
const EVIDENCE_AMONG_CODE: usize = 4;
const EVIDENCE_ELSEWHERE: usize = 7;

struct Reading {
    evidence: usize,
    /// Whether converting it would change anything.
    is_at_stake: bool,
}

pub fn speculate(walker: &mut Walker) {
    read_on_after_code(walker);
    for (bank, start) in (0..walker.program.size).step_by(BANK).enumerate() {
        let known = walker.knowledge.bytes[start..start + BANK]
            .iter()
            .find_map(|byte| byte.starts_at.filter(|&address| address < 0xC000));
        let slot = known.map_or(bank.min(2), |address| usize::from(address) / BANK);
        for offset in start..start + BANK {
            if !walker.knowledge.bytes[offset].is_code && looks_like_sega_code(&walker.program.rom[offset..])
            {
                let place = Place { offset, address: (slot * BANK + offset - start) as u16 };
                let needed = if known.is_some() { EVIDENCE_AMONG_CODE } else { EVIDENCE_ELSEWHERE };
                if read(walker, place).is_some_and(|reading| reading.evidence >= needed) {
                    walker.walk(place);
                }
            }
        }
    }
    read_on_after_code(walker);
}

fn read_on_after_code(walker: &mut Walker) {
    for offset in 0..walker.program.rom.len() {
        let Some(address) = walker.knowledge.bytes[offset].starts_at.filter(|&address| address < 0xC000)
        else {
            continue;
        };
        let instruction = Instruction::decode(&walker.program.rom[offset..]);
        let next = Place { offset, address }.after(&instruction);
        let is_last = matches!(instruction.flow(address), Flow::End | Flow::Jump(_));
        if is_last
            && walker.knowledge.bytes.get(next.offset).is_some_and(|byte| !byte.is_code)
            && read(walker, next)
                .is_some_and(|reading| reading.evidence >= EVIDENCE_AFTER_CODE || !reading.is_at_stake)
        {
            walker.walk(next);
        }
    }
}

fn looks_like_sega_code(bytes: &[u8]) -> bool {
    matches!(
        bytes,
        [0xD3 | 0x0E | 0x01, 0x7F | 0xBE | 0xBF, ..]
            | [0xDB, 0x7E | 0xBE | 0xBF | 0xDC | 0xDD, ..]
            | [0x32 | 0x3A, 0xFC..=0xFF, 0xFF, ..]
            | [0x21, 0xFC..=0xFF, 0xFF, 0x36 | 0x70..=0x73 | 0x77, ..]
    )
}

fn read(walker: &Walker, start: Place) -> Option<Reading> {
    let mut places = vec![start];
    let mut seen = BTreeSet::new();
    let mut telling = BTreeSet::new();
    let mut is_at_stake = false;
    while let Some(place) = places.pop().filter(|_| seen.len() < LONGEST_READING) {
        let instruction = walker.plausible_instruction(place)?;
        if walker.knowledge.bytes[place.offset].starts_at.is_some() || !seen.insert(place.offset) {
            continue;
        }
        let absolute = instruction.operand().and_then(|operand| match operand.pointer {
            Pointer::Absolute(address) => Some((address, operand.writes)),
            _ => None,
        });
        // Only running code is believed when it writes to ROM or uses the RAM mirror.
        let weight = match absolute {
            Some((address, _)) if walker.program.bank_register_at(address).is_some() => 2,
            Some((0xC000..0xE000, _)) => 1,
            Some((..0x8000, true) | (0xE000.., _)) => return None,
            _ if looks_like_sega_code(&walker.program.rom[place.offset..]) => 2,
            _ => instruction.port_use().map_or(0, |used| if used.port.is_none() { 2 } else { 1 }),
        };
        is_at_stake |= instruction.port_use().is_some()
            || absolute.is_some()
            || instruction.opcode() == 0x31
            || weight > 0;
        telling.insert((instruction, weight));

        let flow = instruction.flow(place.address);
        if let Flow::Jump(target) | Flow::Branch(target) | Flow::Call(target) = flow {
            if walker.clashes(place, target) {
                return None;
            }
            let target = walker.resolve(place, target, &Values::default());
            let leads_to_known_code =
                target.is_some_and(|target| walker.knowledge.bytes[target.offset].is_jump_target);
            if leads_to_known_code && instruction.length == 3 {
                telling.insert((instruction, 3));
            }
            places.extend(target);
        }
        if !matches!(flow, Flow::Jump(_) | Flow::End) {
            places.push(place.after(&instruction));
        }
    }
    Some(Reading { evidence: telling.iter().map(|(_, weight)| weight).sum(), is_at_stake })
}

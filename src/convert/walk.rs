//! Follows control flow from known code into the code that the trace did not reach.

use std::collections::HashSet;

use super::knowledge::{Knowledge, PortUse};
use super::ports::is_plausible_port;
use super::values::Values;
use super::{BANK, Program, stubs};
use crate::cartridge::wrap_bank;
use crate::cpu::decode::{Flow, Instruction, Pointer};

/// More NOPs in a row than any delay needs.
const MOST_NOPS: usize = 12;

/// An instruction's offset in the ROM, and the address at which it runs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Place {
    pub offset: usize,
    pub address: u16,
}

impl Place {
    pub fn after(self, instruction: &Instruction) -> Self {
        Self {
            offset: self.offset + instruction.length,
            address: self.address.wrapping_add(instruction.length as u16),
        }
    }
}

pub struct Walker<'a> {
    pub program: &'a Program,
    pub knowledge: &'a mut Knowledge,
    /// Code is read again for each port number that reaches it in C.
    visited: HashSet<(usize, Option<usize>)>,
}

impl<'a> Walker<'a> {
    pub fn new(program: &'a Program, knowledge: &'a mut Knowledge) -> Self {
        Self { program, knowledge, visited: HashSet::new() }
    }

    pub fn walk_known_code(&mut self) {
        let vectors = [0x00, 0x38, 0x66].map(|address| Place { offset: address.into(), address });
        for place in vectors {
            if self.is_plausible_run(place) {
                self.walk(place);
            }
        }
        for offset in 0..self.knowledge.bytes.len() {
            if let Some(address) =
                self.knowledge.bytes[offset].starts_at.filter(|_| !self.visited.contains(&(offset, None)))
            {
                self.walk(Place { offset, address });
            }
        }
    }

    /// The instruction at a place, unless it would clash with what is known or is none that a program has.
    pub fn plausible_instruction(&self, place: Place) -> Option<Instruction> {
        let instruction = Instruction::decode(self.program.rom.get(place.offset..)?);
        let is_known = self.knowledge.bytes.get(place.offset)?.starts_at.is_some();
        let is_blank = self.program.rom[place.offset..].iter().take(MOST_NOPS).all(|&byte| byte == 0);
        let port_fits = instruction.port_use().and_then(|used| used.port).is_none_or(is_plausible_port);
        let fits = self.knowledge.has_room_for(place.offset, instruction.length);
        (is_known || (fits && instruction.is_usual() && port_fits && !is_blank)).then_some(instruction)
    }

    /// Whether straight-line code from here ends properly. Data that follows a call does not.
    fn is_plausible_run(&self, mut place: Place) -> bool {
        while let Some(instruction) = self.plausible_instruction(place) {
            if self.knowledge.bytes[place.offset].starts_at.is_some() {
                return true;
            }
            match instruction.flow(place.address) {
                Flow::Jump(target) | Flow::Branch(target) | Flow::Call(target)
                    if self.clashes(place, target) =>
                {
                    return false;
                }
                Flow::Next | Flow::Branch(_) => place = place.after(&instruction),
                Flow::Jump(_) | Flow::Call(_) | Flow::End => return true,
            }
        }
        false
    }

    pub fn clashes(&self, from: Place, target: u16) -> bool {
        target >= 0xE000
            || self
                .resolve(from, target, &Values::default())
                .is_some_and(|place| self.plausible_instruction(place).is_none())
    }

    /// Where a jump leads, if the bank there is known.
    pub fn resolve(&self, from: Place, target: u16, values: &Values) -> Option<Place> {
        let target = stubs::folded(target);
        let slot = usize::from(target) / BANK;
        let banks = self.program.size / BANK;
        let offset = if slot == usize::from(from.address) / BANK {
            // Code that was copied to RAM is known to lie together only close by.
            let distance = target.wrapping_sub(from.address) as i16;
            let is_unpacked = from.offset >= self.program.size;
            from.offset
                .checked_add_signed(distance.into())
                .filter(|_| slot < 3 || is_unpacked || distance.unsigned_abs() < 130)?
        } else {
            let bank = match slot {
                0 => 0,
                1 | 2 if values.banks[slot - 1].is_some() => values.banks[slot - 1]?,
                1 if !self.knowledge.switches_slot_1 || banks <= 2 => 1,
                2 if banks == 3 => 2,
                _ => return None,
            };
            wrap_bank(bank, banks) * BANK + usize::from(target) % BANK
        };
        (offset < self.program.rom.len()).then_some(Place { offset, address: target })
    }

    pub fn walk(&mut self, start: Place) {
        let mut paths = vec![(start, Values::default())];
        while let Some((place, mut values)) = paths.pop() {
            let port_origin =
                values.c().filter(|c| super::ports::translate(c.value).is_some()).and_then(|c| c.origin);
            let Some(instruction) = self.plausible_instruction(place) else { continue };
            if !self.visited.insert((place.offset, port_origin)) {
                continue;
            }
            self.knowledge.mark_code(place.offset, place.address, &instruction);
            self.note_effects(place, &instruction, &mut values);
            values.apply(&instruction, place.offset);

            let next = place.after(&instruction);
            let flow = instruction.flow(place.address);
            if let Flow::Jump(target) | Flow::Branch(target) | Flow::Call(target) = flow
                && let Some(target) = self.resolve(place, target, &values)
            {
                self.knowledge.bytes[target.offset].is_jump_target = true;
                paths.push((target, if matches!(flow, Flow::Call(_)) { values.on_entry() } else { values }));
            }
            match flow {
                Flow::Next | Flow::Branch(_) => paths.push((next, values)),
                Flow::Call(_) if self.is_plausible_run(next) => paths.push((next, values.on_return())),
                _ => {}
            }
        }
    }

    fn note_effects(&mut self, place: Place, instruction: &Instruction, values: &mut Values) {
        let uses_c = instruction.port_use().is_some_and(|used| used.port.is_none());
        // A computed jump with the data port in C goes into a block of OUTI.
        let jumps_with_port = instruction.opcode() == 0xE9 && values.c().is_some_and(|c| c.value == 0xBE);
        if let Some(c) = values.c().filter(|c| (uses_c || jumps_with_port) && is_plausible_port(c.value)) {
            let site = if uses_c { place.offset } else { usize::MAX };
            self.knowledge.port_uses.insert(PortUse { site, port: c.value, origin: c.origin });
        }
        if instruction.is_block_move() {
            return self.note_block_move(place, instruction, values);
        }
        let Some((operand, address)) =
            instruction.operand().and_then(|operand| Some((operand, values.address(operand.pointer)?)))
        else {
            return;
        };
        if address >= 0xE000 && !matches!(operand.pointer, Pointer::Absolute(_)) {
            self.knowledge.wild_pointers.insert(place.offset);
        }
        for (index, value) in (0..operand.size).zip(values.stored(instruction)).filter(|_| operand.writes) {
            self.knowledge.note_store(address.wrapping_add(index), value);
            if let Some(slot @ (2 | 3)) = self.program.bank_register_at(address.wrapping_add(index)) {
                values.banks[slot - 2] = value;
            }
        }
    }

    fn note_block_move(&mut self, place: Place, instruction: &Instruction, values: &Values) {
        let counts_up = instruction.bytes()[1] == 0xB0;
        let beyond =
            values.address(Pointer::Bc).filter(|_| counts_up).map_or(0, |count| count.saturating_sub(1));
        let mut ends = [Pointer::Hl, Pointer::De].into_iter().filter_map(|pointer| values.address(pointer));
        if ends.any(|start| start.saturating_add(beyond) >= 0xE000) {
            self.knowledge.wild_pointers.insert(place.offset);
        }
    }
}

//! Moves instructions into the runtime, where a jump has to take their place.

use std::cmp::Reverse;

use super::Patcher;
use super::links::LINK_ROOM;
use crate::convert::plan::PAST_THE_VECTORS;
use crate::convert::report::Change;
use crate::convert::runtime::Routine;
use crate::convert::stubs;
use crate::convert::trace::Slack;
use crate::cpu::decode::{Flow, Instruction};

const INTERRUPT_VECTOR: usize = 0x38;
const LONGEST_DETOUR: usize = 16;

impl Patcher<'_> {
    fn poll_pause_in_handler(&mut self) {
        let knowledge = self.knowledge;
        let is_free = |offset: usize| {
            !knowledge.bytes[offset].is_jump_target
                && (knowledge.bytes[offset].is_code || !knowledge.bytes[offset].was_read)
        };
        let has_room = is_free(INTERRUPT_VECTOR + 1) && is_free(INTERRUPT_VECTOR + 2);
        let vector = INTERRUPT_VECTOR..INTERRUPT_VECTOR + 3;
        let is_hooked = self.hooks.range(vector.clone()).next().is_some();
        let Some(moved) =
            has_room.then(|| self.move_out(INTERRUPT_VECTOR, INTERRUPT_VECTOR as u16)).flatten()
        else {
            return self.report.problem("Pause works only while the program reads the first pad".into());
        };
        // Without the poll the handler starts where it did, or as directly as its hooks allow.
        let jump_to_moved = stubs::with_word(stubs::JP, moved);
        self.runtime
            .fill(Routine::OwnVector, if is_hooked { &jump_to_moved } else { &self.rom[vector.clone()] });
        self.runtime.fill(Routine::HandlerAddress, &moved.to_le_bytes());
        let poll = if knowledge.pause.slack == Slack::Little {
            Routine::PollForAWhile
        } else {
            Routine::PollInHandler
        };
        self.rom[vector].copy_from_slice(&stubs::jump(poll));
        self.report.count(Change::Pause);
    }

    pub(super) fn take_over_vectors(&mut self) {
        if self.knowledge.has_no_pause {
            self.runtime.fill(Routine::CallNmiHandler, &[stubs::RET]);
        }
        // Without interrupts, other code may run through there.
        let vector = self.knowledge.bytes[INTERRUPT_VECTOR];
        let is_handler = vector.starts_at.is_some() && vector.was_entered == vector.was_run();
        if is_handler && self.knowledge.pause.slack != Slack::None {
            self.poll_pause_in_handler();
        }
        if !self.hooks.is_empty() {
            match self.move_out(0, 0) {
                Some(moved) => self.runtime.set_reset_address(moved),
                None => self.report.problem("no room for the program's first instructions".into()),
            }
            self.rom[..3].copy_from_slice(&stubs::with_word(stubs::JP, Routine::Dispatch.address()));
        }
    }

    /// The hooks that ran most often come first.
    pub(super) fn make_detours(&mut self) {
        let bytes = &self.knowledge.bytes;
        let mut sites: Vec<usize> = self.hooks.keys().copied().filter(|&site| bytes[site].is_hot()).collect();
        sites.sort_by_key(|&site| Reverse(bytes[site].runs));
        for site in sites {
            let has_room = self.runtime.room() > LINK_ROOM * self.hooks.len() + LONGEST_DETOUR;
            if has_room
                && self.hooks.contains_key(&site)
                && let Some((start, address)) =
                    (site.saturating_sub(2)..=site).rev().find_map(|start| self.detour_from(start, site))
                && let Some(moved) = self.move_out(start, address)
            {
                self.rom[start..][..3].copy_from_slice(&stubs::with_word(stubs::JP, moved));
                self.report.count(Change::Detour);
            }
        }
    }

    /// The instruction at `start` and its address, if a jump there can stand for the hook at `site`:
    /// the three bytes have been seen to run, and nothing is known to lead into their middle.
    fn detour_from(&self, start: usize, site: usize) -> Option<(usize, u16)> {
        let address = self.knowledge.only_address(start).filter(|_| start >= PAST_THE_VECTORS)?;
        let mut offset = start;
        while offset < start + 3 {
            let byte = *self.knowledge.bytes.get(offset)?;
            let instruction = Instruction::decode(&self.program.rom[offset..]);
            let runs_at = address + (offset - start) as u16;
            let next = offset + instruction.length;
            let can_move = byte.was_run()
                && self.knowledge.only_address(offset) == Some(runs_at)
                && (offset == start || !(byte.is_jump_target || byte.was_entered))
                && !self.moved.contains(&offset)
                && self.hooks.get(&offset).is_none_or(|hook| !hook.skips)
                && self.knowledge.bytes.get(offset..next)?.iter().all(|byte| !byte.was_read)
                && match instruction.flow(runs_at) {
                    Flow::Next | Flow::Branch(_) => true,
                    Flow::Jump(_) | Flow::End => next >= start + 3,
                    // The routine may look at what follows its call.
                    Flow::Call(_) => false,
                };
            if !can_move {
                return None;
            }
            offset = next;
        }
        (site < offset).then_some((start, address))
    }

    /// Copies the instructions that cover three bytes into the runtime, with a jump back.
    fn move_out(&mut self, start: usize, address: u16) -> Option<u16> {
        let address_of = |offset: usize| address + (offset - start) as u16;
        let mut code = Vec::new();
        let mut offset = start;
        while offset < start + 3 {
            let hook = self.hooks.get(&offset);
            let instruction = hook.map_or(Instruction::decode(&self.rom[offset..]), |hook| hook.original);
            let opcode = instruction.bytes()[0];
            match (hook, instruction.flow(address_of(offset))) {
                (Some(hook), _) => code.extend(hook.call()),
                (_, Flow::Jump(target)) => code.extend(stubs::with_word(stubs::JP, target)),
                // A relative branch goes to a JP just behind it, which a JR otherwise steps over.
                (_, Flow::Branch(target)) if instruction.length == 2 => {
                    code.extend([&[opcode, 2, 0x18, 3][..], &stubs::with_word(stubs::JP, target)].concat());
                }
                _ => code.extend(instruction.bytes()),
            }
            offset += instruction.length;
        }
        code.extend(stubs::with_word(stubs::JP, address_of(offset)));
        let moved = self.runtime.add(&code)?;
        self.hooks.retain(|site, _| !(start..offset).contains(site));
        self.moved.extend(start..offset);
        Some(moved)
    }
}

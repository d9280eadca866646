//! Moves instructions into the runtime, where a jump has to take their place.

use super::Patcher;
use crate::convert::report::Change;
use crate::convert::runtime::Routine;
use crate::convert::stubs;
use crate::convert::trace::Slack;
use crate::cpu::decode::{Flow, Instruction};

const INTERRUPT_VECTOR: usize = 0x38;

impl Patcher<'_> {
    fn poll_pause_in_handler(&mut self) {
        let knowledge = self.knowledge;
        let is_free = |offset: usize| {
            !knowledge.bytes[offset].is_jump_target
                && (knowledge.bytes[offset].is_code || !knowledge.bytes[offset].was_read)
        };
        let has_room = is_free(INTERRUPT_VECTOR + 1) && is_free(INTERRUPT_VECTOR + 2);
        let Some(moved) = has_room.then(|| self.move_out(INTERRUPT_VECTOR)).flatten() else {
            return self.report.problem("Pause works only while the program reads the first pad".into());
        };
        // Without the poll the handler starts where it did, or as directly as its hooks allow.
        let vector = INTERRUPT_VECTOR..INTERRUPT_VECTOR + 3;
        let is_hooked = self.hooks.iter().any(|hook| vector.contains(&hook.site));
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
        if self.knowledge.bytes[INTERRUPT_VECTOR].starts_at.is_some()
            && self.knowledge.pause.slack != Slack::None
        {
            self.poll_pause_in_handler();
        }
        if !self.hooks.is_empty() {
            match self.move_out(0) {
                Some(moved) => self.runtime.set_reset_address(moved),
                None => self.report.problem("no room for the program's first instructions".into()),
            }
            self.rom[..3].copy_from_slice(&stubs::with_word(stubs::JP, Routine::Dispatch.address()));
        }
    }

    /// Copies the instructions that cover three bytes into the runtime, with a jump back.
    fn move_out(&mut self, start: usize) -> Option<u16> {
        let mut code = Vec::new();
        let mut offset = start;
        while offset < start + 3 {
            let instruction = Instruction::decode(&self.rom[offset..]);
            let hook = self.hooks.iter().find(|hook| hook.site == offset);
            let opcode = instruction.bytes()[0];
            let flow = instruction.flow(offset as u16);
            match (hook, flow) {
                (Some(hook), _) => code
                    .extend(stubs::with_word(stubs::CALL, hook.entry + stubs::LEAVE_DISPATCH.len() as u16)),
                (_, Flow::Jump(target)) => code.extend(stubs::with_word(stubs::JP, target)),
                // A relative branch goes to a JP just behind it, which a JR otherwise steps over.
                (_, Flow::Branch(target)) if instruction.length == 2 => {
                    code.extend([&[opcode, 2, 0x18, 3][..], &stubs::with_word(stubs::JP, target)].concat());
                }
                _ => code.extend(instruction.bytes()),
            }
            offset += instruction.length;
        }
        code.extend(stubs::with_word(stubs::JP, offset as u16));
        self.runtime.add(&code)
    }
}

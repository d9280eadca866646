//! Carries the plan out on a copy of the ROM.
//!
//! No instruction moves, so jumps that were never seen still land well. One of three bytes or more
//! becomes a CALL to its stub, and a shorter one an RST 0, which finds the stub by the return address.

use std::collections::btree_map::{BTreeMap, Entry};

use super::Program;
use super::knowledge::Knowledge;
use super::pause::Slack;
use super::plan::{self, Edit, PortPlan};
use super::report::{Change, Report};
use super::runtime::{Routine, Runtime};
use super::{ports, stubs};
use crate::cpu::decode::{Flow, Instruction};

const RST_0: u8 = 0xC7;
const INTERRUPT_VECTOR: usize = 0x38;
/// One of these fills the second byte of an instruction that became RST 0, and tells its stub from
/// others with the same low address byte: NOP, and loads of a register from itself.
const MARKS: [u8; 8] = [0x00, 0x40, 0x49, 0x52, 0x5B, 0x64, 0x6D, 0x7F];

/// An instruction that became RST 0.
struct Hook {
    site: usize,
    original: Instruction,
    /// The stub's entry from the dispatcher. That for a CALL follows it.
    entry: u16,
}

pub struct Patcher<'a> {
    program: &'a Program,
    knowledge: &'a Knowledge,
    report: &'a mut Report,
    rom: Vec<u8>,
    runtime: Runtime,
    stubs: BTreeMap<Vec<u8>, u16>,
    hooks: Vec<Hook>,
    moved_the_stack: bool,
}

pub fn patch(program: &Program, knowledge: &Knowledge, report: &mut Report) -> (Vec<u8>, Runtime) {
    let rom = program.rom.clone();
    let mut patcher = Patcher {
        program,
        knowledge,
        report,
        rom,
        runtime: Runtime::new(),
        stubs: BTreeMap::new(),
        hooks: Vec::new(),
        moved_the_stack: false,
    };
    patcher.edit_instructions();
    patcher.take_over_vectors();
    patcher.link_hooks();
    patcher.report_what_is_left();
    (patcher.rom, patcher.runtime)
}

impl Patcher<'_> {
    fn add_stub(&mut self, code: Vec<u8>) -> Option<u16> {
        if let Some(&entry) = self.stubs.get(&code) {
            return Some(entry);
        }
        let entry = self.runtime.add(&[&stubs::LEAVE_DISPATCH[..], &code].concat())?;
        self.stubs.insert(code, entry);
        Some(entry)
    }

    fn edit_instructions(&mut self) {
        let program = self.program;
        let knowledge = self.knowledge;
        let port_plan = PortPlan::new(&program.rom, knowledge);
        for &origin in &port_plan.origins {
            self.rom[origin] = ports::translate(program.rom[origin]).unwrap_or(program.rom[origin]);
            self.report.count(Change::PortInC);
        }
        // What was seen to run comes first, in case the room for stubs runs out.
        let starts = |was_run: bool| {
            (0..program.rom.len()).filter(move |&site| {
                let byte = knowledge.bytes[site];
                byte.starts_at.is_some()
                    && byte.was_run == was_run
                    && !knowledge.self_modified.contains(&site)
            })
        };
        for site in starts(true).chain(starts(false)) {
            let instruction = Instruction::decode(&program.rom[site..]);
            let Some((change, edit)) = plan::edit(program, knowledge, &port_plan, site, &instruction) else {
                continue;
            };
            if site + instruction.length < self.rom.len() && self.apply(site, instruction, edit).is_some() {
                self.report.count(change);
            } else {
                self.report.problem(format!("no room for a stub for the instruction at offset {site:X}h"));
            }
            self.moved_the_stack |= instruction.opcode() == 0x31;
            if instruction.bytes() == [0xDB, 0x7F] {
                self.report.problem("it reads the H counter, which stands still on the card".into());
            }
        }
    }

    fn apply(&mut self, site: usize, original: Instruction, edit: Edit) -> Option<()> {
        let mut bytes = match edit {
            Edit::Rewrite(bytes) => bytes,
            Edit::Stub(code) => {
                let entry = self.add_stub(code)?;
                if original.length >= 3 {
                    stubs::with_word(stubs::CALL, entry + stubs::LEAVE_DISPATCH.len() as u16).into()
                } else {
                    self.hooks.push(Hook { site, original, entry });
                    vec![RST_0]
                }
            }
        };
        bytes.resize(original.length, 0);
        self.rom[site..][..bytes.len()].copy_from_slice(&bytes);
        Some(())
    }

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

    fn take_over_vectors(&mut self) {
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

    /// Hooks of one byte go first, as they cannot choose the byte that follows them.
    fn link_hooks(&mut self) {
        let mut hooks = std::mem::take(&mut self.hooks);
        hooks.retain(|hook| self.rom[hook.site] == RST_0 && hook.site >= 3);
        let (short, long): (Vec<_>, Vec<_>) = hooks.into_iter().partition(|hook| hook.original.length == 1);
        let mut linked: BTreeMap<(u8, u8), u16> = BTreeMap::new();
        for Hook { site, original, entry } in short.into_iter().chain(long) {
            let others = self.knowledge.other_addresses.get(&site).into_iter().flatten().copied();
            let addresses =
                self.knowledge.bytes[site].starts_at.into_iter().chain(others).chain([site as u16]);
            let lows: Vec<u8> = addresses.map(|address| (address as u8).wrapping_add(1)).collect();
            let marks = if original.length == 1 { &self.rom[site + 1..][..1] } else { &MARKS };
            let mark = marks.iter().copied().find(|&mark| {
                lows.iter().all(|&low| linked.get(&(low, mark)).is_none_or(|&other| other == entry))
            });
            let done = mark.and_then(|mark| {
                for &low in &lows {
                    if let Entry::Vacant(slot) = linked.entry((low, mark)) {
                        // CP mark; JP Z,entry; JP rest of the chain
                        let link = [
                            &[0xFE, mark][..],
                            &stubs::with_word(0xCA, entry),
                            &stubs::with_word(stubs::JP, self.runtime.chain(low)),
                        ];
                        let address = self.runtime.add(&link.concat())?;
                        self.runtime.set_chain(low, address);
                        slot.insert(entry);
                    }
                }
                self.rom[site + 1] = mark;
                Some(())
            });
            if done.is_none() {
                self.rom[site..][..original.length].copy_from_slice(original.bytes());
                self.report.problem(format!("no room for a stub for the instruction at offset {site:X}h"));
            }
        }
    }

    fn report_what_is_left(&mut self) {
        for address in self.knowledge.out_of_reach.iter().take(8) {
            self.report.problem(format!("the instruction at address {address:04X}h needs changing, but is made at run time or is of a kind with no stub"));
        }
        if self.knowledge.stack_was_in_mirror && !self.moved_the_stack {
            self.report
                .problem("its stack was seen outside C000h-DFFFh, at an address that it computes".into());
        }
    }
}

//! Carries the plan out on a copy of the ROM.
//!
//! Instructions keep their places, so jumps that were never seen still land well. One of three bytes or more
//! becomes a CALL to its stub, and a shorter one an RST 0, which finds the stub by the return address.
//! That is slow, so where it runs often it makes a detour with its neighbours.

mod links;
mod moves;

use std::collections::{BTreeMap, BTreeSet};

use super::Program;
use super::knowledge::Knowledge;
use super::plan::{self, Edit, PortPlan};
use super::report::{Change, Report};
use super::runtime::Runtime;
use super::{ports, stubs};
use crate::cpu::decode::Instruction;

const RST_0: u8 = 0xC7;

/// An instruction that became RST 0.
struct Hook {
    site: usize,
    original: Instruction,
    /// The stub's entry from the dispatcher. That for a CALL follows it.
    entry: u16,
    /// Its stub counts on the return address of an RST.
    skips: bool,
}

impl Hook {
    fn call(&self) -> [u8; 3] {
        stubs::with_word(stubs::CALL, self.entry + stubs::LEAVE_DISPATCH.len() as u16)
    }
}

pub struct Patcher<'a> {
    program: &'a Program,
    knowledge: &'a Knowledge,
    report: &'a mut Report,
    rom: Vec<u8>,
    runtime: Runtime,
    stubs: BTreeMap<Vec<u8>, u16>,
    /// By site. A hook leaves when its instruction is moved.
    hooks: BTreeMap<usize, Hook>,
    /// The bytes whose instructions now run elsewhere.
    moved: BTreeSet<usize>,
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
        hooks: BTreeMap::new(),
        moved: BTreeSet::new(),
        moved_the_stack: false,
    };
    patcher.edit_instructions();
    patcher.take_over_vectors();
    patcher.make_detours();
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
                    && byte.was_run() == was_run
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
                self.report_no_room(site);
            }
            self.moved_the_stack |= instruction.opcode() == 0x31;
            if instruction.bytes() == [0xDB, 0x7F] {
                self.report.problem("it reads the H counter, which stands still on the card".into());
            }
        }
    }

    fn apply(&mut self, site: usize, original: Instruction, edit: Edit) -> Option<()> {
        let skips = matches!(edit, Edit::RunStub(_));
        let mut bytes = match edit {
            Edit::Rewrite(bytes) => bytes,
            Edit::Stub(code) | Edit::RunStub(code) => {
                let hook = Hook { site, original, entry: self.add_stub(code)?, skips };
                if original.length >= 3 {
                    hook.call().into()
                } else {
                    self.hooks.insert(site, hook);
                    vec![RST_0]
                }
            }
        };
        bytes.resize(original.length, 0);
        self.rom[site..][..bytes.len()].copy_from_slice(&bytes);
        Some(())
    }

    fn report_no_room(&mut self, site: usize) {
        self.report.problem(format!("no room for a stub for the instruction at offset {site:X}h"));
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

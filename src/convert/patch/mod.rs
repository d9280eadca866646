//! Carries the plan out on a copy of the ROM.
//!
//! Instructions keep their places, so jumps that were never seen still land well. One of three bytes or more
//! becomes a CALL to its stub, and a shorter one an RST 0, which finds the stub by the return address.
//! That is slow, so where it runs often it makes a detour with its neighbours.

mod links;
mod moves;
mod unpacked;

use std::collections::{BTreeMap, BTreeSet};

use super::knowledge::Knowledge;
use super::plan::{self, Edit, PortPlan};
use super::report::{Change, Report};
use super::runtime::Runtime;
use super::{BANK, Program};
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
    port_plan: PortPlan,
    report: &'a mut Report,
    rom: Vec<u8>,
    runtime: Runtime,
    stubs: BTreeMap<Vec<u8>, u16>,
    /// By site. A hook leaves when its instruction is moved.
    hooks: BTreeMap<usize, Hook>,
    /// The bytes whose instructions now run elsewhere.
    moved: BTreeSet<usize>,
    /// The routine that changes each of `Program::unpacked`.
    patchers: Vec<u16>,
}

pub fn patch(program: &Program, knowledge: &Knowledge, report: &mut Report) -> (Vec<u8>, Runtime) {
    let rom = program.rom.clone();
    let mut patcher = Patcher {
        program,
        knowledge,
        port_plan: PortPlan::new(&program.rom, knowledge),
        report,
        rom,
        runtime: Runtime::new(),
        stubs: BTreeMap::new(),
        hooks: BTreeMap::new(),
        moved: BTreeSet::new(),
        patchers: Vec::new(),
    };
    patcher.make_room_for_patchers();
    patcher.edit_operands();
    patcher.edit_instructions();
    patcher.take_over_vectors();
    patcher.make_detours();
    patcher.link_hooks();
    patcher.list_patches();
    patcher.report_what_is_left();
    patcher.rom.truncate(program.size);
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

    fn edit_operands(&mut self) {
        for &origin in &self.port_plan.origins {
            self.rom[origin] = ports::translate(self.rom[origin]).unwrap_or(self.rom[origin]);
            self.report.count(Change::PortInC);
        }
        for &origin in &self.knowledge.mirrored_stacks {
            self.rom[origin] = stubs::folded_page(self.rom[origin]);
        }
        for _ in 0..self.knowledge.mirrored_stacks.len() + self.knowledge.folded_stacks {
            self.report.count(Change::Mirror);
        }
    }

    fn edit_instructions(&mut self) {
        let program = self.program;
        let knowledge = self.knowledge;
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
            let planned = match knowledge.entries.get(&site).and_then(|&index| self.patchers.get(index)) {
                Some(&patcher) => {
                    plan::edit_jump(&instruction, Some(patcher)).map(|edit| (Change::Unpacked, edit))
                }
                None => plan::edit(program, knowledge, &self.port_plan, site, &instruction),
            };
            let Some((change, edit)) = planned else { continue };
            if site + instruction.length < self.rom.len() && self.apply(site, instruction, edit).is_some() {
                self.report.count(change);
            } else {
                self.report_no_room(site);
            }
            if instruction.bytes() == [0xDB, 0x7F] {
                self.report.problem("it reads the H counter, which stands still on the card".into());
            }
        }
    }

    fn apply(&mut self, site: usize, original: Instruction, edit: Edit) -> Option<()> {
        let skips = matches!(edit, Edit::RunStub(_));
        let mut bytes = match edit {
            Edit::Rewrite(bytes) => bytes,
            Edit::Redirect(code) => stubs::readdressed(&original, self.runtime.add(&code)?),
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
        let place = match site.checked_sub(self.program.size) {
            Some(offset) => format!("address {:04X}h", 0xC000 + offset % BANK),
            None => format!("offset {site:X}h"),
        };
        self.report.problem(format!("no room for a stub for the instruction at {place}"));
    }

    fn report_what_is_left(&mut self) {
        for address in self.knowledge.out_of_reach.iter().take(8) {
            self.report.problem(format!("the instruction at address {address:04X}h needs changing, but is made at run time or is of a kind with no stub"));
        }
        if self.knowledge.stack_was_in_mirror {
            self.report
                .problem("its stack was seen outside C000h-DFFFh, at an address that it computes".into());
        }
    }
}

//! Decides what each instruction becomes.

use std::collections::BTreeSet;
use std::ops::Range;

use super::knowledge::Knowledge;
use super::report::Change;
use super::runtime::Routine;
use super::stubs::{LD_A_FF, jumps, pointers};
use super::{Program, ports, stubs};
use crate::cpu::decode::{Flow, Instruction, Pointer};
use crate::time::{LINE, Time};

/// With the wait states, a loop that takes longer on a Sega no longer sees every line.
const LONGEST_LIGHT_POLL: Time = LINE * 7 / 8;
const OUTI: [u8; 2] = [0xED, 0xA3];
const LDI: [u8; 2] = [0xED, 0xA0];
/// Instructions before it may be moved away for a jump.
pub const PAST_THE_VECTORS: usize = 0x3F;
const LONGEST_RUN: usize = 64;

pub enum Edit {
    /// Bytes of the same length.
    Rewrite(Vec<u8>),
    /// A stub to be called in its place.
    Stub(Vec<u8>),
    /// One that does the work of the next instructions too, and returns behind them.
    RunStub(Vec<u8>),
    /// Code for a jump or call to lead to, in place of its target.
    Redirect(Vec<u8>),
}

/// What to do about port numbers in register C.
pub struct PortPlan {
    /// Operands that can simply be given the MSX's port number.
    pub origins: BTreeSet<usize>,
    /// Instructions that those operands alone reach.
    settled_sites: BTreeSet<usize>,
}

impl PortPlan {
    pub fn new(rom: &[u8], knowledge: &Knowledge) -> Self {
        // The program may step C from the data port to the control port, and that has to hold afterwards.
        let can_be_changed = |origin: usize, port: u8| {
            let stepped =
                ports::translate(rom[origin]).map(|msx| msx.wrapping_add(port.wrapping_sub(rom[origin])));
            knowledge.bytes[origin].is_code && stepped.is_some() && stepped == ports::translate(port)
        };
        let mut plan = Self { origins: BTreeSet::new(), settled_sites: BTreeSet::new() };
        for used in &knowledge.port_uses {
            plan.origins.extend(used.origin);
            plan.settled_sites.insert(used.site);
        }
        for used in &knowledge.port_uses {
            if let Some(origin) = used.origin.filter(|&origin| !can_be_changed(origin, used.port)) {
                plan.origins.remove(&origin);
            }
        }
        for used in knowledge
            .port_uses
            .iter()
            .filter(|used| used.origin.is_none_or(|origin| !plan.origins.contains(&origin)))
        {
            plan.settled_sites.remove(&used.site);
        }
        plan
    }

    /// An OUTI in a block is entered with the same C as its neighbours, though perhaps only by a computed jump.
    fn is_settled(&self, rom: &[u8], knowledge: &Knowledge, site: usize) -> bool {
        let is_outi = |offset: &usize| rom.get(*offset..*offset + 2) == Some(&OUTI);
        let mut block = (site..).step_by(2).take(1024).take_while(is_outi);
        self.settled_sites.contains(&site)
            || (!knowledge.bytes[site].was_run() && block.any(|site| self.settled_sites.contains(&site)))
    }
}

/// For a jump into the RAM mirror, or into unpacked code, which `patcher` has to change first.
pub fn edit_jump(instruction: &Instruction, patcher: Option<u16>) -> Option<Edit> {
    match (instruction.flow(0), instruction.length, patcher) {
        (Flow::Jump(target) | Flow::Branch(target) | Flow::Call(target), 3, None) => {
            Some(Edit::Rewrite(stubs::readdressed(instruction, stubs::folded(target))))
        }
        (Flow::Jump(target) | Flow::Branch(target) | Flow::Call(target), 3, Some(patcher)) => {
            Some(Edit::Redirect(jumps::after_patching(patcher, target)))
        }
        _ => jumps::computed(instruction, patcher).map(Edit::Stub),
    }
}

pub fn edit(
    program: &Program,
    knowledge: &Knowledge,
    port_plan: &PortPlan,
    site: usize,
    instruction: &Instruction,
) -> Option<(Change, Edit)> {
    if let Some(used) = instruction.port_use() {
        return match used.port {
            Some(0xDD | 0xC1) if !used.writes && tests_for_light(program, knowledge, site) => {
                let misses_lines =
                    knowledge.light_polls.get(&site).is_some_and(|&time| time > LONGEST_LIGHT_POLL);
                let edit = if misses_lines {
                    Edit::Stub(stubs::no_light_unevenly())
                } else {
                    Edit::Rewrite(LD_A_FF.into())
                };
                Some((Change::LightPhaser, edit))
            }
            Some(port) => Some(edit_port(port, used.writes, program.is_master_system)),
            None if port_plan.is_settled(&program.rom, knowledge, site) => None,
            None => Some(match run_length(program, knowledge, site, OUTI) {
                Some(count) => (Change::PortAtRunTime, Edit::RunStub(stubs::outi_run(instruction, count))),
                None => (Change::PortAtRunTime, Edit::Stub(stubs::port_in_c(instruction, 1))),
            }),
        };
    }
    let is_wild = knowledge.wild_pointers.contains(&site);
    let runs_at = knowledge.bytes[site].starts_at.unwrap_or_default();
    if !is_wild && knowledge.pause.needs_poll_at(site, runs_at, &program.rom[site..]) {
        return Some((Change::PauseWait, Edit::Stub(stubs::await_pause(instruction))));
    }
    // A branch that the trace never took can lead into the mirror too.
    let names_mirror = instruction.length == 3
        && matches!(
            instruction.flow(0),
            Flow::Jump(0xE000..) | Flow::Branch(0xE000..) | Flow::Call(0xE000..)
        );
    if knowledge.jumps_to_mirror.contains(&site) || (names_mirror && !knowledge.jumps_to_mirror.is_empty()) {
        return Some((Change::Mirror, edit_jump(instruction, None)?));
    }
    // Address 0 may lead to the dispatcher, which would take whatever is on the stack for a hook's return address.
    if instruction.length == 3
        && matches!(instruction.flow(0), Flow::Jump(0) | Flow::Branch(0) | Flow::Call(0))
    {
        return Some((
            Change::Restart,
            Edit::Rewrite(stubs::readdressed(instruction, Routine::Reset.address())),
        ));
    }
    // LD SP,nn; 0 is the top of the mirror.
    if instruction.bytes()[0] == 0x31 && instruction.word().wrapping_sub(1) >= 0xE000 {
        return Some((
            Change::Mirror,
            Edit::Rewrite(stubs::readdressed(instruction, instruction.word().wrapping_sub(0x2000))),
        ));
    }
    if instruction.is_block_move() {
        return is_wild.then(|| match run_length(program, knowledge, site, LDI) {
            Some(count) => (Change::BlockMove, Edit::RunStub(stubs::ldi_run(count))),
            None => (Change::BlockMove, Edit::Stub(stubs::block_move(instruction))),
        });
    }
    if loads_passing_pointer(program, knowledge, site) {
        let folded = stubs::readdressed(instruction, stubs::folded(instruction.word()));
        return Some((Change::Mirror, Edit::Rewrite(folded)));
    }
    let operand = instruction.operand()?;
    let Pointer::Absolute(address) = operand.pointer else {
        let stub = if knowledge.bytes[site].is_hot() { pointers::quickly } else { pointers::anywhere };
        let is_folded = || site >= 3 && loads_passing_pointer(program, knowledge, site - 3);
        return (is_wild && !is_folded()).then(|| (Change::Pointer, Edit::Stub(stub(instruction, operand))));
    };
    let last = address.saturating_add(operand.size - 1);
    match (address, program.bank_register_at(last).filter(|_| operand.writes)) {
        (0xE000.., Some(_)) => Some((
            Change::Bank,
            Edit::Stub(stubs::store_to_bank_registers(instruction, address, operand.size)),
        )),
        (0xE000.., None) => {
            Some((Change::Mirror, Edit::Rewrite(stubs::readdressed(instruction, stubs::folded(address)))))
        }
        (_, Some(register)) if operand.size == 1 => {
            Some((Change::Bank, Edit::Rewrite(stubs::call(Routine::SELECT[register]).into())))
        }
        _ if !operand.writes
            || address >= 0xC000
            || program.ram_among_rom().is_some_and(|ram| ram.contains(&address)) =>
        {
            None
        }
        (0x8000.., _) if knowledge.needs.cartridge_ram => {
            Some((Change::StrayWrite, Edit::Stub(stubs::store_if_cartridge_ram(instruction))))
        }
        _ => Some((Change::StrayWrite, Edit::Rewrite(vec![0; instruction.length]))),
    }
}

/// LD rr,nn with an address in the mirror, one access through it, and then a new value for the pair.
/// Nothing else can see that address, so it can be changed, and the access needs no stub.
fn loads_passing_pointer(program: &Program, knowledge: &Knowledge, site: usize) -> bool {
    let at =
        |offset: usize| knowledge.only_address(offset).map(|_| Instruction::decode(&program.rom[offset..]));
    let Some(load) = at(site).filter(|load| (0xE000..0xFFFC).contains(&load.word())) else { return false };
    let pointer = match load.bytes()[0] {
        0x01 => Pointer::Bc,
        0x11 => Pointer::De,
        0x21 => Pointer::Hl,
        _ => return false,
    };
    let Some(access) = at(site + 3) else { return false };
    let pop = 0xC0 | load.bytes()[0];
    let entry = knowledge.bytes[site + 3];
    // LD (HL),H would store the address.
    access.operand().is_some_and(|operand| operand.pointer == pointer)
        && access.opcode() != 0x74
        && !(entry.is_jump_target || entry.was_entered)
        && at(site + 3 + access.length).is_some_and(|next| [pop, load.bytes()[0]].contains(&next.bytes()[0]))
}

/// How many instructions of an unrolled loop one stub takes on. Powers of two keep such stubs few.
fn run_length(program: &Program, knowledge: &Knowledge, site: usize, code: [u8; 2]) -> Option<usize> {
    let is_in_run = |&offset: &usize| {
        offset >= PAST_THE_VECTORS
            && knowledge.only_address(offset).is_some()
            && program.rom[offset..].starts_with(&code)
    };
    let count = (site..).step_by(2).take(LONGEST_RUN).take_while(is_in_run).count();
    (count > 1).then(|| 1 << count.ilog2())
}

/// A light phaser's loop reads the second pad port on every line, and the H counter when that shows
/// light. A stub would take longer than a line, and the loop would miss the one that it ends on.
fn tests_for_light(program: &Program, knowledge: &Knowledge, site: usize) -> bool {
    const NEARBY: usize = 24;
    let reads = |port: u8, mut offsets: Range<usize>| {
        offsets.any(|offset| {
            knowledge.bytes.get(offset).is_some_and(|byte| byte.starts_at.is_some())
                && program.rom[offset..].starts_with(&[0xDB, port])
        })
    };
    // AND, or BIT of A
    let tests_only_th =
        matches!(program.rom[site..], [_, _, 0xE6, 0x40 | 0x80 | 0xC0, ..] | [_, _, 0xCB, 0x77 | 0x7F, ..]);
    knowledge.light_polls.contains_key(&site)
        || reads(0x7F, site..site + NEARBY)
        || (tests_only_th && reads(0x7E, site.saturating_sub(NEARBY)..site + NEARBY))
}

fn edit_port(port: u8, writes: bool, is_master_system: bool) -> (Change, Edit) {
    match (ports::translate(port), port, writes) {
        (Some(msx), _, true) => (Change::Port, Edit::Rewrite(vec![0xD3, msx])),
        (Some(msx), ..0xC0, false) => (Change::Port, Edit::Rewrite(vec![0xDB, msx])),
        (_, 0xF2, false) => (Change::ConsolePort, Edit::Stub(stubs::read_port(port))),
        (_, 0xC0.., false) => (Change::Pad, Edit::Stub(stubs::read_pad(port))),
        (_, 0x3F | 0xF2, true) if is_master_system => {
            (Change::ConsolePort, Edit::Stub(stubs::write_port(port)))
        }
        // Unanswered on a Sega, these could reach a real device on the MSX.
        (_, _, true) => (Change::ConsolePort, Edit::Rewrite(vec![0; 2])),
        (_, _, false) => (Change::ConsolePort, Edit::Rewrite(LD_A_FF.into())),
    }
}

//! Runs the program on the direct machine, and notes what is code, what is data, and where each
//! port number came from.

mod light;
mod origins;
mod pause;
mod ram_code;

pub use pause::{NMI_HANDLER, PauseNeeds, Slack};

use std::collections::BTreeSet;

use light::LightWatch;
use origins::{Origin, Origins};
use pause::PauseWatch;

use super::knowledge::{Knowledge, PortUse};
use super::script::Player;
use super::stubs::folded_page;
use super::{BANK, Program};
use crate::cartridge::Content;
use crate::cpu::decode::{self, Instruction, Pointer};
use crate::cpu::{Access, Area, Bus, Memory, Observer, Step};
use crate::machine::input::Key;
use crate::machine::{Board, Machine, SegaBoard, Setup};

/// Each player, whether the console has FM, and for how many frames.
const RUNS: [(Player, bool, usize); 2] =
    [(Player::Patient, false, FRAMES), (Player::Restless, true, 3 * FRAMES)];
/// A fuzzer learns more from many short runs.
const FRAMES: usize = if cfg!(fuzzing) { 3 } else { 1800 };
/// Bounds the time of a run. Only a program that never waits gets so far, after some 1,100 frames.
const MOST_INSTRUCTIONS: usize = 8_000_000;
const MOST_AMENDMENTS: usize = 6;

/// Something to change in the program, after which a trace sees more of it, or less that needs a stub.
enum Amendment {
    /// At this offset is the high byte of the stack's address.
    FoldStack(usize),
    /// The RAM holds code that is not in the ROM, such as the instruction at this address.
    Unpack(u16, Vec<u8>),
}

pub fn trace(content: &Content, program: &mut Program) -> Knowledge {
    let mut content = content.clone();
    let mut folded_stacks = 0;
    let mut unpacked_stacks = BTreeSet::new();
    let mut left = MOST_INSTRUCTIONS / 2;
    let mut amendments = 0;
    loop {
        let mut knowledge = Knowledge {
            folded_stacks,
            mirrored_stacks: unpacked_stacks.clone(),
            ..Knowledge::new(program.rom.len())
        };
        amendments += 1;
        match play(&content, program, &mut knowledge, amendments <= MOST_AMENDMENTS, &mut left) {
            None => return knowledge,
            Some(Amendment::FoldStack(offset)) if offset >= program.size => {
                _ = unpacked_stacks.insert(offset)
            }
            Some(Amendment::FoldStack(offset)) => {
                program.rom[offset] = folded_page(program.rom[offset]);
                content.rom[offset] = program.rom[offset];
                folded_stacks += 1;
            }
            Some(Amendment::Unpack(address, ram)) => {
                program.unpacked.push(address);
                program.rom.extend(ram);
                program.rom.resize(program.rom.len().next_multiple_of(BANK), 0xFF);
            }
        }
    }
}

/// `left` is the number of instructions that may yet be spent on runs that end in an amendment.
fn play(
    content: &Content,
    program: &Program,
    knowledge: &mut Knowledge,
    may_amend: bool,
    left: &mut usize,
) -> Option<Amendment> {
    let mut spent = 0;
    for (player, fm, frames) in RUNS {
        let setup = Setup { fm, ..super::direct_setup(content) };
        let mut machine = Machine::sega(content, &setup);
        machine.board().card().vdp.screen.wanted = false;
        let mut tracer = Tracer::new(program, knowledge);
        for frame in 0..frames {
            if tracer.instructions > MOST_INSTRUCTIONS {
                break;
            }
            let input = player.input(frame, !tracer.knowledge.has_no_pause);
            let pause = machine.board().take_input(&input, &[Key::None; 7]);
            machine.run_frame(pause, &mut tracer);
            tracer.pause.end_frame(&mut tracer.knowledge.pause);
            if let Some(amendment) = tracer.amendment.take()
                && let Some(rest) = left.checked_sub(spent + tracer.instructions).filter(|_| may_amend)
            {
                *left = rest;
                return Some(amendment);
            }
        }
        spent += tracer.instructions;
        if matches!(player, Player::Patient) {
            knowledge.has_no_pause = uses_nmi_handlers_place(knowledge);
        }
    }
    None
}

/// Of a program that has not been paused: other code runs through that address, or data lies there.
/// Pause crashes such a program, and a trace would take whatever then runs for code.
fn uses_nmi_handlers_place(knowledge: &Knowledge) -> bool {
    let byte = knowledge.bytes[usize::from(NMI_HANDLER)];
    let sums_its_rom = knowledge.bytes[0].was_read;
    if byte.is_code { !byte.was_entered } else { byte.was_read && !sums_its_rom }
}

struct Tracer<'a> {
    program: &'a Program,
    knowledge: &'a mut Knowledge,
    origins: Origins,
    /// Where the instruction about to run came from. It may switch its own bank away.
    place: Origin,
    instructions: usize,
    last_pc: u16,
    interrupted_after: u16,
    last_port_use: Option<PortUse>,
    last_site: Option<usize>,
    /// The high byte of the operand that SP was last loaded from.
    stack_origin: Origin,
    pause: PauseWatch,
    light: LightWatch,
    amendment: Option<Amendment>,
}

impl Observer<SegaBoard> for Tracer<'_> {
    fn before(&mut self, bus: &mut Bus<SegaBoard>, pc: u16) -> bool {
        self.instructions += 1;
        if pc >= 0xC000 && self.has_jumped(pc) {
            self.note_jump_to_ram(&mut bus.memory, pc);
        }
        self.place = self.origins.at(&bus.memory, pc);
        true
    }

    fn after(&mut self, bus: &mut Bus<SegaBoard>, step: &Step) {
        let site = self.place.and_then(|offset| self.note_instruction(offset as usize, step));
        let has_jumped = self.has_jumped(step.pc);
        if let Some(site) = site {
            let byte = &mut self.knowledge.bytes[site];
            byte.runs = byte.runs.saturating_add(1);
            byte.was_entered |= has_jumped;
        }
        self.last_pc = step.pc;
        self.last_site = site;
        match step.code[0] {
            // LD SP,nn and LD SP,HL
            0x31 => self.stack_origin = site.map(|site| site as u32 + 2),
            0xF9 => self.stack_origin = self.origins.registers[decode::H],
            _ => {}
        }
        self.pause.note_instruction(site, step, &mut self.knowledge.pause);
        let mut read: [Origin; 2] = [None; 2];
        let mut written = [None; 2];
        let mut reads = 0;
        let mut writes = 0;
        for access in step.accesses() {
            match access {
                Access::Read { address } => {
                    // The crate reads a word's high byte first.
                    read = [self.note_read(&bus.memory, address), read[0]];
                    reads += 1;
                    self.pause.note_read(site, step, address, &mut self.knowledge.pause);
                    if address >= 0xE000 {
                        self.note_wild_access(&bus.memory, site, step, address);
                    }
                }
                Access::Write { address, value, .. } => {
                    let (area, offset) = bus.memory.locate(address);
                    written[writes % 2] = (area == Area::Ram).then_some(offset);
                    writes += 1;
                    self.pause.note_write(step, address, &mut self.knowledge.pause);
                    if address >= 0xE000
                        || (area == Area::Rom && self.program.bank_register_at(address).is_none())
                    {
                        self.knowledge.note_store(address, Some(value));
                        self.note_wild_access(&bus.memory, site, step, address);
                    }
                }
                Access::In { port, .. } => {
                    self.pause.note_port_read(port as u8, &mut self.knowledge.pause);
                    self.light.note_port_read(site, port as u8, bus.now, &mut self.knowledge.light_polls);
                    self.note_port(&bus.memory, site, step, port as u8);
                }
                Access::Out { port, .. } => self.note_port(&bus.memory, site, step, port as u8),
            }
        }
        let stored = self.origins.follow_copies(self.place, step.code, read, reads);
        for (offset, origin) in written.into_iter().zip(stored) {
            if let Some(offset) = offset {
                self.origins.ram[offset] = origin;
            }
        }
    }

    fn interrupt(&mut self) {
        self.interrupted_after = self.last_pc;
        self.pause.note_interrupt();
    }
}

impl<'a> Tracer<'a> {
    fn new(program: &'a Program, knowledge: &'a mut Knowledge) -> Self {
        Self {
            program,
            knowledge,
            origins: Origins::new(program.rom.len()),
            place: None,
            instructions: 0,
            last_pc: 0,
            interrupted_after: 0,
            last_port_use: None,
            last_site: None,
            stack_origin: None,
            pause: PauseWatch::new(&program.rom),
            light: LightWatch::default(),
            amendment: None,
        }
    }

    /// The return from an interrupt is no jump.
    fn has_jumped(&self, pc: u16) -> bool {
        let follows = |before: u16| pc.wrapping_sub(before) <= 4;
        !follows(self.last_pc) && !follows(self.interrupted_after)
    }

    /// Returns the offset if the ROM holds this very instruction there.
    fn note_instruction(&mut self, offset: usize, step: &Step) -> Option<usize> {
        let byte = self.knowledge.bytes[offset];
        if byte.was_run()
            && byte.starts_at == Some(step.pc)
            && self.program.rom[offset..].starts_with(&step.code)
        {
            return Some(offset);
        }
        let instruction = Instruction::decode(&step.code);
        let in_rom = Instruction::decode(&self.program.rom[offset..]);
        if instruction != in_rom {
            if (instruction.opcode(), instruction.length) == (in_rom.opcode(), in_rom.length) {
                self.knowledge.self_modified.insert(offset);
            }
            return None;
        }
        if !byte.was_run() {
            self.knowledge.mark_code(offset, step.pc, &instruction);
        } else if byte.starts_at != Some(step.pc) {
            self.knowledge.other_addresses.entry(offset).or_default().insert(step.pc);
        }
        Some(offset)
    }

    fn note_read(&mut self, memory: &Memory, address: u16) -> Origin {
        let origin = self.origins.at(memory, address);
        if let Some(offset) = origin.filter(|_| address < 0xC000) {
            self.knowledge.bytes[offset as usize].was_read = true;
        }
        origin
    }

    #[cold]
    fn note_wild_access(&mut self, memory: &Memory, site: Option<usize>, step: &Step, address: u16) {
        let instruction = Instruction::decode(&step.code);
        let pointer = instruction.operand().map(|operand| operand.pointer);
        let is_block = matches!(step.code, [0xED, 0xA0..=0xBF, ..]);
        match site {
            _ if pointer.is_none() && !is_block => self.note_stray_stack(address),
            Some(_) if matches!(pointer, Some(Pointer::Absolute(_))) => {}
            Some(site) if pointer.is_some() || instruction.is_block_move() => {
                _ = self.knowledge.wild_pointers.insert(site)
            }
            Some(_) => _ = self.knowledge.out_of_reach.insert(step.pc),
            None => self.note_made_at_run_time(memory, step.pc),
        }
    }

    fn note_stray_stack(&mut self, address: u16) {
        // A stack at 0000h starts at the top of the mirror.
        let is_just_above =
            |origin: &usize| self.program.rom[*origin].wrapping_sub((address >> 8) as u8) <= 4;
        match self
            .stack_origin
            .map(|origin| origin as usize)
            .filter(|origin| address >= 0xE000 && is_just_above(origin))
        {
            // A stack at E000h starts in the RAM, and only a pop too many leaves it.
            Some(origin)
                if self.program.rom[origin] != 0xE0 || self.program.rom[origin.saturating_sub(1)] != 0 =>
            {
                self.knowledge.mirrored_stacks.insert(origin);
                // Packed bytes are left alone, as they may be needed again for other things.
                if origin >= self.program.size || self.last_pc < 0xC000 {
                    self.amendment.get_or_insert(Amendment::FoldStack(origin));
                }
            }
            _ => self.knowledge.stack_was_in_mirror = true,
        }
    }

    fn note_port(&mut self, memory: &Memory, site: Option<usize>, step: &Step, port: u8) {
        let origin = self.origins.registers[decode::C].map(|origin| origin as usize);
        let origin = origin.filter(|&origin| self.program.rom[origin].abs_diff(port) <= 1);
        let port_use = match (site, step.code[0]) {
            (Some(site), 0xED) => PortUse { site, port, origin },
            (Some(_), _) => return,
            // Blocks of OUTI are often built in RAM. They need no change if C is changed for them.
            (None, 0xED) if origin.is_some() => PortUse { site: usize::MAX, port, origin },
            (None, _) => return self.note_made_at_run_time(memory, step.pc),
        };
        if self.last_port_use.replace(port_use) != Some(port_use) {
            self.knowledge.port_uses.insert(port_use);
        }
    }
}

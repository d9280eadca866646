//! Finds out, during the trace, where Pause has to be polled and how much time that may take.

use std::collections::{BTreeMap, BTreeSet};

use crate::convert::stubs::HALT;
use crate::cpu::Step;
use crate::cpu::decode::{Flow, Instruction, Operand, Pointer};

pub const NMI_HANDLER: u16 = 0x66;
/// So many instructions of the handler are looked at.
const LONGEST_HANDLER: usize = 64;
/// So many frames with no look at the pad are a wait. The script's pauses last 40.
const WAITING_FRAMES: usize = 25;
/// Instructions that fit in a line or two.
const SOON: usize = 32;

/// How much time a poll at the start of the interrupt handler may take from a program.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Slack {
    #[default]
    Plenty,
    /// It reads the V counter or takes line interrupts, so its picture may suffer.
    Little,
    /// It reads the V counter right after an interrupt, and may wait for ever for a line that has passed.
    None,
}

#[derive(Default)]
pub struct PauseNeeds {
    pub slack: Slack,
    /// Instructions at which it waits for Pause without reading the pad, and whether interrupts come there.
    waits: BTreeMap<usize, bool>,
    /// The addresses in RAM that the NMI handler was seen to write.
    written_flags: BTreeSet<u16>,
    /// Instructions that read one between an interrupt and a hurried look at the V counter.
    hurried_readers: BTreeSet<usize>,
    frames: usize,
    interrupted_frames: usize,
    /// The handler was seen to do more than return, or set what nothing reads.
    has_effect: bool,
}

impl PauseNeeds {
    pub fn matters(&self) -> bool {
        self.has_effect || !self.waits.is_empty()
    }

    /// `code` starts with the instruction at `site`, which runs at `address`.
    pub fn needs_poll_at(&self, site: usize, address: u16, code: &[u8]) -> bool {
        let has_interrupts = self.interrupted_frames * 2 > self.frames;
        let handler_polls = has_interrupts && self.slack != Slack::None;
        // The trace may not have come to the loop in which a paused game waits.
        let reads_flag = match Instruction::decode(code).operand() {
            Some(Operand { pointer: Pointer::Absolute(flag @ 0xC000..0xE000), writes: false, .. }) => {
                self.written_flags.contains(&flag) || (!has_interrupts && is_bare_loop(address, code))
            }
            _ => false,
        };
        let may_wait = reads_flag || self.waits.contains_key(&site);
        self.waits.get(&site) == Some(&false)
            || (may_wait && !handler_polls && !self.hurried_readers.contains(&site))
    }
}

#[derive(Default)]
pub struct PauseWatch {
    /// The addresses in RAM that the NMI handler names, or was seen to write.
    flags: BTreeSet<u16>,
    /// Each counts instructions down to 0.
    in_nmi_handler: usize,
    after_interrupt: usize,
    /// The instructions that have read a flag meanwhile.
    early_readers: Vec<usize>,
    /// The last instruction, if it is a HALT.
    halted_at: Option<usize>,
    frame: Frame,
    /// For each instruction, for how many frames in a row it has waited.
    waits: BTreeMap<usize, usize>,
    hurried_frames: usize,
}

#[derive(Default)]
struct Frame {
    interrupts: usize,
    pad_was_read: bool,
    counter_was_read: bool,
    is_hurried: bool,
    flag_readers: BTreeSet<usize>,
}

impl PauseWatch {
    pub fn new(rom: &[u8]) -> Self {
        Self { flags: flags_of_handler(rom), ..Self::default() }
    }

    pub fn note_interrupt(&mut self) {
        self.frame.interrupts += 1;
        self.after_interrupt = SOON;
        self.early_readers.clear();
    }

    pub fn note_instruction(&mut self, site: Option<usize>, step: &Step, needs: &mut PauseNeeds) {
        needs.has_effect |= self.in_nmi_handler == 1 || (self.in_nmi_handler > 0 && step.code[0] == 0xD3);
        self.halted_at = site.filter(|_| step.code[0] == HALT);
        self.after_interrupt = self.after_interrupt.saturating_sub(1);
        self.in_nmi_handler = match step.code {
            // RETN, RETI
            [0xED, 0x45 | 0x4D, ..] => 0,
            _ if step.pc == NMI_HANDLER => LONGEST_HANDLER,
            _ => self.in_nmi_handler.saturating_sub(1),
        };
    }

    pub fn note_read(&mut self, site: Option<usize>, step: &Step, address: u16, needs: &mut PauseNeeds) {
        if (0xC000..0xE000).contains(&address) && self.flags.contains(&address) && names_memory(step) {
            self.frame.flag_readers.extend(site);
            needs.has_effect |= self.in_nmi_handler == 0;
            self.early_readers.extend(site.filter(|_| self.after_interrupt > 0));
        }
    }

    pub fn note_write(&mut self, step: &Step, address: u16, needs: &mut PauseNeeds) {
        if self.in_nmi_handler > 0 && (0xC000..0xE000).contains(&address) && names_memory(step) {
            self.flags.insert(address);
            needs.written_flags.insert(address);
        }
    }

    pub fn note_port_read(&mut self, port: u8, needs: &mut PauseNeeds) {
        let is_counter = port & 0xC1 == 0x40;
        self.frame.pad_was_read |= port & 0xC1 == 0xC0;
        self.frame.counter_was_read |= is_counter;
        if is_counter && self.after_interrupt > 0 {
            self.frame.is_hurried = true;
            needs.hurried_readers.extend(self.early_readers.drain(..));
        }
    }

    pub fn end_frame(&mut self, needs: &mut PauseNeeds) {
        let frame = std::mem::take(&mut self.frame);
        self.hurried_frames += usize::from(frame.is_hurried);
        if self.hurried_frames >= WAITING_FRAMES {
            needs.slack = Slack::None;
        } else if frame.counter_was_read || frame.interrupts > 2 {
            // Pause counts as an interrupt too.
            needs.slack = needs.slack.max(Slack::Little);
        }

        let is_interrupted = frame.interrupts > 0;
        needs.frames += 1;
        needs.interrupted_frames += usize::from(is_interrupted);
        let halt = self.halted_at.filter(|_| !is_interrupted);
        let waiting = frame.flag_readers.into_iter().chain(halt).filter(|_| !frame.pad_was_read);
        self.waits =
            waiting.map(|site| (site, self.waits.get(&site).map_or(1, |frames| frames + 1))).collect();
        for (&site, _) in self.waits.iter().filter(|&(_, &frames)| frames >= WAITING_FRAMES) {
            *needs.waits.entry(site).or_insert(true) &= is_interrupted;
        }
    }
}

/// A few instructions that change no memory, use no port and lead back to their start.
fn is_bare_loop(start: u16, code: &[u8]) -> bool {
    let mut offset = 0;
    while offset < 12 {
        let instruction = Instruction::decode(code.get(offset..).unwrap_or_default());
        if instruction.port_use().is_some() || instruction.operand().is_some_and(|operand| operand.writes) {
            return false;
        }
        match instruction.flow(start.wrapping_add(offset as u16)) {
            Flow::Jump(target) | Flow::Branch(target) if target == start => return true,
            Flow::Next | Flow::Branch(_) => offset += instruction.length,
            _ => return false,
        }
    }
    false
}

/// Pushes, pops and calls do not.
fn names_memory(step: &Step) -> bool {
    Instruction::decode(&step.code).operand().is_some()
}

fn flags_of_handler(rom: &[u8]) -> BTreeSet<u16> {
    let mut flags = BTreeSet::new();
    let mut addresses = vec![NMI_HANDLER];
    for _ in 0..LONGEST_HANDLER {
        let Some(address) = addresses.pop() else { break };
        let Some(instruction) = rom.get(usize::from(address)..).map(Instruction::decode) else { continue };
        let is_absolute =
            instruction.operand().is_some_and(|operand| matches!(operand.pointer, Pointer::Absolute(_)));
        // LD HL,nn
        if is_absolute || instruction.opcode() == 0x21 {
            flags.insert(instruction.word());
        }
        let next = address.wrapping_add(instruction.length as u16);
        match instruction.flow(address) {
            Flow::Next | Flow::Branch(_) => addresses.push(next),
            Flow::Call(target) => addresses.extend([next, target]),
            Flow::Jump(target) => addresses.push(target),
            Flow::End => {}
        }
    }
    flags
}

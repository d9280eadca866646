//! The Musical Memory Mapper: a RAM mapper of 1 MB, and an SN76489AN.

use bytemuck::{Pod, Zeroable};

use super::{Device, PAGE, Remap, Write, in_slot_2, start_of};
use crate::chips::{Maker, Sn76489};
use crate::cpu::{Area, Block, Memory};
use crate::output::Mixer;
use crate::state::Visitor;
use crate::time::Time;

const SEGMENTS: u8 = 64;

/// Ports. All but the chip's are also the low byte of a register's addresses.
const CONTROL: u8 = 0x3C;
const SOUND: u8 = 0x3F;
const FIRST_SEGMENT: u8 = 0xFC;

/// Bits of the control register. Bits 0 to 3 protect a page each.
const SHOWS_REGISTERS: u8 = 0x80;
const SOUND_ON: u8 = 0x40;
const SEGMENT_PORTS_OFF: u8 = 0x20;

/// A maker's BIOS takes the first RAM that it finds, and the machine's own has to be that. So this
/// takes no write until the search has passed it. An MSX2's gets here in frame 32.
const FRAMES_ASLEEP: u8 = 60;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct State {
    segments: [u8; 4],
    control: u8,
    frames_asleep: u8,
}

const AT_POWER_ON: State = State { segments: [3, 2, 1, 0], control: 0, frames_asleep: FRAMES_ASLEEP };

pub struct MusicalMapper {
    pub block: Block,
    state: State,
    chip: Sn76489,
}

impl MusicalMapper {
    pub fn new(memory: &mut Memory, is_fitted: bool) -> Self {
        let block = memory.add(Area::Ram, if is_fitted { usize::from(SEGMENTS) * PAGE } else { 0 });
        // The SCC's track has twice the gain of the card's.
        Self { block, state: AT_POWER_ON, chip: Sn76489::new(Maker::TI).at_half_level() }
    }

    pub fn segments(&self) -> [u8; 4] {
        self.state.segments
    }

    fn shows_registers_in(&self, page: usize) -> bool {
        self.state.control & SHOWS_REGISTERS != 0 && matches!(page, 1 | 2)
    }

    fn is_protected(&self, page: usize) -> bool {
        self.state.control & 1 << page != 0 || self.state.frames_asleep != 0
    }

    /// Bits that the mapper does not have read as 1.
    fn read_segment(&self, register: u8) -> u8 {
        self.state.segments[usize::from(register % 4)] | !(SEGMENTS - 1)
    }

    fn write_segment(&mut self, register: u8, value: u8) -> Remap {
        let page = usize::from(register % 4);
        self.state.segments[page] = value;
        Remap::Page(page)
    }
}

impl Device for MusicalMapper {
    fn map_page(&self, memory: &mut Memory, page: usize) {
        let start = start_of(page);
        memory.map(start, PAGE, self.block, usize::from(self.state.segments[page] % SEGMENTS) * PAGE);
        if self.shows_registers_in(page) {
            memory.trap_reads(start, PAGE);
        }
        if self.shows_registers_in(page) || self.is_protected(page) {
            memory.trap_writes(start, PAGE);
        }
    }

    fn read(&mut self, memory: &Memory, address: u16) -> u8 {
        match address as u8 {
            _ if !self.shows_registers_in(usize::from(address) / PAGE) => memory.peek(address),
            CONTROL => self.state.control,
            register @ FIRST_SEGMENT.. => self.read_segment(register),
            _ => memory.peek(address),
        }
    }

    fn write(&mut self, write: Write, address: u16, value: u8) -> Remap {
        let page = usize::from(address) / PAGE;
        match address as u8 {
            CONTROL if self.shows_registers_in(page) => {
                self.state.control = value;
                return Remap::All;
            }
            register @ FIRST_SEGMENT.. if self.shows_registers_in(page) => {
                return self.write_segment(register, value);
            }
            _ if self.is_protected(page) => {}
            _ => write.memory.poke(address, value),
        }
        Remap::Nothing
    }

    fn ports(&self) -> &'static [u8] {
        &[CONTROL, SOUND, 0xFC, 0xFD, 0xFE, 0xFF]
    }

    fn read_port(&mut self, port: u8, _: Time) -> u8 {
        let answers = port >= FIRST_SEGMENT && self.state.control & SEGMENT_PORTS_OFF == 0;
        if answers { self.read_segment(port) } else { 0xFF }
    }

    fn write_port(&mut self, write: Write, port: u8, value: u8) -> Remap {
        let control = self.state.control;
        match port {
            CONTROL => {
                self.state.control = control & !SHOWS_REGISTERS | value & SHOWS_REGISTERS;
                return Remap::All;
            }
            SOUND if control & SOUND_ON != 0 => self.chip.write(write.time, value, &mut write.mixer.scc),
            FIRST_SEGMENT.. if control & SEGMENT_PORTS_OFF == 0 => return self.write_segment(port, value),
            _ => {}
        }
        Remap::Nothing
    }

    fn reset(&mut self) {
        self.state = AT_POWER_ON;
        self.chip.reset();
    }

    fn end_frame(&mut self, end: Time, mixer: &mut Mixer) {
        self.state.frames_asleep = self.state.frames_asleep.saturating_sub(1);
        self.chip.end_frame(end, &mut mixer.scc);
    }

    fn visit_state(&mut self, memory: &mut Memory, visit: &mut Visitor) {
        visit(*b"MMM ", bytemuck::bytes_of_mut(&mut self.state));
        visit(*b"MMMR", memory.bytes_mut(self.block));
        self.chip.visit_state(&mut in_slot_2(visit));
    }
}

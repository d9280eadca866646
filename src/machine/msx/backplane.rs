//! Carries the CPU's accesses to whichever devices the model has at an address or port.

use super::devices::{PAGE, Part, Parts, Remap, Write, start_of};
use super::model::Model;
use super::slots::Slots;
use crate::cpu::{KIB, Memory};
use crate::machine::Setup;
use crate::output::Mixer;
use crate::state::Visitor;
use crate::time::Time;

const SECONDARY_REGISTER: u16 = 0xFFFF;
/// No model has more devices on one port.
const MOST_LISTENERS: usize = 2;

/// The R800's clocks more for each byte, with its page break.
const INSIDE_ROM_WAIT: u8 = 2;
const CARTRIDGE_WAIT: u8 = 3;

pub struct Backplane {
    pub parts: Parts,
    model: Model,
    slots: Slots,

    // These follow from the above.
    shown: [Option<Part>; 4],
    listeners: [[Option<Part>; MOST_LISTENERS]; 256],
}

impl Backplane {
    pub fn new(parts: Parts, model: Model) -> Self {
        let listeners = [[None; MOST_LISTENERS]; 256];
        let mut backplane = Self { parts, model, slots: Slots::new(), shown: [None; 4], listeners };
        backplane.wire_up();
        backplane
    }

    fn wire_up(&mut self) {
        self.slots.refit(self.model.occupied_slots());
        self.listeners.fill([None; MOST_LISTENERS]);
        for part in self.model.parts() {
            for &port in self.parts.get(part).ports() {
                let listeners = &mut self.listeners[usize::from(port)];
                listeners.rotate_right(1);
                debug_assert!(listeners[0].is_none());
                listeners[0] = Some(part);
            }
        }
    }

    pub fn reset(&mut self) {
        self.slots.reset();
        for part in self.model.parts() {
            self.parts.get(part).reset();
        }
    }

    pub fn refit(&mut self, memory: &mut Memory, setup: &Setup) {
        let model = Model::of(setup);
        if model != self.model {
            self.model = model;
            self.wire_up();
        }
        for part in model.parts() {
            self.parts.get(part).refit(memory, setup);
        }
        self.show_all_pages(memory);
    }

    fn show_all_pages(&mut self, memory: &mut Memory) {
        self.parts.ram.is_mirror_locked = self.model.has(Part::S1990) && self.parts.s1990.is_in_dram_mode();
        for page in 0..4 {
            self.show_selected_slot(memory, page);
        }
    }

    /// In DRAM mode, the segment of the mirror that stands for a page of a ROM.
    fn mirror_in(&self, page: usize) -> Option<usize> {
        match self.shown[page].filter(|_| self.parts.ram.is_mirror_locked && page < 2)? {
            Part::Bios => Some(page),
            Part::SubRom => Some(2 + page),
            _ => None,
        }
    }

    fn show_selected_slot(&mut self, memory: &mut Memory, page: usize) {
        let slot = self.slots.shown_in(page);
        self.shown[page] = self.model.part_in(slot);
        memory.r800_waits[page] = match slot.primary {
            _ if self.shown[page] == Some(Part::Ram) || self.mirror_in(page).is_some() => 0,
            1 | 2 => CARTRIDGE_WAIT,
            _ => INSIDE_ROM_WAIT,
        };
        self.map_page(memory, page);
    }

    fn map_page(&mut self, memory: &mut Memory, page: usize) {
        match (self.mirror_in(page), self.shown[page]) {
            (Some(segment), _) => self.parts.ram.map_mirror(memory, page, segment),
            (None, Some(part)) => self.parts.get(part).map_page(memory, page),
            (None, None) => memory.unmap(start_of(page), PAGE),
        }
        if page == 3 && self.slots.shows_secondary_register() {
            memory.trap_reads(0xFC00, KIB);
            memory.trap_writes(0xFC00, KIB);
        }
    }

    fn remap(&mut self, memory: &mut Memory, part: Part, remap: Remap) {
        let pages = match remap {
            Remap::Nothing => return,
            Remap::Page(page) => page..page + 1,
            Remap::All => 0..4,
            Remap::EverySlot => return self.show_all_pages(memory),
        };
        for page in pages {
            if self.shown[page] == Some(part) {
                self.map_page(memory, page);
            }
        }
    }

    /// Maps the pages whose slot `select` changes.
    fn change_slots(&mut self, memory: &mut Memory, select: impl FnOnce(&mut Slots)) {
        let before = [0, 1, 2, 3].map(|page| self.slots.shown_in(page));
        select(&mut self.slots);
        for (page, slot) in before.into_iter().enumerate() {
            if self.slots.shown_in(page) != slot {
                self.show_selected_slot(memory, page);
            }
        }
    }

    pub fn part_in_page_3(&self) -> Option<Part> {
        self.shown[3]
    }

    pub fn primary_slots(&self) -> u8 {
        self.slots.primary()
    }

    pub fn select_primary_slots(&mut self, memory: &mut Memory, value: u8) {
        self.change_slots(memory, |slots| slots.select_primary(value));
    }

    pub fn read(&mut self, memory: &Memory, address: u16) -> u8 {
        if address == SECONDARY_REGISTER && self.slots.shows_secondary_register() {
            return self.slots.read_secondary();
        }
        match self.shown[usize::from(address) / PAGE] {
            Some(part) => self.parts.get(part).read(memory, address),
            None => 0xFF,
        }
    }

    pub fn write(&mut self, write: Write, address: u16, value: u8) {
        let Write { memory, mixer, time } = write;
        if address == SECONDARY_REGISTER && self.slots.shows_secondary_register() {
            self.change_slots(memory, |slots| slots.select_secondary(value));
        } else if let Some(part) = self.shown[usize::from(address) / PAGE] {
            let device = self.parts.get(part);
            if let Some(port) = device.port_at(address) {
                return self.write_port(Write { memory, mixer, time }, port, value);
            }
            let remap = device.write(Write { memory, mixer, time }, address, value);
            self.remap(memory, part, remap);
        }
    }

    /// The port that a write to this address goes to instead.
    pub fn port_at(&mut self, address: u16) -> Option<u8> {
        self.parts.get(self.shown[usize::from(address) / PAGE]?).port_at(address)
    }

    pub fn read_port(&mut self, port: u8, time: Time) -> u8 {
        let mut value = 0xFF;
        for part in self.listeners[usize::from(port)].into_iter().flatten() {
            value &= self.parts.get(part).read_port(port, time);
        }
        value
    }

    pub fn reads_are_steady(&mut self, port: u8) -> bool {
        self.listeners[usize::from(port)]
            .into_iter()
            .flatten()
            .all(|part| self.parts.get(part).reads_are_steady())
    }

    pub fn write_port(&mut self, write: Write, port: u8, value: u8) {
        let Write { memory, mixer, time } = write;
        for part in self.listeners[usize::from(port)].into_iter().flatten() {
            let remap = self.parts.get(part).write_port(Write { memory, mixer, time }, port, value);
            self.remap(memory, part, remap);
        }
    }

    pub fn end_frame(&mut self, end: Time, mixer: &mut Mixer) {
        for part in self.model.parts() {
            self.parts.get(part).end_frame(end, mixer);
        }
    }

    pub fn visit_state(&mut self, memory: &mut Memory, visit: &mut Visitor) {
        self.slots.visit_state(visit);
        for part in self.model.parts() {
            self.parts.get(part).visit_state(memory, visit);
        }
    }
}

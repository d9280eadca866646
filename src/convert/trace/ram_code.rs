//! The part of the trace that follows a program into its RAM.

use super::{Amendment, Tracer};
use crate::convert::RAM_SIZE;
use crate::convert::stubs::folded_page;
use crate::cpu::Memory;
use crate::cpu::decode::{Flow, Instruction};

fn ram_bytes(memory: &Memory) -> impl Iterator<Item = u8> {
    (0xC000..0xE000).map(|address| memory.peek(address))
}

fn instruction_at(memory: &Memory, address: u16) -> Instruction {
    Instruction::decode(&[0, 1, 2, 3].map(|index| memory.peek(address.wrapping_add(index))))
}

impl Tracer<'_> {
    /// An instruction that needs changing is not one of the ROM's.
    pub(super) fn note_made_at_run_time(&mut self, memory: &Memory, pc: u16) {
        let is_new = self.knowledge.out_of_reach.insert(pc) && !self.program.unpacked.contains(&pc);
        let is_unpacked = self.place.is_some_and(|place| place as usize >= self.program.size);
        if is_new && pc >= 0xC000 && !is_unpacked && self.amendment.is_none() {
            self.amendment = Some(Amendment::Unpack(pc, ram_bytes(memory).collect()));
        }
    }

    pub(super) fn note_jump_to_ram(&mut self, memory: &mut Memory, target: u16) {
        let Some(site) = self.last_site else { return };
        // A call from the mirror will be one from the RAM, and so return there.
        let follows_call = || {
            [1, 3].into_iter().any(|length| {
                let before = instruction_at(memory, target - length);
                before.length == usize::from(length) && matches!(before.flow(0), Flow::Call(_))
            })
        };
        let is_return = self.program.rom[site] == 0xC9 || self.program.rom[site] & 0xC7 == 0xC0;
        if target >= 0xE000 && !(is_return && follows_call()) {
            self.knowledge.jumps_to_mirror.insert(site);
        }
        // An unpacker that was copied to RAM jumps within itself until it is done.
        let stays_in_routine = self.last_pc >= 0xC000
            && self.origins.at(memory, target).is_some_and(|origin| {
                origin as usize == site.wrapping_add_signed((target.wrapping_sub(self.last_pc) as i16).into())
            });
        if !stays_in_routine {
            for index in 0..self.program.unpacked.len() {
                self.enter_if_just_unpacked(memory, site, index);
            }
        }
    }

    /// From here on, the RAM's bytes count as copies of the bank that was made of them.
    fn enter_if_just_unpacked(&mut self, memory: &mut Memory, site: usize, index: usize) {
        let start = self.program.unpacked_offset(index);
        let address = self.program.unpacked[index];
        let sample = start + usize::from(address) % RAM_SIZE;
        let is_known =
            self.origins.at(memory, address).is_some_and(|origin| origin as usize >= self.program.size);
        if is_known || instruction_at(memory, address) != Instruction::decode(&self.program.rom[sample..]) {
            return;
        }
        self.knowledge.entries.insert(site, index);
        for (offset, byte) in ram_bytes(memory).enumerate() {
            if byte == self.program.rom[start + offset] {
                self.origins.ram[offset] = Some((start + offset) as u32);
            } else {
                // What differs is data, and no guess may take it for code.
                self.knowledge.bytes[start + offset].was_read = true;
            }
        }
        for &origin in self.knowledge.mirrored_stacks.range(start..start + RAM_SIZE) {
            memory.poke(0xC000 + (origin - start) as u16, folded_page(self.program.rom[origin]));
        }
    }
}

//! What has been found out about a program, by running it and by reading it. Places are ROM offsets.

use std::collections::{BTreeMap, BTreeSet};

use super::Needs;
use super::trace::PauseNeeds;
use crate::cpu::decode::Instruction;
use crate::time::Time;

#[derive(Clone, Copy, Default)]
pub struct Byte {
    /// An instruction starts here, and runs at this address.
    pub starts_at: Option<u16>,
    pub is_code: bool,
    /// How often the trace ran that instruction, up to 65,535.
    pub runs: u16,
    pub was_read: bool,
    /// Of a jump or call that names it.
    pub is_jump_target: bool,
    /// The trace came here other than from the instruction before.
    pub was_entered: bool,
}

impl Byte {
    pub fn was_run(self) -> bool {
        self.runs > 0
    }

    /// Whether a stub here is worth more room for less time.
    pub fn is_hot(self) -> bool {
        self.runs >= 256
    }
}

/// A port instruction met a value in register C.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct PortUse {
    pub site: usize,
    pub port: u8,
    /// The operand that the value was loaded from, if known.
    pub origin: Option<usize>,
}

#[derive(Default)]
pub struct Knowledge {
    pub bytes: Vec<Byte>,
    pub port_uses: BTreeSet<PortUse>,
    /// Instructions whose pointer can reach the RAM mirror, the bank registers or, for a write, ROM.
    pub wild_pointers: BTreeSet<usize>,
    /// For instructions that were copied and run at more than one address, the others.
    pub other_addresses: BTreeMap<usize, BTreeSet<u16>>,
    /// Instructions that were changed before they ran, so that the ROM's operand means nothing.
    pub self_modified: BTreeSet<usize>,
    /// Addresses of instructions that need changing, but were made at run time.
    pub out_of_reach: BTreeSet<u16>,
    pub needs: Needs,
    pub switches_slot_1: bool,
    pub stack_was_in_mirror: bool,
    /// High bytes of operands that became the stack's address in the mirror, and are still to be changed.
    pub mirrored_stacks: BTreeSet<usize>,
    /// How many more of them the trace has changed in the program.
    pub folded_stacks: usize,
    /// Jumps, calls and returns that led into the RAM mirror.
    pub jumps_to_mirror: BTreeSet<usize>,
    /// Those that led into code that had just been unpacked, each with its index in `Program::unpacked`.
    pub entries: BTreeMap<usize, usize>,
    /// Reads of the second pad port that follow the beam, each with the shortest time from one to the next.
    pub light_polls: BTreeMap<usize, Time>,
    pub has_no_pause: bool,
    pub pause: PauseNeeds,
}

impl Knowledge {
    pub fn new(rom_size: usize) -> Self {
        Self { bytes: vec![Byte::default(); rom_size], ..Self::default() }
    }

    pub fn mark_code(&mut self, offset: usize, address: u16, instruction: &Instruction) {
        self.bytes[offset].starts_at.get_or_insert(address);
        for byte in self.bytes[offset..].iter_mut().take(instruction.length) {
            byte.is_code = true;
        }
    }

    /// Whether an instruction could lie here, given the code and data that are known.
    pub fn has_room_for(&self, offset: usize, length: usize) -> bool {
        self.bytes.get(offset..offset + length).is_some_and(|bytes| {
            bytes[0].starts_at.is_some() || bytes.iter().all(|byte| !byte.is_code && !byte.was_read)
        })
    }

    /// The address of an instruction that runs straight from the ROM, and only there.
    pub fn only_address(&self, offset: usize) -> Option<u16> {
        let is_plain = !self.other_addresses.contains_key(&offset) && !self.self_modified.contains(&offset);
        self.bytes.get(offset)?.starts_at.filter(|&address| address < 0xC000 && is_plain)
    }

    /// A store to an address. No value: it could be any.
    pub fn note_store(&mut self, address: u16, value: Option<u8>) {
        match address {
            0xFFFC => self.needs.cartridge_ram |= value.is_none_or(|value| value & 0x08 != 0),
            0xFFFD => self.needs.first_kib_copies |= value.is_none_or(|value| value & 0x7F != 0),
            0xFFFE => self.switches_slot_1 |= value != Some(1),
            _ => {}
        }
    }
}

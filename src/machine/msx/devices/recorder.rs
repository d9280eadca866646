//! The tape recorder, as the routines of `assets/bios/tape.asm` reach it. It only plays.

use bytemuck::{Pod, Zeroable};

use super::{Device, Remap, Write};
use crate::cpu::Memory;
use crate::machine::tape::Tape;
use crate::state::Visitor;
use crate::time::Time;

static ROUTINES: &[u8] = include_bytes!("../../../../assets/bios/tape.bin");

const FIND: u8 = 0x18;
const HAS_ENDED: u8 = 0x19;
const NEXT_BYTE: u8 = 0x1A;

const JP: u8 = 0xC3;
const TAPION: usize = 0xE1;
/// TAPION, TAPIN, TAPOON and TAPOUT, each with its offset in `ROUTINES`.
const SERVED_ENTRIES: [(usize, usize); 4] = [(TAPION, 0), (0xE4, 5), (0xEA, 11), (0xED, 11)];
/// TAPIOF and TAPOOF become OR A, EI and RET; STMOTR has no EI.
const IDLE_ENTRIES: [(usize, [u8; 3]); 3] =
    [(0xE7, [0xB7, 0xFB, 0xC9]), (0xF0, [0xB7, 0xFB, 0xC9]), (0xF3, [0xB7, 0xC9, 0x00])];

/// The system's variables.
const PUTPNT: u16 = 0xF3F8;
const GETPNT: u16 = 0xF3FA;
const CURLIN: u16 = 0xF41C;
const KEYBUF: u16 = 0xFBF0;
const KEYBUF_LENGTH: u16 = 40;
const CNSDFG: u16 = 0xF3DE;
const DIRECT_MODE: u16 = 0xFFFF;

/// Our routines go where the BIOS's own TAPION was.
pub fn trap_tape_entries(bios: &mut [u8]) {
    let start = usize::from(u16::from_le_bytes([bios[TAPION + 1], bios[TAPION + 2]]));
    let Some(place) = bios.get_mut(start..start + ROUTINES.len()) else { return };
    place.copy_from_slice(ROUTINES);
    let jumps = SERVED_ENTRIES.map(|(entry, offset)| {
        let [low, high] = ((start + offset) as u16).to_le_bytes();
        (entry, [JP, low, high])
    });
    for (entry, code) in jumps.into_iter().chain(IDLE_ENTRIES) {
        bios[entry..][..3].copy_from_slice(&code);
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct State {
    position: u32,
    has_typed: u8,
    unused: [u8; 3],
}

pub struct Recorder {
    pub tape: Option<Tape>,
    pub ran_out: bool,
    pub was_asked_to_record: bool,
    state: State,
}

impl Recorder {
    pub fn new() -> Self {
        Self { tape: None, ran_out: false, was_asked_to_record: false, state: State::zeroed() }
    }

    /// Puts the tape's command into the keyboard's buffer, once BASIC shows its function keys and waits.
    pub fn type_start_command(&mut self, memory: &mut Memory) {
        let Some(tape) = self.tape.as_ref().filter(|_| self.state.has_typed == 0) else { return };
        let word = |address| u16::from_le_bytes([memory.peek(address), memory.peek(address + 1)]);
        let next = word(PUTPNT).wrapping_sub(KEYBUF);
        let has_empty_buffer = next < KEYBUF_LENGTH && word(GETPNT) == word(PUTPNT);
        if !has_empty_buffer || word(CURLIN) != DIRECT_MODE || memory.peek(CNSDFG) == 0 {
            return;
        }
        let place = |count: usize| KEYBUF + (next + count as u16) % KEYBUF_LENGTH;
        let command = tape.start_command();
        for (count, &letter) in command.iter().enumerate() {
            memory.poke(place(count), letter);
        }
        for (address, byte) in (PUTPNT..).zip(place(command.len()).to_le_bytes()) {
            memory.poke(address, byte);
        }
        self.state.has_typed = 1;
    }
}

impl Device for Recorder {
    fn ports(&self) -> &'static [u8] {
        &[FIND, HAS_ENDED, NEXT_BYTE]
    }

    fn read_port(&mut self, port: u8, _: Time) -> u8 {
        let Some(tape) = &self.tape else { return 0xFF };
        let position = self.state.position as usize;
        let byte = tape.byte_at(position);
        let (value, next) = match port {
            FIND => tape.block_from(position).map_or((1, None), |start| (0, Some(start))),
            HAS_ENDED => (byte.is_none().into(), byte.map(|_| position)),
            _ => (byte.unwrap_or(0), byte.map(|_| position + 1)),
        };
        match next {
            Some(next) => self.state.position = next as u32,
            None => self.ran_out = true,
        }
        value
    }

    fn reads_are_steady(&self) -> bool {
        self.tape.is_none()
    }

    fn write_port(&mut self, _: Write, port: u8, _: u8) -> Remap {
        self.was_asked_to_record |= port == FIND && self.tape.is_some();
        Remap::Nothing
    }

    fn reset(&mut self) {
        *self = Self { tape: self.tape.take(), ..Self::new() };
    }

    fn visit_state(&mut self, _: &mut Memory, visit: &mut Visitor) {
        if self.tape.is_some() {
            visit(*b"TAPE", bytemuck::bytes_of_mut(&mut self.state));
        }
    }
}

//! Builds the upper 8 KiB of page 3: the runtime from `assets/converter/`, and the stubs made for one program.

use crate::cpu::KIB;

static CODE: &[u8] = include_bytes!("../../assets/converter/runtime.bin");

/// Addresses from `layout.inc`.
pub const START: u16 = 0xE000;
const FIRST_FREE: usize = 0xE100;
const EXIT_CODE: usize = 0xF680;
const SLOT0_SEGMENTS: usize = 0xF700;
const SEGMENTS: usize = 0xF800;
const HOOKS: usize = 0xF900;
const RUNTIME: usize = 0xFB00;
const ENTRIES: usize = 16;

/// In the order of the table in `runtime.asm`, which says what each does.
#[derive(Clone, Copy)]
pub enum Routine {
    Dispatch = 1,
    Reset,
    SelectControl,
    SelectSlot0,
    SelectSlot1,
    SelectSlot2,
    ApplyRegister,
    SkipIfRom,
    ResolveRead,
    ResolveWrite,
    MoveUp,
    MoveDown,
    CountDown,
    ReturnFolded,
    PatchRam,
    PortIn,
    PortOut,
    TranslatePort,
    ReadFirstPort,
    ReadSecondPort,
    PollInHandler,
    PollForAWhile,
    PollAnywhere,
    HaltForPause,
    /// These three are places that the converter fills.
    HandlerAddress,
    OwnVector,
    CallNmiHandler,
}

impl Routine {
    /// For FFFCh to FFFFh.
    pub const SELECT: [Self; 4] =
        [Self::SelectControl, Self::SelectSlot0, Self::SelectSlot1, Self::SelectSlot2];

    pub fn address(self) -> u16 {
        let entry = ENTRIES + 2 * self as usize;
        u16::from_le_bytes([CODE[entry], CODE[entry + 1]])
    }
}

/// The values at the start of the runtime that the converter sets.
pub struct Parameters {
    /// Added to a segment for its second copy; 0 if there are none.
    pub copies_offset: u8,
    pub uses_cartridge_ram: bool,
    pub spare_segment: u8,
    pub rom_is_writable: bool,
    pub is_japanese: bool,
    pub first_ram_byte: u8,
}

pub struct Runtime {
    image: Vec<u8>,
    /// Stubs grow downwards, away from where a program that overruns its RAM would write.
    lowest_stub: usize,
}

impl Runtime {
    pub fn new() -> Self {
        let mut runtime = Self { image: vec![0; 8 * KIB], lowest_stub: EXIT_CODE };
        runtime.put(RUNTIME, CODE);
        for low in 0..=255 {
            runtime.set_chain(low, Routine::Reset.address());
        }
        runtime
    }

    pub fn put(&mut self, address: usize, bytes: &[u8]) {
        self.image[address - usize::from(START)..][..bytes.len()].copy_from_slice(bytes);
    }

    /// Returns its address, or `None` when there is no more room.
    pub fn add(&mut self, code: &[u8]) -> Option<u16> {
        self.lowest_stub =
            self.lowest_stub.checked_sub(code.len()).filter(|&address| address >= FIRST_FREE)?;
        self.put(self.lowest_stub, code);
        Some(self.lowest_stub as u16)
    }

    pub fn room(&self) -> usize {
        self.lowest_stub - FIRST_FREE
    }

    /// Where `Dispatch` goes for return addresses with this low byte.
    pub fn chain(&self, low: u8) -> u16 {
        u16::from_le_bytes(
            [0, 256].map(|half| self.image[HOOKS + half + usize::from(low) - usize::from(START)]),
        )
    }

    pub fn set_chain(&mut self, low: u8, address: u16) {
        for (half, byte) in [0, 256].into_iter().zip(address.to_le_bytes()) {
            self.put(HOOKS + half + usize::from(low), &[byte]);
        }
    }

    pub fn set_reset_address(&mut self, address: u16) {
        self.put(RUNTIME, &address.to_le_bytes());
    }

    pub fn fill(&mut self, place: Routine, bytes: &[u8]) {
        self.put(place.address().into(), bytes);
    }

    pub fn finish(mut self, parameters: &Parameters, segment_of: impl Fn(u8) -> u8) -> Vec<u8> {
        let segments: Vec<u8> = (0..=255).map(segment_of).collect();
        let copy_of = |&segment: &u8| if segment == 0 { 0 } else { segment + parameters.copies_offset };
        self.put(SEGMENTS, &segments);
        self.put(SLOT0_SEGMENTS, &segments.iter().map(copy_of).collect::<Vec<u8>>());
        let values = [
            parameters.spare_segment,
            parameters.spare_segment.wrapping_add(1),
            if parameters.uses_cartridge_ram { 0x0C } else { 0 },
            if parameters.rom_is_writable { 0xFF } else { 0 },
            if parameters.is_japanese { 0x0F } else { 0xFF },
            parameters.first_ram_byte,
        ];
        self.put(RUNTIME + 2, &values);
        self.image
    }
}

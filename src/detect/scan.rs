//! The code that a ROM can be seen to reach from where it starts. Unlike a count of byte patterns,
//! this is not misled by data.

use crate::cartridge::MsxHeader;
use crate::cpu::decode::{Flow, Instruction, Operand, Pointer};

/// How many instructions a pointer may be loaded before its use.
const POINTER_REACH: usize = 3;

pub struct Scan {
    instructions: Vec<Instruction>,
}

impl Scan {
    /// Only the first 32 KiB are followed: they are in place before any bank is switched.
    pub fn from_sega_vectors(rom: &[u8]) -> Self {
        Self::of(&rom[..rom.len().min(0x8000)], 0, vec![0x66, 0x38, 0x00])
    }

    /// The 16 KiB that the header is in.
    pub fn from_msx_header(rom: &[u8], header: MsxHeader) -> Self {
        let bank = &rom[header.offset..rom.len().min(header.offset + 0x4000)];
        Self::of(bank, header.init() & 0xC000, vec![header.init()])
    }

    fn of(code: &[u8], origin: u16, mut starts: Vec<u16>) -> Self {
        let mut seen = vec![false; code.len()];
        let mut instructions = Vec::new();
        while let Some(address) = starts.pop() {
            let offset = usize::from(address.wrapping_sub(origin));
            if seen.get(offset) != Some(&false) {
                continue;
            }
            seen[offset] = true;
            let instruction = Instruction::decode(&code[offset..]);
            if !instruction.is_usual() {
                continue;
            }
            instructions.push(instruction);
            let next = address.wrapping_add(instruction.length as u16);
            match instruction.flow(address) {
                Flow::Next => starts.push(next),
                Flow::Jump(target) => starts.push(target),
                Flow::Branch(target) | Flow::Call(target) => starts.extend([target, next]),
                Flow::End => {}
            }
        }
        Self { instructions }
    }

    /// The fixed addresses that it stores to, also through a pointer that it has just loaded.
    pub fn stored_addresses(&self) -> impl Iterator<Item = u16> {
        self.instructions.iter().enumerate().filter_map(|(index, instruction)| {
            let load = match instruction.operand()? {
                Operand { writes: false, .. } => return None,
                Operand { pointer: Pointer::Absolute(address), .. } => return Some(address),
                Operand { pointer: Pointer::Bc, .. } => 0x01,
                Operand { pointer: Pointer::De, .. } => 0x11,
                Operand { pointer: Pointer::Hl, .. } => 0x21,
                _ => return None,
            };
            // Only loads of A may come between.
            let mut before = self.instructions[index.saturating_sub(POINTER_REACH)..index].iter().rev();
            let last =
                before.find(|earlier| !matches!(earlier.bytes()[0], 0x3A | 0x3E | 0x78..=0x7E | 0xAF))?;
            (last.bytes()[0] == load).then(|| last.word())
        })
    }

    pub fn stores(&self, is_counted: impl Fn(u16) -> bool) -> usize {
        self.stored_addresses().filter(|&address| is_counted(address)).count()
    }

    pub fn uses_port(&self, is_counted: impl Fn(u8, bool) -> bool) -> bool {
        let mut uses = self.instructions.iter().filter_map(Instruction::port_use);
        uses.any(|used| used.port.is_some_and(|port| is_counted(port, used.writes)))
    }
}

pub fn contains(rom: &[u8], bytes: &[u8]) -> bool {
    rom.windows(bytes.len()).any(|window| window == bytes)
}

/// Each `LD (address),A` that stands anywhere in the ROM, in code or by chance in data: its offset and address.
pub fn store_patterns(rom: &[u8]) -> impl Iterator<Item = (usize, u16)> {
    let patterns = rom.windows(3).enumerate().filter(|(_, bytes)| bytes[0] == 0x32);
    patterns.map(|(offset, bytes)| (offset, u16::from_le_bytes([bytes[1], bytes[2]])))
}

//! The code that a Sega ROM can be seen to reach from its vectors. Unlike a count of byte
//! patterns, this is not misled by data.

use crate::cpu::decode::{Flow, Instruction, Operand, Pointer};

pub struct Scan {
    instructions: Vec<Instruction>,
}

impl Scan {
    /// Only the first 32 KiB are followed: they are in place before any bank is switched.
    pub fn of(rom: &[u8]) -> Self {
        let rom = &rom[..rom.len().min(0x8000)];
        let (mut seen, mut instructions) = (vec![false; rom.len()], Vec::new());
        let mut starts = vec![0x66, 0x38, 0x00];
        while let Some(address) = starts.pop() {
            let at = usize::from(address);
            if seen.get_mut(at).is_none_or(|seen| std::mem::replace(seen, true)) {
                continue;
            }
            let instruction = Instruction::decode(&rom[at..]);
            if !instruction.is_usual() {
                continue;
            }
            instructions.push(instruction);
            let next = address + instruction.length as u16;
            match instruction.flow(address) {
                Flow::Next => starts.push(next),
                Flow::Jump(target) => starts.push(target),
                Flow::Branch(target) | Flow::Call(target) => starts.extend([target, next]),
                Flow::End => {}
            }
        }
        Self { instructions }
    }

    /// How many instructions store to a fixed address that passes the test. Compilers do it through HL.
    pub fn stores(&self, is_counted: impl Fn(u16) -> bool) -> usize {
        let previous = std::iter::once(None).chain(self.instructions.iter().map(Some));
        let addresses = self.instructions.iter().zip(previous).filter_map(|(instruction, previous)| {
            match instruction.operand()? {
                Operand { pointer: Pointer::Absolute(address), writes: true, .. } => Some(address),
                Operand { pointer: Pointer::Hl, writes: true, .. } => {
                    previous.filter(|load| load.bytes()[0] == 0x21).map(Instruction::word)
                }
                _ => None,
            }
        });
        addresses.filter(|&address| is_counted(address)).count()
    }

    pub fn uses_port(&self, is_counted: impl Fn(u8, bool) -> bool) -> bool {
        let mut uses = self.instructions.iter().filter_map(Instruction::port_use);
        uses.any(|used| used.port.is_some_and(|port| is_counted(port, used.writes)))
    }
}

/// How often `LD (address),A` stands anywhere in the ROM, in code or by chance in data.
pub fn count_stores<const N: usize>(rom: &[u8], addresses: [u16; N]) -> [usize; N] {
    let mut counts = [0; N];
    for bytes in rom.windows(3).filter(|bytes| bytes[0] == 0x32) {
        if let Some(index) = addresses.iter().position(|address| address.to_le_bytes() == bytes[1..]) {
            counts[index] += 1;
        }
    }
    counts
}

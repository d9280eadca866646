//! Sega program in, MSX cartridge out. `docs/converter.md` explains the method.

mod cartridge;
mod dos;
mod film;
mod knowledge;
mod patch;
mod plan;
mod ports;
mod report;
mod runtime;
mod script;
mod speculate;
mod stubs;
mod table;
mod trace;
mod values;
mod verify;
mod walk;
mod witness;

use std::ops::Range;

pub use dos::DosProgram;
pub use verify::Verdict;

use knowledge::Knowledge;
use report::Report;

use crate::cartridge::{Console, Content, Mapper, System};
use crate::choice::Choice;
use crate::cpu::KIB;
use crate::machine::Setup;

const BANK: usize = 16 * KIB;
const RAM_SIZE: usize = 8 * KIB;

/// How to find what has to be changed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Run the program and follow its control flow, then patch instructions only.
    #[default]
    Trace,
    /// The manual's tool: change byte patterns wherever they stand.
    Table,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum ConvertError {
    #[error("this is an MSX cartridge already: run it as it is")]
    AlreadyMsx,
    #[error(
        "its mapper ({0}) switches 8 KB banks, and the MSX's RAM mapper cannot: run it with franky_sega_loader = direct"
    )]
    Mapper(&'static str),
    #[error(
        "it is larger than the 2032 KB that fit in an ASCII8 cartridge: run it with franky_sega_loader = direct"
    )]
    TooLarge,
    #[error(
        "it is a collection with a mapper of its own: convert a single game, or run it with franky_sega_loader = direct"
    )]
    Multicart,
    #[error("its RAM fills the place of the converter's own code: run it with franky_sega_loader = direct")]
    TooMuchRam,
}

/// What costs RAM, and so is provided only where the program may use it.
#[derive(Clone, Copy, Default)]
struct Needs {
    cartridge_ram: bool,
    /// It switches the bank at 0000h, whose first KiB Sega's mapper keeps.
    first_kib_copies: bool,
}

/// The program to be converted.
struct Program {
    /// In whole banks.
    rom: Vec<u8>,
    /// Where the ROM ends. Behind it is a bank for each of `unpacked`, with the RAM as it then was.
    size: usize,
    /// For each time that it has made code in RAM, the address of an instruction there.
    unpacked: Vec<u16>,
    mapper: Mapper,
    is_master_system: bool,
    is_japanese: bool,
}

impl Program {
    fn of(content: &Content) -> Result<Self, ConvertError> {
        let mapper = traced_mapper(content);
        match mapper {
            _ if content.system.value == System::Msx => return Err(ConvertError::AlreadyMsx),
            Mapper::KoreanMsx | Mapper::KoreanNemesis | Mapper::Janggun => {
                return Err(ConvertError::Mapper(mapper.name()));
            }
            Mapper::FourPak | Mapper::HiCom | Mapper::Multi0000 | Mapper::Multi2000 | Mapper::MultiFff5 => {
                return Err(ConvertError::Multicart);
            }
            Mapper::ScBasic => return Err(ConvertError::TooMuchRam),
            _ if content.rom.len() > cartridge::LARGEST_PROGRAM => return Err(ConvertError::TooLarge),
            _ => {}
        }
        let is_master_system = content.system.value == System::Sms;
        let is_japanese = content.console.value == Console::Japan;
        let mut program = Self {
            rom: content.rom.clone(),
            size: 0,
            unpacked: Vec::new(),
            mapper,
            is_master_system,
            is_japanese,
        };
        let size = program.rom.len().max(program.ram_among_rom().map_or(0, |ram| ram.end.into()));
        program.size = size.next_multiple_of(BANK);
        program.rom.resize(program.size, 0xFF);
        Ok(program)
    }

    /// Where in `rom` the RAM of one of `unpacked` starts.
    fn unpacked_offset(&self, index: usize) -> usize {
        self.size + index * BANK
    }

    /// Which of FFFCh to FFFFh, from 0, a store to this address acts as.
    fn bank_register_at(&self, address: u16) -> Option<usize> {
        match (self.mapper, address) {
            (Mapper::Sega, 0xFFFC..) => Some(usize::from(address % 4)),
            (Mapper::Codemasters, 0x4000) => Some(2),
            (Mapper::Codemasters, 0x8000) | (Mapper::Korean, 0xA000) => Some(3),
            _ => None,
        }
    }

    /// An SG-1000 cartridge's own RAM. In the MSX all of the program is RAM, so it only has to be left alone.
    fn ram_among_rom(&self) -> Option<Range<u16>> {
        match self.mapper {
            Mapper::Taiwan2000 => Some(0x2000..0x4000),
            Mapper::SgOthello | Mapper::SgCastle => Some(0x8000..0xC000),
            _ => None,
        }
    }
}

/// The runtime always has Sega's bank registers.
fn traced_mapper(content: &Content) -> Mapper {
    match content.mapper.value {
        Mapper::SegaPlain => Mapper::Sega,
        mapper => mapper,
    }
}

/// No option reaches the converter, so the same file always gives the same cartridge.
fn direct_setup(content: &Content) -> Setup {
    Setup {
        revision: content.revision.value,
        console: content.console.value,
        mapper: traced_mapper(content),
        ..Setup::default()
    }
}

/// An MSX cartridge made from a Sega program.
pub struct Conversion {
    original: Content,
    pub(crate) converted: Content,
    ram_kib: usize,
    /// Below this address the program has only ROM.
    writable_from: u16,
    /// Whether Pause does something, other than crash it.
    has_pause: bool,
    report: Report,
}

impl Conversion {
    pub(crate) fn of(content: Content, method: Method) -> Result<Self, ConvertError> {
        let mut program = Program::of(&content)?;
        let mut report = Report::default();
        let mut knowledge = Knowledge::default();
        let (rom, runtime) = match method {
            Method::Table => {
                let mut rom = program.rom.clone();
                table::patch(&mut rom, &mut report);
                (rom, runtime::Runtime::new())
            }
            Method::Trace => {
                knowledge = trace::trace(&content, &mut program);
                let mut walker = walk::Walker::new(&program, &mut knowledge);
                walker.walk_known_code();
                speculate::speculate(&mut walker);
                if program.mapper != Mapper::Sega {
                    knowledge.needs = Needs::default();
                }
                patch::patch(&program, &knowledge, &mut report)
            }
        };
        let cartridge = cartridge::assemble(&program, &rom, runtime, knowledge.needs);
        if knowledge.needs.cartridge_ram && !cartridge.header.has_battery {
            report.problem(cartridge::NO_BATTERY.into());
        }
        let converted = content.converted(cartridge.bytes, cartridge.header.mapper());
        let ram_from = if knowledge.needs.cartridge_ram { 0x8000 } else { 0xC000 };
        let writable_from = program.ram_among_rom().map_or(ram_from, |ram| ram.start);
        Ok(Self {
            original: content,
            converted,
            ram_kib: cartridge.header.ram_kib,
            writable_from,
            has_pause: !knowledge.has_no_pause && knowledge.pause.matters(),
            report,
        })
    }

    /// The bytes of the .rom file.
    pub fn cartridge(&self) -> &[u8] {
        &self.converted.rom
    }

    /// The cartridge's mapper, as `franky_mapper` names it.
    pub fn mapper(&self) -> &'static str {
        self.converted.mapper.value.name()
    }

    /// The size of the smallest RAM mapper that it runs in.
    pub fn ram_kib(&self) -> usize {
        self.ram_kib
    }

    /// Each kind of change, and in how many places it was made.
    pub fn changes(&self) -> impl Iterator<Item = (&'static str, usize)> {
        self.report.changes()
    }

    /// What could not be converted.
    pub fn problems(&self) -> &[String] {
        &self.report.problems
    }

    /// Plays the original and the cartridge for a minute each, with the same input.
    pub fn verify(&self) -> Verdict {
        verify::verify(self)
    }
}

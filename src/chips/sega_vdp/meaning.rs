//! What an access or a register means to the chip, in words. Nothing here changes the chip.

use std::fmt::{self, Display, Formatter};

use super::background::map_address;
use super::registers::Mode;
use super::{CRAM_CODE, REGISTER_CODE, Registers, Revision, SegaVdp};
use crate::chips::video::{LINE_BEGINS, OVERFLOW_FLAG, SPRITE_NUMBER, Vram};
use crate::time::{LINE, Time};

const READ_CODE: u16 = 0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum VdpAccess {
    VCounter,
    HCounter,
    Status {
        flags: u8,
        has_sprite_number: bool,
    },
    VramRead(usize),
    /// Without an address for reading, the buffer may hold a byte from anywhere.
    BufferRead(usize),
    VramWrite(usize),
    CramWrite {
        entry: usize,
        colour: u8,
    },
    FirstControlByte,
    Address {
        code: u16,
        address: usize,
    },
    Register(RegisterMeaning),
}

/// One register, among the others that decide what it means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct RegisterMeaning {
    number: usize,
    registers: Registers,
    revision: Revision,
}

impl SegaVdp {
    /// The line, and the cycles since the V counter stepped to it.
    pub fn place_at(&self, time: Time) -> (u16, Time) {
        let beam = self.state.beam;
        let lines = Time::from(self.raster.region.lines());
        let cycles = (lines + Time::from(beam.line)) * LINE + beam.t_state() + time - beam.time - LINE_BEGINS;
        ((cycles / LINE % lines) as u16, cycles % LINE)
    }

    pub fn explain_status(&self, flags: u8) -> VdpAccess {
        VdpAccess::Status { flags, has_sprite_number: self.mode == Mode::Tms }
    }

    /// After the read.
    pub fn explain_data_read(&self) -> VdpAccess {
        let back = |steps| (self.state.port.address() + Vram::SIZE - steps) % Vram::SIZE;
        match self.state.port.code() {
            READ_CODE => VdpAccess::VramRead(back(2)),
            _ => VdpAccess::BufferRead(back(1)),
        }
    }

    /// Before the write.
    pub fn explain_data_write(&self, value: u8) -> VdpAccess {
        let port = self.state.port;
        match port.code() {
            CRAM_CODE => VdpAccess::CramWrite { entry: port.address() % 32, colour: value },
            _ => VdpAccess::VramWrite(port.address()),
        }
    }

    /// Before the write.
    pub fn explain_control_write(&self, byte: u8) -> VdpAccess {
        let mut port = self.state.port;
        let Some(first) = port.write_control(byte, &self.vram) else { return VdpAccess::FirstControlByte };
        if port.code() != REGISTER_CODE {
            let address = usize::from(u16::from_le_bytes([first, byte])) % Vram::SIZE;
            return VdpAccess::Address { code: port.code(), address };
        }
        let mut meaning = self.explain_register(usize::from(byte & 0x0F));
        meaning.registers.0[meaning.number] = first;
        VdpAccess::Register(meaning)
    }

    pub(super) fn explain_register(&self, number: usize) -> RegisterMeaning {
        RegisterMeaning { number, registers: self.state.registers, revision: self.revision }
    }
}

/// The names of the bits that are set, from bit 7 down. A bit without a name is left out.
fn write_bits(out: &mut Formatter, value: u8, names: [&str; 8]) -> fmt::Result {
    let mut set = (0..8).rev().zip(names).filter(|&(bit, name)| value >> bit & 1 != 0 && !name.is_empty());
    out.write_str(set.next().map_or("none set", |(_, name)| name))?;
    set.try_for_each(|(_, name)| write!(out, ", {name}"))
}

impl Display for VdpAccess {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match *self {
            Self::VCounter => out.write_str("V counter"),
            Self::HCounter => out.write_str("H counter"),
            Self::Status { flags, has_sprite_number } => {
                out.write_str("status: ")?;
                write_bits(out, flags, ["frame", "sprite overflow", "collision", "", "", "", "", ""])?;
                if has_sprite_number && flags & OVERFLOW_FLAG != 0 {
                    write!(out, "; fifth sprite {}", flags & SPRITE_NUMBER)?;
                }
                Ok(())
            }
            Self::VramRead(address) | Self::VramWrite(address) => write!(out, "VRAM {address:04X}h"),
            Self::BufferRead(address) => write!(out, "buffer, which is refilled from VRAM {address:04X}h"),
            Self::CramWrite { entry, colour } => {
                let [red, green, blue] = [0, 2, 4].map(|shift| colour >> shift & 3);
                write!(out, "colour {entry}: red {red}, green {green}, blue {blue}")
            }
            Self::FirstControlByte => out.write_str("first control byte"),
            Self::Address { code: READ_CODE, address } => write!(out, "read from VRAM {address:04X}h on"),
            Self::Address { code: CRAM_CODE, address } => {
                write!(out, "write from colour {} on", address % 32)
            }
            Self::Address { address, .. } => write!(out, "write from VRAM {address:04X}h on"),
            Self::Register(meaning) => meaning.fmt(out),
        }
    }
}

impl Display for RegisterMeaning {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        const FIRST: [&str; 8] = [
            "right columns locked",
            "top rows locked",
            "left column blank",
            "line interrupt",
            "sprites 8 left",
            "M4",
            "M2",
            "no sync",
        ];
        const SECOND: [&str; 8] =
            ["", "display on", "frame interrupt", "M1", "M3", "", "big sprites", "zoomed sprites"];

        let Self { number, registers, revision } = *self;
        let byte = registers.0[number];
        let value = usize::from(byte);
        let is_tms = registers.mode(revision) == Mode::Tms;
        let has_three_banks = registers.0[0] & 0x02 != 0;
        write!(out, "register {number} = {byte:02X}h: ")?;
        let mut table = |name: &str, address: usize| write!(out, "{name} at {address:04X}h");
        match number {
            0 => write_bits(out, byte, FIRST),
            1 => write_bits(out, byte, SECOND),
            2 if is_tms => table("map", (value & 0x0F) * 0x400),
            2 => table("map", map_address(byte, registers.height(revision) != 192)),
            3 if is_tms => table("colours", (value & if has_three_banks { 0x80 } else { 0xFF }) * 0x40),
            4 if is_tms => table("tiles", (value & if has_three_banks { 4 } else { 7 }) * 0x800),
            3 | 4 => out.write_str("masks tile numbers on the 315-5124"),
            5 => table("sprites", (value & if is_tms { 0x7F } else { 0x7E }) * 0x80),
            6 => table("sprite tiles", (value & if is_tms { 7 } else { 4 }) * 0x800),
            7 if is_tms => {
                write!(out, "text colour {}, backdrop colour {}", value >> 4, registers.backdrop())
            }
            7 => write!(out, "backdrop colour {}", 16 + registers.backdrop()),
            8 => write!(out, "X scroll {value}"),
            9 => write!(out, "Y scroll {value}"),
            10 => write!(out, "line counter {value}"),
            _ => out.write_str("there is no such register"),
        }
    }
}

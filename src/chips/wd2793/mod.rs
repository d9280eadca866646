//! The WD2793 floppy controller, for disks of 512-byte sectors. The head moves at once, and each byte is
//! ready as soon as the last has been taken.

mod formatter;

use bytemuck::{Pod, Zeroable};

use formatter::Formatter;

use crate::state::Visitor;
use crate::time::{NTSC_HZ, Time};

pub type Sector = [u8; 512];

/// The chosen side of the disk in the chosen drive. Sectors count from 1.
pub trait Floppy {
    fn has_drive(&self) -> bool;
    /// Whether a disk is turning.
    fn is_ready(&self) -> bool;
    fn side(&self) -> u8;
    fn sectors_a_track(&self) -> u8;
    fn read(&self, track: u8, sector: u8) -> Option<&Sector>;
    /// Gives whether the sector has been stored.
    fn write(&mut self, track: u8, sector: u8, bytes: &Sector) -> bool;
}

/// At 300 turns a minute.
const TURN: Time = NTSC_HZ / 5;
const LAST_TRACK: u8 = 85;
/// In an ID field, for 512 bytes.
const SIZE_CODE: u8 = 2;
const ID_LENGTH: usize = 6;

/// Status bits. Some mean one thing after the head has moved, and another after a transfer.
const BUSY: u8 = 0x01;
const INDEX: u8 = 0x02;
const DATA_REQUEST: u8 = 0x02;
const TRACK_0: u8 = 0x04;
const LOST_DATA: u8 = 0x04;
const NOT_FOUND: u8 = 0x10;
const HEAD_LOADED: u8 = 0x20;
const WRITE_FAULT: u8 = 0x20;
const NOT_READY: u8 = 0x80;

/// Bits of commands.
const COMPARES_SIDE: u8 = 0x02;
const VERIFIES: u8 = 0x04;
const AT_INDEX: u8 = 0x04;
const LOADS_HEAD: u8 = 0x08;
const SECOND_SIDE: u8 = 0x08;
const AT_ONCE: u8 = 0x08;
const UPDATES_TRACK: u8 = 0x10;
const MANY_SECTORS: u8 = 0x10;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Command {
    Move,
    ReadSector,
    WriteSector,
    ReadAddress,
    ForceInterrupt,
    ReadTrack,
    WriteTrack,
}

impl Command {
    fn of(code: u8) -> Self {
        match code >> 4 {
            0..=7 => Self::Move,
            8 | 9 => Self::ReadSector,
            10 | 11 => Self::WriteSector,
            12 => Self::ReadAddress,
            13 => Self::ForceInterrupt,
            14 => Self::ReadTrack,
            _ => Self::WriteTrack,
        }
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Wd2793 {
    /// Since the index hole passed.
    angle: Time,
    /// Since a byte of the transfer was last moved.
    neglect: Time,
    position: u16,
    formatter: Formatter,
    command: u8,
    status: u8,
    track: u8,
    sector: u8,
    data: u8,
    /// The track that the head is on.
    head: u8,
    steps_out: u8,
    interrupt: u8,
    /// The conditions of the last Force Interrupt.
    conditions: u8,
    /// The sector whose ID field was last read.
    last_id: u8,
    buffer: Sector,
}

/// CRC-CCITT, which includes the field's mark.
fn id_checksum(id: [u8; 4]) -> u16 {
    [0xA1, 0xA1, 0xA1, 0xFE].into_iter().chain(id).fold(0xFFFF, |sum, byte: u8| {
        (0..8).fold(sum ^ u16::from(byte) << 8, |sum, _| (sum << 1) ^ if sum >= 0x8000 { 0x1021 } else { 0 })
    })
}

impl Wd2793 {
    pub fn new() -> Self {
        Self { sector: 1, ..Self::zeroed() }
    }

    /// The INTRQ pin.
    pub fn interrupts(&self) -> bool {
        self.interrupt != 0 || self.conditions & AT_ONCE != 0
    }

    /// The DRQ pin.
    pub fn wants_data(&self) -> bool {
        self.status & BUSY != 0
    }

    pub fn read(&mut self, register: u8, floppy: &impl Floppy) -> u8 {
        match register & 3 {
            0 => self.read_status(floppy),
            1 => self.track,
            2 => self.sector,
            _ => self.read_data(floppy),
        }
    }

    pub fn write(&mut self, register: u8, value: u8, floppy: &mut impl Floppy) {
        match register & 3 {
            0 => self.start(value, floppy),
            1 => self.track = value,
            2 => self.sector = value,
            _ => self.write_data(value, floppy),
        }
    }

    fn read_status(&mut self, floppy: &impl Floppy) -> u8 {
        self.interrupt = 0;
        let bit = |is_set: bool, bit: u8| if is_set { bit } else { 0 };
        let pins = match Command::of(self.command) {
            // The disk turns a frame at a time, so the pulse lasts as long as the longest frame.
            Command::Move | Command::ForceInterrupt => {
                bit(floppy.is_ready() && self.angle < TURN / 10, INDEX)
                    | bit(floppy.has_drive() && self.head == 0, TRACK_0)
            }
            _ => bit(self.wants_data(), DATA_REQUEST),
        };
        self.status | pins | bit(!floppy.is_ready(), NOT_READY)
    }

    fn finish(&mut self, status: u8) {
        self.status = self.status & !BUSY | status;
        self.interrupt = 1;
    }

    fn start(&mut self, code: u8, floppy: &impl Floppy) {
        let command = Command::of(code);
        if command == Command::ForceInterrupt {
            return self.force_interrupt(code);
        }
        if self.wants_data() {
            return;
        }
        (self.command, self.status, self.interrupt) = (code, BUSY, 0);
        (self.position, self.neglect) = (0, 0);
        self.conditions &= AT_ONCE;
        match command {
            Command::Move => self.move_head(floppy),
            _ if !floppy.is_ready() => self.finish(0),
            Command::ReadSector | Command::WriteSector => self.find_sector(floppy),
            Command::ReadAddress => self.find_id(floppy),
            Command::WriteTrack => self.formatter = Formatter::zeroed(),
            // An image does not have a track's raw bytes.
            _ => self.finish(LOST_DATA),
        }
    }

    /// A command that it cuts short keeps its status.
    fn force_interrupt(&mut self, code: u8) {
        if self.wants_data() {
            self.status &= !BUSY;
        } else {
            (self.command, self.status) = (code, 0);
        }
        (self.conditions, self.interrupt) = (code, 0);
    }

    fn move_head(&mut self, floppy: &impl Floppy) {
        let code = self.command;
        let (steps, track) = match code >> 4 {
            0 if !floppy.has_drive() => return self.finish(NOT_FOUND),
            0 => (-i16::from(self.head), 0),
            1 => (i16::from(self.data) - i16::from(self.track), self.data),
            kind => {
                let goes_out = if kind < 4 { self.steps_out != 0 } else { kind >= 6 };
                let step = if goes_out { -1 } else { 1 };
                let counted = if code & UPDATES_TRACK != 0 { step } else { 0 };
                (step.into(), self.track.wrapping_add_signed(counted))
            }
        };
        self.track = track;
        if steps != 0 {
            self.steps_out = (steps < 0).into();
        }
        if floppy.has_drive() {
            self.head = (i16::from(self.head) + steps).clamp(0, LAST_TRACK.into()) as u8;
        }
        let is_lost =
            code & VERIFIES != 0 && (self.track != self.head || floppy.read(self.head, 1).is_none());
        let head = if code & (LOADS_HEAD | VERIFIES) != 0 { HEAD_LOADED } else { 0 };
        self.finish(if is_lost { head | NOT_FOUND } else { head });
    }

    fn find_sector(&mut self, floppy: &impl Floppy) {
        let side = u8::from(self.command & SECOND_SIDE != 0);
        let id_fits = self.track == self.head && (self.command & COMPARES_SIDE == 0 || side == floppy.side());
        self.position = 0;
        match floppy.read(self.head, self.sector).filter(|_| id_fits) {
            Some(bytes) => self.buffer = *bytes,
            None => self.finish(NOT_FOUND),
        }
    }

    fn find_id(&mut self, floppy: &impl Floppy) {
        self.last_id = self.last_id % floppy.sectors_a_track().max(1) + 1;
        if floppy.read(self.head, self.last_id).is_none() {
            return self.finish(NOT_FOUND);
        }
        let id = [self.head, floppy.side(), self.last_id, SIZE_CODE];
        self.buffer[..4].copy_from_slice(&id);
        self.buffer[4..ID_LENGTH].copy_from_slice(&id_checksum(id).to_be_bytes());
    }

    fn end_sector(&mut self, floppy: &impl Floppy) {
        if self.command & MANY_SECTORS == 0 {
            return self.finish(0);
        }
        self.sector = self.sector.wrapping_add(1);
        self.find_sector(floppy);
    }

    /// Gives the place in the buffer of the byte that moves now.
    fn advance(&mut self) -> usize {
        let place = usize::from(self.position) % size_of::<Sector>();
        (self.position, self.neglect) = (place as u16 + 1, 0);
        place
    }

    fn read_data(&mut self, floppy: &impl Floppy) -> u8 {
        let command = Command::of(self.command);
        if self.wants_data() && matches!(command, Command::ReadSector | Command::ReadAddress) {
            let place = self.advance();
            self.data = self.buffer[place];
            if command == Command::ReadAddress && place + 1 >= ID_LENGTH {
                self.sector = self.buffer[0];
                self.finish(0);
            } else if place + 1 == size_of::<Sector>() {
                self.end_sector(floppy);
            }
        }
        self.data
    }

    fn write_data(&mut self, value: u8, floppy: &mut impl Floppy) {
        self.data = value;
        match Command::of(self.command) {
            _ if !self.wants_data() => {}
            Command::WriteSector => {
                let place = self.advance();
                self.buffer[place] = value;
                if place + 1 < size_of::<Sector>() {
                } else if floppy.write(self.head, self.sector, &self.buffer) {
                    self.end_sector(floppy);
                } else {
                    self.finish(WRITE_FAULT);
                }
            }
            Command::WriteTrack => self.write_track_byte(value, floppy),
            _ => {}
        }
    }

    /// A sector that an image cannot hold is a write fault.
    fn write_track_byte(&mut self, value: u8, floppy: &mut impl Floppy) {
        self.neglect = 0;
        if let Some([track, _, sector, size]) = self.formatter.take(value, &mut self.buffer)
            && !(track == self.head && size == SIZE_CODE && floppy.write(track, sector, &self.buffer))
        {
            self.status |= WRITE_FAULT;
        }
        if self.formatter.has_gone_round() {
            self.finish(0);
        }
    }

    /// Turns the disk. A transfer that is left alone for a whole turn ends.
    pub fn end_frame(&mut self, end: Time, floppy: &impl Floppy) {
        let angle = self.angle % TURN + end;
        self.angle = angle % TURN;
        if angle >= TURN && floppy.is_ready() && self.conditions & AT_INDEX != 0 {
            self.interrupt = 1;
        }
        self.neglect = self.neglect.saturating_add(end);
        if self.wants_data() && self.neglect >= TURN {
            self.finish(LOST_DATA);
        }
    }

    pub fn visit_state(&mut self, visit: &mut Visitor) {
        visit(*b"FDC ", bytemuck::bytes_of_mut(self));
    }
}

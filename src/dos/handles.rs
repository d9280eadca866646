//! File handles, and the processes that own them.

use bytemuck::{Pod, Zeroable};

use super::console::{END_OF_TEXT, PRINTED_A_STEP};
use super::kernel::bios;
use super::names::Device;
use super::text::Text;
use super::tree::{Object, check_span, is_directory};
use super::{Call, Outcome, Stop};
use crate::disk::attribute::VOLUME;
use crate::disk::{Fault, Place};

const HANDLES: usize = 64;
const PROCESSES: usize = 8;

/// Bits of the mode that a file is opened in.
pub const NO_WRITING: u8 = 1;
pub const NO_READING: u8 = 2;
pub const INHERITED: u8 = 4;

mod kind {
    pub const ON_DISK: u8 = 0;
    pub const CONSOLE: u8 = 1;
    pub const NOTHING: u8 = 2;
    pub const DELETED: u8 = 3;
}

/// Bits of a handle's status.
const IS_CONSOLE: u16 = 0x03;
const IS_TEXT: u16 = 0x20;
const IS_AT_END: u16 = 0x40;
const IS_DEVICE: u16 = 0x80;

/// What a handle and its copies share.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct OpenFile {
    position: u32,
    place: Place,
    kind: u8,
    mode: u8,
    /// Which of the drive's disks it is on.
    disk: u8,
    /// For a device: `IS_TEXT` and `IS_AT_END`.
    status: u8,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Files {
    open: [OpenFile; HANDLES],
    /// For each process and handle, one more than the number of its open file, or 0.
    handles: [[u8; HANDLES]; PROCESSES],
    /// What has been typed and not yet read.
    typed: Text<258>,
    process: u8,
    unused: u8,
}

impl Files {
    /// Handles 0 to 2 are the console, and 3 and 4 the auxiliary port and the printer.
    pub fn new() -> Self {
        let mut files = Self::zeroed();
        for (number, kind) in [kind::CONSOLE, kind::CONSOLE, kind::CONSOLE, kind::NOTHING, kind::NOTHING]
            .into_iter()
            .enumerate()
        {
            files.open[number] =
                OpenFile { kind, mode: INHERITED, status: IS_TEXT as u8, ..OpenFile::zeroed() };
            files.handles[0][number] = number as u8 + 1;
        }
        files
    }

    pub fn process(&self) -> u8 {
        self.process % PROCESSES as u8
    }

    fn table(&mut self) -> &mut [u8; HANDLES] {
        &mut self.handles[usize::from(self.process())]
    }

    fn number_of(&self, handle: u8) -> Result<usize, Fault> {
        let entry =
            self.handles[usize::from(self.process())].get(usize::from(handle)).ok_or(Fault::BAD_HANDLE)?;
        entry.checked_sub(1).map(|number| usize::from(number) % HANDLES).ok_or(Fault::NOT_OPEN)
    }

    /// A copy of a handle whose file was deleted can only be closed, ensured or deleted.
    fn file(&mut self, handle: u8) -> Result<&mut OpenFile, Fault> {
        Some(&mut self.open[self.number_of(handle)?])
            .filter(|file| file.kind != kind::DELETED)
            .ok_or(Fault::HANDLE_DELETED)
    }

    fn is_used(&self, number: usize) -> bool {
        self.handles[..=usize::from(self.process())].as_flattened().contains(&(number as u8 + 1))
    }

    fn new_handle(&mut self, number: usize) -> Result<u8, Fault> {
        let handle = self.table().iter().position(|&entry| entry == 0).ok_or(Fault::NO_SPARE_HANDLE)?;
        self.table()[handle] = number as u8 + 1;
        Ok(handle as u8)
    }

    pub fn duplicate(&mut self, handle: u8) -> Result<u8, Fault> {
        self.file(handle)?;
        self.new_handle(self.number_of(handle)?)
    }

    pub fn check(&self, handle: u8) -> Result<(), Fault> {
        self.number_of(handle).map(drop)
    }

    pub fn close(&mut self, handle: u8) -> Result<(), Fault> {
        self.check(handle)?;
        self.table()[usize::from(handle)] = 0;
        Ok(())
    }

    pub fn is_away_from_console(&self, handle: u8) -> bool {
        self.number_of(handle).is_ok_and(|number| self.open[number].kind != kind::CONSOLE)
    }

    /// Returns the parent's number.
    pub fn fork(&mut self) -> Result<u8, Fault> {
        let parent = self.process();
        let is_inherited =
            |entry: u8| entry != 0 && self.open[usize::from(entry - 1) % HANDLES].mode & INHERITED != 0;
        let table =
            self.handles[usize::from(parent)].map(|entry| if is_inherited(entry) { entry } else { 0 });
        *self.handles.get_mut(usize::from(parent) + 1).ok_or(Fault::NO_MEMORY)? = table;
        self.process = parent + 1;
        Ok(parent)
    }

    pub fn join(&mut self, parent: u8) -> Result<(), Fault> {
        match parent {
            0 => *self = Self::new(),
            _ if parent < self.process() => self.process = parent,
            _ => return Err(Fault::BAD_PROCESS),
        }
        Ok(())
    }
}

impl Call<'_> {
    pub(super) fn disk_number(&self) -> Result<u8, Fault> {
        self.drive.inserted().map(|disk| disk as u8).ok_or(Fault::NOT_READY)
    }

    pub(super) fn check_not_in_use(&self, place: Place) -> Result<(), Fault> {
        let disk = self.disk_number()?;
        let is_open_to = |(number, file): (usize, &OpenFile)| {
            (file.kind, file.disk, file.place) == (kind::ON_DISK, disk, place)
                && self.files.is_used(number)
                && self.file_in_hand != Some(number)
        };
        if self.files.open.iter().enumerate().any(is_open_to) { Err(Fault::IN_USE) } else { Ok(()) }
    }

    pub(super) fn open(&mut self, object: Object, mode: u8) -> Result<u8, Fault> {
        let file = OpenFile { mode, status: IS_TEXT as u8, ..OpenFile::zeroed() };
        let file = match object {
            Object::Device(Device::Console) => OpenFile { kind: kind::CONSOLE, ..file },
            Object::Device(Device::Nothing) => OpenFile { kind: kind::NOTHING, ..file },
            Object::Entry(_, entry) if entry.attributes & VOLUME != 0 => return Err(Fault::BAD_ATTRIBUTES),
            Object::Entry(_, entry) if is_directory(&entry) => return Err(Fault::DIRECTORY_EXISTS),
            Object::Entry(place, _) => {
                OpenFile { kind: kind::ON_DISK, place, disk: self.disk_number()?, ..file }
            }
        };
        let number =
            (0..HANDLES).find(|&number| !self.files.is_used(number)).ok_or(Fault::NO_SPARE_HANDLE)?;
        self.files.open[number] = file;
        self.console.unredirected = 0;
        self.files.new_handle(number)
    }

    /// `None` for a device.
    pub(super) fn place_of(&mut self, handle: u8) -> Result<Option<Place>, Fault> {
        let file = *self.files.file(handle)?;
        match file.kind {
            kind::ON_DISK if file.disk != self.disk_number()? => Err(Fault::WRONG_DISK_FOR_FILE),
            kind::ON_DISK => Ok(Some(file.place)),
            _ => Ok(None),
        }
    }

    /// The same, for a function that changes the entry. This handle does not keep it from that.
    pub(super) fn take_in_hand(&mut self, handle: u8) -> Result<Option<Place>, Fault> {
        self.file_in_hand = Some(self.files.number_of(handle)?);
        self.place_of(handle)
    }

    /// The file in hand is now elsewhere, or nowhere.
    pub(super) fn follow_file_in_hand(&mut self, place: Option<Place>) {
        let Some(file) = self.file_in_hand.map(|number| &mut self.files.open[number]) else { return };
        match place {
            Some(place) => file.place = place,
            None => file.kind = kind::DELETED,
        }
    }

    fn allowed(&mut self, handle: u8, forbidding_bit: u8) -> Result<OpenFile, Fault> {
        Some(*self.files.file(handle)?)
            .filter(|file| file.mode & forbidding_bit == 0)
            .ok_or(Fault::ACCESS_DENIED)
    }

    fn advance(&mut self, handle: u8, bytes: usize) -> Result<(), Fault> {
        let file = self.files.file(handle)?;
        file.position = file.position.wrapping_add(bytes as u32);
        Ok(())
    }

    /// For redirected input.
    pub(super) fn next_byte(&mut self, handle: u8) -> Result<u8, Fault> {
        let position = self.allowed(handle, NO_READING)?.position;
        let place = self.place_of(handle)?.ok_or(Fault::END_OF_FILE)?;
        let mut byte = [END_OF_TEXT];
        self.drive.volume()?.read(place, position, &mut byte)?;
        self.advance(handle, 1)?;
        if byte == [END_OF_TEXT] { Err(Fault::END_OF_FILE) } else { Ok(byte[0]) }
    }

    /// For redirected output.
    pub(super) fn append(&mut self, handle: u8, bytes: &[u8]) -> Result<(), Fault> {
        let position = self.allowed(handle, NO_WRITING)?.position;
        let stamp = self.now().stamp();
        if let Some(place) = self.place_of(handle)? {
            self.drive.volume()?.write(place, position, bytes, stamp)?;
        }
        self.advance(handle, bytes.len())
    }

    /// Each of these two gives how many bytes were moved.
    pub(super) fn read_handle(&mut self, handle: u8, address: u16, length: u16) -> Result<u16, Stop> {
        let file = self.allowed(handle, NO_READING)?;
        check_span(address, length.into())?;
        let count = match self.place_of(handle)? {
            Some(place) => self.read_to_memory(place, file.position, address, length.into())? as u16,
            None if file.kind != kind::CONSOLE || length == 0 => 0,
            None if u16::from(file.status) & IS_TEXT != 0 => self.read_typed_line(address, length)?,
            None => self.read_keys(address, length)?,
        };
        let is_at_end = count == 0 && length != 0;
        self.files.file(handle)?.status =
            file.status & IS_TEXT as u8 | if is_at_end { IS_AT_END as u8 } else { 0 };
        self.advance(handle, count.into())?;
        if is_at_end { Err(Fault::END_OF_FILE.into()) } else { Ok(count) }
    }

    pub(super) fn write_handle(&mut self, handle: u8, address: u16, length: u16) -> Result<u16, Stop> {
        let file = self.allowed(handle, NO_WRITING)?;
        check_span(address, length.into())?;
        match self.place_of(handle)? {
            Some(place) => self.write_from_memory(place, file.position, address, length.into())?,
            None if file.kind == kind::CONSOLE => {
                self.write_to_screen(address, length, u16::from(file.status) & IS_TEXT != 0)?
            }
            None => {}
        }
        self.advance(handle, length.into())?;
        Ok(length)
    }

    pub(super) fn read_typed_line(&mut self, address: u16, length: u16) -> Result<u16, Stop> {
        if self.files.typed.is_empty() {
            let line = self.edit_line(255, false)?;
            self.show(b"\n");
            if line.first() == Some(&END_OF_TEXT) {
                return Ok(0);
            }
            self.files.typed = Text::of(&[&line, b"\r\n"]);
        }
        let typed = self.files.typed;
        let (given, rest) = typed.split_at(typed.len().min(length.into()));
        self.guest.write(address, given);
        self.files.typed = Text::of(&[rest]);
        Ok(given.len() as u16)
    }

    fn read_keys(&mut self, address: u16, length: u16) -> Result<u16, Stop> {
        while self.system.progress < length {
            let key = self.take_key().ok_or_else(|| self.wait_for_key())?;
            self.guest.set_byte(address + self.system.progress, key);
            self.system.progress += 1;
        }
        Ok(length)
    }

    /// As text, it ends at Ctrl-Z.
    pub(super) fn write_to_screen(&mut self, address: u16, length: u16, is_text: bool) -> Outcome {
        if is_text {
            self.obey_control_keys()?;
        }
        for offset in (self.system.progress..length).take(PRINTED_A_STEP.into()) {
            let letter = self.guest.byte(address.wrapping_add(offset));
            if is_text && letter == END_OF_TEXT {
                return Ok(());
            }
            self.show(&[letter]);
            self.system.progress += 1;
        }
        if self.system.progress < length { Err(Stop::Again) } else { Ok(()) }
    }

    fn size_of(&mut self, handle: u8) -> Result<u32, Fault> {
        match self.place_of(handle)? {
            Some(place) => Ok(self.drive.volume()?.entry(place)?.size),
            None => Ok(0),
        }
    }

    /// From the start, from the present position, or from the end.
    pub(super) fn seek(&mut self, handle: u8, method: u8, offset: u32) -> Result<u32, Fault> {
        let origin = match method {
            0 => 0,
            1 => self.files.file(handle)?.position,
            2 => self.size_of(handle)?,
            _ => return Err(Fault::BAD_SUB_FUNCTION),
        };
        self.files.file(handle)?.position = origin.wrapping_add(offset);
        Ok(origin.wrapping_add(offset))
    }

    /// Function 4Bh. It gives DE.
    pub(super) fn control(&mut self, handle: u8, sub_function: u8, argument: u16) -> Result<u16, Fault> {
        let file = *self.files.file(handle)?;
        let is_console = file.kind == kind::CONSOLE;
        let status = match self.place_of(handle)? {
            Some(_) if file.position >= self.size_of(handle)? => IS_AT_END,
            Some(_) => 0,
            None => {
                IS_DEVICE
                    | u16::from(file.status) & (IS_TEXT | IS_AT_END)
                    | if is_console { IS_CONSOLE } else { 0 }
            }
        };
        let flag = |holds: bool| if holds { 0xFF } else { 0 };
        match sub_function {
            0 => Ok(status),
            1 if status & IS_DEVICE == 0 => Err(Fault::BAD_DEVICE_USE),
            1 => {
                self.files.file(handle)?.status = (argument & IS_TEXT) as u8;
                Ok(status & !IS_TEXT | argument & IS_TEXT)
            }
            2 if is_console => Ok(flag(self.peek_key().is_some() || !self.files.typed.is_empty())),
            2 => Ok(flag(status != IS_AT_END)),
            3 => Ok(flag(true)),
            4 if is_console => {
                Ok(u16::from_be_bytes([bios::CRTCNT, bios::LINLEN].map(|variable| self.guest.byte(variable))))
            }
            4 => Ok(0),
            _ => Err(Fault::BAD_SUB_FUNCTION),
        }
    }
}

//! The functions of MSX-DOS 1, which work on file control blocks. All that they know of a file is in its
//! block, as programs copy those and leave them unclosed.

use bytemuck::{Pod, Zeroable};

use super::console::END_OF_TEXT;
use super::names::{self, Device};
use super::tree::{after, check_span, first_in};
use super::{Call, Outcome, Stop};
use crate::disk::attribute::{DIRECTORY, HIDDEN, READ_ONLY};
use crate::disk::{Entry, Fault, Name, Place};

const RECORD: u32 = 128;
const RECORDS_AN_EXTENT: u32 = 128;

/// Not every program has room for these.
const CURRENT_RECORD: u16 = 0x20;
const RANDOM_RECORD: u16 = 0x21;
const SECOND_NAME: u16 = 0x11;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Fcb {
    drive: u8,
    name: Name,
    extent: u8,
    attributes: u8,
    /// The record size for block transfers. Otherwise the extent's high byte and its count of records.
    record_size: [u8; 2],
    size: u32,
    date: u16,
    time: u16,
    unused: u16,
    cluster: u16,
    place: Place,
}

impl Fcb {
    fn upper_name(&self) -> Name {
        self.name.map(|letter| letter.to_ascii_uppercase())
    }

    /// A program for MSX-DOS 1 may have put a record size where the high byte is.
    fn has_record_size(&self) -> bool {
        matches!(u16::from_le_bytes(self.record_size), 1 | 128)
    }

    fn whole_extent(&self) -> u32 {
        u16::from_le_bytes([self.extent, if self.has_record_size() { 0 } else { self.record_size[0] }]).into()
    }

    fn set_extent(&mut self, extent: u32) {
        self.extent = extent as u8;
        if !self.has_record_size() {
            let records = self.size.div_ceil(RECORD).saturating_sub(extent * RECORDS_AN_EXTENT);
            self.record_size = [(extent >> 8) as u8, records.min(RECORDS_AN_EXTENT) as u8];
        }
    }

    fn describe(&mut self, place: Place, entry: &Entry) {
        *self = Self {
            name: entry.name,
            attributes: entry.attributes,
            record_size: [0; 2],
            size: entry.size,
            date: entry.stamp.date,
            time: entry.stamp.time,
            cluster: entry.cluster,
            place,
            ..*self
        };
        self.set_extent(self.extent.into());
    }
}

/// What functions 11h and 12h keep between them.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Search {
    next: Place,
    pattern: Name,
    extent: u8,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Read,
    Write,
}

impl Call<'_> {
    fn fcb(&self) -> Fcb {
        self.guest.get(self.registers.de)
    }

    fn field(&self, offset: u16) -> u16 {
        self.registers.de.wrapping_add(offset)
    }

    fn start_search(&mut self) -> Result<Search, Fault> {
        let fcb = self.fcb();
        self.check_drive(fcb.drive)?;
        let path = self.current_path()?;
        Ok(Search {
            next: first_in(self.directory_at(&path)?),
            pattern: fcb.upper_name(),
            extent: fcb.extent,
        })
    }

    /// Files that are too short for the extent are passed over.
    fn search_on(&mut self, search: &mut Search, attributes: u8) -> Result<(Place, Entry), Fault> {
        loop {
            let (place, entry) = self.search(search.next, &search.pattern, attributes)?;
            search.next = after(place);
            if search.extent == 0 || entry.size > u32::from(search.extent) * RECORDS_AN_EXTENT * RECORD {
                return Ok((place, entry));
            }
        }
    }

    fn find_fcb(&mut self) -> Result<(Place, Entry), Fault> {
        let mut search = self.start_search()?;
        match self.search_on(&mut search, HIDDEN) {
            Err(Fault::NO_FILE) => self.find_appended(search).ok_or(Fault::NO_FILE),
            found => found,
        }
    }

    /// The item APPEND names a second directory to look in.
    fn find_appended(&mut self, search: Search) -> Option<(Place, Entry)> {
        let path = Some(self.environment.get(b"APPEND")).filter(|path| !path.is_empty())?;
        let (dir, _) = self.directory(&path).ok()?;
        let found = self.search_on(&mut Search { next: first_in(dir), ..search }, HIDDEN).ok()?;
        let drive = names::parse_drive(&path).unwrap_or(self.system.current_drive.wrapping_add(1));
        self.guest.set_byte(self.registers.de, drive);
        Some(found)
    }

    fn device_in_fcb(&self) -> Option<Device> {
        names::device_named(&self.fcb().upper_name())
    }

    pub(super) fn open_fcb(&mut self) -> Outcome {
        if self.device_in_fcb().is_none() {
            let (place, entry) = self.find_fcb()?;
            self.open_fcb_on(place, &entry);
        }
        Ok(())
    }

    fn open_fcb_on(&mut self, place: Place, entry: &Entry) {
        let mut fcb = self.fcb();
        fcb.describe(place, entry);
        self.guest.set(self.registers.de, fcb);
    }

    pub(super) fn create_fcb(&mut self) -> Outcome {
        let fcb = self.fcb();
        if self.device_in_fcb().is_some() {
            return Ok(());
        }
        let dir = self.start_search()?.next.dir;
        let existing = self.drive.volume()?.find(dir, &fcb.upper_name())?;
        let place = match existing.filter(|(_, entry)| fcb.extent != 0 && entry.attributes & DIRECTORY == 0) {
            Some((place, _)) => place,
            None => self.create(dir, &fcb.upper_name(), 0, true)?,
        };
        let entry = self.drive.volume()?.entry(place)?;
        self.open_fcb_on(place, &entry);
        Ok(())
    }

    /// Everything has been written already.
    pub(super) fn close_fcb(&mut self) -> Outcome {
        Ok(self.check_drive(self.fcb().drive)?)
    }

    pub(super) fn search_first_fcb(&mut self) -> Outcome {
        self.system.search = self.start_search()?;
        self.search_next_fcb()
    }

    /// The directory entry follows a drive byte, and can be used as an FCB.
    pub(super) fn search_next_fcb(&mut self) -> Outcome {
        let mut search = self.system.search;
        let (_, entry) = self.search_on(&mut search, 0)?;
        self.system.search = search;
        let records =
            entry.size.div_ceil(RECORD).saturating_sub(u32::from(search.extent) * RECORDS_AN_EXTENT);
        let mut shown = Entry { attributes: search.extent, ..entry };
        shown.reserved[..3].copy_from_slice(&[entry.attributes, 0, records.min(RECORDS_AN_EXTENT) as u8]);
        let address = self.system.transfer_address;
        self.guest.set_byte(address, self.system.current_drive.wrapping_add(1));
        self.guest.set(address.wrapping_add(1), shown);
        Ok(())
    }

    /// Succeeds if `change` does so on any file that fits. A step takes one file, as a directory may be
    /// huge; meanwhile the progress is the next index, and the last error the result so far.
    fn change_each_fcb(&mut self, change: impl Fn(&mut Self, Place) -> Result<(), Fault>) -> Outcome {
        let mut search = Search { extent: 0, ..self.start_search()? };
        search.next.index = self.system.progress;
        let so_far = if self.system.progress == 0 { Fault::NO_FILE.0 } else { self.system.last_error };
        let Ok((place, _)) = self.search_on(&mut search, 0) else {
            return if so_far == 0 { Ok(()) } else { Err(Fault(so_far).into()) };
        };
        self.system.last_error = change(self, place).err().filter(|_| so_far != 0).map_or(0, |fault| fault.0);
        self.system.progress = search.next.index;
        Err(Stop::Again)
    }

    pub(super) fn delete_fcb(&mut self) -> Outcome {
        self.change_each_fcb(Self::delete)
    }

    pub(super) fn rename_fcb(&mut self) -> Outcome {
        let pattern =
            self.guest.get::<Name>(self.field(SECOND_NAME)).map(|letter| letter.to_ascii_uppercase());
        self.change_each_fcb(|call, place| call.rename(place, &pattern))
    }

    pub(super) fn measure_fcb(&mut self) -> Outcome {
        let (_, entry) = self.find_fcb()?;
        self.set_random_record(entry.size.div_ceil(RECORD), 3);
        Ok(())
    }

    fn random_record(&self, bytes: u32) -> u32 {
        self.guest.get::<u32>(self.field(RANDOM_RECORD)) & u32::MAX >> (32 - 8 * bytes)
    }

    fn set_random_record(&mut self, record: u32, bytes: u32) {
        self.guest.write(self.field(RANDOM_RECORD), &record.to_le_bytes()[..bytes as usize]);
    }

    fn sequential_record(&self) -> u32 {
        self.fcb().whole_extent() * RECORDS_AN_EXTENT + u32::from(self.guest.byte(self.field(CURRENT_RECORD)))
    }

    fn set_sequential_record(&mut self, record: u32) {
        let mut fcb = self.fcb();
        fcb.set_extent(record / RECORDS_AN_EXTENT);
        self.guest.set(self.registers.de, fcb);
        self.guest.set_byte(self.field(CURRENT_RECORD), (record % RECORDS_AN_EXTENT) as u8);
    }

    pub(super) fn take_random_from_sequential(&mut self) {
        self.set_random_record(self.sequential_record(), 3);
    }

    /// Where the block says, or else by its name: the disk may have been changed.
    fn place_in_fcb(&mut self) -> Result<Place, Fault> {
        let fcb = self.fcb();
        self.check_drive(fcb.drive)?;
        match self.drive.volume()?.entry(fcb.place) {
            Ok(entry) if entry.name == fcb.name && entry.attributes & DIRECTORY == 0 => Ok(fcb.place),
            _ => {
                let mut search = Search { extent: 0, ..self.start_search()? };
                Ok(self.search_on(&mut search, HIDDEN)?.0)
            }
        }
    }

    fn note_size(&mut self, place: Place) -> Result<(), Fault> {
        let size = self.drive.volume()?.entry(place)?.size;
        self.guest.set(self.registers.de, Fcb { size, ..self.fcb() });
        Ok(())
    }

    /// Moves whole records at the transfer address, and gives how many. A part of one is filled up.
    fn transfer(
        &mut self,
        direction: Direction,
        first: u32,
        records: u16,
        record_size: u32,
    ) -> Result<u16, Stop> {
        let address = self.system.transfer_address;
        let length = (u32::from(records) * record_size) as usize;
        check_span(address, length)?;
        let position = first.saturating_mul(record_size);
        let device = self.device_in_fcb();
        let count = match (direction, device) {
            (Direction::Read, Some(Device::Console)) => self.read_typed_line(address, length as u16)?.into(),
            (Direction::Read, Some(Device::Nothing)) => 0,
            (Direction::Write, Some(Device::Console)) => {
                self.write_to_screen(address, length as u16, true).map(|()| length)?
            }
            (Direction::Write, Some(Device::Nothing)) => length,
            (Direction::Read, None) => {
                let place = self.place_in_fcb()?;
                self.read_to_memory(place, position, address, length)?
            }
            (Direction::Write, None) => {
                let place = self.place_in_fcb()?;
                self.write_from_memory(place, position, address, length)?;
                self.note_size(place).map(|()| length)?
            }
        };
        let moved = count.div_ceil(record_size as usize);
        for offset in count..moved * record_size as usize {
            self.guest.set_byte(address + offset as u16, if device.is_some() { END_OF_TEXT } else { 0 });
        }
        Ok(moved as u16)
    }

    fn transfer_one(&mut self, direction: Direction, record: u32) -> Outcome {
        if self.transfer(direction, record, 1, RECORD)? == 0 {
            Err(Fault::END_OF_FILE.into())
        } else {
            Ok(())
        }
    }

    pub(super) fn transfer_next(&mut self, direction: Direction) -> Outcome {
        let record = self.sequential_record();
        self.transfer_one(direction, record)?;
        self.set_sequential_record(record + 1);
        Ok(())
    }

    pub(super) fn transfer_random(&mut self, direction: Direction) -> Outcome {
        let record = self.random_record(3);
        let result = self.transfer_one(direction, record);
        self.set_sequential_record(record);
        result
    }

    /// HL is how many records are wanted. A read leaves there how many it got.
    pub(super) fn transfer_block(&mut self, direction: Direction) -> Outcome {
        let record_size = Some(u16::from_le_bytes(self.fcb().record_size))
            .filter(|&size| size != 0)
            .map_or(RECORD, u32::from);
        let bytes = if record_size < 64 { 4 } else { 3 };
        let first = self.random_record(bytes);
        let wanted = self.registers.hl;
        if direction == Direction::Write && wanted == 0 && self.device_in_fcb().is_none() {
            return Ok(self.resize_fcb(first.saturating_mul(record_size))?);
        }
        // Loaders ask for more than memory holds, to get a whole file.
        let room = (0x1_0000 - u32::from(self.system.transfer_address)) / record_size;
        let possible = if direction == Direction::Read { u32::from(wanted).min(room) as u16 } else { wanted };
        let moved = self.transfer(direction, first, possible, record_size).inspect_err(|stop| {
            if matches!(stop, Stop::Fault(_)) {
                self.registers.hl = 0;
            }
        })?;
        self.registers.hl = moved;
        self.set_random_record(first.wrapping_add(moved.into()), bytes);
        match moved {
            _ if moved == wanted => Ok(()),
            _ if moved == possible => Err(Fault::PAST_64_KIB.into()),
            _ => Err(Fault::END_OF_FILE.into()),
        }
    }

    fn resize_fcb(&mut self, size: u32) -> Result<(), Fault> {
        let place = self.place_in_fcb()?;
        let stamp = self.now().stamp();
        let mut volume = self.drive.volume()?;
        if volume.entry(place)?.attributes & READ_ONLY != 0 {
            return Err(Fault::READ_ONLY);
        }
        volume.resize(place, size, stamp)?;
        self.note_size(place)
    }
}

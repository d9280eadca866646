//! From paths to directory entries, and the rules for making and changing those.

use super::Call;
use super::names::{self, Device, Item, Path, found};
use super::text::Text;
use crate::disk::attribute::{ARCHIVE, DIRECTORY, HIDDEN, READ_ONLY, SYSTEM, VOLUME};
use crate::disk::{Dir, Entry, Fault, Name, Place};

const LONGEST_PATH: usize = 63;

/// From the root, without a backslash at either end.
pub type WholePath = Text<80>;

/// A name in a directory, which need not be there.
#[derive(Clone, Copy)]
pub struct Target {
    pub dir: Dir,
    pub dir_path: WholePath,
    pub name: Name,
}

pub enum Object {
    Device(Device),
    Entry(Place, Entry),
}

pub fn is_directory(entry: &Entry) -> bool {
    entry.attributes & DIRECTORY != 0
}

pub fn first_in(dir: Dir) -> Place {
    Place { dir, index: 0 }
}

pub fn after(place: Place) -> Place {
    Place { index: place.index.saturating_add(1), ..place }
}

/// The path one step on, by a name or by dots.
pub fn joined(path: &[u8], name: &Name) -> Result<WholePath, Fault> {
    let joined = match *name {
        names::PARENT if path.is_empty() => return Err(Fault::NO_DIRECTORY),
        names::PARENT => Text::of(&[&path[..path.iter().rposition(|&letter| letter == b'\\').unwrap_or(0)]]),
        _ if names::is_dots(name) || *name == names::BLANK => Text::of(&[path]),
        _ => Text::of(&[path, if path.is_empty() { b"" } else { b"\\" }, &names::spelled(name)]),
    };
    if joined.len() > LONGEST_PATH { Err(Fault::PATH_TOO_LONG) } else { Ok(joined) }
}

impl Call<'_> {
    /// 0 is the current drive, and 1 is A:. There is only one, but any letter can be assigned to it.
    pub(super) fn check_drive(&self, drive: u8) -> Result<(), Fault> {
        let logical = if drive == 0 { self.system.current_drive } else { drive - 1 };
        if self.physical_drive(logical) == Some(0) { Ok(()) } else { Err(Fault::BAD_DRIVE) }
    }

    /// Both count from 0.
    pub(super) fn physical_drive(&self, logical: u8) -> Option<u8> {
        self.system
            .assigned
            .get(usize::from(logical))
            .map(|&assigned| assigned.checked_sub(1).unwrap_or(logical))
    }

    pub(super) fn directory_at(&mut self, path: &[u8]) -> Result<Dir, Fault> {
        let volume = self.drive.volume()?;
        let mut dir = Dir::ROOT;
        for item in path.split(|&letter| letter == b'\\').filter(|item| !item.is_empty()) {
            let found = volume.find(dir, &Item::parse(item).name)?;
            dir = Dir(found.filter(|(_, entry)| is_directory(entry)).ok_or(Fault::NO_DIRECTORY)?.1.cluster);
        }
        Ok(dir)
    }

    /// It goes back to the root if the disk in the drive lacks it.
    pub(super) fn current_path(&mut self) -> Result<WholePath, Fault> {
        let path = self.system.current_path;
        match self.directory_at(&path) {
            Err(Fault::NO_DIRECTORY) => self.system.current_path = Text::EMPTY,
            other => _ = other?,
        }
        Ok(self.system.current_path)
    }

    pub(super) fn target(&mut self, text: &[u8]) -> Result<Target, Fault> {
        let path = Path::parse(text);
        self.check_drive(path.drive.unwrap_or(0))?;
        if path.end < text.len() {
            return Err(Fault::BAD_PATH);
        }
        let (mut dir_path, rest) = match path.directories.strip_prefix(b"\\") {
            Some(rest) => (Text::EMPTY, rest),
            None => (self.current_path()?, path.directories),
        };
        for item in rest.split_inclusive(|&letter| letter == b'\\').map(Item::parse) {
            if item.length == 0 || item.found & found::WILDCARD != 0 {
                return Err(Fault::BAD_PATH);
            }
            dir_path = joined(&dir_path, &item.name)?;
        }
        joined(&dir_path, &path.last.name)?;
        Ok(Target { dir: self.directory_at(&dir_path)?, dir_path, name: path.last.name })
    }

    /// Takes all of a text for a directory.
    pub(super) fn directory(&mut self, text: &[u8]) -> Result<(Dir, WholePath), Fault> {
        let target = self.target(text)?;
        let path = joined(&target.dir_path, &target.name)?;
        Ok((self.directory_at(&path)?, path))
    }

    /// The first entry from a place on that fits a pattern. Hidden and system files and directories
    /// are found only if `attributes` has their bit; with the volume bit only the label is.
    pub(super) fn search(
        &mut self,
        mut from: Place,
        pattern: &Name,
        attributes: u8,
    ) -> Result<(Place, Entry), Fault> {
        let volume = self.drive.volume()?;
        while let Some((place, entry)) = volume.next_entry(from)?.filter(|_| from.index < u16::MAX) {
            let fits = if (attributes | entry.attributes) & VOLUME != 0 {
                attributes & entry.attributes & VOLUME != 0
            } else {
                entry.attributes & (HIDDEN | SYSTEM | DIRECTORY) & !attributes == 0
                    && names::matches(pattern, &entry.name)
            };
            if fits {
                return Ok((place, entry));
            }
            from = after(place);
        }
        Err(Fault::NO_FILE)
    }

    pub(super) fn object(&mut self, text: &[u8]) -> Result<Object, Fault> {
        if let Some(device) = names::device_named(&Path::parse(text).last.name) {
            return Ok(Object::Device(device));
        }
        let target = self.target(text)?;
        if target.name == names::BLANK || target.name.contains(&b'?') {
            return Err(Fault::BAD_NAME);
        }
        let (place, entry) = self.drive.volume()?.find(target.dir, &target.name)?.ok_or(Fault::NO_FILE)?;
        Ok(Object::Entry(place, entry))
    }

    /// A file of that name is replaced, if `may_replace` and if it can be deleted.
    pub(super) fn create(
        &mut self,
        dir: Dir,
        name: &Name,
        attributes: u8,
        may_replace: bool,
    ) -> Result<Place, Fault> {
        if names::is_dots(name) {
            return Err(Fault::DOT_ENTRY);
        }
        if !names::is_legal(name) || names::device_named(name).is_some() {
            return Err(Fault::BAD_NAME);
        }
        if let Some((place, old)) = self.drive.volume()?.find(dir, name)? {
            match old.attributes {
                _ if !may_replace => return Err(Fault::FILE_EXISTS),
                _ if is_directory(&old) => return Err(Fault::DIRECTORY_EXISTS),
                _ if attributes & DIRECTORY != 0 => return Err(Fault::FILE_EXISTS),
                bits if bits & SYSTEM != 0 => return Err(Fault::SYSTEM_FILE_EXISTS),
                _ => self.delete(place)?,
            }
        }
        let attributes = if attributes & DIRECTORY != 0 {
            attributes & (DIRECTORY | HIDDEN)
        } else {
            attributes & (READ_ONLY | HIDDEN | SYSTEM) | ARCHIVE
        };
        let stamp = self.now().stamp();
        self.drive.volume()?.add(dir, name, attributes, stamp)
    }

    /// An entry that is no dots, and that no handle is open to but the one being used on it.
    fn changeable(&mut self, place: Place) -> Result<Entry, Fault> {
        let entry = self.drive.volume()?.entry(place)?;
        if names::is_dots(&entry.name) {
            return Err(Fault::DOT_ENTRY);
        }
        self.check_not_in_use(place)?;
        Ok(entry)
    }

    pub(super) fn delete(&mut self, place: Place) -> Result<(), Fault> {
        let entry = self.changeable(place)?;
        if is_directory(&entry) {
            let volume = self.drive.volume()?;
            let after_dots = Place { dir: Dir(entry.cluster), index: 2 };
            if volume.next_entry(after_dots)?.is_some() {
                return Err(Fault::NOT_EMPTY);
            }
        } else if entry.attributes & READ_ONLY != 0 {
            return Err(Fault::READ_ONLY);
        }
        self.drive.volume()?.remove(place)
    }

    pub(super) fn rename(&mut self, place: Place, pattern: &Name) -> Result<(), Fault> {
        let entry = self.changeable(place)?;
        let name = names::filled_from(pattern, &entry.name);
        if !names::is_legal(&name) || names::device_named(&name).is_some() {
            return Err(Fault::BAD_NAME);
        }
        let mut volume = self.drive.volume()?;
        if volume.find(place.dir, &name)?.is_some() {
            return Err(Fault::DUPLICATE_NAME);
        }
        volume.set_entry(place, &Entry { name, ..entry })
    }

    pub(super) fn relocate(&mut self, place: Place, to: &[u8]) -> Result<Place, Fault> {
        let entry = self.changeable(place)?;
        if names::parse_drive(to).is_some() {
            return Err(Fault::BAD_PATH);
        }
        let (dir, path) = self.directory(to)?;
        let ends = (0..=path.len()).filter(|&end| matches!(path.get(end), None | Some(b'\\')));
        for end in ends.filter(|_| is_directory(&entry)) {
            if self.directory_at(&path[..end])? == Dir(entry.cluster) {
                return Err(Fault::BAD_MOVE);
            }
        }
        let mut volume = self.drive.volume()?;
        if volume.find(dir, &entry.name)?.is_some() {
            return Err(Fault::DUPLICATE_NAME);
        }
        volume.relocate(place, dir)
    }

    /// Reads from a file into the caller's memory. Returns how many bytes there were.
    pub(super) fn read_to_memory(
        &mut self,
        place: Place,
        position: u32,
        address: u16,
        length: usize,
    ) -> Result<usize, Fault> {
        check_span(address, length)?;
        let volume = self.drive.volume()?;
        let mut done = 0;
        while done < length {
            let run = self.guest.run(address + done as u16, length - done);
            let count = volume.read(place, position.saturating_add(done as u32), run)?;
            done += count;
            if count < run.len() {
                break;
            }
        }
        self.take_time_for(done);
        Ok(done)
    }

    pub(super) fn write_from_memory(
        &mut self,
        place: Place,
        position: u32,
        address: u16,
        length: usize,
    ) -> Result<(), Fault> {
        check_span(address, length)?;
        let stamp = self.now().stamp();
        let mut volume = self.drive.volume()?;
        let entry = volume.entry(place)?;
        if entry.attributes & (READ_ONLY | DIRECTORY) != 0 {
            return Err(Fault::READ_ONLY);
        }
        // First, so that nothing is written if there is no room for all.
        let end = position.checked_add(length as u32).ok_or(Fault::DISK_FULL)?;
        if length > 0 && end > entry.size {
            volume.resize(place, end, stamp)?;
        }
        let mut done = 0;
        while done < length {
            let run = self.guest.run(address + done as u16, length - done);
            volume.write(place, position + done as u32, run, stamp)?;
            done += run.len();
        }
        self.take_time_for(length);
        Ok(())
    }
}

pub fn check_span(address: u16, length: usize) -> Result<(), Fault> {
    if usize::from(address).saturating_add(length) <= 0x1_0000 { Ok(()) } else { Err(Fault::PAST_64_KIB) }
}

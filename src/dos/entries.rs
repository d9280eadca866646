//! The functions of MSX-DOS 2 that take a path or a file info block, or work on a handle's entry.

use bytemuck::{Pod, Zeroable};

use super::Call;
use super::names::{self, Item, Path};
use super::text::Text;
use super::tree::{Object, Target, after, first_in, is_directory, joined};
use crate::disk::attribute::{ARCHIVE, DEVICE, DIRECTORY, HIDDEN, READ_ONLY, SYSTEM, VOLUME};
use crate::disk::{Dir, Entry, Fault, Name, Place, Stamp};

/// No path starts with it.
const FIB_MARK: u8 = 0xFF;
const NEVER_REPLACES: u8 = 0x80;

/// The first 43 bytes of a file info block.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct Fib {
    mark: u8,
    name: Text<13>,
    attributes: u8,
    stamp: Stamp,
    cluster: u16,
    size: u32,
    drive: u8,
    // The rest is the system's.
    place: Place,
    pattern: Name,
    sought: u8,
    disk: u8,
}

/// What is done to an entry, by path or by handle.
#[derive(Clone, Copy)]
pub enum Change {
    Delete,
    Rename,
    Move,
    Attributes,
    Stamp,
}

impl Call<'_> {
    fn fib_at(&self, address: u16) -> Option<Fib> {
        Some(self.guest.get::<Fib>(address)).filter(|fib| fib.mark == FIB_MARK)
    }

    fn place_in_fib(&self, fib: Fib) -> Result<Place, Fault> {
        let disk = self.drive.inserted().ok_or(Fault::NOT_READY)?;
        if disk as u8 == fib.disk { Ok(fib.place) } else { Err(Fault::WRONG_DISK_FOR_FILE) }
    }

    /// What DE names.
    pub(super) fn object_in_de(&mut self) -> Result<Object, Fault> {
        match self.fib_at(self.registers.de) {
            None => self.object(&self.guest.text(self.registers.de)),
            Some(Fib { attributes: DEVICE, name, .. }) => self.object(&name),
            Some(fib) => {
                let place = self.place_in_fib(fib)?;
                Ok(Object::Entry(place, self.drive.volume()?.entry(place)?))
            }
        }
    }

    /// A path in DE; or a directory's block there, and a name in HL.
    fn target_in_de_and_hl(&mut self) -> Result<Target, Fault> {
        if self.fib_at(self.registers.de).is_none() {
            return self.target(&self.guest.text(self.registers.de));
        }
        match self.object_in_de()? {
            Object::Entry(_, entry) if is_directory(&entry) => Ok(Target {
                dir: Dir(entry.cluster),
                dir_path: self.system.found_path,
                name: self.name_in_hl()?,
            }),
            _ => Err(Fault::BAD_ATTRIBUTES),
        }
    }

    fn name_in_hl(&self) -> Result<Name, Fault> {
        let text = self.guest.text(self.registers.hl);
        let item = Item::parse(&text);
        if item.length == text.len() { Ok(item.name) } else { Err(Fault::BAD_NAME) }
    }

    /// Fills the block at IX.
    fn describe(&mut self, (place, entry): (Place, Entry), pattern: Name, sought: u8) {
        let fib = Fib {
            mark: FIB_MARK,
            name: if entry.attributes & VOLUME != 0 {
                Text::of(&[&entry.name])
            } else {
                names::spelled(&entry.name)
            },
            attributes: entry.attributes,
            stamp: entry.stamp,
            cluster: entry.cluster,
            size: entry.size,
            drive: 1,
            place,
            pattern,
            sought,
            disk: self.drive.inserted().unwrap_or(0) as u8,
        };
        self.guest.set(self.registers.ix, fib);
    }

    fn note_found_path(&mut self, dir_path: &[u8], name: &Name) {
        self.system.found_path =
            Text::of(&[dir_path, if dir_path.is_empty() { b"" } else { b"\\" }, &names::spelled(name)]);
    }

    fn describe_device(&mut self, name: Name) {
        let entry = Entry { name, attributes: DEVICE, stamp: self.now().stamp(), ..Entry::zeroed() };
        self.describe((Place::zeroed(), entry), names::BLANK, 0);
    }

    pub(super) fn find_first(&mut self) -> Result<(), Fault> {
        let sought = self.registers.b;
        if sought & VOLUME != 0 {
            self.check_drive(names::parse_drive(&self.guest.text(self.registers.de)).unwrap_or(0))?;
            let found = self.search(first_in(Dir::ROOT), &names::ANY, sought)?;
            self.describe(found, names::ANY, sought);
            return Ok(());
        }
        let target = self.target_in_de_and_hl()?;
        if names::device_named(&target.name).is_some() {
            self.describe_device(target.name);
            return Ok(());
        }
        let pattern = if target.name == names::BLANK { names::ANY } else { target.name };
        let found = self.search(first_in(target.dir), &pattern, sought)?;
        self.note_found_path(&target.dir_path, &found.1.name);
        self.describe(found, pattern, sought);
        Ok(())
    }

    pub(super) fn find_next(&mut self) -> Result<(), Fault> {
        let fib =
            self.fib_at(self.registers.ix).filter(|fib| fib.attributes != DEVICE).ok_or(Fault::NO_FILE)?;
        let found = self.search(after(self.place_in_fib(fib)?), &{ fib.pattern }, fib.sought)?;
        let dir_path = joined(&{ self.system.found_path }, &names::PARENT).unwrap_or(Text::EMPTY);
        self.note_found_path(&dir_path, &found.1.name);
        self.describe(found, fib.pattern, fib.sought);
        Ok(())
    }

    pub(super) fn find_new(&mut self) -> Result<(), Fault> {
        let attributes = self.registers.b;
        if attributes & VOLUME != 0 {
            return self.make_label();
        }
        let target = self.target_in_de_and_hl()?;
        let template = Item::parse(&self.guest.text(self.registers.ix.wrapping_add(1))).name;
        let name = names::filled_from(
            if target.name == names::BLANK { &names::ANY } else { &target.name },
            &template,
        );
        if names::device_named(&name).is_some() {
            self.describe_device(name);
            return Ok(());
        }
        let made = self.create(target.dir, &name, attributes, attributes & NEVER_REPLACES == 0);
        // Where something is in the way, the block describes that.
        if let Some(found) = self.drive.volume()?.find(target.dir, &name)? {
            self.note_found_path(&target.dir_path, &name);
            self.describe(found, name, attributes);
        }
        made.map(drop)
    }

    fn make_label(&mut self) -> Result<(), Fault> {
        let text = self.guest.text(self.registers.de);
        let drive = names::parse_drive(&text);
        self.check_drive(drive.unwrap_or(0))?;
        let mut name = names::BLANK;
        for (place, &letter) in
            name.iter_mut().zip(text[if drive.is_some() { 2 } else { 0 }..].trim_ascii_start())
        {
            *place = letter;
        }
        if name == names::BLANK || !name.iter().all(|&letter| names::is_label_letter(letter)) {
            return Err(Fault::BAD_NAME);
        }
        if self.search(first_in(Dir::ROOT), &names::ANY, VOLUME).is_ok() {
            return Err(Fault::FILE_EXISTS);
        }
        let stamp = self.now().stamp();
        let mut volume = self.drive.volume()?;
        let place = volume.add(Dir::ROOT, &name, VOLUME, stamp)?;
        let entry = volume.entry(place)?;
        self.describe((place, entry), name, VOLUME);
        Ok(())
    }

    pub(super) fn open_handle(&mut self) -> Result<(), Fault> {
        let object = self.object_in_de()?;
        self.registers.b = self.open(object, self.registers.a)?;
        Ok(())
    }

    pub(super) fn create_handle(&mut self) -> Result<(), Fault> {
        const NO_HANDLE: u8 = 0xFF;
        let attributes = self.registers.b;
        if attributes & VOLUME != 0 {
            return Err(Fault::BAD_ATTRIBUTES);
        }
        let object = self.create_at(
            &self.guest.text(self.registers.de),
            attributes,
            attributes & NEVER_REPLACES == 0,
        )?;
        self.registers.b =
            if attributes & DIRECTORY != 0 { NO_HANDLE } else { self.open(object, self.registers.a)? };
        Ok(())
    }

    pub(super) fn create_at(
        &mut self,
        path: &[u8],
        attributes: u8,
        may_replace: bool,
    ) -> Result<Object, Fault> {
        if let Some(device) =
            names::device_named(&Path::parse(path).last.name).filter(|_| attributes & DIRECTORY == 0)
        {
            return Ok(Object::Device(device));
        }
        let target = self.target(path)?;
        let place = self.create(target.dir, &target.name, attributes, may_replace)?;
        Ok(Object::Entry(place, self.drive.volume()?.entry(place)?))
    }

    pub(super) fn test_handle(&mut self) -> Result<(), Fault> {
        let own = self.place_of(self.registers.b)?;
        let is_same = matches!(self.object_in_de()?, Object::Entry(place, _) if own == Some(place));
        self.registers.b = if is_same { 0xFF } else { 0 };
        Ok(())
    }

    pub(super) fn change_by_path(&mut self, change: Change) -> Result<(), Fault> {
        match self.object_in_de()? {
            Object::Entry(place, _) => self.change(place, change),
            Object::Device(_) => Ok(()),
        }
    }

    pub(super) fn change_by_handle(&mut self, change: Change) -> Result<(), Fault> {
        let handle = self.registers.b;
        let result = self
            .take_in_hand(handle)
            .and_then(|place| place.map_or(Ok(()), |place| self.change(place, change)));
        match (change, result) {
            (Change::Delete, Err(Fault::HANDLE_DELETED)) => self.files.close(handle),
            (Change::Delete, _) => self.files.close(handle).and(result),
            _ => result,
        }
    }

    fn change(&mut self, place: Place, change: Change) -> Result<(), Fault> {
        let mut entry = self.drive.volume()?.entry(place)?;
        let registers = self.registers;
        let sets = registers.a != 0;
        match change {
            Change::Delete => {
                self.delete(place)?;
                self.follow_file_in_hand(None);
                return Ok(());
            }
            Change::Rename => return self.rename(place, &self.name_in_hl()?),
            Change::Move => {
                let moved = self.relocate(place, &self.guest.text(registers.hl))?;
                self.follow_file_in_hand(Some(moved));
                return Ok(());
            }
            Change::Attributes if sets => {
                let changeable =
                    if is_directory(&entry) { HIDDEN } else { READ_ONLY | HIDDEN | SYSTEM | ARCHIVE };
                if (registers.l() ^ entry.attributes) & !changeable != 0 {
                    return Err(Fault::BAD_ATTRIBUTES);
                }
                entry.attributes = registers.l();
            }
            Change::Attributes => self.registers.hl = entry.attributes.into(),
            Change::Stamp => {
                if sets {
                    entry.stamp = Stamp { time: registers.ix, date: registers.hl };
                }
                self.registers.de = entry.stamp.time;
                self.registers.hl = entry.stamp.date;
            }
        }
        if sets {
            self.check_not_in_use(place)?;
            self.drive.volume()?.set_entry(place, &entry)?;
        }
        Ok(())
    }

    pub(super) fn get_directory(&mut self) -> Result<(), Fault> {
        self.check_drive(self.registers.b)?;
        let path = self.current_path()?;
        self.guest.write_text(self.registers.de, &path);
        Ok(())
    }

    pub(super) fn change_directory(&mut self, text: &[u8]) -> Result<(), Fault> {
        (_, self.system.current_path) = self.directory(text)?;
        Ok(())
    }

    pub(super) fn get_whole_path(&mut self) -> Result<(), Fault> {
        let path = self.system.found_path;
        if path.len() > 63 {
            return Err(Fault::PATH_TOO_LONG);
        }
        self.guest.write_text(self.registers.de, &path);
        self.registers.hl = self.registers.de.wrapping_add(Path::parse(&path).last_start as u16);
        Ok(())
    }
}

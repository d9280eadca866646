//! The shell's commands for files and directories.

use bytemuck::{Pod, Zeroable};

use super::Phase;
use crate::disk::attribute::DIRECTORY;
use crate::disk::{Dir, Entry, Fault, Name, Place, SECTOR};
use crate::dos::console::{END_OF_TEXT, PRINTED_A_STEP};
use crate::dos::names::{self, Device, Item};
use crate::dos::text::{Text, words};
use crate::dos::tree::{Object, Target, after, first_in, is_directory};
use crate::dos::{Call, Outcome};

/// How far DIR, TYPE or COPY has come.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Listing {
    /// The position in the file being typed, or the bytes of those listed.
    bytes: u32,
    next: Place,
    to_dir: Dir,
    files: u16,
    pattern: Name,
    to_pattern: Name,
    unused: [u8; 2],
}

/// From `least` to `N` words. Those that are missing are empty, and options are skipped.
fn arguments<const N: usize>(rest: &[u8], least: usize) -> Result<[&[u8]; N], Fault> {
    let mut given = words(rest).filter(|word| !word.starts_with(b"/"));
    let arguments = [(); N].map(|()| given.next().unwrap_or_default());
    match given.next() {
        Some(_) => Err(Fault::TOO_MANY_PARAMETERS),
        None if arguments[..least].iter().any(|word| word.is_empty()) => Err(Fault::MISSING_PARAMETER),
        None => Ok(arguments),
    }
}

impl Call<'_> {
    /// A directory stands for all that is in it.
    fn files_named(&mut self, text: &[u8]) -> Result<Target, Fault> {
        match self.directory(text) {
            Ok((dir, dir_path)) => Ok(Target { dir, dir_path, name: names::ANY }),
            Err(_) => self.target(text),
        }
    }

    fn start_on(&mut self, target: &Target, phase: Phase) {
        self.shell.listing =
            Listing { next: first_in(target.dir), pattern: target.name, ..Listing::zeroed() };
        self.shell.enter(phase);
    }

    /// `None` after the last, if there was one.
    fn next_listed(&mut self, attributes: u8) -> Result<Option<(Place, Entry)>, Fault> {
        let listing = self.shell.listing;
        match self.search(listing.next, &listing.pattern, attributes) {
            Ok((place, entry)) => {
                self.shell.listing =
                    Listing { next: after(place), files: listing.files.saturating_add(1), ..listing };
                Ok(Some((place, entry)))
            }
            Err(Fault::NO_FILE) if listing.files > 0 => Ok(None),
            Err(fault) => Err(fault),
        }
    }

    pub(super) fn start_listing(&mut self, rest: &[u8]) -> Outcome {
        let [text] = arguments(rest, 0)?;
        let mut target = self.files_named(text)?;
        if !text.contains(&b'.') {
            target.name[8..].fill(b'?');
        }
        self.start_on(&target, Phase::Listing);
        self.print_line(&[b" Directory of ", &[self.drive_letter()], b":\\", &target.dir_path])
    }

    pub(super) fn list_next_file(&mut self) -> Outcome {
        self.obey_control_keys()?;
        let Some((_, entry)) = self.next_listed(DIRECTORY)? else {
            self.shell.enter(Phase::Between);
            let volume = self.drive.volume()?;
            let free = usize::from(volume.free_clusters()?)
                * usize::from(volume.geometry().sectors_a_cluster)
                * SECTOR;
            let Listing { files, bytes, .. } = self.shell.listing;
            let totals = format_args!(" {}K in {files}, {}K free", bytes.div_ceil(1024), free / 1024);
            return self.print_line(&[&Text::<64>::formatted(totals)]);
        };
        self.shell.listing.bytes = self.shell.listing.bytes.saturating_add(entry.size);
        let size: Text<16> = if is_directory(&entry) {
            Text::of(&[b"    <dir>"])
        } else {
            Text::formatted(format_args!("{:9}", entry.size))
        };
        let date = entry.stamp.date;
        let date = format_args!("  {}-{:02}-{:02}", 1980 + (date >> 9), date >> 5 & 15, date & 31);
        self.print_line(&[&entry.name[..8], b" ", &entry.name[8..], &size, &Text::<16>::formatted(date)])
    }

    pub(super) fn go_to_directory(&mut self, rest: &[u8]) -> Outcome {
        match arguments(rest, 0)? {
            [[]] => {
                let path = self.current_path()?;
                self.print_line(&[&[self.drive_letter()], b":\\", &path])
            }
            [text] => Ok(self.change_directory(text)?),
        }
    }

    pub(super) fn make_directory(&mut self, rest: &[u8]) -> Outcome {
        let [text] = arguments(rest, 1)?;
        self.create_at(text, DIRECTORY, true)?;
        Ok(())
    }

    pub(super) fn remove_directory(&mut self, rest: &[u8]) -> Outcome {
        let [text] = arguments(rest, 1)?;
        match self.object(text) {
            Ok(Object::Entry(place, entry)) if is_directory(&entry) => Ok(self.delete(place)?),
            Ok(_) | Err(Fault::NO_FILE) => Err(Fault::NO_DIRECTORY.into()),
            Err(fault) => Err(fault.into()),
        }
    }

    pub(super) fn start_typing(&mut self, rest: &[u8]) -> Outcome {
        let [text] = arguments(rest, 1)?;
        let target = self.target(text)?;
        let (place, _) = self.search(first_in(target.dir), &target.name, 0)?;
        self.check_not_in_use(place)?;
        self.shell.listing = Listing { next: place, ..Listing::zeroed() };
        self.shell.enter(Phase::Typing);
        Ok(())
    }

    /// A line feed alone starts a new line too.
    pub(super) fn type_on(&mut self) -> Outcome {
        self.obey_control_keys()?;
        let Listing { next: place, bytes: position, .. } = self.shell.listing;
        let mut buffer = [0; PRINTED_A_STEP as usize];
        let count = self.drive.volume()?.read(place, position, &mut buffer)?;
        let length = buffer[..count].iter().take_while(|&&letter| letter != END_OF_TEXT).count();
        self.shell.listing.bytes = position.saturating_add(length as u32);
        if length < buffer.len() {
            self.shell.enter(Phase::Between);
        }
        buffer[..length].iter().try_for_each(|letter| match letter {
            b'\r' => Ok(()),
            b'\n' => self.print(b"\r\n"),
            _ => self.print(&[*letter]),
        })
    }

    pub(super) fn start_copying(&mut self, rest: &[u8]) -> Outcome {
        let [from, to] = arguments(rest, 1)?;
        let source = self.files_named(from)?;
        let target = self.files_named(to)?;
        match (names::device_named(&source.name), names::device_named(&target.name)) {
            (None, None) => self.start_on(&source, Phase::Copying),
            (None, Some(Device::Console)) => return self.start_typing(from),
            (None, Some(Device::Nothing)) => return Ok(()),
            (Some(_), _) => return Err(Fault::BAD_DEVICE_USE.into()),
        }
        self.shell.listing.to_dir = target.dir;
        self.shell.listing.to_pattern = target.name;
        Ok(())
    }

    pub(super) fn copy_next_file(&mut self) -> Outcome {
        self.obey_control_keys()?;
        let Some((from, entry)) = self.next_listed(0)? else {
            self.shell.enter(Phase::Between);
            let copies = self.shell.listing.bytes;
            return self.print_line(&[&Text::<32>::formatted(format_args!(
                "{copies} file{} copied",
                if copies == 1 { "" } else { "s" }
            ))]);
        };
        let listing = self.shell.listing;
        let name = names::filled_from(&listing.to_pattern, &entry.name);
        if (from.dir, entry.name) == (listing.to_dir, name) {
            // After the first file, this is a copy that has just been made.
            return if listing.files == 1 { Err(Fault::COPY_ONTO_ITSELF.into()) } else { Ok(()) };
        }
        let to = self.create(listing.to_dir, &name, 0, true)?;
        if let Err(fault) = self.copy_bytes(from, &entry, to) {
            self.drive.volume()?.remove(to)?;
            return Err(fault.into());
        }
        self.shell.listing.bytes = listing.bytes.saturating_add(1);
        self.take_time_for(entry.size as usize);
        Ok(())
    }

    /// The copy keeps the date.
    fn copy_bytes(&mut self, from: Place, entry: &Entry, to: Place) -> Result<(), Fault> {
        let mut volume = self.drive.volume()?;
        let mut buffer = [0; 16 * SECTOR];
        volume.resize(to, entry.size, entry.stamp)?;
        for position in (0..entry.size).step_by(buffer.len()) {
            let count = volume.read(from, position, &mut buffer)?;
            volume.write(to, position, &buffer[..count], entry.stamp)?;
        }
        Ok(())
    }

    fn change_files(
        &mut self,
        target: &Target,
        attributes: u8,
        change: impl Fn(&mut Self, Place) -> Result<(), Fault>,
    ) -> Outcome {
        self.start_on(target, Phase::Between);
        while let Some((place, _)) = self.next_listed(attributes)? {
            change(self, place)?;
        }
        Ok(())
    }

    pub(super) fn delete_files(&mut self, rest: &[u8]) -> Outcome {
        let [text] = arguments(rest, 1)?;
        let target = self.target(text)?;
        self.change_files(&target, 0, Self::delete)
    }

    /// Without wildcards it renames a directory too.
    pub(super) fn rename_files(&mut self, rest: &[u8]) -> Outcome {
        let [text, new] = arguments(rest, 2)?;
        let target = self.target(text)?;
        let pattern =
            Some(Item::parse(new)).filter(|item| item.length == new.len()).ok_or(Fault::BAD_NAME)?.name;
        let attributes = if target.name.contains(&b'?') { 0 } else { DIRECTORY };
        self.change_files(&target, attributes, |call, place| call.rename(place, &pattern))
    }
}

//! Finding, adding and removing a directory's entries.

use super::entry::{DELETED, DOT, DOT_DOT, END, ENTRIES_A_SECTOR, ENTRY_SIZE};
use super::fat::Cursor;
use super::geometry::FIRST_CLUSTER;
use super::{Dir, Entry, Fault, Name, Place, Stamp, Volume, ZEROS, attribute};

/// The last index is never used, so that there is always a next one to search from.
const INDEX_LIMIT: u16 = u16::MAX;

fn offset_of(index: u16) -> usize {
    usize::from(index) % ENTRIES_A_SECTOR * ENTRY_SIZE
}

/// Where a new entry will go.
struct Vacancy {
    place: Place,
    needs_cluster: bool,
}

impl Volume<'_> {
    fn sector_of(&self, cursor: &mut Cursor, place: Place) -> Result<Option<u32>, Fault> {
        let sector = u32::from(place.index) / ENTRIES_A_SECTOR as u32;
        if place.dir != Dir::ROOT {
            return cursor.sector(self, sector);
        }
        Ok((place.index < self.geometry.root_entries).then(|| u32::from(self.geometry.root_sector) + sector))
    }

    /// As it is stored, whether live or not. `None` past the directory's room.
    fn slot(&self, cursor: &mut Cursor, place: Place) -> Result<Option<Entry>, Fault> {
        let Some(number) = self.sector_of(cursor, place)? else { return Ok(None) };
        let bytes = &self.drive.read_sector(number)?[offset_of(place.index)..][..ENTRY_SIZE];
        Ok(Some(bytemuck::pod_read_unaligned(bytes)))
    }

    pub(super) fn entry_sector(&self, place: Place) -> Result<u32, Fault> {
        self.sector_of(&mut Cursor::new(place.dir.0), place)?.ok_or(Fault::NO_FILE)
    }

    /// Overwrites the start of an entry, or all of it.
    fn set_slot(&mut self, place: Place, bytes: &[u8]) -> Result<(), Fault> {
        let number = self.entry_sector(place)?;
        self.edit(number, |sector| sector[offset_of(place.index)..][..bytes.len()].copy_from_slice(bytes))
    }

    fn search(
        &self,
        from: Place,
        is_wanted: impl Fn(&Entry) -> bool,
    ) -> Result<Option<(Place, Entry)>, Fault> {
        let mut cursor = Cursor::new(from.dir.0);
        for index in from.index..INDEX_LIMIT {
            let place = Place { index, ..from };
            let Some(slot) = self.slot(&mut cursor, place)?.filter(|slot| slot.name[0] != END) else { break };
            if let Some(entry) = slot.live().filter(&is_wanted) {
                return Ok(Some((place, entry)));
            }
        }
        Ok(None)
    }

    /// The first live entry at or after `from`, be it the dots or the volume's label.
    pub fn next_entry(&self, from: Place) -> Result<Option<(Place, Entry)>, Fault> {
        self.search(from, |_| true)
    }

    /// Never finds the volume's label.
    pub fn find(&self, dir: Dir, name: &Name) -> Result<Option<(Place, Entry)>, Fault> {
        self.search(Place { dir, index: 0 }, |entry| entry.name == *name && !entry.is_label())
    }

    pub fn entry(&self, place: Place) -> Result<Entry, Fault> {
        self.slot(&mut Cursor::new(place.dir.0), place)?.and_then(Entry::live).ok_or(Fault::NO_FILE)
    }

    pub fn set_entry(&mut self, place: Place, entry: &Entry) -> Result<(), Fault> {
        check_name(&entry.name)?;
        if self.entry(place).is_ok_and(|old| old.name != entry.name) {
            self.drop_long_name(place)?;
        }
        self.set_slot(place, bytemuck::bytes_of(&entry.stored()))
    }

    /// Other systems take a long name without its entry for damage.
    fn drop_long_name(&mut self, of: Place) -> Result<(), Fault> {
        for index in (0..of.index).rev() {
            let place = Place { index, ..of };
            match self.slot(&mut Cursor::new(of.dir.0), place)? {
                Some(slot) if slot.is_long_name() && slot.name[0] != DELETED => {
                    self.set_slot(place, &[DELETED])?
                }
                _ => break,
            }
        }
        Ok(())
    }

    fn unlist(&mut self, place: Place) -> Result<(), Fault> {
        self.set_slot(place, &[DELETED])?;
        self.drop_long_name(place)
    }

    fn vacancy(&self, dir: Dir) -> Result<Vacancy, Fault> {
        let mut cursor = Cursor::new(dir.0);
        for index in 0..INDEX_LIMIT {
            let place = Place { dir, index };
            match self.slot(&mut cursor, place)? {
                Some(slot) if !matches!(slot.name[0], END | DELETED) => {}
                None if dir == Dir::ROOT => return Err(Fault::ROOT_FULL),
                slot => return Ok(Vacancy { place, needs_cluster: slot.is_none() }),
            }
        }
        Err(Fault::DISK_FULL)
    }

    /// Finds a place for an entry, and makes sure of the room for it and for `new_directories`.
    fn make_vacancy(&mut self, dir: Dir, new_directories: u32) -> Result<Place, Fault> {
        let Vacancy { place, needs_cluster } = self.vacancy(dir)?;
        let mut sectors = u32::from(!needs_cluster && !self.drive.holds(self.entry_sector(place)?));
        let mut from = FIRST_CLUSTER;
        for _ in 0..new_directories + u32::from(needs_cluster) {
            let cluster = self.next_free(from)?.ok_or(Fault::DISK_FULL)?;
            let numbers = self.geometry.sectors_of(cluster);
            let is_written = |number| number == numbers.start || !self.is_zeros(number);
            sectors += numbers.clone().filter(|&it| is_written(it) && !self.drive.holds(it)).count() as u32;
            from = cluster + 1;
        }
        self.drive.check_room(sectors)?;
        if needs_cluster {
            self.add_clear_cluster(self.extent(dir.0)?.last)?;
        }
        Ok(place)
    }

    fn is_zeros(&self, number: u32) -> bool {
        self.drive.read_sector(number) == Ok(ZEROS)
    }

    fn add_clear_cluster(&mut self, after: Option<u16>) -> Result<u16, Fault> {
        let cluster = self.grow(after, 1)?.ok_or(Fault::DISK_FULL)?;
        for number in self.geometry.sectors_of(cluster) {
            // A folder's clusters are large, and its store small.
            if !self.is_zeros(number) {
                self.drive.put(number, ZEROS)?;
            }
        }
        Ok(cluster)
    }

    /// An empty file, a label, or a directory with its dots. The caller looks for duplicates.
    pub fn add(&mut self, dir: Dir, name: &Name, attributes: u8, stamp: Stamp) -> Result<Place, Fault> {
        check_name(name)?;
        let mut entry = Entry::new(*name, attributes, stamp, 0);
        let place = self.make_vacancy(dir, entry.is_directory().into())?;
        if entry.is_directory() {
            entry.cluster = self.add_clear_cluster(None)?;
            for (index, name, cluster) in [(0, DOT, entry.cluster), (1, DOT_DOT, dir.0)] {
                let dots = Entry::new(name, attribute::DIRECTORY, stamp, cluster);
                self.set_entry(Place { dir: Dir(entry.cluster), index }, &dots)?;
            }
        }
        self.set_entry(place, &entry)?;
        Ok(place)
    }

    /// Frees its clusters too. The caller sees that a directory is empty.
    pub fn remove(&mut self, place: Place) -> Result<(), Fault> {
        let entry = self.entry(place)?;
        self.extent(entry.cluster)?;
        self.unlist(place)?;
        self.cut(entry.cluster, 0)
    }

    /// The caller looks for duplicates, and for a directory that would move into itself.
    pub fn relocate(&mut self, place: Place, to: Dir) -> Result<Place, Fault> {
        let entry = self.entry(place)?;
        if place.dir == to {
            return Ok(place);
        }
        let parent = if entry.is_directory() { self.find(Dir(entry.cluster), &DOT_DOT)? } else { None };
        let target = self.make_vacancy(to, 0)?;
        self.set_entry(target, &entry)?;
        self.unlist(place)?;
        if let Some((place, dots)) = parent {
            self.set_entry(place, &Entry { cluster: to.0, ..dots })?;
        }
        Ok(target)
    }
}

/// Such a name would end the directory, and hide all after it.
fn check_name(name: &Name) -> Result<(), Fault> {
    if name[0] == END { Err(Fault::BAD_NAME) } else { Ok(()) }
}

//! Whole files by their paths: all that a volume has, and putting such onto another.

use std::collections::{HashSet, VecDeque};

use super::copies::SavedCopy;
use super::fat::{Chain, Cursor};
use super::{Dir, Entry, Fault, Name, Place, Stamp, Volume, attribute, sectors_for};

/// A path of 63 characters goes no deeper.
const MOST_STEPS: usize = 32;

/// A file or a directory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Item {
    /// Never empty.
    pub path: Vec<Name>,
    pub attributes: u8,
    pub stamp: Stamp,
    pub bytes: Vec<u8>,
}

impl Item {
    pub fn is_directory(&self) -> bool {
        self.attributes & attribute::DIRECTORY != 0
    }

    pub(super) fn parent(&self) -> &[Name] {
        &self.path[..self.path.len() - 1]
    }

    pub(super) fn name(&self) -> Name {
        self.path[self.path.len() - 1]
    }
}

#[derive(Default)]
pub struct Listing {
    /// Each directory before its contents.
    pub items: Vec<Item>,
    /// What could not be read.
    pub faults: Vec<(Vec<Name>, Fault)>,
}

#[derive(Clone, Copy)]
pub(super) enum Selection<'a> {
    All,
    /// What was written to the copy of an image.
    Marked(SavedCopy<'a>),
    /// What was written to a folder, of which nothing else may be left.
    Pooled,
}

struct Walk<'a> {
    volume: &'a Volume<'a>,
    selection: Selection<'a>,
    listing: Listing,
    waiting: VecDeque<(Vec<Name>, Dir)>,
    directory_clusters: HashSet<u16>,
    /// Files may share clusters, so that a small disk would list without end.
    clusters_left: u32,
}

impl Walk<'_> {
    fn list(&mut self, path: &[Name], dir: Dir) -> Result<(), Fault> {
        let mut from = Place { dir, index: 0 };
        while let Some((place, entry)) = self.volume.next_entry(from)? {
            from.index = place.index + 1;
            if entry.is_label() || entry.is_dots() {
                continue;
            }
            let path = [path, &[entry.name]].concat();
            let found =
                if entry.is_directory() { self.directory(&path, entry) } else { self.file(place, entry) };
            let Entry { attributes, stamp, .. } = entry;
            match found {
                Ok(Some(bytes)) => self.listing.items.push(Item { path, attributes, stamp, bytes }),
                Ok(None) => {}
                Err(fault) => self.listing.faults.push((path, fault)),
            }
        }
        Ok(())
    }

    fn is_written(&self, sector: u32) -> bool {
        match self.selection {
            Selection::All => true,
            Selection::Marked(copy) => copy.is_written(sector),
            Selection::Pooled => self.volume.drive.holds(sector),
        }
    }

    /// For what has no bytes to tell by. Its sector may have been written for a neighbour's sake.
    fn is_new(&self, entry: Entry, sector: u32) -> bool {
        let is_touched = entry.stamp != Stamp::FIXED || entry.attributes & attribute::ARCHIVE != 0;
        matches!(self.selection, Selection::All) || (is_touched && self.is_written(sector))
    }

    fn directory(&mut self, path: &[Name], entry: Entry) -> Result<Option<Vec<u8>>, Fault> {
        if path.len() > MOST_STEPS {
            return Err(Fault::PATH_TOO_LONG);
        }
        let first = Cursor::new(entry.cluster).file_sector(self.volume, 0)?;
        let mut chain = Chain::new(entry.cluster);
        while let Some(cluster) = chain.next(self.volume)? {
            if !self.directory_clusters.insert(cluster) {
                return Err(Fault::BAD_FAT);
            }
        }
        self.waiting.push_back((path.into(), Dir(entry.cluster)));
        Ok(self.is_new(entry, first).then(Vec::new))
    }

    fn file(&mut self, place: Place, entry: Entry) -> Result<Option<Vec<u8>>, Fault> {
        if entry.size == 0 {
            return Ok(self.is_new(entry, self.volume.entry_sector(place)?).then(Vec::new));
        }
        let sectors = sectors_for(entry.size);
        let mut cursor = Cursor::new(entry.cluster);
        let mut written = 0;
        for index in 0..sectors {
            if index % u32::from(self.volume.geometry.sectors_a_cluster) == 0 {
                self.clusters_left = self.clusters_left.checked_sub(1).ok_or(Fault::BAD_FAT)?;
            }
            written += u32::from(self.is_written(cursor.file_sector(self.volume, index)?));
        }
        match self.selection {
            _ if written == 0 => Ok(None),
            Selection::Pooled if written < sectors => Err(Fault::NO_SECTOR),
            _ => {
                let mut bytes = vec![0; entry.size as usize];
                self.volume.read(place, 0, &mut bytes)?;
                Ok(Some(bytes))
            }
        }
    }
}

impl Volume<'_> {
    /// Every file and directory. Unlike the other calls, it allocates.
    pub fn listing(&self) -> Listing {
        self.select(Selection::All)
    }

    pub(super) fn select(&self, selection: Selection) -> Listing {
        let mut walk = Walk {
            volume: self,
            selection,
            listing: Listing::default(),
            waiting: [(Vec::new(), Dir::ROOT)].into(),
            directory_clusters: HashSet::new(),
            clusters_left: 8 * u32::from(self.geometry.clusters),
        };
        while let Some((path, dir)) = walk.waiting.pop_front() {
            if let Err(fault) = walk.list(&path, dir) {
                walk.listing.faults.push((path, fault));
            }
        }
        walk.listing
    }

    /// Makes the directories on its way, and replaces a file of its name.
    pub(super) fn put_item(&mut self, item: &Item) -> Result<(), Fault> {
        let mut dir = Dir::ROOT;
        for name in item.parent() {
            dir = self.directory_named(dir, name, attribute::DIRECTORY, item.stamp)?;
        }
        if item.is_directory() {
            return self.directory_named(dir, &item.name(), item.attributes, item.stamp).map(drop);
        }
        let place = match self.find(dir, &item.name())? {
            Some((_, entry)) if entry.is_directory() => return Err(Fault::DIRECTORY_EXISTS),
            Some((place, _)) => place,
            None => self.add(dir, &item.name(), 0, item.stamp)?,
        };
        self.resize(place, 0, item.stamp)?;
        self.write(place, 0, &item.bytes, item.stamp)?;
        self.set_entry(place, &Entry { attributes: item.attributes, ..self.entry(place)? })
    }

    fn directory_named(
        &mut self,
        parent: Dir,
        name: &Name,
        attributes: u8,
        stamp: Stamp,
    ) -> Result<Dir, Fault> {
        let entry = match self.find(parent, name)? {
            Some((_, entry)) => entry,
            None => self.add(parent, name, attributes, stamp).and_then(|place| self.entry(place))?,
        };
        if entry.is_directory() { Ok(Dir(entry.cluster)) } else { Err(Fault::FILE_EXISTS) }
    }
}

//! The store for images: a whole copy of each disk that has been written to.

use bytemuck::{Pod, Zeroable};

use super::media::{Disk, MOST_DISKS, MOST_IMAGE_BYTES};
use super::store::{BLANK, DAMAGED, share_of_sum, unless_blank};
use super::{SECTOR, Sector};

const MAGIC: [u8; 8] = *b"FRANKYD1";
/// A 720 KB disk, so that a save still fits when its image is swapped for one of another size.
const LEAST_ROOM: u32 = 1440;
const MOST_ROOM: u32 = (MOST_IMAGE_BYTES / SECTOR) as u32;

#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
#[repr(C)]
struct Header {
    magic: [u8; 8],
    /// Sectors for each copy.
    room: u32,
    records: [Record; MOST_DISKS],
}

#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
#[repr(C)]
struct Record {
    /// 0 while the disk has no copy.
    sectors: u32,
    image_checksum: u32,
    sum: u32,
}

impl Header {
    fn empty(room: u32) -> Self {
        Self { magic: MAGIC, room, ..Self::zeroed() }
    }

    fn of(store: &[u8]) -> Option<Self> {
        let header: Self = bytemuck::pod_read_unaligned(store.get(..size_of::<Self>())?);
        let fits = header.room <= MOST_ROOM && header.records.iter().all(|it| it.sectors <= header.room);
        (header.magic == MAGIC && fits).then_some(header)
    }

    /// The store's sector with a disk's marks. Its copy follows.
    fn start(&self, disk: usize) -> usize {
        1 + disk * (1 + self.room as usize)
    }
}

/// One disk's part of a store.
#[derive(Clone, Copy)]
pub struct SavedCopy<'a> {
    pub position: usize,
    record: Record,
    /// A bit a sector, cleared once it is written.
    marks: &'a Sector,
    pub sectors: &'a [Sector],
}

impl<'a> SavedCopy<'a> {
    /// All that a store should have, with `Err` for the positions that lie past its end.
    pub fn all_in(store: &'a [u8]) -> Option<Vec<Result<Self, usize>>> {
        let header = Header::of(store)?;
        let used = header.records.into_iter().enumerate().filter(|(_, record)| record.sectors > 0);
        let copies = used.map(|(position, record)| {
            let start = header.start(position);
            match store.as_chunks().0.get(start..=start + record.sectors as usize) {
                Some([marks, sectors @ ..]) => Ok(Self { position, record, marks, sectors }),
                _ => Err(position),
            }
        });
        Some(copies.collect())
    }

    pub fn is_written(&self, number: u32) -> bool {
        self.marks.get(number as usize / 8).is_some_and(|marks| marks & (1 << (number % 8)) == 0)
    }

    pub fn is_damaged(&self) -> bool {
        sum_of(self.sectors) != self.record.sum
    }
}

fn sum_of(sectors: &[Sector]) -> u32 {
    (0..).zip(sectors).fold(0, |sum, (number, sector)| sum.wrapping_add(share_of_sum(number, sector)))
}

pub struct Copies {
    pub store: Vec<Sector>,
    /// Checked, unlike the store's own, which can be overwritten at any time.
    header: Header,
    /// The store's first sector when it was last checked or written.
    known: Option<Sector>,
}

impl Copies {
    pub fn new(disks: &[Disk]) -> Self {
        let header = Header::empty(disks.iter().map(|disk| disk.sectors).fold(LEAST_ROOM, u32::max));
        Self { store: vec![[BLANK; SECTOR]; header.start(disks.len())], header, known: None }
    }

    pub fn of_disk(&self, position: usize) -> Option<&[Sector]> {
        let count = self.header.records[position].sectors as usize;
        (count > 0).then(|| &self.store[self.header.start(position) + 1..][..count])
    }

    /// `number` is within the disk, or within its copy if it has one.
    pub fn write(&mut self, position: usize, disk: &Disk, number: u32, bytes: &Sector) {
        if self.header == Header::empty(self.header.room) {
            self.store.fill([BLANK; SECTOR]);
        }
        let (marks, sectors) = self.store[self.header.start(position)..].split_at_mut(1);
        let record = &mut self.header.records[position];
        if record.sectors == 0 {
            let copy = &mut sectors[..disk.sectors as usize];
            (0..).zip(copy.iter_mut()).for_each(|(number, sector)| *sector = *disk.sector(number));
            marks[0].fill(BLANK);
            *record = Record { sectors: disk.sectors, image_checksum: disk.checksum, sum: sum_of(copy) };
        }
        let sector = &mut sectors[number as usize];
        record.sum = record.sum.wrapping_sub(share_of_sum(number, sector));
        record.sum = record.sum.wrapping_add(share_of_sum(number, bytes));
        *sector = *bytes;
        marks[0][number as usize / 8] &= !(1 << (number % 8));
        self.publish_header();
    }

    fn publish_header(&mut self) {
        self.store[0][..size_of::<Header>()].copy_from_slice(bytemuck::bytes_of(&self.header));
        self.known = Some(self.store[0]);
    }

    pub fn take(&mut self, disks: &[Disk]) -> Option<String> {
        if self.known.replace(self.store[0]) == Some(self.store[0]) {
            return None;
        }
        let room = self.header.room;
        self.header = Header::empty(room);
        let store = self.store.as_flattened();
        let Some(found) = SavedCopy::all_in(store) else { return unless_blank(store) };

        let mut warnings = Vec::new();
        let mut copies = Vec::new();
        let mut lost = Vec::new();
        for copy in found {
            match copy {
                Ok(copy) if copy.record.sectors <= room => copies.push(copy),
                Ok(SavedCopy { position, .. }) | Err(position) => lost.push(position),
            }
        }
        if copies.iter().any(SavedCopy::is_damaged) {
            warnings.push(DAMAGED.into());
        }
        let owners = match_to_disks(&mut copies, disks);
        lost.extend(copies.iter().map(|copy| copy.position));
        warnings.extend(lost.iter().map(|position| no_room_warning(position + 1)));
        for (position, (disk, copy)) in disks.iter().zip(&owners).enumerate() {
            let Some(copy) = copy else { continue };
            self.header.records[position] = copy.record;
            if copy.record.image_checksum != disk.checksum {
                warnings.push(changed_warning(&disk.label));
            }
        }

        if Header::of(store) != Some(self.header) && owners.iter().any(Option::is_some) {
            let moved = self.laid_out(&owners);
            self.store.copy_from_slice(&moved);
            self.publish_header();
        }
        (!warnings.is_empty()).then(|| warnings.join("; "))
    }

    fn laid_out(&self, copies: &[Option<SavedCopy>]) -> Vec<Sector> {
        let mut store = vec![[BLANK; SECTOR]; self.store.len()];
        for (position, copy) in copies.iter().enumerate() {
            let Some(copy) = copy else { continue };
            let start = self.header.start(position);
            store[start] = *copy.marks;
            store[start + 1..][..copy.sectors.len()].copy_from_slice(copy.sectors);
        }
        store
    }
}

/// Takes a copy for each disk that has one. Copies follow their images when a playlist is reordered.
fn match_to_disks<'a>(copies: &mut Vec<SavedCopy<'a>>, disks: &[Disk]) -> Vec<Option<SavedCopy<'a>>> {
    let mut owners = vec![None; disks.len()];
    for (same_image, same_position) in [(true, true), (true, false), (false, true), (false, false)] {
        for (position, disk) in disks.iter().enumerate() {
            let suits = |copy: &SavedCopy| {
                (!same_image || copy.record.image_checksum == disk.checksum)
                    && (!same_position || copy.position == position)
            };
            if owners[position].is_none() {
                owners[position] = copies.iter().position(suits).map(|index| copies.remove(index));
            }
        }
    }
    owners
}

fn changed_warning(label: &str) -> String {
    format!(
        "\"{label}\" has changed since a program wrote to it, so the saved copy of the old disk is in use: \
         `franky disk saved` gets its files out of the .srm file, and deleting that file starts afresh"
    )
}

fn no_room_warning(disk: usize) -> String {
    format!(
        "the save file has a disk {disk} for which this content has no room: \
         copy the .srm file now, before it is saved again, and use `franky disk saved` on it"
    )
}

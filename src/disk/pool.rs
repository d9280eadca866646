//! The store for a folder: the sectors that were written, with the FATs and directories that explain them.

use bytemuck::{Pod, Zeroable};

use super::media::Disk;
use super::store::{BLANK, share_of_sum};
use super::{Fault, SECTOR, Sector};

const MAGIC: [u8; 8] = *b"FRANKYF1";
/// For what programs write.
pub const WRITABLE_SECTORS: usize = 2048;
/// The most that a folder's boot sector, FATs and directories take.
pub const STRUCTURE_SECTORS: usize = 800;
const SLOTS: usize = WRITABLE_SECTORS + STRUCTURE_SECTORS;
/// The header, then the number of each slot's sector.
const HEAD_SECTORS: usize = 1 + (SLOTS * size_of::<u32>()).div_ceil(SECTOR);
const FREE: u32 = u32::MAX;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Header {
    magic: [u8; 8],
    folder_checksum: u32,
    sum: u32,
}

pub enum Finding {
    NoPool,
    Pool { folder_checksum: u32, is_damaged: bool },
}

pub struct Pool {
    pub store: Vec<Sector>,
    /// `None` until the first write.
    header: Option<Header>,
    /// Sector and slot, in the sectors' order.
    index: Vec<(u32, u16)>,
    /// The store's first sector when it was last checked or written.
    known: Option<Sector>,
    /// How many slots may be used. It leaves every folder the same room for writing.
    capacity: usize,
    structure_sectors: usize,
    /// While the store holds files that a write would destroy.
    pub is_protected: bool,
}

impl Pool {
    pub fn new(disk: &Disk) -> Self {
        let structure_sectors = structure(disk).count();
        Self {
            store: vec![[BLANK; SECTOR]; HEAD_SECTORS + SLOTS],
            header: None,
            index: Vec::with_capacity(SLOTS),
            known: None,
            capacity: SLOTS.min(structure_sectors + WRITABLE_SECTORS),
            structure_sectors,
            is_protected: false,
        }
    }

    fn search(&self, number: u32) -> Result<usize, usize> {
        self.index.binary_search_by_key(&number, |&(sector, _)| sector)
    }

    pub fn sector(&self, number: u32) -> Option<&Sector> {
        self.search(number).ok().map(|at| &self.store[HEAD_SECTORS + usize::from(self.index[at].1)])
    }

    /// Sectors that can still be added.
    pub fn room(&self) -> u32 {
        let used = if self.header.is_some() { self.index.len() } else { self.structure_sectors };
        self.capacity.saturating_sub(used) as u32
    }

    fn table(&mut self) -> &mut [[u8; 4]] {
        &mut self.store[1..HEAD_SECTORS].as_flattened_mut().as_chunks_mut().0[..SLOTS]
    }

    pub fn write(&mut self, disk: &Disk, number: u32, bytes: &Sector) -> Result<(), Fault> {
        if self.is_protected {
            return Err(Fault::WRITE_PROTECTED);
        }
        if self.header.is_none() {
            self.store.fill([BLANK; SECTOR]);
            self.header = Some(Header { magic: MAGIC, folder_checksum: disk.checksum, sum: 0 });
            structure(disk).try_for_each(|number| self.put(number, disk.sector(number)))?;
        }
        self.put(number, bytes)
    }

    fn put(&mut self, number: u32, bytes: &Sector) -> Result<(), Fault> {
        let (slot, old_share) = match self.search(number) {
            Ok(at) => {
                let slot = usize::from(self.index[at].1);
                (slot, share_of_sum(number, &self.store[HEAD_SECTORS + slot]))
            }
            Err(_) if self.room() == 0 => return Err(Fault::DISK_FULL),
            Err(at) => {
                let free = self.table().iter().position(|&it| u32::from_le_bytes(it) == FREE);
                let slot = free.ok_or(Fault::DISK_FULL)?;
                self.table()[slot] = number.to_le_bytes();
                self.index.insert(at, (number, slot as u16));
                (slot, 0)
            }
        };
        self.store[HEAD_SECTORS + slot] = *bytes;
        self.add_to_sum(share_of_sum(number, bytes).wrapping_sub(old_share));
        Ok(())
    }

    pub fn release(&mut self, number: u32) {
        let Ok(at) = self.search(number) else { return };
        let slot = usize::from(self.index.remove(at).1);
        self.table()[slot] = FREE.to_le_bytes();
        let old = std::mem::replace(&mut self.store[HEAD_SECTORS + slot], [BLANK; SECTOR]);
        self.add_to_sum(share_of_sum(number, &old).wrapping_neg());
    }

    fn add_to_sum(&mut self, change: u32) {
        let Some(header) = &mut self.header else { return };
        header.sum = header.sum.wrapping_add(change);
        self.store[0][..size_of::<Header>()].copy_from_slice(bytemuck::bytes_of(header));
        self.known = Some(self.store[0]);
    }

    /// Whether the store is as it was left. Its checksum is in the header, so that and the table tell.
    pub fn is_known(&self) -> bool {
        let (table, _) = self.store[1..HEAD_SECTORS].as_flattened().as_chunks();
        self.known == Some(self.store[0])
            && self.index.iter().all(|&(number, slot)| u32::from_le_bytes(table[usize::from(slot)]) == number)
    }

    /// Stops using the store, and leaves its bytes.
    pub fn set_aside(&mut self) {
        self.header = None;
        self.index.clear();
        self.known = Some(self.store[0]);
    }

    /// Uses whatever is in the store now.
    pub fn adopt(&mut self) -> Finding {
        self.set_aside();
        self.is_protected = false;
        let header: Header = bytemuck::pod_read_unaligned(&self.store[0][..size_of::<Header>()]);
        if header.magic != MAGIC {
            return Finding::NoPool;
        }
        let mut sum = 0u32;
        for slot in 0..SLOTS {
            let number = u32::from_le_bytes(self.table()[slot]);
            if number != FREE {
                self.index.push((number, slot as u16));
                sum = sum.wrapping_add(share_of_sum(number, &self.store[HEAD_SECTORS + slot]));
            }
        }
        self.index.sort_unstable();
        self.index.dedup_by_key(|&mut (number, _)| number);
        self.header = Some(header);
        Finding::Pool { folder_checksum: header.folder_checksum, is_damaged: sum != header.sum }
    }
}

fn structure(disk: &Disk) -> impl Iterator<Item = u32> {
    disk.runs.iter().filter(|run| !run.is_file).flat_map(|run| run.numbers())
}

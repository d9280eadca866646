//! The file allocation table: chains of clusters.

use super::geometry::FIRST_CLUSTER;
use super::{Fault, SECTOR, Volume};

const FREE: u16 = 0;
const LEAST_END: u16 = 0xFF8;
pub const LAST: u16 = 0xFFF;

/// Where a cluster's link starts in the table. It lies in two bytes.
pub fn link_offset(cluster: u16) -> usize {
    usize::from(cluster) * 3 / 2
}

pub fn with_link(pair: [u8; 2], cluster: u16, link: u16) -> [u8; 2] {
    let word = u16::from_le_bytes(pair);
    if cluster.is_multiple_of(2) { word & 0xF000 | link } else { word & 0x000F | link << 4 }.to_le_bytes()
}

/// Follows a chain, and notices if it loops. It borrows nothing, so the volume can be written meanwhile.
pub struct Chain {
    first: u16,
    current: Option<u16>,
    seen: [u64; 64],
}

impl Chain {
    /// From cluster 0 it is empty.
    pub fn new(first: u16) -> Self {
        Self { first, current: None, seen: [0; 64] }
    }

    pub fn next(&mut self, volume: &Volume) -> Result<Option<u16>, Fault> {
        let cluster = match self.current {
            None if self.first == FREE => return Ok(None),
            None => self.first,
            Some(current) => match volume.link(current)? {
                LEAST_END.. => return Ok(None),
                link => link,
            },
        };
        let (word, bit) = (usize::from(cluster / 64), 1 << (cluster % 64));
        if !volume.geometry.has_cluster(cluster) || self.seen[word] & bit != 0 {
            return Err(Fault::BAD_FAT);
        }
        self.seen[word] |= bit;
        self.current = Some(cluster);
        Ok(Some(cluster))
    }
}

/// The sectors of a chain, by their place in it. It only goes forwards.
pub struct Cursor {
    chain: Chain,
    clusters_passed: u32,
}

impl Cursor {
    pub fn new(first: u16) -> Self {
        Self { chain: Chain::new(first), clusters_passed: 0 }
    }

    /// `None` past the chain's end.
    pub fn sector(&mut self, volume: &Volume, index: u32) -> Result<Option<u32>, Fault> {
        let sectors_a_cluster = u32::from(volume.geometry.sectors_a_cluster);
        while self.clusters_passed <= index / sectors_a_cluster {
            if self.chain.next(volume)?.is_none() {
                return Ok(None);
            }
            self.clusters_passed += 1;
        }
        Ok(self.chain.current.map(|it| volume.geometry.sectors_of(it).start + index % sectors_a_cluster))
    }

    /// Of a file whose size says that it is there.
    pub fn file_sector(&mut self, volume: &Volume, index: u32) -> Result<u32, Fault> {
        self.sector(volume, index)?.ok_or(Fault::BAD_FAT)
    }
}

/// A whole chain that was found sound.
#[derive(Clone, Copy)]
pub struct Extent {
    pub clusters: u32,
    pub last: Option<u16>,
}

impl Volume<'_> {
    /// Those that can really be written, for which a folder's store has room too.
    pub fn free_clusters(&self) -> Result<u16, Fault> {
        let room = self.drive.room() / u32::from(self.geometry.sectors_a_cluster);
        Ok(self.count_free(room)? as u16)
    }

    pub(super) fn count_free(&self, enough: u32) -> Result<u32, Fault> {
        let (mut count, mut from) = (0, FIRST_CLUSTER);
        while count < enough
            && let Some(cluster) = self.next_free(from)?
        {
            (count, from) = (count + 1, cluster + 1);
        }
        Ok(count)
    }

    pub(super) fn next_free(&self, from: u16) -> Result<Option<u16>, Fault> {
        // A boot sector may claim more than the image has.
        let sectors = self.drive.sectors()?;
        for cluster in from..FIRST_CLUSTER + self.geometry.clusters {
            if self.geometry.sectors_of(cluster).end <= sectors && self.link(cluster)? == FREE {
                return Ok(Some(cluster));
            }
        }
        Ok(None)
    }

    pub(super) fn is_in_free_cluster(&self, sector: u32) -> bool {
        let index = sector.saturating_sub(self.geometry.data_sector.into())
            / u32::from(self.geometry.sectors_a_cluster);
        index < self.geometry.clusters.into() && self.link(FIRST_CLUSTER + index as u16) == Ok(FREE)
    }

    fn fat_sector(&self, fat: u8, offset: usize) -> u32 {
        let start = self.geometry.reserved_sectors + u16::from(fat) * self.geometry.sectors_a_fat;
        u32::from(start) + (offset / SECTOR) as u32
    }

    fn pair(&self, offset: usize) -> Result<[u8; 2], Fault> {
        let sector = self.drive.read_sector(self.fat_sector(0, offset))?;
        let second = match sector.get(offset % SECTOR + 1) {
            Some(&byte) => byte,
            None => self.drive.read_sector(self.fat_sector(0, offset + 1))?[0],
        };
        Ok([sector[offset % SECTOR], second])
    }

    fn link(&self, cluster: u16) -> Result<u16, Fault> {
        let word = u16::from_le_bytes(self.pair(link_offset(cluster))?);
        Ok(if cluster.is_multiple_of(2) { word & 0xFFF } else { word >> 4 })
    }

    fn set_link(&mut self, cluster: u16, link: u16) -> Result<(), Fault> {
        let start = link_offset(cluster);
        let pair = with_link(self.pair(start)?, cluster, link);
        for fat in 0..self.geometry.fats {
            for (offset, byte) in (start..).zip(pair) {
                self.edit(self.fat_sector(fat, offset), |sector| sector[offset % SECTOR] = byte)?;
            }
        }
        Ok(())
    }

    pub(super) fn extent(&self, first: u16) -> Result<Extent, Fault> {
        let mut chain = Chain::new(first);
        let mut clusters = 0;
        while chain.next(self)?.is_some() {
            clusters += 1;
        }
        Ok(Extent { clusters, last: chain.current })
    }

    /// Adds the lowest free clusters after `last`, or as a new chain, and gives the first of them.
    pub(super) fn grow(&mut self, mut last: Option<u16>, count: u32) -> Result<Option<u16>, Fault> {
        let (mut first, mut from) = (None, FIRST_CLUSTER);
        for _ in 0..count {
            let cluster = self.next_free(from)?.ok_or(Fault::DISK_FULL)?;
            self.set_link(cluster, LAST)?;
            if let Some(last) = last {
                self.set_link(last, cluster)?;
            }
            (first, last, from) = (first.or(Some(cluster)), Some(cluster), cluster + 1);
        }
        Ok(first)
    }

    /// Frees all of a chain but its first `kept` clusters.
    pub(super) fn cut(&mut self, first: u16, kept: u32) -> Result<(), Fault> {
        let mut chain = Chain::new(first);
        let mut next = chain.next(self)?;
        let mut passed = 0;
        while let Some(cluster) = next {
            next = chain.next(self)?;
            passed += 1;
            if passed > kept {
                self.set_link(cluster, FREE)?;
                self.geometry.sectors_of(cluster).for_each(|number| self.drive.release(number));
            } else if passed == kept && next.is_some() {
                self.set_link(cluster, LAST)?;
            }
        }
        Ok(())
    }
}

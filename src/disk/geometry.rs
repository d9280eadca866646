//! Where a volume's parts lie.

use super::entry::ENTRIES_A_SECTOR;
use super::{SECTOR, Sector};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Geometry {
    pub media: u8,
    pub sectors_a_cluster: u8,
    pub fats: u8,
    pub reserved_sectors: u16,
    pub sectors_a_fat: u16,
    pub root_entries: u16,
    pub root_sector: u16,
    pub data_sector: u16,
    /// How many there are. They are numbered from 2.
    pub clusters: u16,
    pub sectors: u32,
    pub sectors_a_track: u8,
    pub sides: u8,
}

pub(super) const FIRST_CLUSTER: u16 = 2;
/// One more would make it FAT16.
pub(super) const MOST_CLUSTERS: u16 = 4084;

/// Of two with one size, the MSX's usual one is first.
pub(super) const FORMATS: [Geometry; 9] = [
    Geometry::floppy(0xF8, [1, 80, 9], 2, 2, 112),
    Geometry::floppy(0xF9, [2, 80, 9], 2, 3, 112),
    Geometry::floppy(0xFA, [1, 80, 8], 2, 1, 112),
    Geometry::floppy(0xFB, [2, 80, 8], 2, 2, 112),
    Geometry::floppy(0xFC, [1, 40, 9], 1, 2, 64),
    Geometry::floppy(0xFD, [2, 40, 9], 2, 2, 112),
    Geometry::floppy(0xFE, [1, 40, 8], 1, 1, 64),
    Geometry::floppy(0xFF, [2, 40, 8], 2, 1, 112),
    Geometry::floppy(0xF0, [2, 80, 18], 1, 9, 224),
];

impl Geometry {
    const fn floppy(media: u8, shape: [u8; 3], sectors_a_cluster: u8, sectors_a_fat: u16, root: u16) -> Self {
        let [sides, tracks, sectors_a_track] = shape;
        let sectors = sides as u32 * tracks as u32 * sectors_a_track as u32;
        let root_sector = 1 + 2 * sectors_a_fat;
        let data_sector = root_sector + root / ENTRIES_A_SECTOR as u16;
        Self {
            media,
            sectors_a_cluster,
            fats: 2,
            reserved_sectors: 1,
            sectors_a_fat,
            root_entries: root,
            root_sector,
            data_sector,
            clusters: (sectors as u16 - data_sector) / sectors_a_cluster as u16,
            sectors,
            sectors_a_track,
            sides,
        }
    }

    /// The largest volume with such clusters.
    pub(super) fn of_folder(sectors_a_cluster: u8, root_entries: u16) -> Self {
        let head = Self::floppy(0xF0, [2, 80, 18], sectors_a_cluster, 12, root_entries);
        let sectors = u32::from(head.data_sector) + u32::from(MOST_CLUSTERS) * u32::from(sectors_a_cluster);
        Self { clusters: MOST_CLUSTERS, sectors, ..head }
    }

    /// `None` if its figures are nonsense.
    pub(super) fn by_boot_sector(boot: &Sector) -> Option<Self> {
        let word = |at: usize| u16::from_le_bytes([boot[at], boot[at + 1]]);
        let (sectors_a_cluster, reserved_sectors, fats) = (boot[0x0D], word(0x0E), boot[0x10]);
        let (root_entries, sectors_a_fat) = (word(0x11), word(0x16));
        let sectors = match word(0x13) {
            0 => u32::from(word(0x20)) | u32::from(word(0x22)) << 16,
            few => few.into(),
        };
        let is_sound = usize::from(word(0x0B)) == SECTOR
            && sectors_a_cluster.is_power_of_two()
            && (1..=255).contains(&reserved_sectors)
            && (1..=4).contains(&fats)
            && (1..=255).contains(&sectors_a_fat)
            && root_entries > 0;
        if !is_sound {
            return None;
        }
        let root_sector = reserved_sectors + u16::from(fats) * sectors_a_fat;
        let data_sector = root_sector + root_entries.div_ceil(ENTRIES_A_SECTOR as u16);
        let on_disk = sectors.checked_sub(data_sector.into())? / u32::from(sectors_a_cluster);
        let in_fat = u32::from(sectors_a_fat) * SECTOR as u32 * 2 / 3 - u32::from(FIRST_CLUSTER);
        (1..=MOST_CLUSTERS.into()).contains(&on_disk).then_some(Self {
            media: boot[0x15],
            sectors_a_cluster,
            fats,
            reserved_sectors,
            sectors_a_fat,
            root_entries,
            root_sector,
            data_sector,
            clusters: on_disk.min(in_fat) as u16,
            sectors,
            sectors_a_track: boot[0x18],
            sides: boot[0x1A],
        })
    }

    pub(super) fn by_fat(fat: &Sector) -> Option<Self> {
        FORMATS.into_iter().find(|format| format.media == fat[0])
    }

    /// The largest format that fits, since images may have a few tracks to spare.
    pub(super) fn by_size(sectors: u32) -> Option<Self> {
        FORMATS.into_iter().filter(|format| format.sectors <= sectors).min_by_key(|it| sectors - it.sectors)
    }

    /// The drive parameter block, without its drive byte.
    pub fn drive_block(self) -> [u8; 18] {
        let mut block = [0; 18];
        let cluster_mask = self.sectors_a_cluster - 1;
        block[0] = self.media;
        block[1..3].copy_from_slice(&(SECTOR as u16).to_le_bytes());
        block[3] = ENTRIES_A_SECTOR as u8 - 1;
        block[4] = ENTRIES_A_SECTOR.ilog2() as u8;
        block[5] = cluster_mask;
        block[6] = cluster_mask.count_ones() as u8 + 1;
        block[7..9].copy_from_slice(&self.reserved_sectors.to_le_bytes());
        block[9] = self.fats;
        block[10] = self.root_entries.min(254) as u8;
        block[11..13].copy_from_slice(&self.data_sector.to_le_bytes());
        block[13..15].copy_from_slice(&(self.clusters + 1).to_le_bytes());
        block[15] = self.sectors_a_fat as u8;
        block[16..18].copy_from_slice(&self.root_sector.to_le_bytes());
        block
    }

    /// A sector of an empty volume, before its first cluster.
    pub(super) fn blank_sector(self, number: u16) -> Sector {
        let mut sector = [0; SECTOR];
        if number == 0 {
            return self.boot_sector();
        }
        if (self.reserved_sectors..self.root_sector).step_by(self.sectors_a_fat.into()).any(|it| it == number)
        {
            sector[..3].copy_from_slice(&[self.media, 0xFF, 0xFF]);
        }
        sector
    }

    /// Its code returns at once, which leaves the start to the disk ROM.
    fn boot_sector(self) -> Sector {
        const RET: u8 = 0xC9;
        let mut boot = [0; SECTOR];
        let mut put = |at: usize, bytes: &[u8]| boot[at..at + bytes.len()].copy_from_slice(bytes);
        put(0x00, b"\xEB\xFE\x90FRANKY  ");
        put(0x0B, &(SECTOR as u16).to_le_bytes());
        put(0x0D, &[self.sectors_a_cluster]);
        put(0x0E, &self.reserved_sectors.to_le_bytes());
        put(0x10, &[self.fats]);
        put(0x11, &self.root_entries.to_le_bytes());
        match u16::try_from(self.sectors) {
            Ok(few) => put(0x13, &few.to_le_bytes()),
            Err(_) => put(0x20, &self.sectors.to_le_bytes()),
        }
        put(0x15, &[self.media]);
        put(0x16, &self.sectors_a_fat.to_le_bytes());
        put(0x18, &[self.sectors_a_track, 0, self.sides]);
        put(0x1E, &[RET]);
        // An MSX ignores these, but a PC's tools take their absence for damage.
        put(0x26, b"\x29\0\0\0\0NO NAME    FAT12   ");
        boot
    }

    pub(super) fn cluster_bytes(self) -> u32 {
        u32::from(self.sectors_a_cluster) * SECTOR as u32
    }

    pub(super) fn has_cluster(self, cluster: u16) -> bool {
        (FIRST_CLUSTER..FIRST_CLUSTER + self.clusters).contains(&cluster)
    }

    pub(super) fn sectors_of(self, cluster: u16) -> std::ops::Range<u32> {
        let count = u32::from(self.sectors_a_cluster);
        let first = u32::from(self.data_sector) + u32::from(cluster - FIRST_CLUSTER) * count;
        first..first + count
    }
}

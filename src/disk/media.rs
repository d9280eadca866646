//! The disks as the user gave them. They never change.

use std::ops::Range;

use super::geometry::FORMATS;
use super::{DiskError, Geometry, SECTOR, Sector, ZEROS};

pub(super) const MOST_DISKS: usize = 16;
pub const MOST_IMAGE_BYTES: usize = 2 << 20;

pub struct Media {
    pub(super) disks: Vec<Disk>,
    pub(super) is_folder: bool,
}

impl Media {
    pub fn from_image(bytes: Vec<u8>, label: String) -> Result<Self, DiskError> {
        Ok(Self { disks: vec![Disk::from_image(bytes, label)?], is_folder: false })
    }

    pub fn checksum(&self) -> u32 {
        self.disks.iter().fold(0, |sum, disk| sum.rotate_left(1) ^ disk.checksum)
    }

    pub fn is_folder(&self) -> bool {
        self.is_folder
    }
}

/// Sectors in a row. Those between runs are zeros, so a folder's large clusters take no memory.
pub(super) struct Run {
    pub first: u32,
    /// Whole sectors.
    bytes: Vec<u8>,
    /// Else it is the volume's own: the boot sector, FATs or a directory.
    pub is_file: bool,
}

impl Run {
    pub fn new(first: u32, mut bytes: Vec<u8>, is_file: bool) -> Self {
        let length = bytes.len().next_multiple_of(SECTOR);
        bytes.reserve_exact(length - bytes.len());
        bytes.resize(length, 0);
        Self { first, bytes, is_file }
    }

    pub fn numbers(&self) -> Range<u32> {
        self.first..self.first + (self.bytes.len() / SECTOR) as u32
    }
}

pub(super) struct Disk {
    pub label: String,
    pub sectors: u32,
    pub checksum: u32,
    /// In order.
    pub runs: Vec<Run>,
}

impl Disk {
    pub fn new(label: String, sectors: u32, runs: Vec<Run>) -> Self {
        let mut hasher = crc32fast::Hasher::new();
        runs.iter().for_each(|run| hasher.update(&run.bytes));
        Self { label, sectors, checksum: hasher.finalize(), runs }
    }

    pub fn from_image(mut bytes: Vec<u8>, label: String) -> Result<Self, DiskError> {
        check_size(&bytes)?;
        let sectors = bytes.len() / SECTOR;
        bytes.truncate(sectors * SECTOR);
        Ok(Self::new(label, sectors as u32, vec![Run::new(0, bytes, false)]))
    }

    pub fn run_at(&self, number: u32) -> Option<&Run> {
        let before = self.runs.partition_point(|run| run.first <= number);
        self.runs[..before].last().filter(|run| run.numbers().contains(&number))
    }

    pub fn sector(&self, number: u32) -> &Sector {
        self.run_at(number).map_or(ZEROS, |run| &run.bytes.as_chunks().0[(number - run.first) as usize])
    }
}

fn check_size(image: &[u8]) -> Result<(), DiskError> {
    let size = image.len();
    match size {
        0 => return Err(DiskError::Empty),
        1..=MOST_IMAGE_BYTES => {}
        _ => return Err(DiskError::Oversized),
    }
    let (sectors, _) = image.as_chunks();
    let count = sectors.len() as u32;
    let sizes = FORMATS.map(|format| format.sectors);
    // Even if its boot sector claims more: those were often copied from another disk.
    if sizes.contains(&count) {
        return Ok(());
    }
    let declared = sectors.first().and_then(Geometry::by_boot_sector);
    let whole = match declared.or_else(|| sectors.get(1).and_then(Geometry::by_fat)) {
        Some(geometry) => geometry.sectors,
        None if has_spare_tracks(size) => count,
        None => sizes.into_iter().filter(|&it| it > count).min().unwrap_or(count),
    };
    if count < whole { Err(DiskError::Cut { size, whole: whole as usize * SECTOR }) } else { Ok(()) }
}

/// Drives reach a few tracks past the last, and some disks use them.
fn has_spare_tracks(size: usize) -> bool {
    FORMATS.iter().any(|format| {
        let track = usize::from(format.sides) * usize::from(format.sectors_a_track) * SECTOR;
        (1..=6).any(|spare| size == format.sectors as usize * SECTOR + spare * track)
    })
}

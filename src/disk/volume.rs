//! A FAT12 volume. It keeps nothing of its own: each call reads the drive, and writes through at once.
//! Its calls are in `fat.rs`, `directory.rs` and `file.rs`.

use super::{Drive, Fault, Geometry, Sector};

pub struct Volume<'a> {
    pub(super) drive: &'a mut Drive,
    pub(super) geometry: Geometry,
}

impl Volume<'_> {
    pub fn geometry(&self) -> Geometry {
        self.geometry
    }

    pub(super) fn edit(&mut self, number: u32, change: impl FnOnce(&mut Sector)) -> Result<(), Fault> {
        let mut sector = *self.drive.read_sector(number)?;
        change(&mut sector);
        self.drive.put(number, &sector)
    }
}

//! A drive: the user's disks, seen through what programs have written to them.

use bytemuck::{Pod, Zeroable};

use super::copies::Copies;
use super::media::Disk;
use super::pool::Pool;
use super::{Fault, Geometry, Media, Sector, Volume};
use crate::state::Visitor;

const NO_DISK: u8 = 0xFF;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct State {
    inserted: u8,
    has_changed: u8,
}

pub(super) enum Store {
    Copies(Box<Copies>),
    Pool(Box<Pool>),
}

pub struct Drive {
    media: Media,
    state: State,
    pub(super) store: Store,
    last_warning: Option<String>,
}

impl Drive {
    /// With the first disk inserted.
    pub fn new(media: Media) -> Self {
        let store = if media.is_folder {
            Store::Pool(Box::new(Pool::new(&media.disks[0])))
        } else {
            Store::Copies(Box::new(Copies::new(&media.disks)))
        };
        Self { media, state: State::zeroed(), store, last_warning: None }
    }

    pub fn media(&self) -> &Media {
        &self.media
    }

    pub fn labels(&self) -> impl Iterator<Item = &str> {
        self.media.disks.iter().map(|disk| disk.label.as_str())
    }

    pub fn inserted(&self) -> Option<usize> {
        Some(usize::from(self.state.inserted)).filter(|&position| position < self.media.disks.len())
    }

    /// A disk that does not exist leaves the drive empty.
    pub fn insert(&mut self, disk: Option<usize>) {
        let disk = disk.filter(|&position| position < self.media.disks.len());
        if disk != self.inserted() {
            self.state = State { inserted: disk.map_or(NO_DISK, |position| position as u8), has_changed: 1 };
        }
    }

    /// Whether the disk was changed since the last call.
    pub fn take_change(&mut self) -> bool {
        std::mem::take(&mut self.state.has_changed) != 0
    }

    pub(super) fn with_first_disk<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let inserted = std::mem::take(&mut self.state.inserted);
        let result = work(self);
        self.state.inserted = inserted;
        result
    }

    fn disk(&self) -> Result<(usize, &Disk), Fault> {
        self.inserted().map(|position| (position, &self.media.disks[position])).ok_or(Fault::NOT_READY)
    }

    pub(super) fn sectors(&self) -> Result<u32, Fault> {
        let (position, disk) = self.disk()?;
        Ok(match &self.store {
            Store::Copies(copies) => copies.of_disk(position).map_or(disk.sectors, |copy| copy.len() as u32),
            Store::Pool(_) => disk.sectors,
        })
    }

    pub fn geometry(&self) -> Result<Geometry, Fault> {
        let sectors = self.sectors()?;
        let by_boot_sector = Geometry::by_boot_sector(self.read_sector(0)?);
        let by_fat = || self.read_sector(1).ok().and_then(Geometry::by_fat);
        let fits = |geometry: &Geometry| geometry.sectors <= sectors;
        (by_boot_sector.filter(fits))
            .or_else(|| by_fat().filter(fits))
            .or(by_boot_sector)
            .or_else(|| Geometry::by_size(sectors))
            .ok_or(Fault::NOT_A_DOS_DISK)
    }

    pub fn read_sector(&self, number: u32) -> Result<&Sector, Fault> {
        let (position, disk) = self.disk()?;
        let original = || (number < disk.sectors).then(|| disk.sector(number));
        let sector = match &self.store {
            Store::Copies(copies) => {
                copies.of_disk(position).map_or_else(original, |it| it.get(number as usize))
            }
            Store::Pool(pool) => pool.sector(number).or_else(original),
        };
        sector.ok_or(Fault::NO_SECTOR)
    }

    pub fn write_sector(&mut self, number: u32, bytes: &Sector) -> Result<(), Fault> {
        if self.media.is_folder && !self.holds(number) {
            self.hold_file_around(number)?;
        }
        self.put(number, bytes)
    }

    /// Part of a file is of no use once the folder has changed.
    fn hold_file_around(&mut self, number: u32) -> Result<(), Fault> {
        let Some(run) = self.disk()?.1.run_at(number).filter(|run| run.is_file) else { return Ok(()) };
        let mut numbers = run.numbers();
        if self.volume().is_ok_and(|volume| volume.is_in_free_cluster(number)) {
            return Ok(());
        }
        self.check_room(numbers.clone().filter(|&number| !self.holds(number)).count() as u32)?;
        numbers.try_for_each(|number| self.hold(number))
    }

    pub(super) fn put(&mut self, number: u32, bytes: &Sector) -> Result<(), Fault> {
        if number >= self.sectors()? {
            return Err(Fault::NO_SECTOR);
        }
        let position = self.disk()?.0;
        let disk = &self.media.disks[position];
        match &mut self.store {
            Store::Copies(copies) => copies.write(position, disk, number, bytes),
            Store::Pool(pool) => pool.write(disk, number, bytes)?,
        }
        Ok(())
    }

    /// Whether writing a sector takes no more room in the store.
    pub(super) fn holds(&self, number: u32) -> bool {
        match &self.store {
            Store::Copies(_) => true,
            Store::Pool(pool) => {
                pool.sector(number).is_some()
                    || self.media.disks[0].run_at(number).is_some_and(|run| !run.is_file)
            }
        }
    }

    pub(super) fn hold(&mut self, number: u32) -> Result<(), Fault> {
        if self.holds(number) {
            return Ok(());
        }
        let sector = *self.read_sector(number)?;
        self.put(number, &sector)
    }

    /// Gives back the room of a sector whose bytes no longer matter.
    pub(super) fn release(&mut self, number: u32) {
        let is_structure = self.media.disks[0].run_at(number).is_some_and(|run| !run.is_file);
        if let Store::Pool(pool) = &mut self.store
            && !is_structure
        {
            pool.release(number);
        }
    }

    /// For sectors that the store does not hold yet.
    pub(super) fn room(&self) -> u32 {
        match &self.store {
            Store::Copies(_) => u32::MAX,
            Store::Pool(pool) => pool.room(),
        }
    }

    pub(super) fn check_room(&self, sectors: u32) -> Result<(), Fault> {
        if sectors <= self.room() { Ok(()) } else { Err(Fault::DISK_FULL) }
    }

    /// In the usual format for the image's size.
    pub fn format(&mut self) -> Result<(), Fault> {
        let geometry = Geometry::by_size(self.sectors()?).filter(|_| !self.media.is_folder);
        let geometry = geometry.ok_or(Fault::CANNOT_FORMAT)?;
        (0..geometry.sectors).try_for_each(|number| self.put(number, &geometry.blank_sector(number as u16)))
    }

    pub fn volume(&mut self) -> Result<Volume<'_>, Fault> {
        Ok(Volume { geometry: self.geometry()?, drive: self })
    }

    /// All that programs have written. It has a fixed size, and never moves.
    pub fn store(&mut self) -> &mut [u8] {
        match &mut self.store {
            Store::Copies(copies) => copies.store.as_flattened_mut(),
            Store::Pool(pool) => pool.store.as_flattened_mut(),
        }
    }

    /// Must follow any filling of the store from outside. Gives a warning for the user, but not the
    /// same one twice running, as rewinding would bring it at every step.
    pub fn take_store(&mut self) -> Option<String> {
        let warning = match &mut self.store {
            Store::Copies(copies) => copies.take(&self.media.disks),
            Store::Pool(_) => self.take_pool(),
        }?;
        (self.last_warning.replace(warning.clone()).as_ref() != Some(&warning)).then_some(warning)
    }

    pub fn visit_state(&mut self, visit: &mut Visitor) {
        visit(*b"DRIV", bytemuck::bytes_of_mut(&mut self.state));
        visit(*b"DISK", self.store());
    }
}

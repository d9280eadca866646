//! What programs wrote, read from a store alone, and carried over to a folder that has changed.

use super::copies::SavedCopy;
use super::drive::Store;
use super::items::{Listing, Selection};
use super::make::image_of;
use super::media::{Disk, Run};
use super::names::{host_path, some_of};
use super::pool::{Finding, Pool};
use super::store::{BLANK, DAMAGED, is_blank, unless_blank};
use super::{DiskError, Drive, Fault, Geometry, Media};

/// One disk, or the folder, of a store.
pub struct Saved {
    /// In its playlist, from 0.
    pub position: usize,
    /// What programs wrote.
    pub listing: Listing,
    pub is_damaged: bool,
    /// A folder has none.
    copy: Option<Vec<u8>>,
}

impl Saved {
    /// Never empty.
    pub fn all_in(store: &[u8]) -> Result<Vec<Self>, DiskError> {
        if is_blank(store) {
            return Err(DiskError::NothingSaved);
        }
        let Some(copies) = SavedCopy::all_in(store) else { return Ok(vec![Self::of_pool(store)?]) };
        let is_cut = copies.iter().any(Result::is_err);
        let saved: Vec<Self> = copies.into_iter().flatten().map(|copy| Self::of_copy(copy, is_cut)).collect();
        if saved.is_empty() { Err(DiskError::CutSave) } else { Ok(saved) }
    }

    fn of_copy(copy: SavedCopy, is_cut: bool) -> Self {
        let image = copy.sectors.as_flattened();
        let disk =
            Disk::new(String::new(), copy.sectors.len() as u32, vec![Run::new(0, image.into(), false)]);
        let mut drive = Drive::new(Media { disks: vec![disk], is_folder: false });
        let listing = drive.volume().map(|volume| volume.select(Selection::Marked(copy))).unwrap_or_default();
        Self {
            position: copy.position,
            listing,
            is_damaged: is_cut || copy.is_damaged(),
            copy: Some(image.into()),
        }
    }

    fn of_pool(store: &[u8]) -> Result<Self, DiskError> {
        let nothing = Disk::new(String::new(), u32::MAX, Vec::new());
        let mut drive = Drive::new(Media { disks: vec![nothing], is_folder: true });
        drive.store().iter_mut().zip(store).for_each(|(target, &byte)| *target = byte);
        let Some(Finding::Pool { is_damaged, .. }) = drive.pool().map(Pool::adopt) else {
            return Err(DiskError::ForeignSave);
        };
        // No guess by size or media byte would be right for a folder.
        Geometry::by_boot_sector(drive.read_sector(0)?).ok_or(Fault::NOT_A_DOS_DISK)?;
        Ok(Self { position: 0, listing: drive.volume()?.select(Selection::Pooled), is_damaged, copy: None })
    }

    /// The whole disk, or a new one with the files that were written to a folder.
    pub fn image(&self) -> Result<Vec<u8>, DiskError> {
        let items = &self.listing.items;
        self.copy.clone().map_or_else(|| image_of(items, 720).or_else(|_| image_of(items, 1440)), Ok)
    }
}

impl Drive {
    fn pool(&mut self) -> Option<&mut Pool> {
        match &mut self.store {
            Store::Pool(pool) => Some(pool),
            Store::Copies(_) => None,
        }
    }

    pub(super) fn take_pool(&mut self) -> Option<String> {
        match self.pool().filter(|pool| !pool.is_known())?.adopt() {
            Finding::NoPool => unless_blank(self.store()),
            Finding::Pool { folder_checksum, is_damaged } if folder_checksum == self.media().checksum() => {
                is_damaged.then(|| DAMAGED.into())
            }
            Finding::Pool { is_damaged: true, .. } => Some(format!("{DAMAGED}; {}", self.carry_over()?)),
            Finding::Pool { .. } => self.carry_over(),
        }
    }

    /// All or nothing: the store stays as it is unless every file in it finds its place.
    fn carry_over(&mut self) -> Option<String> {
        let old = self.store().to_vec();
        self.store().fill(BLANK);
        self.pool()?.set_aside();
        // A state may have the drive empty.
        let outcome = self.with_first_disk(|drive| drive.put_files_of(&old));
        let obstacle = match outcome {
            Ok(files) => return Some(carried_message(&files)),
            Err(obstacle) => obstacle,
        };
        self.store().copy_from_slice(&old);
        let pool = self.pool()?;
        pool.set_aside();
        pool.is_protected = true;
        Some(format!(
            "the folder has changed, and what programs saved cannot be carried over ({obstacle}), so the drive \
             is write-protected: `franky disk saved` gets the files out of the .srm file, and deleting that \
             file starts afresh"
        ))
    }

    /// Gives the files' paths, or what stood in the way.
    fn put_files_of(&mut self, store: &[u8]) -> Result<Vec<String>, String> {
        let Listing { items, faults } = Saved::of_pool(store).map_err(|_| "the save is damaged")?.listing;
        let about = |path, fault: Fault| format!("{}: {}", host_path(path), fault.text().unwrap_or_default());
        if let Some((path, fault)) = faults.first() {
            return Err(about(path, *fault));
        }
        for item in &items {
            self.volume()
                .and_then(|mut volume| volume.put_item(item))
                .map_err(|fault| about(&item.path, fault))?;
        }
        Ok(items.iter().map(|item| host_path(&item.path)).collect())
    }
}

fn carried_message(files: &[String]) -> String {
    const RESTORED: &str = "any of its own files that programs deleted or renamed are back as they were";
    if files.is_empty() {
        return format!("the folder has changed: {RESTORED}");
    }
    format!(
        "the folder has changed: what programs saved is carried over, and hides any file of the same name \
         ({}); {RESTORED}",
        some_of(files)
    )
}

//! New images with files on them.

use std::path::Path;

use super::geometry::FORMATS;
use super::items::Item;
use super::names::host_path;
use super::scan::scan;
use super::{DiskError, Drive, Fault, Media, SECTOR};

/// The image, and what was left out of it.
pub fn image_of_folder(folder: &Path, kilobytes: u32) -> Result<(Vec<u8>, Option<String>), DiskError> {
    folder.read_dir().map_err(|error| DiskError::NoFolder(error.to_string()))?;
    let scan = scan(folder, None);
    Ok((image_of(&scan.items, kilobytes)?, scan.left_out))
}

pub fn image_of(items: &[Item], kilobytes: u32) -> Result<Vec<u8>, DiskError> {
    let format = FORMATS.into_iter().find(|format| format.sectors / 2 == kilobytes);
    let sectors = format.ok_or(DiskError::NoSuchSize(kilobytes))?.sectors;
    let mut drive = Drive::new(Media::from_image(vec![0; sectors as usize * SECTOR], String::new())?);
    drive.format()?;
    let mut volume = drive.volume()?;
    for item in items {
        volume.put_item(item).map_err(|fault| match fault {
            Fault::DISK_FULL => DiskError::TooMuch { kilobytes, first_left: host_path(&item.path) },
            Fault::ROOT_FULL => DiskError::TooMany(volume.geometry.root_entries),
            other => other.into(),
        })?;
    }
    Ok(drive.image()?)
}

impl Drive {
    /// The inserted disk as it is now.
    pub(super) fn image(&self) -> Result<Vec<u8>, Fault> {
        let sectors = (0..self.sectors()?).map(|number| self.read_sector(number).copied());
        Ok(sectors.collect::<Result<Vec<_>, _>>()?.into_flattened())
    }
}

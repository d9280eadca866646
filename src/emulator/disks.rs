//! What can be done with disks, and with what programs saved to them, without running anything.

use std::path::Path;

use crate::Error;
use crate::disk::{self, DiskError, Drive, Listing, Media, Saved, Stamp, host_path};

/// A file or a directory of a disk.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DiskFile {
    /// Relative, with slashes, and harmless on any host: other bytes of a name are written as `%2F`.
    pub path: String,
    /// As `1985-12-31 23:59`, by the clock of the machine that wrote it.
    pub modified: String,
    /// `None` for a directory.
    pub bytes: Option<Vec<u8>>,
}

/// The files of a disk.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DiskFiles {
    /// Each directory before its contents.
    pub files: Vec<DiskFile>,
    /// What could not be read, and why.
    pub problems: Vec<String>,
}

impl DiskFiles {
    /// Reads a .dsk file.
    ///
    /// # Errors
    /// If the image is empty, cut short or oversized.
    pub fn of_image(image: Vec<u8>) -> Result<Self, Error> {
        let mut drive = Drive::new(Media::from_image(image, String::new())?);
        Ok(Self::of(&drive.volume().map_err(DiskError::from)?.listing()))
    }

    fn of(listing: &Listing) -> Self {
        let files = listing.items.iter().map(|item| DiskFile {
            path: host_path(&item.path),
            modified: in_words(item.stamp),
            bytes: (!item.is_directory()).then(|| item.bytes.clone()),
        });
        let mut files: Vec<DiskFile> = files.collect();
        files.sort_by(|one, other| one.path.split('/').cmp(other.path.split('/')));
        let problems = listing.faults.iter().map(|(path, fault)| {
            format!("/{} cannot be read ({})", host_path(path), fault.text().unwrap_or_default())
        });
        Self { files, problems: problems.collect() }
    }
}

fn in_words(Stamp { time, date }: Stamp) -> String {
    let (year, month, day) = (1980 + (date >> 9), (date >> 5) & 15, date & 31);
    format!("{year}-{month:02}-{day:02} {:02}:{:02}", time >> 11, (time >> 5) & 63)
}

/// A disk, or a folder, that programs have written to.
pub struct SavedDisk(Saved);

impl SavedDisk {
    /// Reads a frontend's .srm file. It needs nothing else, and gives at least one.
    ///
    /// # Errors
    /// If it is not the save of a disk or a folder, or nothing was written.
    pub fn all_in(save: &[u8]) -> Result<Vec<Self>, Error> {
        Ok(Saved::all_in(save)?.into_iter().map(Self).collect())
    }

    /// Its place in the playlist, from 1.
    pub fn number(&self) -> usize {
        self.0.position + 1
    }

    /// Whether the save is cut short or fails its checksum.
    pub fn is_damaged(&self) -> bool {
        self.0.is_damaged
    }

    /// Only those that programs wrote.
    pub fn files(&self) -> DiskFiles {
        DiskFiles::of(&self.0.listing)
    }

    /// The whole disk as a .dsk file. For a folder, a new disk with the files that programs wrote.
    ///
    /// # Errors
    /// If those fit on no floppy disk.
    pub fn image(&self) -> Result<Vec<u8>, Error> {
        Ok(self.0.image()?)
    }
}

/// Makes a .dsk file of a folder, and says what was left out. The same files always give the same image.
///
/// # Errors
/// If the folder cannot be read, no disk has that size, or the files do not fit.
pub fn make_disk(folder: &Path, kilobytes: u32) -> Result<(Vec<u8>, Option<String>), Error> {
    Ok(disk::image_of_folder(folder, kilobytes)?)
}

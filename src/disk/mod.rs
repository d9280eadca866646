//! Disks: images and folders, their FAT12 volumes, and the store of what programs write to them.

mod copies;
mod directory;
mod drive;
mod entry;
mod error;
mod fat;
mod fault;
mod file;
mod folder;
mod geometry;
mod items;
mod make;
mod media;
mod names;
mod playlist;
mod pool;
mod saved;
mod scan;
mod store;
#[cfg(test)]
mod tests;
mod volume;

pub use drive::Drive;
pub use entry::{Dir, Entry, Name, Place, Stamp, attribute};
pub use error::DiskError;
pub use fault::Fault;
pub use geometry::Geometry;
pub use items::Listing;
pub use make::image_of_folder;
pub use media::Media;
pub use names::{host_path, short_name};
pub use saved::Saved;
pub use volume::Volume;

pub const SECTOR: usize = 512;

type Sector = [u8; SECTOR];

const ZEROS: &Sector = &[0; SECTOR];

fn sectors_for(bytes: u32) -> u32 {
    bytes.div_ceil(SECTOR as u32)
}

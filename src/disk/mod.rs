//! Disks: images and folders, their FAT12 volumes, and the store of what programs write to them.

mod copies;
mod directory;
mod drive;
mod entry;
mod error;
mod fat;
mod fault;
mod file;
mod geometry;
mod media;
mod pool;
mod store;
mod volume;

pub use drive::Drive;
pub use entry::{Dir, Entry, Name, Place, Stamp, attribute};
pub use error::DiskError;
pub use fault::Fault;
pub use geometry::Geometry;
pub use media::Media;
pub use volume::Volume;

pub const SECTOR: usize = 512;

type Sector = [u8; SECTOR];

const ZEROS: &Sector = &[0; SECTOR];

fn sectors_for(bytes: u32) -> u32 {
    bytes.div_ceil(SECTOR as u32)
}

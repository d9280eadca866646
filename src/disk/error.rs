//! Why content is no disk.

use super::media::{MOST_DISKS, MOST_IMAGE_BYTES};

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum DiskError {
    #[error("this disk image is empty: use another copy")]
    Empty,
    #[error("this disk image is cut short, at {size} of {whole} bytes: use another copy")]
    Cut { size: usize, whole: usize },
    #[error(
        "this disk image is oversized, as no floppy disk has more than {} KB: \
         copy a hard disk's files to a folder, and open the program there",
        MOST_IMAGE_BYTES / 1024
    )]
    Oversized,
    #[error("this playlist names no disk: put the name of a .dsk file on each line")]
    EmptyPlaylist,
    #[error("this playlist names more than {MOST_DISKS} disks: split it")]
    LongPlaylist,
    #[error("line {number} of the playlist, \"{line}\": {cause}")]
    BadLine { number: usize, line: String, cause: String },
    #[error("this program is larger than a whole drive: check that it is the right file")]
    HugeProgram,
}

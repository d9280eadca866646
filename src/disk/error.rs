//! Why content is no disk, or a disk cannot be made or read.

use super::Fault;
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
    #[error("this is no folder that can be read ({0}): check the name and its permissions")]
    NoFolder(String),
    #[error("no disk has {0} KB: choose 160, 180, 320, 360, 640, 720 or 1440")]
    NoSuchSize(u32),
    #[error(
        "the files do not fit in {kilobytes} KB, from {first_left} on: take some out, or choose a larger size"
    )]
    TooMuch { kilobytes: u32, first_left: String },
    #[error("this disk's root directory holds only {0} files: move some into sub-folders")]
    TooMany(u16),
    #[error("no program has written to this disk or folder yet: check that it is the right .srm file")]
    NothingSaved,
    #[error("this is not the save of a disk or a folder: give the .srm file that has the content's name")]
    ForeignSave,
    #[error("this save is cut short: use another copy")]
    CutSave,
    #[error("its files cannot be read ({}): use another copy", .0.text().unwrap_or_default())]
    Unreadable(Fault),
}

impl From<Fault> for DiskError {
    fn from(fault: Fault) -> Self {
        Self::Unreadable(fault)
    }
}

//! A directory's entries, as they lie on the disk.

use bytemuck::{Pod, Zeroable};

/// Eight characters and three, each padded with spaces.
pub type Name = [u8; 11];

pub(super) const DOT: Name = *b".          ";
pub(super) const DOT_DOT: Name = *b"..         ";

pub mod attribute {
    pub const READ_ONLY: u8 = 0x01;
    pub const HIDDEN: u8 = 0x02;
    pub const SYSTEM: u8 = 0x04;
    pub const VOLUME: u8 = 0x08;
    pub const DIRECTORY: u8 = 0x10;
    pub const ARCHIVE: u8 = 0x20;
    pub const DEVICE: u8 = 0x80;
}

/// A directory, by its first cluster.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub struct Dir(pub u16);

impl Dir {
    pub const ROOT: Self = Self(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Place {
    pub dir: Dir,
    pub index: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Stamp {
    pub time: u16,
    pub date: u16,
}

impl Stamp {
    /// Of all that comes from a folder, as its own times differ between copies: noon, 1 January 2000.
    pub(super) const FIXED: Self = Self { time: 12 << 11, date: (20 << 9) | (1 << 5) | 1 };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Entry {
    pub name: Name,
    pub attributes: u8,
    pub reserved: [u8; 10],
    pub stamp: Stamp,
    pub cluster: u16,
    pub size: u32,
}

pub(super) const ENTRY_SIZE: usize = size_of::<Entry>();
pub(super) const ENTRIES_A_SECTOR: usize = super::SECTOR / ENTRY_SIZE;

/// First bytes of a name.
pub(super) const END: u8 = 0x00;
pub(super) const DELETED: u8 = 0xE5;
const STANDS_FOR_E5: u8 = 0x05;

impl Entry {
    pub(super) fn new(name: Name, attributes: u8, stamp: Stamp, cluster: u16) -> Self {
        Self { name, attributes, reserved: [0; 10], stamp, cluster, size: 0 }
    }

    pub fn is_directory(&self) -> bool {
        self.attributes & attribute::DIRECTORY != 0
    }

    pub fn is_label(&self) -> bool {
        self.attributes & attribute::VOLUME != 0
    }

    pub fn is_dots(&self) -> bool {
        self.name == DOT || self.name == DOT_DOT
    }

    /// A piece of the long name that other systems put before an entry.
    pub(super) fn is_long_name(&self) -> bool {
        use attribute::{HIDDEN, READ_ONLY, SYSTEM, VOLUME};
        self.attributes == READ_ONLY | HIDDEN | SYSTEM | VOLUME
    }

    /// What a stored entry means, if it is in use.
    pub(super) fn live(mut self) -> Option<Self> {
        match self.name[0] {
            END | DELETED => return None,
            STANDS_FOR_E5 => self.name[0] = DELETED,
            _ => {}
        }
        (!self.is_long_name()).then_some(self)
    }

    pub(super) fn stored(mut self) -> Self {
        if self.name[0] == DELETED {
            self.name[0] = STANDS_FOR_E5;
        }
        self
    }
}

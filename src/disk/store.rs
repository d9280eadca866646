//! What the two kinds of store share. `docs/states.md` has their layouts.

use super::Sector;

pub const BLANK: u8 = 0xFF;

const FOREIGN: &str = "the save file is not that of this disk or folder, or is damaged past reading: \
     move it away now if you need it, as the first write to the disk replaces it";

pub const DAMAGED: &str = "the save file is damaged, so files on the disk may be too: \
     restore a backup, or delete it to start afresh";

/// A store's checksum is the sum of these, so that a write can keep it true at little cost.
pub fn share_of_sum(number: u32, sector: &Sector) -> u32 {
    let mut hasher = crc32fast::Hasher::new_with_initial(number);
    hasher.update(sector);
    hasher.finalize()
}

/// Some frontends clear a save with zeros.
pub fn is_blank(store: &[u8]) -> bool {
    [BLANK, 0].into_iter().any(|value| store.iter().all(|&byte| byte == value))
}

/// The warning for a store without our header.
pub fn unless_blank(store: &[u8]) -> Option<String> {
    (!is_blank(store)).then(|| FOREIGN.into())
}

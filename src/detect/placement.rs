//! Where in its slot an MSX ROM without a mapper lies.

use super::Evidence;
use super::file::used_length;
use crate::cartridge::Placement;
use crate::cpu::KIB;

pub fn find(evidence: &Evidence) -> Placement {
    let size = evidence.rom.len();
    let used = used_length(evidence.rom);
    let entry_page = evidence.msx_header.map_or(1, |header| header.page());
    let page = match (evidence.signature.and_then(|signature| signature.first_page), evidence.msx_header) {
        (Some(page), _) => page,
        // BASIC would find its program in each page that shows it.
        (_, Some(header)) if header.needs_basic() && header.offset == 0 && used <= 16 * KIB => {
            return Placement::Once { page: entry_page };
        }
        (_, Some(header)) if header.offset != 0 => usize::from(entry_page == 2 && used <= 32 * KIB),
        _ if size <= 16 * KIB || entry_page == 0 || used > 48 * KIB => 0,
        _ if entry_page == 2 && used <= 16 * KIB => 2,
        _ => 1,
    };
    if size <= 32 * KIB {
        Placement::Repeated { page, size: size.next_power_of_two().max(8 * KIB) }
    } else {
        Placement::Once { page }
    }
}

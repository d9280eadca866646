use super::BIOS_SIZE;
use super::console::{MENDS, ORIGIN, mend_console};

const SETS_CRTCNT: &[u8] = &[0x3E, 0x18, 0x32, 0xB1, 0xF3];
const SETS_TRGFLG: &[u8] = &[0x2F, 0xE6, 0x01, 0x32, 0xE8, 0xF3];

fn is_mended(pieces: &[&[u8]], in_the_space: u8) -> bool {
    let mut bios = [&[0; 0x200], &pieces.concat()[..]].concat();
    bios.resize(BIOS_SIZE, 0);
    bios[ORIGIN + MENDS.len() - 1] = in_the_space;
    let before = bios.clone();
    mend_console(&mut bios);
    bios[..ORIGIN] != before[..ORIGIN]
}

#[test]
fn a_mend_needs_each_of_its_places_once_and_free_space() {
    assert!(is_mended(&[SETS_CRTCNT, SETS_TRGFLG], 0));
    assert!(!is_mended(&[SETS_CRTCNT], 0));
    assert!(!is_mended(&[SETS_CRTCNT, SETS_TRGFLG, SETS_TRGFLG], 0));
    assert!(!is_mended(&[SETS_CRTCNT, SETS_TRGFLG], 0xC9));
}

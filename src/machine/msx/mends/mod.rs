//! What is changed in a BIOS as it is installed.
//!
//! A state may have stopped anywhere in C-BIOS, so no instruction moves: one is only ever replaced
//! by others of the same length.

mod console;
#[cfg(test)]
mod tests;

use console::{Entry, ORIGIN, mend_console};

use super::firmware::{BIOS_SIZE, LOCALE, LOCALE_50_HZ, NO_BASIC_PORT, NO_MSX2_PORT};
use crate::cartridge::Generation;
use crate::machine::Setup;
use crate::time::Region;

/// Fixed places in every BIOS.
const CHGMOD: usize = 0x005F;
const CALBAS: usize = 0x0159;

pub fn mend_c_bios(bios: &mut [u8], setup: &Setup) {
    set_tv_standard(bios, setup.region);
    // First, or it would take the start of the console's code for the end of a run.
    report_calls_of_basic(bios);
    if setup.generation == Generation::Msx1 {
        report_calls_for_an_msx2(bios);
    }
    mend_console(bios);
    if setup.second_mapper.is_some() {
        search_on_after_a_cartridge(bios);
    }
    if setup.generation == Generation::TurboR {
        add_turbo_r(bios);
    }
}

/// The code starts with jumps: one past it, four for the new entries, two that take over the BIOS's
/// start, and two that lead back to that.
fn add_turbo_r(bios: &mut [u8]) {
    static CODE: &[u8] = include_bytes!("../../../../assets/bios/turbo_r.bin");
    const START: usize = 0x3E80;
    const VERSION: usize = 0x002D;
    const NEW_ENTRIES: std::ops::Range<usize> = 0x0180..0x018C;
    const RESET_JUMP: usize = 0x0001;
    let jump = |number: usize| START + 3 * number;
    bios[START..][..CODE.len()].copy_from_slice(CODE);
    bios[VERSION] = 3;
    bios.copy_within(jump(1)..jump(5), NEW_ENTRIES.start);
    for (index, taken) in [RESET_JUMP, ORIGIN + 3 * Entry::Start as usize].into_iter().enumerate() {
        bios.copy_within(taken..taken + 3, jump(7 + index));
        set_word(bios, taken + 1, jump(5 + index));
    }
}

fn set_word(bytes: &mut [u8], at: usize, word: usize) {
    bytes[at..][..2].copy_from_slice(&(word as u16).to_le_bytes());
}

/// C-BIOS for the MSX2 also sets register 9, from `LD A,2` and `LD (RG9SAV),A`.
fn set_tv_standard(bios: &mut [u8], region: Region) {
    const SETS_50_HZ: [u8; 5] = [0x3E, 0x02, 0x32, 0xE8, 0xFF];
    if region == Region::Pal {
        bios[LOCALE] |= LOCALE_50_HZ;
        return;
    }
    bios[LOCALE] &= !LOCALE_50_HZ;
    if let Some(at) = bios.windows(SETS_50_HZ.len()).position(|code| code == SETS_50_HZ) {
        bios[at + 1] = 0;
    }
}

/// Changes ports 98h and 99h wherever OUT, IN, `LD C` or `LD BC` names them.
pub fn reroute(bios: &mut [u8], data_port: u8) {
    for at in 1..bios.len() {
        if matches!(bios[at - 1..=at], [0xD3 | 0xDB | 0x0E | 0x01, 0x98 | 0x99]) {
            bios[at] = data_port + bios[at] % 2;
        }
    }
}

/// C-BIOS for the MSX1 leaves the MSX2's entries empty. CHGMOD gets its test in the space behind them.
fn report_calls_for_an_msx2(bios: &mut [u8]) {
    const MSX2_ENTRIES: std::ops::Range<usize> = 0x015C..0x0180;
    const FIRST_NEW_MODE: u8 = 4;
    const TEST: usize = MSX2_ENTRIES.end;
    if bios[MSX2_ENTRIES.end..][..16] != [0; 16] {
        return;
    }
    for entry in bios[MSX2_ENTRIES].as_chunks_mut().0 {
        *entry = [0xD3, NO_MSX2_PORT, 0xC9];
    }
    let [low, high] = [bios[CHGMOD + 1], bios[CHGMOD + 2]];
    let test = [0xFE, FIRST_NEW_MODE, 0xDA, low, high, 0xD3, NO_MSX2_PORT, 0xC9];
    bios[TEST..][..test.len()].copy_from_slice(&test);
    bios[CHGMOD + 1..][..2].copy_from_slice(&(TEST as u16).to_le_bytes());
}

/// Where BASIC would be, C-BIOS has runs of NOPs. A call slides to the end of one, so the report is
/// put there. CALBAS gets its own in the first run.
fn report_calls_of_basic(bios: &mut [u8]) {
    const BASIC: usize = 0x2680;
    const SHORTEST_RUN: usize = 128;
    const REPORT: [u8; 2] = [0xD3, NO_BASIC_PORT];
    let is_end_of_run =
        |&end: &usize| bios.get(end) != Some(&0) && bios[end - SHORTEST_RUN..end] == [0; SHORTEST_RUN];
    let ends: Vec<usize> = (BASIC + SHORTEST_RUN..=BIOS_SIZE).filter(is_end_of_run).collect();
    for &end in &ends {
        bios[end - REPORT.len()..end].copy_from_slice(&REPORT);
    }
    if let Some(&end) = ends.first() {
        // Behind a jump over it, for the calls that slide.
        let start = end - 16;
        let [low, high] = (start as u16 + 2).to_le_bytes();
        bios[start..start + 4].copy_from_slice(&[0x18, 5, REPORT[0], REPORT[1]]);
        bios.copy_within(CALBAS..CALBAS + 3, start + 4);
        bios[CALBAS..CALBAS + 3].copy_from_slice(&[0xC3, low, high]);
    }
}

/// C-BIOS loses the slot's number as it starts a cartridge, and so misses the next one if the first returns.
/// This keeps the number in B, which goes on the stack in place of A. A lone cartridge gets its registers as ever.
fn search_on_after_a_cartridge(bios: &mut [u8]) {
    /// From LD C,A to the JP M of the wait for the video chip. After its address comes PUSH AF.
    const STARTS_CARTRIDGE: [u8; 11] = [0x4F, 0xD5, 0xDD, 0xE1, 0xF5, 0xFD, 0xE1, 0xDB, 0x99, 0xB7, 0xFA];
    const PUSH: usize = STARTS_CARTRIDGE.len() + 2;
    const PUSH_AF: u8 = 0xF5;
    const PUSH_BC: u8 = 0xC5;
    const LD_B_A: u8 = 0x47;
    let is_it = |code: &[u8]| code.starts_with(&STARTS_CARTRIDGE) && code[PUSH] == PUSH_AF;
    if let Some(start) = bios.windows(PUSH + 1).position(is_it) {
        bios[start] = LD_B_A;
        bios[start + PUSH] = PUSH_BC;
    }
}

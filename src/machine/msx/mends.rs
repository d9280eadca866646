//! What is changed in a BIOS as it is installed.
//!
//! A state may have stopped anywhere in C-BIOS, so no instruction moves: one is only ever replaced
//! by others of the same length.

use super::firmware::{BIOS_SIZE, LOCALE, LOCALE_50_HZ, NO_BASIC_PORT, NO_MSX2_PORT};
use crate::cartridge::Generation;
use crate::machine::Setup;
use crate::time::Region;

static MENDS: &[u8] = include_bytes!("../../../assets/bios/mends.bin");
/// In page 0, since a cartridge has page 1 while it calls the BIOS.
const ORIGIN: usize = 0x3C00;

/// Fixed places in every BIOS.
const CHGMOD: usize = 0x005F;
const BEEP: usize = 0x00C0;
const POSIT: usize = 0x00C6;
const GTPAD: usize = 0x00DB;
const CALBAS: usize = 0x0159;
const CGPBAS: usize = 0xF924;

const CALL: u8 = 0xCD;

/// The jumps at the start of `MENDS` that lead into it.
enum Entry {
    Start = 1,
    Triggers,
    ReadKeys,
    Key,
    Repeat,
    AwaitKey,
    Uncover,
    Position,
    RubOut,
    Beep,
    GetPad,
}

/// The jumps behind those, which lead back into C-BIOS.
enum Link {
    FindNewKeys = Entry::GetPad as isize + 1,
    PutKey,
    ShowIfOn,
    Show,
    HideIfOn,
    Hide,
    CursorAddress,
    CursorLeft,
}

pub fn mend_c_bios(bios: &mut [u8], setup: &Setup) {
    set_tv_standard(bios, setup.region);
    // First, or it would take the start of `MENDS` for the end of a run.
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
    static CODE: &[u8] = include_bytes!("../../../assets/bios/turbo_r.bin");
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

fn mend_console(bios: &mut [u8]) {
    let (code, space) = bios.split_at_mut(ORIGIN);
    let space = &mut space[..MENDS.len()];
    if space.iter().any(|&byte| byte != 0) {
        return;
    }
    space.copy_from_slice(MENDS);
    let mut mender = Mender { code, mends: space };
    // Each finds all its places before it changes any, so another version of C-BIOS only goes without.
    for mend in [
        Mender::triggers,
        Mender::matrix,
        Mender::keys,
        Mender::cursor,
        Mender::rub_out,
        Mender::beep,
        Mender::mouse,
    ] {
        mend(&mut mender);
    }
}

struct Mender<'a> {
    code: &'a mut [u8],
    mends: &'a mut [u8],
}

impl Mender<'_> {
    fn triggers(&mut self) -> Option<()> {
        let sets_crtcnt = self.find("3E 18 > 32 B1 F3")?;
        let sets_trgflg = self.find("2F E6 01 > 32 E8 F3")?;
        self.call(sets_crtcnt, Entry::Start);
        self.call(sets_trgflg, Entry::Triggers);
        Some(())
    }

    fn matrix(&mut self) -> Option<()> {
        let scans = self.find("CD .. .. 2A F8 F3 ED 5B FA F3 E7 20")?;
        let has_read =
            self.routine(scans, "DB AA E6 F0 4F 06 0B 21 E5 FB 79 D3 AA DB A9 77 23 0C 10 F6 > DD 21")?;
        self.link(Link::FindNewKeys, has_read);
        self.redirect(scans, Entry::ReadKeys);
        Some(())
    }

    fn keys(&mut self) -> Option<()> {
        const TABLE_SIZE: usize = 48;
        // The row is counted down in C and the bit in B.
        self.find("0E 0B 1A DD BE 00")?;
        self.find("06 08 0F 38 .. 23 10 FA")?;
        let plain = self.word(self.find("3A EB FB 0F 21 > .. .. 38 03 21")?);
        let (graph, code) = (self.find("09 AC AB BA")?, self.find("EB 9F D9 BF")?);
        let skips_keys_without_code = self.find("7E A7 > 28 05 E5 CD .. .. E1 F1")?;
        let forgets_keys = self.find("21 DA FB > 01 FF 0B 71 23 10 FC")?;
        let inlin_reads = self.find("CD .. .. FE 7F CA .. .. FE 20 30")?;
        if [graph, code] != [plain + 2 * TABLE_SIZE, plain + 4 * TABLE_SIZE] {
            return None;
        }
        let puts_key = skips_keys_without_code + 3;
        self.link(Link::PutKey, self.target(puts_key));
        self.code[skips_keys_without_code..][..2].fill(0);
        self.redirect(puts_key, Entry::Key);
        self.call(forgets_keys, Entry::Repeat);
        // INLIN's stub for Del would end the input, now that the key has a code.
        set_word(self.code, inlin_reads + 6, inlin_reads);
        Some(())
    }

    fn cursor(&mut self) -> Option<()> {
        /// `LD A,(CSRSW)`, `CP 0` and `RET Z`: any other value means on, and not only 1.
        const IF_ON: [u8; 6] = [0x3A, 0xA9, 0xFC, 0xFE, 0x00, 0xC8];
        let hide = self.find("3A A9 FC FE 01 C0 3A AF FC FE 02 D0 3A CC FB")?;
        let show = self.find("3A A9 FC FE 01 C0 3A AF FC FE 02 D0 CD")?;
        let puts_back = self.find("D0 3A CC FB CD .. .. > C3")?;
        let reads_txtcgp = self.find("2A > B7 F3 18 03 2A C1 F3 E5")?;
        let waits = self.find("CD C2 FD E5 D5 > 2A FA F3 ED 5B F8 F3")?;
        self.routine(POSIT, "22 DC F3 C9")?;
        for (at, if_on, always) in [(hide, Link::HideIfOn, Link::Hide), (show, Link::ShowIfOn, Link::Show)] {
            self.code[at..][..IF_ON.len()].copy_from_slice(&IF_ON);
            self.link(if_on, at);
            self.link(always, at + IF_ON.len());
        }
        // With 80 columns the font is not where TXTCGP says.
        set_word(self.code, reads_txtcgp, CGPBAS);
        self.redirect(puts_back, Entry::Uncover);
        self.call(waits, Entry::AwaitKey);
        self.call(self.target(POSIT), Entry::Position);
        Some(())
    }

    fn rub_out(&mut self) -> Option<()> {
        let erases = self.find("FE 7F > CA .. .. CD .. .. CD .. .. 2A DC F3")?;
        let steps_back = self.find("3A DD F3 FE 01 C8 3E 20 CD .. .. > C3")?;
        self.link(Link::CursorAddress, self.target(erases + 3));
        self.link(Link::CursorLeft, self.target(steps_back));
        self.redirect(erases, Entry::RubOut);
        Some(())
    }

    /// Character 07h comes to the same stub.
    fn beep(&mut self) -> Option<()> {
        let prints_its_name = self.routine(BEEP, "E5 F5 21 .. .. > CD .. .. F1 E1 C9")?;
        self.redirect(prints_its_name, Entry::Beep);
        Some(())
    }

    /// C-BIOS has only a stub there.
    fn mouse(&mut self) -> Option<()> {
        self.routine(GTPAD, "E5 F5 21 .. .. CD .. .. F1 E1")?;
        self.redirect(GTPAD, Entry::GetPad);
        Some(())
    }

    /// The place of a pattern that occurs exactly once.
    fn find(&self, pattern: &str) -> Option<usize> {
        let pattern = Pattern::new(pattern);
        let mut places = (0..self.code.len()).filter_map(|start| pattern.place(self.code, start));
        places.next().filter(|_| places.next().is_none())
    }

    /// The place of a pattern that starts where a jump or a call leads.
    fn routine(&self, jump: usize, pattern: &str) -> Option<usize> {
        Pattern::new(pattern).place(self.code, self.target(jump))
    }

    fn word(&self, at: usize) -> usize {
        u16::from_le_bytes([self.code[at], self.code[at + 1]]).into()
    }

    /// Of a jump or a call.
    fn target(&self, at: usize) -> usize {
        self.word(at + 1)
    }

    fn redirect(&mut self, at: usize, entry: Entry) {
        set_word(self.code, at + 1, ORIGIN + 3 * entry as usize);
    }

    /// Replaces an instruction of three bytes.
    fn call(&mut self, at: usize, entry: Entry) {
        self.code[at] = CALL;
        self.redirect(at, entry);
    }

    fn link(&mut self, link: Link, target: usize) {
        set_word(self.mends, 3 * link as usize + 1, target);
    }
}

/// Written in hexadecimal. `..` is any byte, and `>` marks the place wanted, if not the start.
struct Pattern {
    bytes: Vec<Option<u8>>,
    mark: usize,
}

impl Pattern {
    fn new(text: &str) -> Self {
        let bytes = text.split(' ').filter(|&word| word != ">").map(|word| u8::from_str_radix(word, 16).ok());
        Self { bytes: bytes.collect(), mark: text.split(' ').position(|word| word == ">").unwrap_or(0) }
    }

    fn place(&self, code: &[u8], start: usize) -> Option<usize> {
        let found = code.get(start..start + self.bytes.len())?;
        let fits = |(wanted, &byte): (&Option<u8>, _)| wanted.is_none_or(|wanted| wanted == byte);
        self.bytes.iter().zip(found).all(fits).then_some(start + self.mark)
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

#[cfg(test)]
mod tests {
    use super::*;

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
}

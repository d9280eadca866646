//! Hooks our own keyboard, cursor, beep and mouse code into C-BIOS, at places found by their bytes.

use super::set_word;

pub static MENDS: &[u8] = include_bytes!("../../../../assets/bios/mends.bin");
/// In page 0, since a cartridge has page 1 while it calls the BIOS.
pub const ORIGIN: usize = 0x3C00;

/// Fixed places in every BIOS.
const BEEP: usize = 0x00C0;
const POSIT: usize = 0x00C6;
const GTPAD: usize = 0x00DB;
const CGPBAS: usize = 0xF924;

const CALL: u8 = 0xCD;

/// The jumps at the start of `MENDS` that lead into it.
pub enum Entry {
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

pub fn mend_console(bios: &mut [u8]) {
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

//! How a disk means to be started, by the files in its root.

use crate::disk::{Dir, Drive, Entry, Name, Place, Volume};

/// More than any batch file that starts a disk has.
const BATCH_LIMIT: usize = 4096;
/// The first byte of a program that BASIC has saved in its own form.
const TOKENISED: u8 = 0xFF;

#[derive(Clone, Copy, Default)]
pub struct DiskStart {
    /// The makers' ROMs would not start it.
    pub needs_our_dos: bool,
    pub needs_basic: bool,
    /// Under the makers' ROMs it starts only with MSXDOS2.ROM.
    pub needs_dos2: bool,
}

fn root_files(volume: &Volume) -> Vec<(Place, Entry)> {
    let from = |index| volume.next_entry(Place { dir: Dir::ROOT, index }).ok().flatten();
    std::iter::successors(from(0), |(place, _)| from(place.index.checked_add(1)?))
        .filter(|(_, entry)| !entry.is_directory() && !entry.is_label())
        .collect()
}

fn runs_basic(volume: &Volume, batch: Place) -> bool {
    let mut text = [0; BATCH_LIMIT];
    let length = volume.read(batch, 0, &mut text).unwrap_or(0);
    text[..length].split(|byte| b"\r\n\x1A".contains(byte)).any(|line| {
        let mut words = line.trim_ascii().split(u8::is_ascii_whitespace);
        words.next().is_some_and(|word| word.eq_ignore_ascii_case(b"BASIC"))
    })
}

fn is_basic_program(volume: &Volume, &(place, entry): &(Place, Entry)) -> bool {
    // The link to its second line leads just above 8000h.
    let mut head = [0; 3];
    entry.name.ends_with(b"BAS")
        || (volume.read(place, 0, &mut head).is_ok() && matches!(head, [TOKENISED, _, 0x80]))
}

impl DiskStart {
    pub fn of(drive: &mut Drive) -> Self {
        if drive.media().is_folder() {
            return Self { needs_our_dos: true, ..Self::default() };
        }
        let Ok(volume) = drive.volume() else { return Self::default() };
        let files = root_files(&volume);
        let find = |name: &Name| files.iter().find(|(_, entry)| entry.name == *name).map(|&(place, _)| place);
        let has = |name| find(name).is_some();
        let has_dos1 = has(b"MSXDOS  SYS") && has(b"COMMAND COM");
        let has_dos2 = has(b"MSXDOS2 SYS") && has(b"COMMAND2COM");
        let batch = find(b"AUTOEXECBAT");
        if has_dos1 || has_dos2 {
            let needs_basic = batch.is_some_and(|batch| runs_basic(&volume, batch));
            return Self { needs_our_dos: false, needs_basic, needs_dos2: !has_dos1 };
        }
        let has_dos_program =
            files.iter().any(|(_, entry)| entry.name.ends_with(b"COM") || entry.name.ends_with(b"BAT"));
        let has_only_basic = !has_dos_program && files.iter().any(|file| is_basic_program(&volume, file));
        Self {
            needs_our_dos: batch.is_some(),
            needs_basic: batch.is_none() && (has(b"AUTOEXECBAS") || has_only_basic),
            needs_dos2: false,
        }
    }
}

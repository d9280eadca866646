//! Where the BIOS comes from, and what is changed in it as it is installed.

use std::path::{Path, PathBuf};

use crate::cpu::KIB;
use crate::machine::{BiosKind, Reroute, Setup};
use crate::time::Region;

/// Empty in a build without C-BIOS.
static C_BIOS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/cbios_main_msx1.rom"));
static C_BIOS_LOGO: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/cbios_logo_msx1.rom"));
static STARTER: &[u8] = include_bytes!("../../../assets/converter/starter.bin");

const BIOS_SIZE: usize = 32 * KIB;
/// With the logo ROM, which follows the BIOS.
pub const SIZE: usize = 48 * KIB;

/// C-BIOS is made to write to this port, which nothing else uses, when BASIC is called.
pub const NO_BASIC_PORT: u8 = 0x2C;

/// Fixed places in every BIOS.
const FONT_POINTER: usize = 0x04;
const VIDEO_PORTS: std::ops::Range<usize> = 0x06..0x08;
const CALBAS: usize = 0x0159;
const LOCALE: usize = 0x2B;
const LOCALE_50_HZ: u8 = 0x80;

#[derive(Debug, thiserror::Error)]
pub enum BiosError {
    #[error("there is no system folder to look for MSX.ROM in: set one, and put a 32 KB MSX1 BIOS there")]
    NoFolder,
    #[error("MSX.ROM is not in {}: put a 32 KB MSX1 BIOS there under that name", .0.display())]
    Missing(PathBuf),
    #[error("{} in {} has {size} bytes, not 32768: replace it with an MSX1 BIOS", file.display(), folder.display())]
    WrongSize { file: PathBuf, folder: PathBuf, size: u64 },
    #[error("{} cannot be read ({error}): check the file's permissions", path.display())]
    Unreadable { path: PathBuf, error: std::io::Error },
}

/// Reads MSX.ROM, in any letter case. A build without C-BIOS also takes that one's file.
pub fn read_system_bios(folder: Option<&Path>) -> Result<Vec<u8>, BiosError> {
    let folder = folder.ok_or(BiosError::NoFolder)?;
    let files: Vec<_> =
        folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.file_name()).collect();
    let names = if C_BIOS.is_empty() { &["MSX.ROM", "cbios_main_msx1.rom"][..] } else { &["MSX.ROM"] };
    let file =
        names.iter().find_map(|name| files.iter().filter(|file| file.eq_ignore_ascii_case(name)).min());
    let file = file.ok_or_else(|| BiosError::Missing(folder.into()))?;
    let path = folder.join(file);
    let unreadable = |error| BiosError::Unreadable { path: path.clone(), error };
    let wrong_size = |size| BiosError::WrongSize { file: file.into(), folder: folder.into(), size };
    let size = path.metadata().map_err(unreadable)?.len();
    if size != BIOS_SIZE as u64 {
        return Err(wrong_size(size));
    }
    Some(std::fs::read(&path).map_err(unreadable)?)
        .filter(|bios| bios.len() == BIOS_SIZE)
        .ok_or(wrong_size(size))
}

#[derive(Default)]
pub struct Firmware {
    pub system_bios: Option<Vec<u8>>,
}

impl Firmware {
    pub fn bios(&self, kind: BiosKind) -> Option<&[u8]> {
        match kind {
            BiosKind::BuiltIn => Some(C_BIOS).filter(|bios| !bios.is_empty()),
            BiosKind::System => self.system_bios.as_deref(),
            BiosKind::Starter => Some(STARTER),
        }
    }

    pub fn is_50_hz(&self, kind: BiosKind) -> bool {
        self.bios(kind).and_then(|bios| bios.get(LOCALE)).is_some_and(|locale| locale & LOCALE_50_HZ != 0)
    }

    pub fn is_c_bios(&self, kind: BiosKind) -> bool {
        self.bios(kind).is_some_and(|bios| bios.windows(6).any(|text| text == b"C-BIOS"))
    }

    /// Fills the `SIZE` bytes of slot 0.
    pub fn install(&self, setup: &Setup, area: &mut [u8]) {
        area.fill(0xFF);
        let bios = self.bios(setup.bios).unwrap_or_default();
        area[..bios.len()].copy_from_slice(bios);
        if setup.bios == BiosKind::BuiltIn {
            area[BIOS_SIZE..][..C_BIOS_LOGO.len()].copy_from_slice(C_BIOS_LOGO);
            area[LOCALE] =
                area[LOCALE] & !LOCALE_50_HZ | if setup.region == Region::Pal { LOCALE_50_HZ } else { 0 };
        }
        if setup.bios == BiosKind::BuiltIn && !bios.is_empty() {
            report_calls_of_basic(&mut area[..BIOS_SIZE]);
        }
        if setup.reroute != Reroute::Off {
            reroute(&mut area[..BIOS_SIZE]);
        }
    }
}

/// The 256 glyphs of the installed BIOS, eight bytes each.
pub fn font(area: &[u8]) -> &[u8] {
    let start = usize::from(u16::from_le_bytes([area[FONT_POINTER], area[FONT_POINTER + 1]]));
    &area[start % BIOS_SIZE..][..2 * KIB]
}

pub fn built_in_font() -> Option<&'static [u8]> {
    (!C_BIOS.is_empty()).then(|| font(C_BIOS))
}

/// Changes ports 98h and 99h to the card's wherever OUT, IN, `LD C` or `LD BC` names them.
fn reroute(bios: &mut [u8]) {
    bios[VIDEO_PORTS].fill(0x88);
    for at in 1..bios.len() {
        if matches!(bios[at - 1..=at], [0xD3 | 0xDB | 0x0E | 0x01, 0x98 | 0x99]) {
            bios[at] -= 0x10;
        }
    }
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

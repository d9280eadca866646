//! A ROM with all that has been found out about it.

use super::{Mapper, MsxHeader, Placement, SegaHeader};
use crate::chips::Revision;
use crate::time::Region;

choices! {
    pub enum System {
        Msx = "msx", "MSX";
        Sms = "master-system", "Master System";
        Sg1000 = "sg-1000", "SG-1000";
        Sc3000 = "sc-3000", "SC-3000";
    }
}

impl System {
    /// The SC-3000 is an SG-1000 with a keyboard.
    pub fn is_sg1000_family(self) -> bool {
        matches!(self, Self::Sg1000 | Self::Sc3000)
    }
}

choices! {
    #[derive(PartialOrd, Ord)]
    pub enum Generation {
        Msx1 = "msx1", "MSX1", 0;
        Msx2 = "msx2", "MSX2", 1;
        Msx2Plus = "msx2+", "MSX2+", 2;
        TurboR = "turbo-r", "MSX turbo R", 3;
    }
}

choices! {
    /// What a Sega program's test of the pad ports finds.
    pub enum Console {
        Export = "export", "Export", 0;
        Japan = "japan", "Japan", 1;
    }
}

choices! {
    /// What a title is played with, if not the pad.
    pub enum Controller {
        Phaser = "light-phaser", "Light Phaser";
        Paddle = "paddle", "Paddle";
        SportsPad = "sports-pad", "Sports Pad";
    }
}

/// Something that was detected, and why.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding<T> {
    /// What was chosen.
    pub value: T,
    /// A clause that can follow "because".
    pub reason: &'static str,
    /// False where the content says so itself, or is a known title.
    pub is_guess: bool,
}

impl<T> Finding<T> {
    pub(crate) fn known(value: T, reason: &'static str) -> Self {
        Self { value, reason, is_guess: false }
    }

    pub(crate) fn guess(value: T, reason: &'static str) -> Self {
        Self { value, reason, is_guess: true }
    }

    pub(crate) fn map<U>(self, change: impl FnOnce(T) -> U) -> Finding<U> {
        Finding { value: change(self.value), reason: self.reason, is_guess: self.is_guess }
    }
}

#[derive(Clone)]
pub struct Content {
    pub rom: Vec<u8>,
    /// What was dropped from the file.
    pub dropped: Vec<String>,
    /// Why it may not run, each with a remedy.
    pub doubts: Vec<String>,
    pub checksum: u32,
    pub system: Finding<System>,
    pub generation: Finding<Generation>,
    pub mapper: Finding<Mapper>,
    pub placement: Placement,
    pub region: Finding<Region>,
    pub console: Finding<Console>,
    pub revision: Finding<Revision>,
    pub controller: Option<Controller>,
    pub has_two_controllers: bool,
    /// For the few titles that expect less of the gun than the others do.
    pub gun_lag: Option<u8>,
    pub ram_at_power_on: u8,
    /// Whether there is a sign that it uses battery RAM.
    pub may_save: bool,
    pub needs_basic: bool,
    /// It needs BASIC only as it returns to the BIOS, which would start another cartridge first.
    pub only_returns: bool,
    pub sega_header: Option<SegaHeader>,
    pub msx_header: Option<MsxHeader>,
}

impl Content {
    /// The cartridge that the converter made of this content.
    pub fn converted(&self, rom: Vec<u8>, mapper: Mapper) -> Self {
        Self {
            msx_header: MsxHeader::find(&rom),
            rom,
            system: self.system.map(|_| System::Msx),
            mapper: Finding::known(mapper, "it was converted"),
            placement: Placement::Once { page: 1 },
            sega_header: None,
            dropped: Vec::new(),
            doubts: Vec::new(),
            ..*self
        }
    }

    /// Names the content in a state. Blank space at the end is left out, as padding may have survived.
    pub fn identity(&self) -> u32 {
        let last = self.rom.iter().rposition(|byte| !matches!(byte, 0x00 | 0xFF | 0x1A));
        crc32fast::hash(&self.rom[..last.map_or(0, |last| last + 1)])
    }
}

//! The core options: their values here, and their keys and texts in the catalogue.

mod catalogue;
mod field;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use catalogue::{CATEGORIES, DEFINITIONS, Definition, Scope};

use crate::cartridge::{Console, Generation, Mapper, System};
use crate::chips::Revision;
use crate::choice::Choice;
use crate::machine::input::{Bindings, Key};
use crate::machine::{Aspect, Crosshair, GlassesView, Overclock, RamSlot, Reroute, ScreenChoice, SecondSlot};
use crate::output::Border;
use crate::time::Region;

choices! {
    pub enum LeftColumn {
        Show = "show", "Show";
        Hide = "hide", "Hide while blanked";
    }
}

choices! {
    pub enum TmsPalette {
        Sega = "sega", "Sega chip";
        Tms9918 = "tms9918", "TMS9918";
    }
}

choices! {
    pub enum RamSize {
        Kib64 = "64", "64 KB";
        Kib128 = "128", "128 KB";
        Kib256 = "256", "256 KB";
        Kib512 = "512", "512 KB";
        Kib1024 = "1024", "1 MB";
        Kib2048 = "2048", "2 MB";
        Kib4096 = "4096", "4 MB";
    }
}

impl RamSize {
    pub fn kib(self) -> usize {
        64 << self as usize
    }
}

choices! {
    pub enum SegaLoader {
        Direct = "direct", "Direct";
        Converter = "converter", "Converted, on the MSX";
    }
}

choices! {
    pub enum BiosSource {
        BuiltIn = "built-in", "Built in (C-BIOS)";
        System = "system", "Your ROMs in the system folder";
    }
}

choices! {
    pub enum MessagePlace {
        Frontend = "frontend", "The frontend's notification";
        Picture = "picture", "In the picture too";
    }
}

/// A chip's loudness, in per cent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Level(pub u8);

macro_rules! levels {
    ($($percent:literal)+) => { &[$((Level($percent), stringify!($percent), concat!($percent, " %"))),+] };
}

impl Choice for Level {
    const ALL: &'static [(Self, &'static str, &'static str)] = levels!(
        0 5 10 15 20 25 30 35 40 45 50 55 60 65 70 75 80 85 90 95 100
        105 110 115 120 125 130 135 140 145 150 155 160 165 170 175 180 185 190 195 200
    );

    fn number(self) -> u8 {
        self.0
    }
}

#[derive(Clone, Debug)]
pub struct CartridgeFile {
    pub bytes: Arc<[u8]>,
    pub path: Option<PathBuf>,
}

/// The core options, by the keys and values of `docs/options.md`.
#[derive(Clone, Debug)]
pub struct Options {
    // `None` is `auto`.
    pub(crate) system: Option<System>,
    pub(crate) machine: Option<Generation>,
    pub(crate) console: Option<Console>,
    pub(crate) vdp: Option<Revision>,
    pub(crate) region: Option<Region>,
    pub(crate) overclock: Overclock,
    pub(crate) border: Border,
    pub(crate) left_column: LeftColumn,
    pub(crate) aspect: Aspect,
    pub(crate) screen: ScreenChoice,
    pub(crate) glasses: GlassesView,
    pub(crate) crosshair: Option<Crosshair>,
    pub(crate) tms_palette: Option<TmsPalette>,
    pub(crate) sprite_limit: bool,
    pub(crate) messages: Option<MessagePlace>,
    pub(crate) artifacts: bool,
    pub(crate) psg_clipping: bool,
    pub(crate) psg_decay: bool,
    pub(crate) fm: bool,
    pub(crate) level_card: Level,
    pub(crate) level_psg: Level,
    pub(crate) level_fm: Level,
    pub(crate) level_scc: Level,
    pub(crate) mapper: Option<Mapper>,
    pub(crate) ram: Option<RamSize>,
    pub(crate) ram_slot: RamSlot,
    pub(crate) slot_2: Option<SecondSlot>,
    pub(crate) sega_loader: SegaLoader,
    pub(crate) reroute: Reroute,
    pub(crate) bios: Option<BiosSource>,
    pub(crate) fast_boot: bool,
    pub(crate) bindings: Bindings,
    pub(crate) system_folder: Option<PathBuf>,
    pub(crate) dos_arguments: String,
    pub(crate) second_cartridge: Option<CartridgeFile>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            system: None,
            machine: None,
            console: None,
            vdp: None,
            region: None,
            overclock: Overclock::Off,
            border: Border::Off,
            left_column: LeftColumn::Show,
            aspect: Aspect::Tv,
            screen: ScreenChoice::Auto,
            glasses: GlassesView::Left,
            crosshair: None,
            tms_palette: None,
            sprite_limit: true,
            messages: None,
            artifacts: false,
            psg_clipping: false,
            psg_decay: false,
            fm: true,
            level_card: Level(100),
            level_psg: Level(100),
            level_fm: Level(100),
            level_scc: Level(100),
            mapper: None,
            ram: None,
            ram_slot: RamSlot::Primary,
            slot_2: None,
            sega_loader: SegaLoader::Direct,
            reroute: Reroute::Off,
            bios: None,
            fast_boot: true,
            bindings: [Key::Space, Key::Digit1, Key::Return, Key::Digit2, Key::Esc, Key::F5, Key::F1],
            system_folder: None,
            dos_arguments: String::new(),
            second_cartridge: None,
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum OptionError {
    #[error("there is no option \"{key}\": use one of {known}")]
    Key { key: String, known: String },
    #[error("\"{value}\" is no value of {key}: use one of {known}")]
    Value { key: &'static str, value: String, known: String },
    #[error("there is no MSX key \"{name}\": use one of {known}")]
    MsxKey { name: String, known: String },
}

pub fn listed<'a>(names: impl Iterator<Item = &'a str>) -> String {
    names.collect::<Vec<_>>().join(", ")
}

impl Options {
    pub(crate) fn assign(&mut self, key: &str, value: &str) -> Result<(), OptionError> {
        let definition = DEFINITIONS
            .iter()
            .find(|definition| definition.key.eq_ignore_ascii_case(key))
            .ok_or_else(|| OptionError::Key {
                key: key.into(),
                known: listed(DEFINITIONS.iter().map(|definition| definition.key)),
            })?;
        if (definition.field)(self).set(value) {
            return Ok(());
        }
        let known = listed(definition.values().into_iter().map(|(name, _)| name));
        Err(OptionError::Value { key: definition.key, value: value.into(), known })
    }

    /// Says where to look for the user's own ROMs.
    pub fn set_system_folder(&mut self, folder: impl Into<PathBuf>) {
        self.system_folder = Some(folder.into());
    }

    /// Puts an MSX cartridge in slot 2, in place of what `franky_slot_2` names. The path is only a hint for detection.
    pub fn set_second_cartridge(&mut self, file: &[u8], path: Option<&Path>) {
        self.second_cartridge = Some(CartridgeFile { bytes: file.into(), path: path.map(Into::into) });
    }

    /// Gives a .com or .bat file its arguments. For a disk they are the command to run in place of AUTOEXEC.BAT.
    pub fn set_dos_arguments(&mut self, arguments: impl Into<String>) {
        self.dos_arguments = arguments.into();
    }
}

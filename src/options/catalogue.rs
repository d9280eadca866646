//! Every option's key, texts and field.

use super::Options;
use super::field::{Field, Value};

/// Key, label and help.
pub const CATEGORIES: [(&str, &str, &str); 5] = [
    ("machine", "Machine", "The card's chip, the TV standard and how games are started."),
    ("video", "Video", "Borders, shape, colours and which screen is shown."),
    ("audio", "Audio", "FM, how the Sega chip sounds, and how loud each chip is."),
    ("msx", "MSX", "The computer around the card."),
    ("keys", "Keys on the pad", "What the pad's spare buttons type on the MSX."),
];

/// The content that an option matters to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    All,
    Sega,
    /// Whatever runs on the MSX, converted Sega programs too.
    Msx,
    /// Content for a computer with a keyboard.
    Keys,
}

pub struct Definition {
    pub key: &'static str,
    pub category: &'static str,
    pub label: &'static str,
    pub help: &'static str,
    pub scope: Scope,
    pub(super) field: fn(&mut Options) -> &mut dyn Field,
}

impl Definition {
    /// The default comes first.
    pub fn values(&self) -> Vec<Value> {
        (self.field)(&mut Options::default()).values()
    }
}

/// `BUTTON` is an index into `SPARE_BUTTONS`.
const fn binding<const BUTTON: usize>(key: &'static str, label: &'static str) -> Definition {
    let help = "The MSX key that this button types. Netplay peers must agree on it.";
    Definition {
        key,
        category: "keys",
        label,
        help,
        scope: Scope::Keys,
        field: |options| &mut options.bindings[BUTTON],
    }
}

const fn level(
    key: &'static str,
    label: &'static str,
    scope: Scope,
    field: fn(&mut Options) -> &mut dyn Field,
) -> Definition {
    let help = "How loud this chip is in the mix. Peaks that would clip are rounded off.";
    Definition { key, category: "audio", label, help, scope, field }
}

pub static DEFINITIONS: &[Definition] = &[
    Definition {
        key: "franky_vdp",
        category: "machine",
        label: "Video chip",
        help: "The Sega chip on the card. The older 315-5124 has no 224- or 240-line modes, zooms fewer \
               sprites and has a brighter dark blue. Automatic takes the 315-5246 unless the game is \
               known to need the other.",
        scope: Scope::All,
        field: |options| &mut options.vdp,
    },
    Definition {
        key: "franky_region",
        category: "machine",
        label: "TV standard",
        help: "NTSC runs at 60 frames a second, PAL at 50. Automatic goes by known titles, tags such as \
               (Europe) in the file's name, and the header.",
        scope: Scope::All,
        field: |options| &mut options.region,
    },
    Definition {
        key: "franky_system",
        category: "machine",
        label: "System (restart)",
        help: "The machine that the cartridge was made for. Choose one only if a game does not start; the \
               log says which was detected.",
        scope: Scope::All,
        field: |options| &mut options.system,
    },
    Definition {
        key: "franky_console",
        category: "machine",
        label: "Console",
        help: "What a Sega program finds when it tests where its console was sold. Many change their title \
               or language by it. Automatic takes Japan for games that were sold only there or in Korea.",
        scope: Scope::Sega,
        field: |options| &mut options.console,
    },
    Definition {
        key: "franky_sega_loader",
        category: "machine",
        label: "Sega loader (restart)",
        help: "Direct runs a Sega program as it is, at a console's speed. Converted turns it into an MSX \
               cartridge first and runs that on the MSX, as an owner of the card must. Netplay peers must \
               agree on this.",
        scope: Scope::Sega,
        field: |options| &mut options.sega_loader,
    },
    Definition {
        key: "franky_mapper",
        category: "machine",
        label: "Cartridge mapper (restart)",
        help: "How the cartridge switches its memory. Choose one only if a game does not start; the log \
               says which was detected.",
        scope: Scope::All,
        field: |options| &mut options.mapper,
    },
    Definition {
        key: "franky_overclock",
        category: "machine",
        label: "CPU speed",
        help: "A faster Z80 ends slowdown. Pitch and frame rate stay, and 125 % makes up for the MSX's wait \
               states in a converted game. Samples and effects that count cycles go wrong.",
        scope: Scope::All,
        field: |options| &mut options.overclock,
    },
    Definition {
        key: "franky_border",
        category: "video",
        label: "Border",
        help: "How much of the TV picture around the game is shown. Whole signal adds the blanking, sync \
               and colour burst that a TV hides.",
        scope: Scope::All,
        field: |options| &mut options.border,
    },
    Definition {
        key: "franky_left_column",
        category: "video",
        label: "Left column",
        help: "Games that scroll sideways often blank the first eight pixels. Hide crops them while they \
               are blanked, unless a side border is shown.",
        scope: Scope::All,
        field: |options| &mut options.left_column,
    },
    Definition {
        key: "franky_aspect",
        category: "video",
        label: "Picture shape",
        help: "As on a TV gives pixels the shape that they have on an NTSC or PAL set. The frontend's \
               aspect ratio must be set to Core provided.",
        scope: Scope::All,
        field: |options| &mut options.aspect,
    },
    Definition {
        key: "franky_screen",
        category: "video",
        label: "Screen",
        help: "The MSX and the card each have a monitor. Automatic shows the card's from the time a \
               program turns it on. L3 flips between them.",
        scope: Scope::Msx,
        field: |options| &mut options.screen,
    },
    Definition {
        key: "franky_glasses",
        category: "video",
        label: "3-D glasses",
        help: "What is shown while a game drives the glasses, and shows each eye's picture in turn.",
        scope: Scope::Sega,
        field: |options| &mut options.glasses,
    },
    Definition {
        key: "franky_crosshair",
        category: "video",
        label: "Crosshair",
        help: "Shows where the Light Phaser points. Automatic does so while it is aimed with a stick or the pad.",
        scope: Scope::Sega,
        field: |options| &mut options.crosshair,
    },
    Definition {
        key: "franky_tms_palette",
        category: "video",
        label: "SG-1000 and MSX colours",
        help: "The Sega chip shows the older screen modes in darker colours than the TMS9918 did. \
               Automatic uses the TMS9918's for SG-1000 games and the Sega chip's otherwise.",
        scope: Scope::All,
        field: |options| &mut options.tms_palette,
    },
    Definition {
        key: "franky_sprite_limit",
        category: "video",
        label: "Sprite limit",
        help: "Off draws every sprite on a line, which ends most flicker. The game itself notices no \
               difference.",
        scope: Scope::All,
        field: |options| &mut options.sprite_limit,
    },
    Definition {
        key: "franky_artifacts",
        category: "video",
        label: "Chip artifacts",
        help: "Does as the real chip: video writes that come too fast are lost, colour changes leave \
               dots, and 240 lines roll on NTSC. For checking that a program will work on the card.",
        scope: Scope::All,
        field: |options| &mut options.artifacts,
    },
    Definition {
        key: "franky_messages",
        category: "video",
        label: "Warnings",
        help: "On a small screen the frontend's notifications are tiny or cut off, so warnings can be \
               written into the picture too. Automatic does that on ARM Linux, which handhelds run.",
        scope: Scope::All,
        field: |options| &mut options.messages,
    },
    Definition {
        key: "franky_psg_clipping",
        category: "audio",
        label: "PSG clipping",
        help: "The three loudest volume levels of the Sega chip sound the same, as recorded from a Master \
               System II.",
        scope: Scope::All,
        field: |options| &mut options.psg_clipping,
    },
    Definition {
        key: "franky_psg_decay",
        category: "audio",
        label: "PSG voltage decay",
        help: "Held levels of the Sega chip sag towards zero, which thins low notes as on a real console.",
        scope: Scope::All,
        field: |options| &mut options.psg_decay,
    },
    Definition {
        key: "franky_fm",
        category: "audio",
        label: "FM sound",
        help: "Fits a YM2413: MSX-MUSIC on the MSX, the FM unit on the Master System. Games look for it \
               when they start.",
        scope: Scope::All,
        field: |options| &mut options.fm,
    },
    level("franky_level_card", "Level of the Sega chip", Scope::All, |options| &mut options.level_card),
    level("franky_level_psg", "Level of the MSX's PSG", Scope::Msx, |options| &mut options.level_psg),
    level("franky_level_fm", "Level of FM", Scope::All, |options| &mut options.level_fm),
    level("franky_level_scc", "Level of the SCC", Scope::Msx, |options| &mut options.level_scc),
    Definition {
        key: "franky_machine",
        category: "msx",
        label: "Machine (restart)",
        help: "Automatic takes an MSX1 for cartridges that show no need of more, and otherwise an MSX2+. \
               Netplay peers must agree on this.",
        scope: Scope::Msx,
        field: |options| &mut options.machine,
    },
    Definition {
        key: "franky_ram",
        category: "msx",
        label: "RAM (restart)",
        help: "The size of the RAM mapper. Automatic is 128 KB on an MSX1 and 512 KB on later machines, or what \
               a converted Sega game needs. Netplay peers must agree on this.",
        scope: Scope::Msx,
        field: |options| &mut options.ram,
    },
    Definition {
        key: "franky_ram_slot",
        category: "msx",
        label: "RAM slot (restart)",
        help: "Slot 3-2 is an expanded slot, as in the example in the card's manual. An MSX2 always has \
               its RAM there.",
        scope: Scope::Msx,
        field: |options| &mut options.ram_slot,
    },
    Definition {
        key: "franky_slot_2",
        category: "msx",
        label: "Slot 2 (restart)",
        help: "A sound or memory cartridge beside the content. Automatic is an SCC for disks and MSX-DOS \
               programs on an MSX2 or later, and otherwise none. Netplay peers must agree on this.",
        scope: Scope::Msx,
        field: |options| &mut options.slot_2,
    },
    Definition {
        key: "franky_reroute",
        category: "msx",
        label: "Reroute MSX video to the card (restart)",
        help: "Shows MSX programs on the card. BIOS only patches the BIOS as the card's manual does, \
               which moves programs that draw through it. BIOS and ports moves all.",
        scope: Scope::Msx,
        field: |options| &mut options.reroute,
    },
    Definition {
        key: "franky_bios",
        category: "msx",
        label: "BIOS (restart)",
        help: "C-BIOS runs nearly all cartridges. Tapes, and cartridges and disks that need BASIC, need a real \
               machine's ROMs in the system folder. Automatic takes them for those alone.",
        scope: Scope::Msx,
        field: |options| &mut options.bios,
    },
    Definition {
        key: "franky_fast_boot",
        category: "msx",
        label: "Fast boot (restart)",
        help: "Skips the BIOS's logo.",
        scope: Scope::Msx,
        field: |options| &mut options.fast_boot,
    },
    binding::<0>("franky_key_x", "Key on X"),
    binding::<1>("franky_key_y", "Key on Y"),
    binding::<2>("franky_key_l", "Key on L"),
    binding::<3>("franky_key_r", "Key on R"),
    binding::<4>("franky_key_l2", "Key on L2"),
    binding::<5>("franky_key_r2", "Key on R2"),
    binding::<6>("franky_key_start", "Key on Start"),
];

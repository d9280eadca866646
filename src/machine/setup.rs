//! The settings of the machine. They are stored in a state, and win when it is loaded.

use bytemuck::{Pod, Zeroable};

use crate::cartridge::{Console, Generation, Mapper};
use crate::chips::Revision;
use crate::choice::Choice;
use crate::cpu::Speed;
use crate::time::Region;

choices! {
    pub enum RamSlot {
        Primary = "3", "3", 0;
        Expanded = "3-2", "3-2 (expanded)", 1;
    }
}

choices! {
    /// How much of what is meant for the MSX's video chip goes to the card.
    pub enum Reroute {
        Off = "off", "Off", 0;
        Bios = "bios", "BIOS only", 1;
        All = "all", "BIOS and ports", 2;
    }
}

choices! {
    pub enum BiosKind {
        BuiltIn = "built-in", "Built in (C-BIOS)", 0;
        System = "system", "MSX.ROM in the system folder", 1;
        /// The few bytes that start a converted cartridge where there is no BIOS.
        Starter = "none", "None", 2;
    }
}

choices! {
    /// What the user's ROMs load from.
    pub enum Storage {
        /// A cartridge, or our own MSX-DOS.
        Plain = "none", "None", 0;
        DiskRom = "disk", "DISK.ROM", 1;
        Dos2Rom = "dos2", "DISK.ROM and MSXDOS2.ROM", 2;
        Tape = "tape", "Tape", 3;
    }
}

impl Storage {
    pub fn has_disk_rom(self) -> bool {
        matches!(self, Self::DiskRom | Self::Dos2Rom)
    }
}

choices! {
    /// Each number is how many quarters are added.
    pub enum Overclock {
        Off = "100", "100 %", 0;
        By125 = "125", "125 %", 1;
        By150 = "150", "150 %", 2;
        By200 = "200", "200 %", 4;
        By400 = "400", "400 %", 12;
    }
}

choices! {
    /// What is in slot 2, if no cartridge file is.
    pub enum SecondSlot {
        Empty = "none", "None", 0;
        Scc = "scc", "SCC", 1;
        SccPlus = "scc+", "SCC+ (Sound Cartridge)", 2;
        FmPac = "fm-pac", "FM-PAC", 3;
        MusicalMapper = "mmm", "Musical Memory Mapper", 4;
    }
}

impl Overclock {
    pub fn speed(self) -> Speed {
        Speed(Speed::USUAL.0 * (4 + u32::from(self.number())) / 4)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Setup {
    pub revision: Revision,
    pub region: Region,
    pub console: Console,
    pub mapper: Mapper,
    pub generation: Generation,
    /// A state has it as the length of its RAM.
    pub ram_kib: usize,
    pub ram_slot: RamSlot,
    pub reroute: Reroute,
    pub bios: BiosKind,
    pub storage: Storage,
    pub overclock: Overclock,
    pub slot_2: SecondSlot,
    /// That of the cartridge file in slot 2, if there is one.
    pub second_mapper: Option<Mapper>,
    pub artifacts: bool,
    pub psg_clipping: bool,
    pub psg_decay: bool,
    pub fm: bool,
    pub fast_boot: bool,
    /// Sega content that was converted in memory.
    pub is_converted: bool,
    pub bios_checksum: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct StoredSetup {
    choices: [u8; 6],
    switches: [u8; 6],
    bios_checksum: u32,
    // The first release ends here.
    console: u8,
    generation: u8,
    storage: u8,
    overclock: u8,
    slot_2: u8,
    has_second_cartridge: u8,
    second_mapper: u8,
    unused: u8,
}

impl StoredSetup {
    /// The last four are left out while they are 0, which is what a state without them is taken to have.
    pub fn bytes(&mut self) -> &mut [u8] {
        let bytes = bytemuck::bytes_of_mut(self);
        let length = bytes.strip_suffix(&[0; 4]).unwrap_or(bytes).len();
        &mut bytes[..length]
    }
}

const FIRST_RELEASE_SIZE: usize = 16;

impl Setup {
    pub fn stored(&self) -> StoredSetup {
        StoredSetup {
            choices: [
                self.revision.number(),
                self.region.number(),
                self.mapper.number(),
                self.ram_slot.number(),
                self.reroute.number(),
                self.bios.number(),
            ],
            switches: [
                self.artifacts,
                self.psg_clipping,
                self.psg_decay,
                self.fm,
                self.fast_boot,
                self.is_converted,
            ]
            .map(u8::from),
            bios_checksum: self.bios_checksum,
            console: self.console.number(),
            generation: self.generation.number(),
            storage: self.storage.number(),
            overclock: self.overclock.number(),
            slot_2: self.slot_2.number(),
            has_second_cartridge: self.second_mapper.is_some().into(),
            second_mapper: self.second_mapper.map_or(0, Choice::number),
            unused: 0,
        }
    }

    /// Fields that an older state lacks come from `older`.
    pub fn from_stored(bytes: &[u8], older: &Self) -> Option<Self> {
        let mut stored = older.stored();
        let length = bytes.len().clamp(FIRST_RELEASE_SIZE, size_of::<StoredSetup>());
        bytemuck::bytes_of_mut(&mut stored)[..length].copy_from_slice(bytes.get(..length)?);
        let [revision, region, mapper, ram_slot, reroute, bios] = stored.choices;
        let [artifacts, psg_clipping, psg_decay, fm, fast_boot, is_converted] =
            stored.switches.map(|switch| switch != 0);
        Some(Self {
            revision: Choice::numbered(revision)?,
            region: Choice::numbered(region)?,
            console: Choice::numbered(stored.console)?,
            mapper: Choice::numbered(mapper)?,
            generation: Choice::numbered(stored.generation)?,
            ram_kib: older.ram_kib,
            ram_slot: Choice::numbered(ram_slot)?,
            reroute: Choice::numbered(reroute)?,
            bios: Choice::numbered(bios)?,
            storage: Choice::numbered(stored.storage)?,
            overclock: Choice::numbered(stored.overclock)?,
            slot_2: Choice::numbered(stored.slot_2)?,
            second_mapper: match stored.has_second_cartridge {
                0 => None,
                _ => Some(Choice::numbered(stored.second_mapper)?),
            },
            artifacts,
            psg_clipping,
            psg_decay,
            fm,
            fast_boot,
            is_converted,
            bios_checksum: stored.bios_checksum,
        })
    }
}

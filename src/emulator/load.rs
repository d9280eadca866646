//! Builds the machine that content and options ask for.

use std::path::Path;

use super::{AnyMachine, Detected, Emulator, Message, Rate, bios, disk_content, second_slot, tape_content};
use crate::Error;
use crate::cartridge::{Content, ConvertedHeader, Finding, Generation, Mapper, System};
use crate::choice::Choice;
use crate::convert::{Conversion, Method};
use crate::detect::{DiskKind, KNOWN_TITLE, Overrides, is_tape, recognise};
use crate::machine::msx::system_folder::{DISK, DOS2};
use crate::machine::{BiosKind, Display, Machine, Setup, Storage};
use crate::options::{Options, SegaLoader};
use crate::time::Region;

static MSX_DEMO: &[u8] = include_bytes!("../../assets/demo/msx.bin");
static SEGA_DEMO: &[u8] = include_bytes!("../../assets/demo/sega.bin");

const MSX1_RAM_KIB: usize = 128;
const MSX2_RAM_KIB: usize = 512;
/// With less, the copy of the BIOS would lie where programs load.
const LEAST_TURBO_R_KIB: usize = 256;

impl Emulator {
    /// Starts the project's own demo cartridge.
    ///
    /// # Errors
    /// None today, but loading can fail in general.
    pub fn demo(options: &Options) -> Result<Self, Error> {
        let options = Options {
            system: None,
            mapper: None,
            sega_loader: SegaLoader::Direct,
            second_cartridge: None,
            ..options.clone()
        };
        Self::load(MSX_DEMO, None, &options).or_else(|_| Self::load(SEGA_DEMO, None, &options))
    }

    /// Starts a cartridge, a disk, a tape or an MSX-DOS program. For a cartridge the path is only a hint for system
    /// and region. A .com or .bat file gets its folder as drive A:, and an .m3u file the disks that it names.
    ///
    /// # Errors
    /// If the file is none of those, or needs a BIOS that is not there.
    pub fn load(file: &[u8], path: Option<&Path>, options: &Options) -> Result<Self, Error> {
        let mut messages = Vec::new();
        let mut tape = None;
        let (mut content, mut disks) = match DiskKind::of(file, path) {
            _ if is_tape(file, path) => {
                let (content, opened) = tape_content::open(file, path, options, &mut messages)?;
                tape = Some(opened);
                (content, None)
            }
            Some(kind) => {
                let (content, disks) = disk_content::open(kind, file, path, options, &mut messages)?;
                (content, Some(disks))
            }
            None => {
                let overrides =
                    Overrides { system: options.system, generation: options.machine, mapper: options.mapper };
                (recognise(file, path, overrides)?, None)
            }
        };
        let second = second_slot::open(&mut content, options, &mut messages)?;
        messages.extend(content.doubts.iter().cloned().map(Message::warning));
        messages.push(Message::note(describe(&content)));
        messages.extend(second.iter().map(|second| Message::note(format!("slot 2: {}", describe(second)))));

        let system = content.system.value;
        let (identity, storage) = match (&disks, &tape) {
            (Some(disks), _) => (disks.drive.media().checksum(), disks.storage),
            (_, Some(_)) => (content.checksum, Storage::Tape),
            _ => (content.identity(), Storage::Plain),
        };
        // Turned, so that the order of the two counts.
        let identity = identity ^ second.as_ref().map_or(0, |second| second.identity().rotate_left(1));
        let disk_advice = disks.as_mut().and_then(|disks| disks.advice.take());
        let may_save = content.may_save;
        let mut detected = Detected::of(&content);
        let mut battery_size = battery_file_size(content.mapper);
        let is_converted = system != System::Msx && options.sega_loader == SegaLoader::Converter;
        if is_converted {
            content.console.value = options.console.unwrap_or(detected.console);
            let conversion = Conversion::of(content, Method::Trace)?;
            messages.extend(
                conversion.problems().iter().map(|problem| Message::note(format!("converter: {problem}"))),
            );
            content = conversion.converted;
            battery_size = content.mapper.value.ram_size();
        }

        let mut setup = Setup {
            revision: options.vdp.unwrap_or(detected.revision),
            region: options.region.unwrap_or(detected.region),
            console: options.console.unwrap_or(detected.console),
            mapper: content.mapper.value,
            overclock: options.overclock,
            artifacts: options.artifacts,
            psg_clipping: options.psg_clipping,
            psg_decay: options.psg_decay,
            fm: options.fm,
            is_converted,
            ..Setup::default()
        };
        let mut would_run_on: &[Generation] = &[];
        let machine = if content.system.value == System::Msx {
            let bios::Chosen { mut firmware, kind: bios, generation, candidates } =
                bios::choose(options, &content, &mut messages)?;
            would_run_on = candidates;
            if storage.has_disk_rom() {
                let folder = options.system_folder.as_deref();
                firmware.disk = DISK.read(folder, false)?;
                firmware.dos2 = DOS2.read(folder, false).unwrap_or_default();
            }
            let usual_kib = if generation == Generation::Msx1 { MSX1_RAM_KIB } else { MSX2_RAM_KIB };
            let least_kib = if generation == Generation::TurboR { LEAST_TURBO_R_KIB } else { 0 };
            let needed_kib = ConvertedHeader::find(&content.rom).map_or(0, |header| header.ram_kib);
            let roms = firmware.roms(bios, generation).unwrap_or_default();
            if bios == BiosKind::System && roms.is_50_hz() {
                detected.region = Region::Pal;
            }
            if options.machine.is_none() && generation != content.generation.value {
                messages.push(Message::note(format!(
                    "machine {} (because your ROMs are for that one)",
                    generation.name()
                )));
            }
            setup = Setup {
                region: options.region.unwrap_or(detected.region),
                generation,
                ram_kib: options.ram.map_or(needed_kib.max(usual_kib), |size| size.kib().max(least_kib)),
                ram_slot: options.ram_slot,
                slot_2: second_slot::device(options, disks.is_some(), generation),
                second_mapper: second.as_ref().map(|second| second.mapper.value),
                reroute: options.reroute,
                fast_boot: options.fast_boot,
                bios,
                storage,
                ..setup
            };
            setup.bios_checksum = firmware.checksum(&setup).unwrap_or_default();
            let mut machine = Machine::msx_with_second(&content, second.as_ref(), &setup, firmware);
            if let Some(disks) = disks {
                machine.board().fit_drive(disks.drive);
                machine.board().dos = disks.dos;
            }
            if let Some(tape) = tape {
                machine.board().insert_tape(tape);
            }
            AnyMachine::Msx(machine)
        } else {
            AnyMachine::Sega(Machine::sega(&content, &setup))
        };

        let mut emulator = Self {
            machine,
            display: Display::new(setup.generation != Generation::Msx1),
            options: options.clone(),
            setup,
            built_as: setup,
            would_run_on,
            disk_advice,
            detected,
            rate: Rate::new(setup.region),
            system,
            identity,
            state_size: 0,
            state_length: 0,
            battery_size,
            second_battery_size: second.map_or(0, |second| battery_file_size(second.mapper)),
            may_save,
            battery_was_lent: false,
            pokes: Vec::new(),
            hazards: None,
            messages,
            messages_taken: 0,
            noticed: Vec::new(),
            has_named_device: false,
        };
        emulator.measure_state();
        emulator.state_size = emulator.state_length;
        emulator.refit();
        emulator.boot();
        emulator.take_rate();
        Ok(emulator)
    }
}

/// The first release gave 8 KB to some titles that have 2. Their files keep that size, so that none is cut.
fn battery_file_size(mapper: Finding<Mapper>) -> usize {
    let was_larger = mapper.value == Mapper::Ascii8Sram2 && mapper.reason == KNOWN_TITLE;
    if was_larger { Mapper::Ascii8Sram.battery_size() } else { mapper.value.battery_size() }
}

fn describe(content: &Content) -> String {
    fn clause<T: Choice>(what: &str, finding: Finding<T>) -> String {
        format!(
            "{what} {} ({}because {})",
            finding.value.name(),
            if finding.is_guess { "a guess, " } else { "" },
            finding.reason
        )
    }
    let found = [
        clause("system", content.system),
        clause("mapper", content.mapper),
        clause("region", content.region),
    ];
    let machine = (content.system.value == System::Msx).then(|| clause("machine", content.generation));
    let dropped = content.dropped.iter().map(|what| format!("dropped {what}"));
    found.into_iter().chain(machine).chain(dropped).collect::<Vec<_>>().join("; ")
}

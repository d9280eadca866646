//! Builds the machine that content and options ask for.

use std::path::Path;

use super::{AnyMachine, Emulator, Message};
use crate::Error;
use crate::cartridge::{Content, ConvertedHeader, Finding, System};
use crate::choice::Choice;
use crate::convert::{Conversion, Method};
use crate::error::Cause;
use crate::machine::msx::firmware::{Firmware, read_system_bios};
use crate::machine::{BiosKind, Display, Machine, Setup};
use crate::options::{BiosSource, Options, SegaLoader};

static MSX_DEMO: &[u8] = include_bytes!("../../assets/demo/msx.bin");
static SEGA_DEMO: &[u8] = include_bytes!("../../assets/demo/sega.bin");

const DEFAULT_RAM_KIB: usize = 128;

impl Emulator {
    /// Starts the project's own demo cartridge.
    ///
    /// # Errors
    /// None today, but loading can fail in general.
    pub fn demo(options: &Options) -> Result<Self, Error> {
        let options = Options { mapper: None, sega_loader: SegaLoader::Direct, ..options.clone() };
        Self::load(MSX_DEMO, None, &options).or_else(|_| Self::load(SEGA_DEMO, None, &options))
    }

    /// Starts an MSX, Master System or SG-1000 cartridge. The path is only a hint for system and region.
    ///
    /// # Errors
    /// If the file is no cartridge for this machine, or needs a BIOS that is not there.
    pub fn load(file: &[u8], path: Option<&Path>, options: &Options) -> Result<Self, Error> {
        let mut messages = Vec::new();
        let mut content = Content::recognise(file, path)?;
        choose_mapper(&mut content, options, &mut messages);
        messages.push(Message { text: describe(&content), is_warning: false });

        let (system, identity) = (content.system.value, content.identity());
        let detected = (content.revision.value, content.region.value);
        let mut battery_size = content.mapper.value.battery_size();
        let is_converted = system != System::Msx && options.sega_loader == SegaLoader::Converter;
        if is_converted {
            let conversion = Conversion::of(content, Method::Trace)?;
            messages.extend(
                conversion
                    .problems()
                    .iter()
                    .map(|problem| Message { text: format!("converter: {problem}"), is_warning: false }),
            );
            content = conversion.converted;
            battery_size = content.mapper.value.ram_size();
        }

        let mut setup = Setup {
            revision: options.vdp.unwrap_or(detected.0),
            region: options.region.unwrap_or(detected.1),
            mapper: content.mapper.value,
            artifacts: options.artifacts,
            psg_clipping: options.psg_clipping,
            psg_decay: options.psg_decay,
            fm: options.fm,
            is_converted,
            ..Setup::default()
        };
        let machine = if content.system.value == System::Msx {
            let needed = ConvertedHeader::find(&content.rom).map(|header| header.ram_kib);
            let ram_kib = options.ram.map_or(needed.unwrap_or(0).max(DEFAULT_RAM_KIB), |size| size.kib());
            let (firmware, bios) = find_bios(options, needed.is_some(), &mut messages)?;
            if content.msx_header.is_some_and(|header| header.needs_basic()) && firmware.is_c_bios(bios) {
                return Err(Cause::NeedsBasic.into());
            }
            let bios_checksum = crc32fast::hash(firmware.bios(bios).unwrap_or_default());
            setup = Setup {
                ram_slot: options.ram_slot,
                reroute: options.reroute,
                fast_boot: options.fast_boot,
                bios,
                bios_checksum,
                ..setup
            };
            AnyMachine::Msx(Machine::msx(&content, &setup, ram_kib, firmware))
        } else {
            AnyMachine::Sega(Machine::sega(&content, &setup))
        };

        let mut emulator = Self {
            machine,
            display: Display::new(),
            options: options.clone(),
            setup,
            detected,
            system,
            identity,
            state_size: 0,
            battery_size,
            pokes: Vec::new(),
            hazards: None,
            messages,
            messages_taken: 0,
            noticed: Vec::new(),
        };
        emulator.state_size = emulator.measure_state();
        emulator.refit();
        emulator.boot();
        Ok(emulator)
    }
}

fn choose_mapper(content: &mut Content, options: &Options, messages: &mut Vec<Message>) {
    match options.mapper {
        Some(mapper) if mapper.is_for_msx() == (content.system.value == System::Msx) => {
            content.mapper = Finding::known(mapper, "franky_mapper says so");
        }
        Some(mapper) => {
            let text = format!(
                "franky_mapper = {} is for another system, and is ignored: set it to auto",
                mapper.name()
            );
            messages.push(Message { text, is_warning: true });
        }
        None => {}
    }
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
    let dropped = content.dropped.iter().map(|what| format!("dropped {what}"));
    found.into_iter().chain(dropped).collect::<Vec<_>>().join("; ")
}

/// The user's BIOS is read even when it is not asked for, so that a state saved with it can be adopted.
fn find_bios(
    options: &Options,
    is_converted: bool,
    messages: &mut Vec<Message>,
) -> Result<(Firmware, BiosKind), Error> {
    let has_built_in = Firmware::default().bios(BiosKind::BuiltIn).is_some();
    let wants_built_in = has_built_in && options.bios == BiosSource::BuiltIn;
    let kind = match read_system_bios(options.system_folder.as_deref()) {
        Ok(bios) => {
            return Ok((
                Firmware { system_bios: Some(bios) },
                if wants_built_in { BiosKind::BuiltIn } else { BiosKind::System },
            ));
        }
        Err(_) if wants_built_in => BiosKind::BuiltIn,
        Err(error) if has_built_in => {
            messages.push(Message { text: format!("{error}. C-BIOS is used instead"), is_warning: true });
            BiosKind::BuiltIn
        }
        Err(_) if is_converted => BiosKind::Starter,
        Err(error) => return Err(Cause::NoBios(error).into()),
    };
    Ok((Firmware::default(), kind))
}

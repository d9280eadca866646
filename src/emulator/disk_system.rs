//! Chooses between our own MSX-DOS and the user's disk ROMs, and says what is missing for BASIC.

use std::path::Path;

use super::Message;
use crate::cartridge::Generation;
use crate::detect::DiskStart;
use crate::machine::Storage;
use crate::machine::msx::system_folder::{DISK, DOS2, RomFile, bios_files};
use crate::options::{BiosSource, Options};

const LEAST_KIB_FOR_DOS2: usize = 128;

pub enum DiskSystem {
    /// With what to say if BASIC is asked for.
    Ours {
        advice: String,
    },
    Users {
        generation: Generation,
        storage: Storage,
    },
}

/// The best machine whose ROMs are all there; else one whose set the user has begun; else the usual one.
fn machine(options: &Options) -> Generation {
    let folder = options.system_folder.as_deref();
    let first_that = |test: &dyn Fn(&[RomFile]) -> bool| {
        [Generation::Msx2Plus, Generation::Msx2, Generation::Msx1]
            .into_iter()
            .find(|&it| test(bios_files(it)))
    };
    (options.machine)
        .or_else(|| first_that(&|files| files.iter().all(|file| file.read(folder, false).is_ok())))
        .or_else(|| first_that(&|files| files.iter().any(|file| file.is_in(folder))))
        .unwrap_or(Generation::Msx2)
}

/// What to do about those of the files that cannot be used, if there are any.
fn remedy_for(files: &[&RomFile], folder: Option<&Path>) -> Option<String> {
    let (mut absent, mut remedies) = (Vec::new(), Vec::new());
    for file in files {
        match file.read(folder, false) {
            Ok(_) => {}
            Err(error) if error.is_absence() => absent.push(file.name),
            Err(error) => remedies.push(error.to_string()),
        }
    }
    if let Some((last, others)) = absent.split_last() {
        let names =
            if others.is_empty() { (*last).into() } else { format!("{} and {last}", others.join(", ")) };
        let place = folder.map_or("the system folder".into(), |folder| folder.display().to_string());
        remedies.push(format!("put your own {names} in {place}"));
    }
    (!remedies.is_empty()).then(|| remedies.join("; "))
}

pub fn choose(start: DiskStart, options: &Options, messages: &mut Vec<Message>) -> DiskSystem {
    let advice = |remedy: &str| format!("this disk needs BASIC, which Franky's own MSX-DOS lacks: {remedy}");
    if start.needs_our_dos {
        let remedy = "open a disk image that starts by AUTOEXEC.BAS or has the makers' MSX-DOS on it";
        return DiskSystem::Ours { advice: advice(remedy) };
    }
    let folder = options.system_folder.as_deref();
    let generation = machine(options);
    let suits_dos2 =
        generation != Generation::Msx1 && options.ram.is_none_or(|size| size.kib() >= LEAST_KIB_FOR_DOS2);
    let files: Vec<_> =
        bios_files(generation).iter().chain([&DISK]).chain(start.needs_dos2.then_some(&DOS2)).collect();
    let larger_machine = (start.needs_dos2 && !suits_dos2)
        .then(|| "give MSXDOS2.ROM an MSX2 with 128 KB, by its ROMs, franky_machine and franky_ram".into());
    let lack = remedy_for(&files, folder)
        .into_iter()
        .chain(larger_machine)
        .reduce(|one, other| format!("{one}, {other}"));
    let is_wanted = options.bios.map_or(start.needs_basic, |source| source == BiosSource::System);
    if is_wanted && lack.is_none() {
        let dos2 = DOS2.read(folder, false);
        let fault = dos2.as_ref().err().filter(|error| !error.is_absence());
        messages.extend(fault.map(|error| Message::warning(error.to_string())));
        let storage = if suits_dos2 && dos2.is_ok() { Storage::Dos2Rom } else { Storage::DiskRom };
        return DiskSystem::Users { generation, storage };
    }

    let option =
        (!is_wanted && (options.bios.is_some() || !start.needs_basic)).then_some("set franky_bios to system");
    let steps: Vec<_> = [lack.as_deref(), option, Some("and load it again")].into_iter().flatten().collect();
    let remedy = steps.join(", ");
    if start.needs_basic {
        messages.push(Message::warning(advice(&remedy)));
    } else if is_wanted {
        messages.push(Message::warning(format!("Franky's own MSX-DOS is used: for the makers', {remedy}")));
    }
    DiskSystem::Ours { advice: advice(&remedy) }
}

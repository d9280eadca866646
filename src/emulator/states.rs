//! Saving and loading.

use super::{AnyMachine, Emulator, either};
use crate::Error;
use crate::choice::Choice;
use crate::cpu::KIB;
use crate::machine::{BiosKind, Board, Setup, Storage};
use crate::options::SegaLoader;
use crate::state::{self, HEADER_SIZE, Reader, SECTION_HEADER_SIZE, StateError, Tag, Visitor, Writer};

const SETUP: Tag = *b"SETS";
/// Every release has written these, and nothing could stand in for them.
const ESSENTIAL: [Tag; 2] = [*b"Z80 ", *b"RAM "];
const LEAST_RAM_KIB: usize = 64;

impl Emulator {
    fn visit_state(&mut self, visit: &mut Visitor) {
        visit(SETUP, self.setup.stored().bytes());
        either!(&mut self.machine, machine => machine.visit_state(visit));
    }

    pub(super) fn measure_state(&mut self) {
        let mut size = HEADER_SIZE;
        self.visit_state(&mut |_, bytes| size += SECTION_HEADER_SIZE + bytes.len());
        self.state_length = size;
    }

    /// The size of a state. It never changes.
    pub fn state_size(&self) -> usize {
        self.state_size
    }

    /// Writes a state to the start of `buffer`, and zeros to the rest.
    ///
    /// # Errors
    /// If the buffer is shorter than [`state_size`](Self::state_size).
    pub fn save_state(&mut self, buffer: &mut [u8]) -> Result<(), Error> {
        let too_short = StateError::ShortBuffer { needed: self.state_size, given: buffer.len() };
        if buffer.len() < self.state_size {
            return Err(too_short.into());
        }
        let (state, rest) = buffer.split_at_mut(self.state_length);
        rest.fill(0);
        let mut writer = Writer::new(state, self.identity);
        self.visit_state(&mut |tag, bytes| writer.section(tag, bytes));
        Ok(())
    }

    /// Goes on from a state, with the machine settings that it was saved with.
    ///
    /// # Errors
    /// If it is damaged or does not fit this machine. Nothing has changed then.
    pub fn load_state(&mut self, state: &[u8]) -> Result<(), Error> {
        let state = state::up_to_date(state)?;
        let reader = Reader::new(&state)?;
        let first_release = Setup { console: self.detected.console_by_header, ..Setup::default() };
        let stored = reader.section(SETUP).and_then(|bytes| Setup::from_stored(bytes, &first_release));
        let mut setup = stored.ok_or(StateError::Damaged)?;
        if self.runs_on_msx() {
            setup.ram_kib = reader
                .section(*b"RAM ")
                .filter(|ram| ram.len().is_power_of_two())
                .map_or(0, |ram| ram.len() / KIB);
        }
        if reader.section(*b"DRIV").is_some() != self.drive().is_some() {
            return Err(StateError::OtherMachine.into());
        }
        let bios_checksum = self.check_fit(&setup)?;
        if ESSENTIAL.iter().any(|&tag| reader.section(tag).is_none()) {
            return Err(StateError::Damaged.into());
        }

        if reader.content_checksum != self.identity {
            self.tell(
                true,
                "this state was saved with other content, or another version of it, and may not run".into(),
            );
        }
        if setup.bios_checksum != bios_checksum {
            setup.bios_checksum = bios_checksum;
            self.tell(true, "this state was saved with another version of the BIOS, and may not run".into());
        }
        let changes_region = self.setup.region != setup.region;
        if self.setup != setup {
            self.setup = setup;
            // Another machine has other sections.
            self.refit();
            self.measure_state();
            self.tell(false, "the machine has taken the settings of a state".into());
        }
        self.take_sections(&reader);
        self.take_written_sectors();
        self.refit();
        if changes_region {
            self.take_rate();
        }
        Ok(())
    }

    /// What a state lacks, as it is older than a section or its last fields, is as at power-on.
    fn take_sections(&mut self, reader: &Reader) {
        let mut is_whole = true;
        self.visit_state(&mut |tag, bytes| is_whole &= reader.covers(tag, bytes.len()));
        if !is_whole {
            either!(&mut self.machine, machine => {
                machine.reset(&self.setup);
                machine.board().mixer().silence();
            });
        }
        self.visit_state(&mut |tag, bytes| reader.fill(tag, bytes));
    }

    /// Returns the checksum of the BIOS that the state will run on.
    fn check_fit(&mut self, setup: &Setup) -> Result<u32, StateError> {
        let is_other_loader = self.has_sega_content() && setup.is_converted != self.setup.is_converted;
        if is_other_loader && (setup.is_converted || !setup.mapper.is_for_msx()) {
            let needed = if setup.is_converted { SegaLoader::Converter } else { SegaLoader::Direct };
            return Err(StateError::OtherOption { key: "franky_sega_loader", needed: needed.name() });
        }
        if setup.mapper.is_for_msx() != self.runs_on_msx() || setup.is_converted != self.setup.is_converted {
            return Err(StateError::OtherMachine);
        }
        self.check_storage(setup.storage)?;
        self.check_slot_2(setup)?;
        let AnyMachine::Msx(machine) = &mut self.machine else { return Ok(0) };
        if setup.mapper.ram_size() > machine.board().cartridge_blocks().ram.size() {
            return Err(StateError::OtherOption { key: "franky_mapper", needed: setup.mapper.name() });
        }
        if setup.ram_kib < LEAST_RAM_KIB {
            return Err(StateError::Damaged);
        }
        if setup.generation > self.built_as.generation {
            return Err(StateError::OtherOption { key: "franky_machine", needed: setup.generation.name() });
        }
        let fitted = machine.board().ram().size() / KIB;
        if setup.ram_kib > fitted {
            return Err(StateError::RamSize { needed: setup.ram_kib, fitted });
        }
        let roms = |setup: &Setup| (setup.bios, setup.generation, setup.storage);
        if roms(setup) == roms(&self.setup) {
            return Ok(self.setup.bios_checksum);
        }
        machine.board().firmware().checksum(setup).ok_or(StateError::OtherBios(setup.bios.name()))
    }

    /// The two disk systems have other sections and other memory, so neither can take the other's state.
    fn check_storage(&mut self, storage: Storage) -> Result<(), StateError> {
        let own = self.setup.storage;
        if storage == own || (storage.has_disk_rom() && own.has_disk_rom()) {
            return Ok(());
        }
        if self.drive().is_none() || storage == Storage::Tape {
            return Err(StateError::OtherMachine);
        }
        let needed = if storage.has_disk_rom() { BiosKind::System } else { BiosKind::BuiltIn };
        Err(StateError::OtherOption { key: "franky_bios", needed: needed.name() })
    }
}

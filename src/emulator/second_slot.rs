//! What goes into slot 2, and its battery.

use super::{AnyMachine, Emulator, Message};
use crate::Error;
use crate::cartridge::{Content, Finding, Generation, System};
use crate::choice::Choice;
use crate::detect::{ContentError, recognise_second};
use crate::machine::{SecondSlot, Setup};
use crate::options::Options;
use crate::state::StateError;

/// Recognises the second cartridge if there is one, and adds its needs to those of the first.
pub fn open(
    first: &mut Content,
    options: &Options,
    messages: &mut Vec<Message>,
) -> Result<Option<Content>, Error> {
    let Some(file) = &options.second_cartridge else { return Ok(None) };
    if first.system.value != System::Msx {
        return Err(ContentError::NoSecondSlot.into());
    }
    let second = recognise_second(&file.bytes, file.path.as_deref(), options.machine)?;
    if second.generation.value > first.generation.value {
        first.generation = Finding { reason: "the cartridge in slot 2 needs it", ..second.generation };
    }
    let uses_basic = |content: &Content| content.needs_basic && !content.only_returns;
    first.needs_basic =
        uses_basic(first) || uses_basic(&second) || (first.only_returns && second.only_returns);
    messages.extend(second.doubts.iter().map(|doubt| Message::warning(format!("slot 2: {doubt}"))));
    if let Some(device) = options.slot_2.filter(|&device| device != SecondSlot::Empty) {
        messages.push(Message::warning(format!(
            "franky_slot_2 = {} is ignored, as a cartridge is in that slot: set it to auto",
            device.name()
        )));
    }
    Ok(Some(second))
}

/// Many disks and music players can use an SCC. An MSX1 would pay for it with an expanded slot 3,
/// which old programs trip over.
pub fn device(options: &Options, has_drive: bool, generation: Generation) -> SecondSlot {
    match options.slot_2 {
        _ if options.second_cartridge.is_some() => SecondSlot::Empty,
        Some(device) => device,
        None if has_drive && generation != Generation::Msx1 => SecondSlot::Scc,
        None => SecondSlot::Empty,
    }
}

impl Emulator {
    /// As [`battery`](Self::battery), for the cartridge in slot 2. It is also an FM-PAC's RAM, if the
    /// content has a save of its own; if not, `battery` is.
    pub fn second_battery(&mut self) -> &mut [u8] {
        if self.battery_is_fm_pac() {
            return &mut [];
        }
        self.battery_was_lent = true;
        self.battery_in_slot_2()
    }

    pub(super) fn battery_in_slot_2(&mut self) -> &mut [u8] {
        let AnyMachine::Msx(machine) = &mut self.machine else { return &mut [] };
        let (memory, board) = machine.bus.parts();
        board.battery_in_slot_2(memory, self.second_battery_size)
    }

    pub(crate) fn has_fm_pac(&self) -> bool {
        self.built_as.slot_2 == SecondSlot::FmPac
    }

    /// A Sega program's save file belongs to it even where its conversion has no battery.
    pub(super) fn battery_is_fm_pac(&mut self) -> bool {
        self.has_fm_pac() && self.battery_size == 0 && !self.has_sega_content() && self.drive().is_none()
    }

    /// Slot 2 can be emptied. An SCC needs no memory, and less of a state than anything else there.
    pub(super) fn check_slot_2(&self, setup: &Setup) -> Result<(), StateError> {
        let built = &self.built_as;
        if let Some(mapper) = setup.second_mapper {
            let fits = built.second_mapper.is_some_and(|own| mapper.ram_size() <= own.ram_size());
            return if fits && mapper.is_for_msx() { Ok(()) } else { Err(StateError::OtherMachine) };
        }
        let fits = match setup.slot_2 {
            SecondSlot::Empty => true,
            SecondSlot::Scc => built.slot_2 != SecondSlot::Empty || built.second_mapper.is_some(),
            device => device == built.slot_2,
        };
        fits.then_some(())
            .ok_or(StateError::OtherOption { key: "franky_slot_2", needed: setup.slot_2.name() })
    }
}

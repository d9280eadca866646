use crate::cartridge::{ConvertedHeader, Generation, Mapper};
use crate::machine::msx::firmware::Firmware;
use crate::machine::msx::{CARTRIDGE_AND_RAM, Slot};
use crate::machine::{Board, Machine, Setup};
use crate::testing::banked_rom;
use crate::{Conversion, Method};

const LONGEST_START_FRAMES: usize = 400;
/// The byte at 8000h of a `banked_rom`.
const IN_BANK_2: u8 = 0x84;

/// Adds 1 to a byte in each 8 KiB of cartridge RAM, then copies a byte of the ROM beneath to C100h.
fn saving_program() -> Conversion {
    let set_control = |value| [0x3E, value, 0x32, 0xFC, 0xFF];
    let count = [0x21, 0x00, 0x80, 0x34, 0x21, 0x00, 0xA0, 0x34];
    let report = [0x3A, 0x00, 0x80, 0x32, 0x00, 0xC1, 0x18, 0xFE];
    let start = [0xF3, 0x31, 0xF0, 0xDF];
    let code = [&start[..], &set_control(8), &count, &set_control(12), &count, &set_control(0), &report];
    crate::convert(&banked_rom(64, &code.concat()), Some("a.sms".as_ref()), Method::Trace).unwrap()
}

/// The BIOS has slot 0, or 0-0.
fn every_slot() -> Vec<Slot> {
    (1..4).map(Slot::plain).chain((1..16).map(|number| Slot::expanded(number / 4, number % 4))).collect()
}

fn can_both_exist(one: Slot, other: Slot) -> bool {
    one.primary != other.primary || one.secondary.zip(other.secondary).is_some_and(|(a, b)| a != b)
}

/// The four counts in battery RAM, which start at 10, 20, 30 and 40. `None` if the program never ends.
fn saved_counts(conversion: &Conversion, generation: Generation) -> Option<[u8; 4]> {
    let setup = Setup { mapper: Mapper::Koei32, generation, ram_kib: 128, ..Setup::default() };
    let mut msx = Machine::msx(&conversion.converted, &setup, Firmware::default());
    msx.hide_screens();
    let (ram, battery) = (msx.board().ram(), msx.board().cartridge_blocks().ram);
    for (bank, count) in msx.bus.memory.bytes_mut(battery).chunks_mut(0x2000).zip([10, 20, 30, 40]) {
        bank[0] = count;
    }
    let report = ConvertedHeader::find(conversion.cartridge()).unwrap().sega_ram_offset + 0x100;
    (0..LONGEST_START_FRAMES).find(|_| {
        msx.run_frame(false, &mut ());
        msx.bus.memory.bytes(ram)[report] == IN_BANK_2
    })?;
    Some([0, 1, 2, 3].map(|bank| msx.bus.memory.bytes(battery)[bank * 0x2000]))
}

fn assert_saves_from(slots: &[Slot], generation: Generation) {
    let conversion = saving_program();
    let pairs = slots.iter().flat_map(|&cartridge| slots.iter().map(move |&ram| [cartridge, ram]));
    let mut faults = Vec::new();
    for slots in pairs.filter(|&[cartridge, ram]| can_both_exist(cartridge, ram)) {
        CARTRIDGE_AND_RAM.set(Some(slots));
        let counts = saved_counts(&conversion, generation);
        CARTRIDGE_AND_RAM.set(None);
        if counts != Some([11, 21, 31, 41]) {
            faults.push(format!("{slots:?}: {counts:?}"));
        }
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
}

#[test]
#[ignore = "needs the package cbios"]
fn an_msx1_runs_and_saves_with_cartridge_and_ram_in_any_slots() {
    assert_saves_from(&every_slot(), Generation::Msx1);
}

#[test]
#[ignore = "needs the package cbios"]
fn an_msx2_runs_and_saves_with_cartridge_and_ram_in_any_slots() {
    // C-BIOS for the MSX2 never gets as far as a cartridge if its own slot is expanded.
    let slots: Vec<Slot> = every_slot().into_iter().filter(|slot| slot.primary != 0).collect();
    assert_saves_from(&slots, Generation::Msx2);
}

//! Converted programs, loaded as plain MSX cartridges. Each has to report what its original does.

mod cartridge;
mod code;
mod memory;
mod pause;
mod ports;
mod stubs;
mod verdict;

use franky_libretro::{Conversion, Method};

use crate::support::*;

const LOADING_FRAMES: usize = 200;

fn convert(name: &str, rom: &[u8], method: Method) -> Conversion {
    franky_libretro::convert(rom, Some(name.as_ref()), method).unwrap()
}

/// Sega's RAM is in the segment after the program's banks.
fn results(core: &mut Core, rom: &[u8], count: usize) -> Vec<u8> {
    core.memory(RETRO_MEMORY_SYSTEM_RAM)[rom.len().next_multiple_of(0x4000) + 0x100..][..count].to_vec()
}

#[track_caller]
fn assert_reports_with(name: &str, rom: &[u8], pads: [u16; 2], expected: &[u8]) -> Conversion {
    let mut direct = start(name, rom, &[]);
    direct.host.pads = pads;
    assert_eq!(direct.after(30).results(expected.len()), expected, "the original");
    let conversion = convert(name, rom, Method::Trace);
    for slot in ["3", "3-2"] {
        let mut core = start("game.rom", conversion.cartridge(), &[("franky_ram_slot", slot)]);
        core.host.pads = pads;
        assert_eq!(results(&mut core.after(LOADING_FRAMES), rom, expected.len()), expected, "slot {slot}");
    }
    conversion
}

#[track_caller]
fn assert_reports(body: &str, routines: &str, expected: &[u8]) -> Conversion {
    let conversion =
        assert_reports_with("a.sms", &with_banks(sega_program(body, routines), 8), [0; 2], expected);
    assert_eq!(conversion.problems(), [""; 0]);
    conversion
}

const READ_VRAM_0: &str = "send CONTROL,0 | send CONTROL,0 | rept 3 | in a,(0BEh) | report | endm";

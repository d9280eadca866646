//! Two cartridges at once, which libretro calls a subsystem.

use std::ffi::{CStr, c_uint};

use libretro_rs::sys::*;

use super::frontend::Frontend;

pub const TWO_CARTRIDGES: c_uint = 1;
/// The battery of the cartridge in slot 2.
pub const SECOND_SAVE_RAM: c_uint = 0x100 | RETRO_MEMORY_SAVE_RAM;

/// Each save has the name and the ending that it has when its cartridge runs alone.
const fn save(kind: c_uint) -> retro_subsystem_memory_info {
    retro_subsystem_memory_info { extension: c"srm".as_ptr(), type_: kind }
}

const fn slot(
    name: &'static CStr,
    endings: &'static CStr,
    save: &'static retro_subsystem_memory_info,
) -> retro_subsystem_rom_info {
    retro_subsystem_rom_info {
        desc: name.as_ptr(),
        valid_extensions: endings.as_ptr(),
        need_fullpath: false,
        block_extract: false,
        required: true,
        memory: save,
        num_memory: 1,
    }
}

const SLOTS: &[retro_subsystem_rom_info] = &[
    slot(c"Slot 1", c"rom|mx1|mx2|bin|dsk|m3u|com|bat|cas", &save(RETRO_MEMORY_SAVE_RAM)),
    slot(c"Slot 2", c"rom|mx1|mx2|bin", &save(SECOND_SAVE_RAM)),
];

const SUBSYSTEMS: &[retro_subsystem_info] = &[
    retro_subsystem_info {
        desc: c"Two MSX cartridges".as_ptr(),
        ident: c"slots".as_ptr(),
        roms: SLOTS.as_ptr(),
        num_roms: SLOTS.len() as c_uint,
        id: TWO_CARTRIDGES,
    },
    retro_subsystem_info {
        desc: std::ptr::null(),
        ident: std::ptr::null(),
        roms: std::ptr::null(),
        num_roms: 0,
        id: 0,
    },
];

pub fn declare(frontend: &Frontend) {
    // SAFETY: the command only reads a list that ends in an empty entry, and all of it is static.
    unsafe { frontend.call(RETRO_ENVIRONMENT_SET_SUBSYSTEM_INFO, SUBSYSTEMS.as_ptr().cast_mut()) };
}

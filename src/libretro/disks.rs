//! The disk control interface, by which the frontend's menu changes disks.

use std::ffi::{c_char, c_uint};

use libretro_rs::sys::*;

use super::frontend::{Frontend, Level, c_string};
use super::with_session;
use crate::disk::Drive;

/// `work` also gets the disk that goes in when the drive is next closed.
fn with_drive<T: Default>(work: impl FnOnce(&mut Drive, &mut usize) -> T) -> T {
    with_session(|session| session.emulator.drive().map(|drive| work(drive, &mut session.chosen_disk)))
        .unwrap_or_default()
}

extern "C" fn set_eject_state(is_ejected: bool) -> bool {
    with_drive(|drive, chosen| {
        *chosen = drive.inserted().unwrap_or(*chosen);
        drive.insert(Some(*chosen).filter(|_| !is_ejected));
        true
    })
}

extern "C" fn get_eject_state() -> bool {
    with_drive(|drive, _| drive.inserted().is_none())
}

extern "C" fn get_image_index() -> c_uint {
    with_drive(|drive, chosen| drive.inserted().unwrap_or(*chosen) as c_uint)
}

extern "C" fn set_image_index(index: c_uint) -> bool {
    with_drive(|drive, chosen| {
        *chosen = index as usize;
        drive.inserted().is_none()
    })
}

extern "C" fn get_num_images() -> c_uint {
    with_drive(|drive, _| drive.labels().count() as c_uint)
}

/// A state has room for the disks that were there at the start.
extern "C" fn add_image_index() -> bool {
    let text = "a disk cannot be added now: list all the disks in an .m3u file, one on a line, and load that";
    super::guarded(|| Frontend::current().tell(Level::Warning, text));
    false
}

extern "C" fn replace_image_index(_index: c_uint, _game: *const retro_game_info) -> bool {
    add_image_index()
}

/// # Safety
/// `label` is null or has `room` writable bytes.
unsafe extern "C" fn get_image_label(index: c_uint, label: *mut c_char, room: usize) -> bool {
    let text = with_drive(|drive, _| drive.labels().nth(index as usize).map(str::to_owned));
    let Some((mut text, longest)) = text.zip(room.checked_sub(1)).filter(|_| !label.is_null()) else {
        return false;
    };
    while text.len() > longest {
        text.pop();
    }
    let text = c_string(&text);
    // SAFETY: the caller's promise. With its NUL the text has `room` bytes at most.
    unsafe { label.copy_from_nonoverlapping(text.as_ptr(), text.count_bytes() + 1) };
    true
}

/// Without `set_initial_image`, a game always starts from its first disk.
pub fn declare(frontend: &Frontend) {
    let mut callbacks = retro_disk_control_ext_callback {
        set_eject_state: Some(set_eject_state),
        get_eject_state: Some(get_eject_state),
        get_image_index: Some(get_image_index),
        set_image_index: Some(set_image_index),
        get_num_images: Some(get_num_images),
        replace_image_index: Some(replace_image_index),
        add_image_index: Some(add_image_index),
        set_initial_image: None,
        get_image_path: None,
        get_image_label: Some(get_image_label),
    };
    // SAFETY: the first command fills in a number. The others copy the callbacks, and the older one's
    // list is the start of the newer one's.
    unsafe {
        let command = match frontend.get::<c_uint>(RETRO_ENVIRONMENT_GET_DISK_CONTROL_INTERFACE_VERSION, 0) {
            Some(1..) => RETRO_ENVIRONMENT_SET_DISK_CONTROL_EXT_INTERFACE,
            _ => RETRO_ENVIRONMENT_SET_DISK_CONTROL_INTERFACE,
        };
        frontend.call(command, &raw mut callbacks);
    }
}

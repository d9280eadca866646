//! The C boundary: libretro's 25 exports. No panic gets past one, and each is safe to call at any time.
#![allow(unsafe_code)]

mod frontend;
mod input;
mod keyboard;
mod options;
mod session;
mod video;

use std::ffi::{CStr, c_char, c_uint, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, TryLockError};

use libretro_rs::sys::*;

use frontend::{Frontend, Level};
use session::Session;

static SESSION: Mutex<Option<Session>> = Mutex::new(None);

/// Gives the default after a panic, and to a frontend that calls back in from one of its callbacks.
fn guarded<T: Default>(work: impl FnOnce(&mut Option<Session>) -> T) -> T {
    let mut session = match SESSION.try_lock() {
        Ok(session) => session,
        Err(TryLockError::Poisoned(poisoned)) => poisoned.into_inner(),
        Err(TryLockError::WouldBlock) => return T::default(),
    };
    catch_unwind(AssertUnwindSafe(|| work(&mut session))).unwrap_or_else(|panic| {
        let cause =
            panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        let text = format!(
            "a fault in Franky stopped the game ({}). Your battery save is safe: reset, or load a state",
            cause.unwrap_or("unknown")
        );
        Frontend::current().tell(Level::Error, &text);
        if let Some(session) = &mut *session {
            session.stop();
        }
        T::default()
    })
}

fn with_session<T: Default>(work: impl FnOnce(&mut Session) -> T) -> T {
    guarded(|session| session.as_mut().map(work).unwrap_or_default())
}

#[unsafe(no_mangle)]
extern "C" fn retro_api_version() -> c_uint {
    RETRO_API_VERSION
}

#[unsafe(no_mangle)]
extern "C" fn retro_get_system_info(info: Option<&mut std::mem::MaybeUninit<retro_system_info>>) {
    if let Some(info) = info {
        info.write(retro_system_info {
            library_name: c"Franky".as_ptr(),
            library_version: concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast(),
            valid_extensions: c"rom|mx1|sms|sg|sc|bin".as_ptr(),
            need_fullpath: false,
            block_extract: false,
        });
    }
}

/// This comes several times, and once from a probe that answers nothing, so it resets nothing.
#[unsafe(no_mangle)]
extern "C" fn retro_set_environment(callback: retro_environment_t) {
    Frontend::update(|frontend| frontend.environment = callback);
    let _ = catch_unwind(|| {
        let frontend = Frontend::current();
        frontend.support_no_game();
        options::declare(&frontend);
        input::declare_ports(&frontend);
    });
}

#[unsafe(no_mangle)]
extern "C" fn retro_set_video_refresh(callback: retro_video_refresh_t) {
    Frontend::update(|frontend| frontend.video = callback);
}

#[unsafe(no_mangle)]
extern "C" fn retro_set_audio_sample(callback: retro_audio_sample_t) {
    Frontend::update(|frontend| frontend.audio_sample = callback);
}

#[unsafe(no_mangle)]
extern "C" fn retro_set_audio_sample_batch(callback: retro_audio_sample_batch_t) {
    Frontend::update(|frontend| frontend.audio_batch = callback);
}

#[unsafe(no_mangle)]
extern "C" fn retro_set_input_poll(callback: retro_input_poll_t) {
    Frontend::update(|frontend| frontend.input_poll = callback);
}

#[unsafe(no_mangle)]
extern "C" fn retro_set_input_state(callback: retro_input_state_t) {
    Frontend::update(|frontend| frontend.input_state = callback);
}

#[unsafe(no_mangle)]
extern "C" fn retro_init() {
    Frontend::find_log();
}

/// The callbacks stay, as a frontend need not set them again before the next `retro_init`.
#[unsafe(no_mangle)]
extern "C" fn retro_deinit() {
    retro_unload_game();
    Frontend::update(|frontend| {
        frontend.log = None;
        frontend.devices = input::DEFAULT_DEVICES;
    });
}

#[unsafe(no_mangle)]
extern "C" fn retro_set_controller_port_device(port: c_uint, device: c_uint) {
    Frontend::update(|frontend| {
        if let Some(plugged) = frontend.devices.get_mut(port as usize) {
            *plugged = device;
        }
    });
}

/// # Safety
/// The pointers in `game` are null or valid, as `libretro.h` describes them.
#[unsafe(no_mangle)]
unsafe extern "C" fn retro_load_game(game: Option<&retro_game_info>) -> bool {
    // SAFETY: the caller's promise. Both are used only during this call.
    let (data, path) =
        game.map_or((None, None), |game| unsafe { (bytes(game.data, game.size), text(game.path)) });
    retro_unload_game();
    Frontend::find_log();
    guarded(|session| {
        *session = Session::load(
            &Frontend::current(),
            data,
            path.filter(|path| !path.is_empty()).map(frontend::path_from),
        );
        session.is_some()
    })
}

#[unsafe(no_mangle)]
extern "C" fn retro_load_game_special(_kind: c_uint, _games: *const retro_game_info, _count: usize) -> bool {
    false
}

#[unsafe(no_mangle)]
extern "C" fn retro_unload_game() {
    guarded(|session| *session = None);
    Frontend::update(|frontend| frontend.content = None);
}

#[unsafe(no_mangle)]
extern "C" fn retro_get_system_av_info(info: Option<&mut std::mem::MaybeUninit<retro_system_av_info>>) {
    if let Some(info) = info {
        info.write(Frontend::current().announced.av_info());
    }
}

#[unsafe(no_mangle)]
extern "C" fn retro_get_region() -> c_uint {
    let frontend = Frontend::current();
    if frontend.content.is_some() && frontend.announced.is_pal { RETRO_REGION_PAL } else { RETRO_REGION_NTSC }
}

#[unsafe(no_mangle)]
extern "C" fn retro_run() {
    // The picture and the sound go out even if the frame itself has panicked.
    let is_picture_wanted = with_session(|session| session.run(&Frontend::current()));
    with_session(|session| session.present(&Frontend::current(), is_picture_wanted));
}

#[unsafe(no_mangle)]
extern "C" fn retro_reset() {
    with_session(Session::reset);
}

#[unsafe(no_mangle)]
extern "C" fn retro_serialize_size() -> usize {
    with_session(|session| session.emulator.state_size())
}

/// # Safety
/// `data` is null or has `size` writable bytes.
#[unsafe(no_mangle)]
unsafe extern "C" fn retro_serialize(data: *mut c_void, size: usize) -> bool {
    // SAFETY: the caller's promise. The bytes are only written.
    let buffer = (!data.is_null()).then(|| unsafe { std::slice::from_raw_parts_mut(data.cast(), size) });
    buffer.is_some_and(|buffer| with_session(|session| session.save_state(&Frontend::current(), buffer)))
}

/// # Safety
/// `data` is null or has `size` bytes.
#[unsafe(no_mangle)]
unsafe extern "C" fn retro_unserialize(data: *const c_void, size: usize) -> bool {
    // SAFETY: the caller's promise.
    unsafe { bytes(data, size) }
        .is_some_and(|state| with_session(|session| session.load_state(&Frontend::current(), state)))
}

#[unsafe(no_mangle)]
extern "C" fn retro_cheat_reset() {
    with_session(Session::clear_cheats);
}

/// # Safety
/// `code` is null or ends in a NUL.
#[unsafe(no_mangle)]
unsafe extern "C" fn retro_cheat_set(index: c_uint, enabled: bool, code: *const c_char) {
    // SAFETY: the caller's promise.
    let code = unsafe { text(code) }.filter(|_| enabled).map(|code| code.to_string_lossy().into_owned());
    with_session(|session| session.set_cheat(&Frontend::current(), index, code));
}

#[unsafe(no_mangle)]
extern "C" fn retro_get_memory_data(kind: c_uint) -> *mut c_void {
    with_session(|session| session.memory(kind).map(|memory| memory.as_mut_ptr().cast()))
        .unwrap_or(std::ptr::null_mut())
}

#[unsafe(no_mangle)]
extern "C" fn retro_get_memory_size(kind: c_uint) -> usize {
    with_session(|session| session.memory_size(kind))
}

/// # Safety
/// `data` is null, or has `size` bytes for as long as the result is used.
unsafe fn bytes<'a>(data: *const c_void, size: usize) -> Option<&'a [u8]> {
    // SAFETY: the caller's promise.
    (!data.is_null()).then(|| unsafe { std::slice::from_raw_parts(data.cast(), size) })
}

/// # Safety
/// `text` is null, or ends in a NUL and lives for as long as the result is used.
unsafe fn text<'a>(text: *const c_char) -> Option<&'a CStr> {
    // SAFETY: the caller's promise.
    (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) })
}

#[cfg(test)]
mod tests;

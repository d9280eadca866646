//! The C boundary: libretro's 25 exports. No panic gets past one, and each is safe to call at any time.
//!
//! A frontend calls back in from its callbacks: RetroArch runs its commands in the input poll. So no
//! callback is made while the session is locked.
#![allow(unsafe_code)]

mod devices;
mod disks;
mod frontend;
mod input;
mod keyboard;
mod options;
mod pac_file;
mod session;
mod subsystem;
mod video;

use std::any::Any;
use std::ffi::{CStr, c_char, c_uint, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use libretro_rs::sys::*;

use frontend::{Frontend, Level};
use session::{Session, Source};

static SESSION: Mutex<Option<Session>> = Mutex::new(None);
static IS_IN_FRAME: AtomicBool = AtomicBool::new(false);

fn lock_session() -> MutexGuard<'static, Option<Session>> {
    SESSION.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Gives the default after a panic.
fn guarded<T: Default>(work: impl FnOnce() -> T) -> T {
    catch_unwind(AssertUnwindSafe(work)).map_err(stop_after_panic).unwrap_or_default()
}

#[cold]
fn stop_after_panic(panic: Box<dyn Any + Send>) {
    if let Some(session) = &mut *lock_session() {
        session.stop();
    }
    let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
    let text = format!(
        "a fault in Franky stopped the game ({}). Your battery save is safe: reset, or load a state",
        cause.unwrap_or("unknown")
    );
    Frontend::current().tell(Level::Error, &text);
}

/// `work` must make no callback; the messages that it raises go out after it. With no game, gives the default.
fn with_session<T: Default>(work: impl FnOnce(&mut Session) -> T) -> T {
    guarded(|| {
        let (result, messages) = lock_session()
            .as_mut()
            .map(|session| (work(session), session.take_messages()))
            .unwrap_or_default();
        for (level, text) in messages {
            Frontend::current().tell(level, &text);
        }
        result
    })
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
            valid_extensions: c"rom|mx1|mx2|sms|sg|sc|bin|dsk|m3u|com|bat|cas".as_ptr(),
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
        devices::declare(&frontend);
        subsystem::declare(&frontend);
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
        frontend.devices = devices::DEFAULTS;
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
    // SAFETY: the caller's promise. It is used only during this call.
    load(game.map(|game| unsafe { source(game) }).unwrap_or_default(), None)
}

/// # Safety
/// The pointers in `game` are null, or valid for as long as the result is used.
unsafe fn source(game: &retro_game_info) -> Source<'_> {
    // SAFETY: the caller's promise.
    let (data, path) = unsafe { (bytes(game.data, game.size), text(game.path)) };
    Source { data, path: path.filter(|path| !path.is_empty()).map(frontend::path_from) }
}

fn load(first: Source, second: Option<Source>) -> bool {
    retro_unload_game();
    Frontend::find_log();
    guarded(|| {
        let Some(session) = Session::load(&Frontend::current(), first, second) else { return false };
        *lock_session() = Some(session);
        declare_memory();
        if with_session(|session| session.emulator.drive().is_some_and(|drive| !drive.media().is_folder())) {
            disks::declare(&Frontend::current());
        }
        true
    })
}

fn declare_memory() {
    let descriptors = with_session(Session::describe_memory);
    let mut map =
        retro_memory_map { descriptors: descriptors.as_ptr(), num_descriptors: descriptors.len() as c_uint };
    let frontend = Frontend::current();
    // SAFETY: each command reads its own type. The descriptors are copied, and their memory stays in place until the unload.
    unsafe {
        frontend.call(RETRO_ENVIRONMENT_SET_MEMORY_MAPS, &raw mut map);
        frontend.call(RETRO_ENVIRONMENT_SET_SUPPORT_ACHIEVEMENTS, &mut true);
    }
}

/// # Safety
/// `games` is null or has `count` entries, each as for `retro_load_game`.
#[unsafe(no_mangle)]
unsafe extern "C" fn retro_load_game_special(
    kind: c_uint,
    games: *const retro_game_info,
    count: usize,
) -> bool {
    if kind != subsystem::TWO_CARTRIDGES || games.is_null() || count != 2 {
        return false;
    }
    // SAFETY: the caller's promise. They are used only during this call.
    let [first, second] = [0, 1].map(|index| unsafe { source(&*games.add(index)) });
    load(first, Some(second))
}

#[unsafe(no_mangle)]
extern "C" fn retro_unload_game() {
    with_session(Session::keep_fm_pac);
    guarded(|| *lock_session() = None);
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
    // A frame begun in a callback would make that callback again, without end.
    if IS_IN_FRAME.swap(true, Relaxed) {
        return;
    }
    // The picture and the sound go out even if the frame itself has panicked.
    let has_new_picture = guarded(run_frame);
    guarded(|| present(has_new_picture));
    IS_IN_FRAME.store(false, Relaxed);
}

/// Returns whether a picture was drawn.
fn run_frame() -> bool {
    let Some(poller) = with_session(|session| Some(session.poller)) else { return false };
    let frontend = Frontend::current();
    if frontend.options_have_changed() || frontend.options_are_stale {
        Frontend::update(|frontend| frontend.options_are_stale = false);
        let options = options::read(&frontend);
        with_session(|session| session.emulator.set_options(options));
        options::hide_what_does_not_apply();
    }
    frontend.poll_input();
    // The poll may have plugged in other devices.
    let frontend = Frontend::current();
    let input = poller.read(&frontend);
    let is_picture_wanted = frontend.wants_picture();
    with_session(|session| session.run(&input, is_picture_wanted))
}

/// Sound goes out even when it is not wanted, as a recording still takes it.
fn present(has_new_picture: bool) {
    let sound = with_session(Session::lend_sound);
    if let Some(now) =
        with_session(|session| Some(session.video.prepare(&mut session.emulator, has_new_picture)))
    {
        now.announce(has_new_picture);
    }
    if let Some((pixels, size, pitch)) = with_session(|session| Some(session.video.picture(has_new_picture)))
    {
        // SAFETY: the session keeps the pixels in place until the unload, and no callback has come since it gave them.
        unsafe { Frontend::current().send_picture(pixels, size, pitch) };
    }
    Frontend::current().send_sound(&sound);
    with_session(|session| session.take_sound_back(sound));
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
    buffer.is_some_and(|buffer| with_session(|session| session.save_state(buffer)))
}

/// # Safety
/// `data` is null or has `size` bytes.
#[unsafe(no_mangle)]
unsafe extern "C" fn retro_unserialize(data: *const c_void, size: usize) -> bool {
    // SAFETY: the caller's promise.
    unsafe { bytes(data, size) }.is_some_and(|state| with_session(|session| session.load_state(state)))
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
    with_session(|session| session.set_cheat(index, code));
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

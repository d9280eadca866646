//! The frontend's callbacks, behind safe methods. Any of them may be missing, and any request refused.

use std::ffi::{CStr, CString, c_char, c_uint, c_void};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use libretro_rs::sys::*;

use super::devices;
use super::video::Announced;

const MESSAGE_SECONDS: c_uint = 8;
const PICTURE_WANTED: i32 = 1;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Level {
    /// For the log only.
    Info,
    Warning,
    Error,
}

/// What decides which options and devices are offered.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ContentKind {
    pub is_sega: bool,
    pub runs_on_msx: bool,
    pub has_keyboard: bool,
}

/// It is copied out of its lock before use, so that a callback can call back in.
#[derive(Clone, Copy)]
pub struct Frontend {
    pub environment: retro_environment_t,
    pub video: retro_video_refresh_t,
    pub audio_sample: retro_audio_sample_t,
    pub audio_batch: retro_audio_sample_batch_t,
    pub input_poll: retro_input_poll_t,
    pub input_state: retro_input_state_t,
    pub log: retro_log_printf_t,
    pub devices: [c_uint; 3],
    pub content: Option<ContentKind>,
    /// Whether the MSX's options are on show, once that has been said.
    pub shows_msx_options: Option<bool>,
    /// Options have changed, and the frontend will not say so again.
    pub options_are_stale: bool,
    pub announced: Announced,
}

static FRONTEND: Mutex<Frontend> = Mutex::new(Frontend {
    environment: None,
    video: None,
    audio_sample: None,
    audio_batch: None,
    input_poll: None,
    input_state: None,
    log: None,
    devices: devices::DEFAULTS,
    content: None,
    shows_msx_options: None,
    options_are_stale: false,
    announced: Announced::NOTHING_LOADED,
});

pub fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', " ")).unwrap_or_default()
}

/// A path need not be UTF-8.
pub fn path_from(path: &CStr) -> PathBuf {
    #[cfg(unix)]
    return <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(path.to_bytes()).into();
    #[cfg(not(unix))]
    return path.to_string_lossy().into_owned().into();
}

impl Frontend {
    pub fn current() -> Self {
        *FRONTEND.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn update(change: impl FnOnce(&mut Self)) {
        change(&mut FRONTEND.lock().unwrap_or_else(PoisonError::into_inner));
    }

    /// # Safety
    /// `data` is of the type that `libretro.h` gives for `command`, and what it points to lives as long as that asks.
    pub unsafe fn call<T: ?Sized>(&self, command: c_uint, data: *mut T) -> bool {
        // SAFETY: the frontend gave this callback, and the caller vouches for the data.
        self.environment.is_some_and(|environment| unsafe { environment(command, data.cast()) })
    }

    /// # Safety
    /// `command` fills in a `T`.
    pub unsafe fn get<T>(&self, command: c_uint, mut value: T) -> Option<T> {
        // SAFETY: the caller's promise.
        unsafe { self.call(command, &raw mut value) }.then_some(value)
    }

    pub fn find_log() {
        // SAFETY: the command fills in a `retro_log_callback`.
        if let Some(found) = unsafe {
            Self::current().get(RETRO_ENVIRONMENT_GET_LOG_INTERFACE, retro_log_callback { log: None })
        } {
            Self::update(|frontend| frontend.log = found.log);
        }
    }

    pub fn support_no_game(&self) {
        // SAFETY: the command reads a `bool`.
        unsafe { self.call(RETRO_ENVIRONMENT_SET_SUPPORT_NO_GAME, &mut true) };
    }

    pub fn can_dupe(&self) -> bool {
        // SAFETY: the command fills in a `bool`.
        unsafe { self.get(RETRO_ENVIRONMENT_GET_CAN_DUPE, false) == Some(true) }
    }

    pub fn has_input_bitmasks(&self) -> bool {
        // SAFETY: the command ignores its data, or fills in a `bool`.
        unsafe { self.get(RETRO_ENVIRONMENT_GET_INPUT_BITMASKS, false).is_some() }
    }

    pub fn options_have_changed(&self) -> bool {
        // SAFETY: the command fills in a `bool`.
        unsafe { self.get(RETRO_ENVIRONMENT_GET_VARIABLE_UPDATE, false) == Some(true) }
    }

    pub fn wants_picture(&self) -> bool {
        // SAFETY: the command fills in an `int`.
        unsafe { self.get(RETRO_ENVIRONMENT_GET_AUDIO_VIDEO_ENABLE, -1i32) }
            .is_none_or(|wanted| wanted & PICTURE_WANTED != 0)
    }

    pub fn system_folder(&self) -> Option<PathBuf> {
        // SAFETY: the command fills in a string or null, which is copied at once.
        unsafe {
            super::text(self.get(RETRO_ENVIRONMENT_GET_SYSTEM_DIRECTORY, std::ptr::null::<c_char>())?)
                .map(path_from)
        }
    }

    pub fn save_folder(&self) -> Option<PathBuf> {
        // SAFETY: the command fills in a string or null, which is copied at once.
        unsafe {
            super::text(self.get(RETRO_ENVIRONMENT_GET_SAVE_DIRECTORY, std::ptr::null::<c_char>())?)
                .map(path_from)
        }
    }

    pub fn option(&self, key: &str) -> Option<String> {
        let key = c_string(key);
        let variable = retro_variable { key: key.as_ptr(), value: std::ptr::null() };
        // SAFETY: the command fills in the value with a string or null, which is copied at once.
        let value = unsafe { super::text(self.get(RETRO_ENVIRONMENT_GET_VARIABLE, variable)?.value) };
        value.map(|value| value.to_string_lossy().into_owned())
    }

    /// Everything is logged; warnings and errors also go on the screen.
    pub fn tell(&self, level: Level, text: &str) {
        let message = c_string(&format!("Franky: {text}"));
        let severity = match level {
            Level::Info => retro_log_level_RETRO_LOG_INFO,
            Level::Warning => retro_log_level_RETRO_LOG_WARN,
            Level::Error => retro_log_level_RETRO_LOG_ERROR,
        };
        match self.log {
            // SAFETY: the format takes one string, and is given one.
            Some(log) => unsafe { log(severity, c"%s\n".as_ptr(), message.as_ptr()) },
            None => {
                _ = std::io::Write::write_all(&mut std::io::stderr(), &[message.as_bytes(), b"\n"].concat())
            }
        }
        if level != Level::Info {
            self.show(severity, &message);
        }
    }

    fn show(&self, level: retro_log_level, text: &CStr) {
        let mut extended = retro_message_ext {
            msg: text.as_ptr(),
            duration: MESSAGE_SECONDS * 1000,
            priority: 3,
            level,
            target: retro_message_target_RETRO_MESSAGE_TARGET_OSD,
            type_: retro_message_type_RETRO_MESSAGE_TYPE_NOTIFICATION,
            progress: -1,
        };
        // SAFETY: each command is given its own type, and frontends copy the text.
        unsafe {
            let has_extended = self
                .get::<c_uint>(RETRO_ENVIRONMENT_GET_MESSAGE_INTERFACE_VERSION, 0)
                .is_some_and(|version| version >= 1);
            if !(has_extended && self.call(RETRO_ENVIRONMENT_SET_MESSAGE_EXT, &raw mut extended)) {
                self.call(
                    RETRO_ENVIRONMENT_SET_MESSAGE,
                    &mut retro_message { msg: text.as_ptr(), frames: MESSAGE_SECONDS * 60 },
                );
            }
        }
    }

    pub fn poll_input(&self) {
        if let Some(poll) = self.input_poll {
            // SAFETY: the frontend gave this callback, which takes nothing.
            unsafe { poll() };
        }
    }

    pub fn input(&self, port: usize, device: c_uint, id: c_uint) -> i16 {
        // SAFETY: the frontend gave this callback, which takes only numbers.
        self.input_state.map_or(0, |state| unsafe { state(port as c_uint, device, 0, id) })
    }

    /// # Safety
    /// `pixels` is null, or has `height` rows of `pitch` bytes and lives until the next frame or the unload.
    pub unsafe fn send_picture(&self, pixels: *const c_void, (width, height): (usize, usize), pitch: usize) {
        if let Some(video) = self.video {
            // SAFETY: the caller's promise.
            unsafe { video(pixels, width as c_uint, height as c_uint, pitch) };
        }
    }

    pub fn send_sound(&self, mut samples: &[[i16; 2]]) {
        if let Some(batch) = self.audio_batch {
            while !samples.is_empty() {
                // SAFETY: the pointer has so many pairs.
                match unsafe { batch(samples.as_ptr().cast(), samples.len()) } {
                    0 => break,
                    taken => samples = samples.get(taken..).unwrap_or_default(),
                }
            }
        } else if let Some(single) = self.audio_sample {
            for &[left, right] in samples {
                // SAFETY: the frontend gave this callback, which takes only numbers.
                unsafe { single(left, right) };
            }
        }
    }
}

//! A small libretro frontend, for tests, the benchmark and the `play` example. It loads any core.
#![allow(unsafe_code, dead_code, reason = "it calls a C interface, and each user needs only a part of it")]

mod environment;

use std::cell::Cell;
use std::ffi::{CStr, CString, c_char, c_uint, c_void};
use std::path::Path;

pub use environment::Host;
use libloading::Library;
use libretro_rs::sys::*;

pub const B: u16 = 1 << 0;
pub const Y: u16 = 1 << 1;
pub const SELECT: u16 = 1 << 2;
pub const START: u16 = 1 << 3;
pub const UP: u16 = 1 << 4;
pub const DOWN: u16 = 1 << 5;
pub const LEFT: u16 = 1 << 6;
pub const RIGHT: u16 = 1 << 7;
pub const A: u16 = 1 << 8;
pub const X: u16 = 1 << 9;
pub const L3: u16 = 1 << 14;

/// Taps a button now and then, and walks about once a game is likely to have started.
pub fn scripted_pad(frame: usize) -> u16 {
    let tap = if frame >= 150 && frame % 150 < 8 { [B, A, B, B][frame / 150 % 4] } else { 0 };
    tap | if frame >= 600 { [RIGHT, RIGHT, DOWN, LEFT, UP, 0][frame / 50 % 6] } else { 0 }
}

thread_local! {
    /// The host of the core that this thread is calling.
    static CALLER: Cell<*mut Host> = const { Cell::new(std::ptr::null_mut()) };
}

fn with_host<T>(work: impl FnOnce(&mut Host) -> T) -> T {
    // SAFETY: callbacks come only during `Core::call`, which has lent its host out for that time.
    work(unsafe { &mut *CALLER.get() })
}

/// Calls one of the core's exports.
macro_rules! call {
    ($core:expr, $name:ident($($argument:expr => $type:ty),*) $(-> $result:ty)?) => {{
        let core: &mut Core = $core;
        CALLER.set(&raw mut *core.host);
        // SAFETY: each use gives the export's signature from libretro.h, and arguments that it allows.
        unsafe { core.library.get::<unsafe extern "C" fn($($type),*) $(-> $result)?>(stringify!($name).as_bytes()).unwrap()($($argument),*) }
    }};
}

pub struct Core {
    pub host: Box<Host>,
    library: Library,
    run: unsafe extern "C" fn(),
    /// A core keeps its state in statics, so each of these loads a copy of its own.
    _copy: tempfile::TempDir,
}

impl Core {
    pub fn open(path: &Path, host: Host) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let copy = folder.path().join(path.file_name().unwrap());
        std::fs::copy(path, &copy).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
        // SAFETY: it is a libretro core, and `retro_run` has this signature.
        let (run, library) = unsafe {
            Library::new(copy).map(|library| (*library.get(b"retro_run").unwrap(), library)).unwrap()
        };
        let mut core = Self { host: Box::new(host), library, run, _copy: folder };
        call!(&mut core, retro_set_environment(Some(environment::environment) => retro_environment_t));
        call!(&mut core, retro_set_video_refresh(Some(environment::video) => retro_video_refresh_t));
        call!(&mut core, retro_set_audio_sample(Some(environment::sample) => retro_audio_sample_t));
        call!(&mut core, retro_set_audio_sample_batch(Some(environment::batch) => retro_audio_sample_batch_t));
        call!(&mut core, retro_set_input_poll(Some(environment::poll) => retro_input_poll_t));
        call!(&mut core, retro_set_input_state(Some(environment::input) => retro_input_state_t));
        core.init();
        core
    }

    pub fn init(&mut self) {
        call!(self, retro_init());
    }

    pub fn deinit(&mut self) {
        call!(self, retro_deinit());
    }

    /// With neither, there is no content.
    pub fn load(&mut self, path: Option<&[u8]>, data: Option<&[u8]>) -> bool {
        let path = path.map(|path| CString::new(path).unwrap());
        let game = retro_game_info {
            path: path.as_ref().map_or(std::ptr::null(), |path| path.as_ptr()),
            data: data.map_or(std::ptr::null(), |data| data.as_ptr().cast()),
            size: data.map_or(0, <[u8]>::len),
            meta: std::ptr::null(),
        };
        let game = Some(&game).filter(|_| path.is_some() || data.is_some());
        call!(self, retro_load_game(game => Option<&retro_game_info>) -> bool)
    }

    /// Through a subsystem. Each is a name and its bytes.
    pub fn load_special(&mut self, kind: c_uint, files: &[(&CStr, &[u8])]) -> bool {
        let game = |(path, data): &(&CStr, &[u8])| retro_game_info {
            path: path.as_ptr(),
            data: data.as_ptr().cast(),
            size: data.len(),
            meta: std::ptr::null(),
        };
        let games: Vec<_> = files.iter().map(game).collect();
        call!(self, retro_load_game_special(kind => c_uint, games.as_ptr() => *const retro_game_info, games.len() => usize) -> bool)
    }

    pub fn unload(&mut self) {
        call!(self, retro_unload_game());
    }

    pub fn reset(&mut self) {
        call!(self, retro_reset());
    }

    pub fn run(&mut self, frames: usize) {
        CALLER.set(&raw mut *self.host);
        // SAFETY: the library is still loaded.
        (0..frames).for_each(|_| unsafe { (self.run)() });
    }

    pub fn av_info(&mut self) -> retro_system_av_info {
        // SAFETY: it holds only numbers.
        let mut info: retro_system_av_info = unsafe { std::mem::zeroed() };
        call!(self, retro_get_system_av_info(&mut info => &mut retro_system_av_info));
        info
    }

    /// Its name, its version and the endings that it takes.
    pub fn system_info(&mut self) -> [String; 3] {
        // SAFETY: null pointers and false are valid in it.
        let mut info: retro_system_info = unsafe { std::mem::zeroed() };
        call!(self, retro_get_system_info(&mut info => &mut retro_system_info));
        // SAFETY: the core has filled in three static strings.
        [info.library_name, info.library_version, info.valid_extensions]
            .map(|text| unsafe { CStr::from_ptr(text) }.to_string_lossy().into())
    }

    pub fn region(&mut self) -> c_uint {
        call!(self, retro_get_region() -> c_uint)
    }

    pub fn plug(&mut self, port: c_uint, device: c_uint) {
        call!(self, retro_set_controller_port_device(port => c_uint, device => c_uint));
    }

    pub fn set_option(&mut self, key: &str, value: &str) {
        self.host.options.insert(key.into(), CString::new(value).unwrap());
        self.host.options_changed = true;
    }

    pub fn state_size(&mut self) -> usize {
        call!(self, retro_serialize_size() -> usize)
    }

    pub fn save_into(&mut self, buffer: &mut [u8]) -> bool {
        call!(self, retro_serialize(buffer.as_mut_ptr() => *mut u8, buffer.len() => usize) -> bool)
    }

    pub fn save(&mut self) -> Vec<u8> {
        let mut state = vec![0x55; self.state_size()];
        assert!(self.save_into(&mut state));
        state
    }

    pub fn restore(&mut self, state: &[u8]) -> bool {
        call!(self, retro_unserialize(state.as_ptr() => *const u8, state.len() => usize) -> bool)
    }

    /// Passes null wherever a pointer goes. Returns whether any call claimed success.
    pub fn pass_nulls(&mut self) -> bool {
        let null = std::ptr::null_mut::<c_void>();
        call!(self, retro_get_system_info(null => *mut c_void));
        call!(self, retro_get_system_av_info(null => *mut c_void));
        call!(self, retro_cheat_set(0 => c_uint, true => bool, null => *mut c_void));
        call!(self, retro_serialize(null => *mut c_void, 1 << 20 => usize) -> bool)
            | call!(self, retro_unserialize(null => *mut c_void, 1 << 20 => usize) -> bool)
            | call!(self, retro_load_game_special(0 => c_uint, null => *mut c_void, 0 => usize) -> bool)
    }

    pub fn set_cheats(&mut self, codes: &[&str]) {
        call!(self, retro_cheat_reset());
        for (index, code) in (0..).zip(codes.iter().map(|code| CString::new(*code).unwrap())) {
            call!(self, retro_cheat_set(index => c_uint, true => bool, code.as_ptr() => *const c_char));
        }
    }

    fn disk_control(&mut self) -> retro_disk_control_ext_callback {
        CALLER.set(&raw mut *self.host);
        self.host.disk_control.unwrap()
    }

    pub fn eject(&mut self, is_ejected: bool) {
        // SAFETY: the core gave this callback.
        assert!(unsafe { self.disk_control().set_eject_state.unwrap()(is_ejected) });
    }

    pub fn choose_disk(&mut self, index: c_uint) -> bool {
        // SAFETY: the core gave this callback.
        unsafe { self.disk_control().set_image_index.unwrap()(index) }
    }

    pub fn inserted_disk(&mut self) -> Option<c_uint> {
        let control = self.disk_control();
        // SAFETY: the core gave these callbacks.
        unsafe { (!control.get_eject_state.unwrap()()).then(|| control.get_image_index.unwrap()()) }
    }

    pub fn disk_labels(&mut self) -> Vec<String> {
        let control = self.disk_control();
        let mut label = [0; 64];
        // SAFETY: the core gave these callbacks, and ends a label with a NUL within the room that it is given.
        unsafe {
            let read = |index| {
                assert!(control.get_image_label.unwrap()(index, label.as_mut_ptr(), label.len()));
                CStr::from_ptr(label.as_ptr()).to_string_lossy().into()
            };
            (0..control.get_num_images.unwrap()()).map(read).collect()
        }
    }

    pub fn memory_address(&mut self, kind: c_uint) -> *mut u8 {
        call!(self, retro_get_memory_data(kind => c_uint) -> *mut u8)
    }

    pub fn memory(&mut self, kind: c_uint) -> &mut [u8] {
        match call!(self, retro_get_memory_size(kind => c_uint) -> usize) {
            0 => &mut [],
            // SAFETY: the core keeps so many bytes there until the unload, which needs `self`.
            size => unsafe { std::slice::from_raw_parts_mut(self.memory_address(kind), size) },
        }
    }

    /// Plays the script for these frames. Returns a checksum each of all pictures, all sound and the last state.
    pub fn play(&mut self, frames: std::ops::Range<usize>) -> [u32; 3] {
        let mut pictures = crc32fast::Hasher::new();
        self.host.sound.clear();
        for frame in frames {
            self.host.pads[0] = scripted_pad(frame);
            self.run(1);
            pictures.update(bytemuck::cast_slice(&self.host.pixels));
        }
        [
            pictures.finalize(),
            crc32fast::hash(bytemuck::cast_slice(&self.host.sound)),
            crc32fast::hash(&self.save()),
        ]
    }
}

impl Drop for Core {
    fn drop(&mut self) {
        self.unload();
        self.deinit();
    }
}

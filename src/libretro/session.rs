//! All that the core holds between loading content and unloading it.

use std::collections::BTreeMap;
use std::ffi::c_uint;
use std::io::Read;
use std::path::{Path, PathBuf};

use libretro_rs::sys::*;

use super::frontend::{ContentKind, Frontend, Level};
use super::input::Poller;
use super::options;
use super::video::Video;
use crate::emulator::MemoryBlock;
use crate::{Emulator, Error, Options, SAMPLE_RATE, SIZE_LIMIT};

static SILENCE: [[i16; 2]; 1024] = [[0; 2]; 1024];

pub struct Session {
    pub emulator: Emulator,
    video: Video,
    poller: Poller,
    cheats: BTreeMap<c_uint, String>,
    /// After a panic: the memory stays for the frontend to save, and the machine waits for a reset or a state.
    is_stopped: bool,
    has_run: bool,
    /// Stays set, so that a save which the game erases is erased in its file too.
    battery_was_used: bool,
    /// The frontend has the pointer, and may write through it.
    video_ram_is_shared: bool,
    /// Run-ahead tries again every frame.
    last_error: String,
}

impl Session {
    /// With neither data nor a path, starts the demo.
    pub fn load(frontend: &Frontend, data: Option<&[u8]>, path: Option<PathBuf>) -> Option<Self> {
        let mut emulator = start(data, path.as_deref(), &options::read(frontend))
            .inspect_err(|error| frontend.tell(Level::Error, error))
            .ok()?;
        let video = Video::new(frontend, &mut emulator);
        let poller = Poller::new(frontend, emulator.has_sega_content(), emulator.runs_on_msx());
        let content = Some(ContentKind { is_sega: emulator.has_sega_content() });
        Frontend::update(|frontend| {
            frontend.content = content;
            frontend.shows_msx_options = None;
        });
        options::hide_what_does_not_apply();
        let mut session = Self {
            emulator,
            video,
            poller,
            cheats: BTreeMap::new(),
            is_stopped: false,
            has_run: false,
            battery_was_used: false,
            video_ram_is_shared: false,
            last_error: String::new(),
        };
        session.declare_memory(frontend);
        session.pass_messages_on(frontend);
        Some(session)
    }

    fn declare_memory(&mut self, frontend: &Frontend) {
        let blocks = self.emulator.memory_map();
        let describe = |MemoryBlock { address, is_battery, offset, length }| {
            let (memory, flags) = if is_battery {
                (self.emulator.battery(), RETRO_MEMDESC_SAVE_RAM)
            } else {
                (self.emulator.system_ram(), RETRO_MEMDESC_SYSTEM_RAM)
            };
            let ptr = memory[offset..].as_mut_ptr().cast();
            retro_memory_descriptor {
                flags: flags.into(),
                ptr,
                offset: 0,
                start: address,
                select: 0,
                disconnect: 0,
                len: length,
                addrspace: std::ptr::null(),
            }
        };
        let descriptors: Vec<_> = blocks.into_iter().map(describe).collect();
        let mut map = retro_memory_map {
            descriptors: descriptors.as_ptr(),
            num_descriptors: descriptors.len() as c_uint,
        };
        // SAFETY: each command reads its own type. The descriptors are copied, and their memory stays in place until the unload.
        unsafe {
            frontend.call(RETRO_ENVIRONMENT_SET_MEMORY_MAPS, &raw mut map);
            frontend.call(RETRO_ENVIRONMENT_SET_SUPPORT_ACHIEVEMENTS, &mut true);
        }
    }

    fn pass_messages_on(&mut self, frontend: &Frontend) {
        // Nearly always empty, and then it is not allocated.
        let messages = self.emulator.take_messages().to_vec();
        for message in messages {
            self.tell(frontend, if message.is_warning { Level::Warning } else { Level::Info }, &message.text);
        }
    }

    fn tell(&mut self, frontend: &Frontend, level: Level, text: &str) {
        frontend.tell(level, text);
        if level != Level::Info {
            self.emulator.caption(text);
        }
    }

    /// Returns whether a picture was drawn.
    pub fn run(&mut self, frontend: &Frontend) -> bool {
        if frontend.options_have_changed() || frontend.options_are_stale {
            Frontend::update(|frontend| frontend.options_are_stale = false);
            self.emulator.set_options(options::read(frontend));
            options::hide_what_does_not_apply();
        }
        let input = self.poller.poll(frontend);
        if self.is_stopped {
            return false;
        }
        if !self.has_run {
            self.has_run = true;
            self.note_battery_use();
        }
        if self.video_ram_is_shared {
            self.emulator.forget_drawn();
        }
        let is_picture_wanted = frontend.wants_picture();
        self.emulator.run(&input, is_picture_wanted);
        self.pass_messages_on(frontend);
        is_picture_wanted
    }

    /// Sound goes out even when it is not wanted, as a recording still takes it.
    pub fn present(&mut self, frontend: &Frontend, has_new_picture: bool) {
        self.video.present(frontend, &mut self.emulator, has_new_picture);
        let silence = &SILENCE[..(f64::from(SAMPLE_RATE) / self.emulator.frames_per_second()) as usize];
        Frontend::current().send_sound(if self.is_stopped { silence } else { self.emulator.samples() });
    }

    pub fn stop(&mut self) {
        self.is_stopped = true;
    }

    pub fn reset(&mut self) {
        self.emulator.reset();
        self.is_stopped = false;
    }

    pub fn save_state(&mut self, frontend: &Frontend, buffer: &mut [u8]) -> bool {
        let result = self.emulator.save_state(buffer);
        self.report(frontend, result)
    }

    pub fn load_state(&mut self, frontend: &Frontend, state: &[u8]) -> bool {
        let result = self.emulator.load_state(state);
        self.is_stopped &= result.is_err();
        self.pass_messages_on(frontend);
        self.report(frontend, result)
    }

    fn report(&mut self, frontend: &Frontend, result: Result<(), Error>) -> bool {
        let Err(error) = result else { return true };
        let text = error.to_string();
        if text != self.last_error {
            self.tell(frontend, Level::Error, &text);
            self.last_error = text;
        }
        false
    }

    pub fn clear_cheats(&mut self) {
        self.cheats.clear();
        self.emulator.set_cheats([].into_iter());
    }

    /// No code turns the cheat off.
    pub fn set_cheat(&mut self, frontend: &Frontend, index: c_uint, code: Option<String>) {
        // Tried alone first, so that only its own faults are told.
        for error in self.emulator.set_cheats(code.as_deref().into_iter()) {
            self.tell(frontend, Level::Warning, &error.to_string());
        }
        match code {
            Some(code) => self.cheats.insert(index, code),
            None => self.cheats.remove(&index),
        };
        self.emulator.set_cheats(self.cheats.values().map(String::as_str));
    }

    fn find_memory(&mut self, kind: c_uint) -> Option<&mut [u8]> {
        let memory = match kind {
            RETRO_MEMORY_SAVE_RAM => self.emulator.battery(),
            RETRO_MEMORY_SYSTEM_RAM => self.emulator.system_ram(),
            RETRO_MEMORY_VIDEO_RAM => self.emulator.video_ram(),
            _ => return None,
        };
        Some(memory).filter(|memory| !memory.is_empty())
    }

    pub fn memory(&mut self, kind: c_uint) -> Option<&mut [u8]> {
        self.video_ram_is_shared |= kind == RETRO_MEMORY_VIDEO_RAM;
        self.find_memory(kind)
    }

    fn note_battery_use(&mut self) -> bool {
        self.battery_was_used =
            self.battery_was_used || self.emulator.battery().iter().any(|&byte| byte != 0xFF);
        self.battery_was_used
    }

    /// The battery has its full size until the first frame, so that its file is loaded. After that
    /// it has none while it is blank, so that no empty file is written; unless the game may save
    /// yet, as an autosave asks only once.
    pub fn memory_size(&mut self, kind: c_uint) -> usize {
        if kind == RETRO_MEMORY_SAVE_RAM
            && self.has_run
            && !self.emulator.may_save()
            && !self.note_battery_use()
        {
            return 0;
        }
        self.find_memory(kind).map_or(0, |memory| memory.len())
    }
}

fn start(data: Option<&[u8]>, path: Option<&Path>, options: &Options) -> Result<Emulator, String> {
    let loaded = match (data, path) {
        (Some(data), _) => Emulator::load(data, path, options),
        (None, Some(path)) => {
            let mut data = Vec::new();
            let read = std::fs::File::open(path)
                .and_then(|file| file.take(SIZE_LIMIT as u64 + 1).read_to_end(&mut data));
            read.map_err(|error| {
                format!("{} cannot be read ({error}): check that it is still there", path.display())
            })?;
            Emulator::load(&data, Some(path), options)
        }
        (None, None) => Emulator::demo(options),
    };
    loaded.map_err(|error| error.to_string())
}

//! All that the core holds between loading content and unloading it.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ffi::c_uint;
use std::io::Read;
use std::path::PathBuf;

use libretro_rs::sys::*;

use super::frontend::{ContentKind, Frontend, Level};
use super::input::Poller;
use super::pac_file::PacFile;
use super::subsystem::SECOND_SAVE_RAM;
use super::video::Video;
use super::{devices, options};
use crate::emulator::MemoryBlock;
use crate::{Emulator, Input, Options, SAMPLE_RATE, SIZE_LIMIT};

static SILENCE: [[i16; 2]; 1024] = [[0; 2]; 1024];

/// A file as the frontend gives it.
#[derive(Default)]
pub struct Source<'a> {
    pub data: Option<&'a [u8]>,
    pub path: Option<PathBuf>,
}

impl Source<'_> {
    /// `None` with neither data nor a path.
    fn read(&self) -> Result<Option<Cow<'_, [u8]>>, String> {
        let (None, Some(path)) = (self.data, &self.path) else { return Ok(self.data.map(Cow::from)) };
        let mut data = Vec::new();
        let read = std::fs::File::open(path)
            .and_then(|file| file.take(SIZE_LIMIT as u64 + 1).read_to_end(&mut data));
        read.map_err(|error| {
            format!("{} cannot be read ({error}): check that it is still there", path.display())
        })?;
        Ok(Some(data.into()))
    }
}

pub struct Session {
    pub emulator: Emulator,
    pub video: Video,
    pub poller: Poller,
    /// The one that goes in when the frontend closes the drive.
    pub chosen_disk: usize,
    /// A copy for the frontend, which may load a state or reset while it reads.
    sound: Vec<[i16; 2]>,
    /// These wait until the session is unlocked.
    messages: Vec<(Level, String)>,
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
    pac_file: Option<PacFile>,
}

impl Session {
    /// With neither data nor a path, starts the demo.
    pub fn load(frontend: &Frontend, first: Source, second: Option<Source>) -> Option<Self> {
        let mut emulator = start(&first, second, options::read(frontend))
            .inspect_err(|error| frontend.tell(Level::Error, error))
            .ok()?;
        let video = Video::new(frontend, &mut emulator);
        let poller = Poller::new(frontend, &mut emulator);
        let content = Some(ContentKind {
            is_sega: emulator.has_sega_content(),
            runs_on_msx: emulator.runs_on_msx(),
            has_keyboard: emulator.has_keyboard(),
        });
        Frontend::update(|frontend| {
            frontend.content = content;
            frontend.shows_msx_options = None;
        });
        options::hide_what_does_not_apply();
        devices::declare(&Frontend::current());
        let mut session = Self {
            emulator,
            video,
            poller,
            chosen_disk: 0,
            sound: Vec::with_capacity(2 * SILENCE.len()),
            messages: Vec::new(),
            cheats: BTreeMap::new(),
            is_stopped: false,
            has_run: false,
            battery_was_used: false,
            video_ram_is_shared: false,
            last_error: String::new(),
            pac_file: None,
        };
        session.pass_messages_on();
        if session.emulator.has_fm_pac() && !session.emulator.second_battery().is_empty() {
            match PacFile::open(
                frontend.save_folder(),
                first.path.as_deref(),
                session.emulator.second_battery(),
            ) {
                Ok(file) => session.pac_file = Some(file),
                Err(problem) => session.tell(Level::Warning, &problem),
            }
        }
        Some(session)
    }

    pub fn keep_fm_pac(&mut self) {
        if let Some(file) = &mut self.pac_file {
            let result = file.keep(self.emulator.second_battery());
            self.report(result);
        }
    }

    pub fn describe_memory(&mut self) -> Vec<retro_memory_descriptor> {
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
        blocks.into_iter().map(describe).collect()
    }

    fn pass_messages_on(&mut self) {
        // Nearly always empty, and then it is not allocated.
        let messages = self.emulator.take_messages().to_vec();
        for message in messages {
            self.tell(if message.is_warning { Level::Warning } else { Level::Info }, &message.text);
        }
    }

    fn tell(&mut self, level: Level, text: &str) {
        self.messages.push((level, text.into()));
        if level != Level::Info {
            self.emulator.caption(text);
        }
    }

    pub fn take_messages(&mut self) -> Vec<(Level, String)> {
        std::mem::take(&mut self.messages)
    }

    /// Returns whether a picture was drawn.
    pub fn run(&mut self, input: &Input, is_picture_wanted: bool) -> bool {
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
        self.emulator.run(input, is_picture_wanted);
        if self.pac_file.as_mut().is_some_and(PacFile::is_due) {
            self.keep_fm_pac();
        }
        self.pass_messages_on();
        is_picture_wanted
    }

    /// The last frame's sound. The buffer is to come back, so that no frame allocates.
    pub fn lend_sound(&mut self) -> Vec<[i16; 2]> {
        let silence = &SILENCE[..(f64::from(SAMPLE_RATE) / self.emulator.frames_per_second()) as usize];
        let samples = if self.is_stopped { silence } else { self.emulator.samples() };
        samples.clone_into(&mut self.sound);
        std::mem::take(&mut self.sound)
    }

    pub fn take_sound_back(&mut self, sound: Vec<[i16; 2]>) {
        self.sound = sound;
    }

    pub fn stop(&mut self) {
        self.is_stopped = true;
    }

    pub fn reset(&mut self) {
        self.emulator.reset();
        self.is_stopped = false;
    }

    pub fn save_state(&mut self, buffer: &mut [u8]) -> bool {
        let result = self.emulator.save_state(buffer);
        self.report(result)
    }

    pub fn load_state(&mut self, state: &[u8]) -> bool {
        let result = self.emulator.load_state(state);
        self.is_stopped &= result.is_err();
        self.pass_messages_on();
        self.report(result)
    }

    fn report(&mut self, result: Result<(), impl ToString>) -> bool {
        let Err(error) = result else { return true };
        let text = error.to_string();
        if text != self.last_error {
            self.tell(Level::Error, &text);
            self.last_error = text;
        }
        false
    }

    pub fn clear_cheats(&mut self) {
        self.cheats.clear();
        self.emulator.set_cheats([].into_iter());
    }

    /// No code turns the cheat off.
    pub fn set_cheat(&mut self, index: c_uint, code: Option<String>) {
        // Tried alone first, so that only its own faults are told.
        for error in self.emulator.set_cheats(code.as_deref().into_iter()) {
            self.tell(Level::Warning, &error.to_string());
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
            SECOND_SAVE_RAM => self.emulator.second_battery(),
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

fn start(first: &Source, second: Option<Source>, mut options: Options) -> Result<Emulator, String> {
    if let Some(second) = second
        && let Some(file) = second.read()?
    {
        options.set_second_cartridge(&file, second.path.as_deref());
    }
    let loaded = match first.read()? {
        Some(file) => Emulator::load(&file, first.path.as_deref(), &options),
        None => Emulator::demo(&options),
    };
    loaded.map_err(|error| error.to_string())
}

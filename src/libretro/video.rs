//! Hands the picture over in a format that the frontend takes, and keeps it told of size and rate.

use std::ffi::{c_uint, c_void};

use libretro_rs::sys::*;

use super::Frontend;
use crate::time::Region;
use crate::{Emulator, SAMPLE_RATE};

/// What the frontend was last told. It is kept outside the state, as a loaded state can change any of it.
#[derive(Clone, Copy, PartialEq)]
pub struct Announced {
    size: (usize, usize),
    most_pixels: (usize, usize),
    aspect_ratio: f32,
    frames_per_second: f64,
    pub is_pal: bool,
}

impl Announced {
    pub const NOTHING_LOADED: Self = Self {
        size: (256, 192),
        most_pixels: (256, 192),
        aspect_ratio: 4.0 / 3.0,
        frames_per_second: 60.0,
        is_pal: false,
    };

    fn of(emulator: &Emulator, size: (usize, usize)) -> Self {
        let aspect_ratio = emulator.aspect_ratio(size);
        let frames_per_second = emulator.frames_per_second();
        Self {
            size,
            most_pixels: emulator.most_pixels(),
            aspect_ratio,
            frames_per_second,
            is_pal: emulator.region() == Region::Pal,
        }
    }

    /// Tells the frontend, if this is news to it.
    pub fn announce(self, has_new_picture: bool) {
        let frontend = Frontend::current();
        // A change of rate restarts the frontend's sound and ends a recording, so only a change of region asks for it.
        let changes_rate = self.is_pal != frontend.announced.is_pal;
        if changes_rate || (has_new_picture && self != frontend.announced) {
            Frontend::update(|frontend| frontend.announced = self);
            let command = if changes_rate {
                RETRO_ENVIRONMENT_SET_SYSTEM_AV_INFO
            } else {
                RETRO_ENVIRONMENT_SET_GEOMETRY
            };
            // SAFETY: one command reads this struct, and the other the geometry that it starts with.
            unsafe { frontend.call(command, &mut self.av_info()) };
        }
    }

    /// The maximum covers every option, as a change of it would restart the frontend's video.
    pub fn av_info(&self) -> retro_system_av_info {
        let geometry = retro_game_geometry {
            base_width: self.size.0 as c_uint,
            base_height: self.size.1 as c_uint,
            max_width: self.most_pixels.0 as c_uint,
            max_height: self.most_pixels.1 as c_uint,
            aspect_ratio: self.aspect_ratio,
        };
        retro_system_av_info {
            geometry,
            timing: retro_system_timing { fps: self.frames_per_second, sample_rate: SAMPLE_RATE.into() },
        }
    }
}

pub struct Video {
    format: retro_pixel_format,
    /// For a frontend that refuses 32-bit pixels.
    narrow: Vec<u16>,
    can_dupe: bool,
    /// The last picture's address, size and pitch in bytes. The address is a number so that this can be sent between threads.
    last: (usize, (usize, usize), usize),
}

impl Video {
    pub fn new(frontend: &Frontend, emulator: &mut Emulator) -> Self {
        let format =
            [retro_pixel_format_RETRO_PIXEL_FORMAT_XRGB8888, retro_pixel_format_RETRO_PIXEL_FORMAT_RGB565]
                .into_iter()
                // SAFETY: the command reads a `retro_pixel_format`.
                .find(|&(mut format)| unsafe {
                    frontend.call(RETRO_ENVIRONMENT_SET_PIXEL_FORMAT, &raw mut format)
                })
                .unwrap_or(retro_pixel_format_RETRO_PIXEL_FORMAT_0RGB1555);
        let is_wide = format == retro_pixel_format_RETRO_PIXEL_FORMAT_XRGB8888;
        let (width, height) = emulator.most_pixels();
        let narrow = vec![0; if is_wide { 0 } else { width * height }];
        let mut video = Self { format, narrow, can_dupe: frontend.can_dupe(), last: (0, (0, 0), 0) };
        video.take_picture(emulator);
        Frontend::update(|frontend| frontend.announced = Announced::of(emulator, video.last.1));
        video
    }

    fn take_picture(&mut self, emulator: &mut Emulator) {
        let picture = emulator.picture();
        let size = (picture.width, picture.height);
        if self.narrow.is_empty() {
            self.last = (picture.pixels.as_ptr().expose_provenance(), size, picture.pitch * 4);
            return;
        }
        let green_bits = if self.format == retro_pixel_format_RETRO_PIXEL_FORMAT_RGB565 { 6 } else { 5 };
        for (narrow, wide) in self.narrow.chunks_mut(picture.width).zip(picture.rows()) {
            for (narrow, wide) in narrow.iter_mut().zip(wide) {
                let [_, red, green, blue] = wide.to_be_bytes().map(u16::from);
                *narrow = (red >> 3) << (5 + green_bits) | (green >> (8 - green_bits)) << 5 | blue >> 3;
            }
        }
        self.last = (self.narrow.as_ptr().expose_provenance(), size, picture.width * 2);
    }

    /// Takes the emulator's picture if it is new. Returns what the frontend has to know for it.
    pub fn prepare(&mut self, emulator: &mut Emulator, is_new: bool) -> Announced {
        if is_new {
            self.take_picture(emulator);
        }
        let (_, size, _) = self.last;
        Announced::of(emulator, size)
    }

    /// Pixels, size and pitch. The pixels stay in place until the unload; null repeats the last picture.
    pub fn picture(&self, is_new: bool) -> (*const c_void, (usize, usize), usize) {
        let (address, size, pitch) = self.last;
        let pixels = if is_new || !self.can_dupe {
            std::ptr::with_exposed_provenance(address)
        } else {
            std::ptr::null()
        };
        (pixels, size, pitch)
    }
}

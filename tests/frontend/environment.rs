//! The frontend's side of the callbacks.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::{CStr, CString, c_char, c_uint, c_void};

use libretro_rs::sys::*;

use super::with_host;

#[derive(Default)]
pub struct Host {
    // What the core is told.
    pub options: BTreeMap<String, CString>,
    pub options_changed: bool,
    pub options_version: c_uint,
    pub system_folder: Option<CString>,
    pub pads: [u16; 2],
    /// By port, base class and number: mice, guns, sticks and touch screens.
    pub axes: BTreeMap<(c_uint, c_uint, c_uint), i16>,
    pub keys: BTreeSet<c_uint>,
    /// Bit 0: the picture is not wanted. Bit 1: nor the sound.
    pub unwanted: i32,
    pub refuses_everything: bool,
    /// For timing: picture and sound are dropped.
    pub keeps_nothing: bool,

    // What the core has said.
    /// Each option's values, the default first.
    pub offered: BTreeMap<String, Vec<String>>,
    /// The first port's, by name.
    pub devices: BTreeMap<String, c_uint>,
    pub hidden: BTreeSet<String>,
    pub messages: Vec<String>,
    pub log: Vec<String>,
    /// Address, length and pointer.
    pub memory_map: Vec<(usize, usize, *const u8)>,
    pub labelled_buttons: BTreeSet<(c_uint, c_uint)>,
    pub disk_control: Option<retro_disk_control_ext_callback>,
    pub geometries: Vec<retro_game_geometry>,
    pub rate_changes: Vec<f64>,
    pub pixel_format: retro_pixel_format,
    pub size: (usize, usize),
    pub pixels: Vec<u32>,
    /// The left channel.
    pub sound: Vec<i16>,
    pub polls: usize,
    pub pictures: usize,
}

impl Host {
    pub fn with_options<'a>(options: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let options =
            options.into_iter().map(|(key, value)| (key.into(), CString::new(value).unwrap())).collect();
        Self { options, ..Self::default() }
    }

    pub fn pixel(&self, x: usize, y: usize) -> u32 {
        self.pixels[y * self.size.0 + x]
    }

    fn offer(&mut self, key: String, values: Vec<String>) {
        self.options.entry(key.clone()).or_insert(CString::new(values[0].clone()).unwrap());
        self.offered.insert(key, values);
    }
}

/// # Safety
/// It ends in a NUL.
unsafe fn text(pointer: *const c_char) -> String {
    // SAFETY: the caller's promise.
    unsafe { CStr::from_ptr(pointer) }.to_string_lossy().into()
}

/// # Safety
/// `first` starts a list that ends with an entry whose `key` is null.
unsafe fn list<'a, T: 'a>(first: *const T, key: fn(&T) -> *const c_char) -> impl Iterator<Item = &'a T> {
    // SAFETY: the caller's promise.
    (0..).map(move |index| unsafe { &*first.add(index) }).take_while(move |entry| !key(entry).is_null())
}

/// Stable Rust cannot define a variadic function. On Linux this one is called the same way.
unsafe extern "C" fn log(_: retro_log_level, format: *const c_char, argument: *const c_char) {
    // SAFETY: the format is a string, and says so if the argument is one.
    unsafe {
        if text(format) == "%s\n" {
            with_host(|host| host.log.push(text(argument)));
        }
    }
}

pub unsafe extern "C" fn environment(command: c_uint, data: *mut c_void) -> bool {
    // SAFETY: each command's data is cast to the type that libretro.h gives it.
    with_host(|host| unsafe {
        let names = |values: &[retro_core_option_value]| {
            list(values.as_ptr(), |value| value.value).map(|value| text(value.value)).collect()
        };
        match command {
            _ if host.refuses_everything => return false,
            RETRO_ENVIRONMENT_GET_VARIABLE_UPDATE => *data.cast() = host.options_changed,
            RETRO_ENVIRONMENT_GET_AUDIO_VIDEO_ENABLE => *data.cast() = 3 & !host.unwanted,
            RETRO_ENVIRONMENT_GET_CAN_DUPE => *data.cast() = false,
            RETRO_ENVIRONMENT_GET_CORE_OPTIONS_VERSION => *data.cast() = host.options_version,
            RETRO_ENVIRONMENT_GET_LOG_INTERFACE => *data.cast() = log as unsafe extern "C" fn(_, _, _),
            RETRO_ENVIRONMENT_GET_SYSTEM_DIRECTORY => {
                *data.cast() = host.system_folder.as_ref().map_or(std::ptr::null(), |folder| folder.as_ptr())
            }
            RETRO_ENVIRONMENT_GET_VARIABLE => {
                let variable = &mut *data.cast::<retro_variable>();
                variable.value =
                    host.options.get(&text(variable.key)).map_or(std::ptr::null(), |value| value.as_ptr());
                host.options_changed = false;
                return !variable.value.is_null();
            }
            RETRO_ENVIRONMENT_SET_VARIABLES => {
                for variable in list(data.cast::<retro_variable>(), |variable| variable.key) {
                    host.offer(
                        text(variable.key),
                        text(variable.value).split_once("; ").unwrap().1.split('|').map(Into::into).collect(),
                    );
                }
            }
            RETRO_ENVIRONMENT_SET_CORE_OPTIONS => {
                list(data.cast::<retro_core_option_definition>(), |option| option.key)
                    .for_each(|option| host.offer(text(option.key), names(&option.values)));
            }
            RETRO_ENVIRONMENT_SET_CORE_OPTIONS_V2 => {
                let options = *data.cast::<retro_core_options_v2>();
                let categories: Vec<_> = list(options.categories, |category| category.key)
                    .map(|category| text(category.key))
                    .collect();
                let is_explained = |option: &&retro_core_option_v2_definition| {
                    categories.contains(&text(option.category_key)) && !text(option.info).is_empty()
                };
                list(options.definitions, |option| option.key)
                    .filter(is_explained)
                    .for_each(|option| host.offer(text(option.key), names(&option.values)));
                // This says only that categories are not shown.
                return false;
            }
            RETRO_ENVIRONMENT_SET_CORE_OPTIONS_DISPLAY => {
                let display = *data.cast::<retro_core_option_display>();
                _ = if display.visible {
                    host.hidden.remove(&text(display.key))
                } else {
                    host.hidden.insert(text(display.key))
                };
            }
            RETRO_ENVIRONMENT_SET_MESSAGE => host.messages.push(text((*data.cast::<retro_message>()).msg)),
            RETRO_ENVIRONMENT_SET_PIXEL_FORMAT => host.pixel_format = *data.cast(),
            RETRO_ENVIRONMENT_SET_GEOMETRY => host.geometries.push(*data.cast()),
            RETRO_ENVIRONMENT_SET_SYSTEM_AV_INFO => {
                host.rate_changes.push((*data.cast::<retro_system_av_info>()).timing.fps)
            }
            RETRO_ENVIRONMENT_SET_INPUT_DESCRIPTORS => {
                host.labelled_buttons =
                    list(data.cast::<retro_input_descriptor>(), |button| button.description)
                        .map(|button| (button.port, button.id))
                        .collect();
            }
            RETRO_ENVIRONMENT_SET_CONTROLLER_INFO => {
                let port = *data.cast::<retro_controller_info>();
                let devices = std::slice::from_raw_parts(port.types, port.num_types as usize);
                host.devices = devices.iter().map(|device| (text(device.desc), device.id)).collect();
            }
            RETRO_ENVIRONMENT_SET_MEMORY_MAPS => {
                let map = *data.cast::<retro_memory_map>();
                let blocks = std::slice::from_raw_parts(map.descriptors, map.num_descriptors as usize);
                host.memory_map = blocks
                    .iter()
                    .map(|block| (block.start, block.len, block.ptr.cast_const().cast()))
                    .collect();
            }
            RETRO_ENVIRONMENT_GET_DISK_CONTROL_INTERFACE_VERSION => *data.cast() = 1,
            RETRO_ENVIRONMENT_SET_DISK_CONTROL_EXT_INTERFACE => host.disk_control = Some(*data.cast()),
            RETRO_ENVIRONMENT_GET_INPUT_BITMASKS => {}
            _ => return false,
        }
        true
    })
}

pub unsafe extern "C" fn video(data: *const c_void, width: c_uint, height: c_uint, pitch: usize) {
    with_host(|host| {
        host.pictures += 1;
        if data.is_null() || host.keeps_nothing {
            return;
        }
        host.size = (width as usize, height as usize);
        host.pixels.clear();
        for y in 0..host.size.1 {
            // SAFETY: the core passes so many rows, in the format that it has set.
            unsafe {
                let row = data.byte_add(y * pitch);
                if host.pixel_format == retro_pixel_format_RETRO_PIXEL_FORMAT_XRGB8888 {
                    host.pixels.extend(std::slice::from_raw_parts(row.cast::<u32>(), host.size.0));
                } else {
                    host.pixels.extend(
                        std::slice::from_raw_parts(row.cast::<u16>(), host.size.0)
                            .iter()
                            .map(|&pixel| u32::from(pixel)),
                    );
                }
            }
        }
    });
}

pub extern "C" fn sample(_left: i16, _right: i16) {}

pub unsafe extern "C" fn batch(data: *const i16, pairs: usize) -> usize {
    // SAFETY: the core passes so many pairs.
    let samples = unsafe { std::slice::from_raw_parts(data, 2 * pairs) };
    with_host(|host| {
        if !host.keeps_nothing {
            host.sound.extend(samples.iter().step_by(2));
        }
    });
    pairs
}

pub extern "C" fn poll() {
    with_host(|host| host.polls += 1);
}

pub extern "C" fn input(port: c_uint, device: c_uint, _index: c_uint, id: c_uint) -> i16 {
    with_host(|host| match (device, host.pads.get(port as usize)) {
        (RETRO_DEVICE_KEYBOARD, _) => host.keys.contains(&id).into(),
        (RETRO_DEVICE_JOYPAD, Some(&pad))
            if id == RETRO_DEVICE_ID_JOYPAD_MASK && !host.refuses_everything =>
        {
            pad as i16
        }
        (RETRO_DEVICE_JOYPAD, Some(&pad)) if id < 16 => (pad >> id & 1) as i16,
        _ => host.axes.get(&(port, device, id)).copied().unwrap_or(0),
    })
}

//! Describes the ports and buttons to the frontend, and polls them.

use std::ffi::{CStr, c_uint};
use std::ptr::null;

use libretro_rs::sys::*;

use super::Frontend;
use super::keyboard::KEYS;
use crate::{Button, Input};

/// A pad whose directions and buttons are the cursor keys, Space and Graph.
const CURSOR_KEYS: c_uint = 1 << 8 | RETRO_DEVICE_JOYPAD;
/// Netplay carries keys only if a port is set to a keyboard.
const KEYBOARD_PORT: usize = 2;

/// `retro_set_controller_port_device` may never come.
pub const DEFAULT_DEVICES: [c_uint; 3] = [RETRO_DEVICE_JOYPAD, RETRO_DEVICE_JOYPAD, RETRO_DEVICE_NONE];

/// Without Game Focus, RetroArch by default sends these keys as buttons of the first pad too.
const DEFAULT_BINDS: [(retro_key, Button); 7] = [
    (retro_key_RETROK_RETURN, Button::Start),
    (retro_key_RETROK_z, Button::B),
    (retro_key_RETROK_x, Button::A),
    (retro_key_RETROK_a, Button::Y),
    (retro_key_RETROK_s, Button::X),
    (retro_key_RETROK_q, Button::L),
    (retro_key_RETROK_w, Button::R),
];

/// A list whose pointers the frontend keeps.
struct Static<T>(T);

// SAFETY: it is never written, and all that it points to is static and never written either.
unsafe impl<T> Sync for Static<T> {}

const fn device(name: &'static CStr, id: c_uint) -> retro_controller_description {
    retro_controller_description { desc: name.as_ptr(), id }
}

static PAD_DEVICES: Static<[retro_controller_description; 3]> = Static([
    device(c"Joystick or Sega pad", RETRO_DEVICE_JOYPAD),
    device(c"MSX cursor keys", CURSOR_KEYS),
    device(c"None", RETRO_DEVICE_NONE),
]);
static KEYBOARD_DEVICES: Static<[retro_controller_description; 2]> =
    Static([device(c"None", RETRO_DEVICE_NONE), device(c"MSX keyboard", RETRO_DEVICE_KEYBOARD)]);

const fn port(devices: &'static [retro_controller_description]) -> retro_controller_info {
    retro_controller_info { types: devices.as_ptr(), num_types: devices.len() as c_uint }
}

static PORTS: Static<[retro_controller_info; 4]> = Static([
    port(&PAD_DEVICES.0),
    port(&PAD_DEVICES.0),
    port(&KEYBOARD_DEVICES.0),
    retro_controller_info { types: null(), num_types: 0 },
]);

const DIRECTIONS: [(Button, &CStr); 4] =
    [(Button::Up, c"Up"), (Button::Down, c"Down"), (Button::Left, c"Left"), (Button::Right, c"Right")];
const SEGA_BUTTONS: [(Button, &CStr); 3] =
    [(Button::B, c"Button 1"), (Button::A, c"Button 2"), (Button::Start, c"Pause")];
const MSX_BUTTONS: [(Button, &CStr); 9] = [
    (Button::B, c"Trigger A"),
    (Button::A, c"Trigger B"),
    (Button::X, c"Key on X (Space)"),
    (Button::Y, c"Key on Y (1)"),
    (Button::L, c"Key on L (Return)"),
    (Button::R, c"Key on R (2)"),
    (Button::L2, c"Key on L2 (Esc)"),
    (Button::R2, c"Key on R2 (F5)"),
    (Button::Start, c"Key on Start (F1)"),
];
const FLIP: (Button, &CStr) = (Button::L3, c"Flip screens");
const ON_SCREEN_KEYBOARD: (Button, &CStr) = (Button::Select, c"On-screen keyboard");

type Descriptors = Static<[retro_input_descriptor; 29]>;

/// Both pads' buttons and then the first pad's own, and the zeroed entry that ends the list.
const fn descriptors(
    buttons: &[(Button, &'static CStr)],
    first_pad: &[(Button, &'static CStr)],
) -> Descriptors {
    let mut list = [retro_input_descriptor { port: 0, device: 0, index: 0, id: 0, description: null() }; 29];
    let groups: [(c_uint, &[(Button, &CStr)]); 5] =
        [(0, &DIRECTIONS), (0, buttons), (0, first_pad), (1, &DIRECTIONS), (1, buttons)];
    let mut filled = 0;
    let mut group = 0;
    while group < groups.len() {
        let (port, mut rest) = groups[group];
        while let [(button, name), others @ ..] = rest {
            list[filled] = retro_input_descriptor {
                port,
                device: RETRO_DEVICE_JOYPAD,
                index: 0,
                id: *button as c_uint,
                description: name.as_ptr(),
            };
            filled = filled + 1;
            rest = others;
        }
        group += 1;
    }
    Static(list)
}

static FOR_SEGA: Descriptors = descriptors(&SEGA_BUTTONS, &[]);
static FOR_CONVERTED: Descriptors = descriptors(&SEGA_BUTTONS, &[FLIP]);
static FOR_MSX: Descriptors = descriptors(&MSX_BUTTONS, &[FLIP, ON_SCREEN_KEYBOARD]);

pub fn declare_ports(frontend: &Frontend) {
    // SAFETY: the command reads a static list of this type.
    unsafe { frontend.call(RETRO_ENVIRONMENT_SET_CONTROLLER_INFO, PORTS.0.as_ptr().cast_mut()) };
}

/// Key events bypass netplay and run-ahead, so keys are polled. Having a callback at all lets
/// RetroArch turn Game Focus on by itself.
extern "C" fn ignore_key_event(_down: bool, _key: c_uint, _character: u32, _modifiers: u16) {}

#[derive(Clone, Copy)]
pub struct Poller {
    has_bitmasks: bool,
    has_keyboard: bool,
}

impl Poller {
    pub fn new(frontend: &Frontend, has_sega_content: bool, runs_on_msx: bool) -> Self {
        let descriptors = match (has_sega_content, runs_on_msx) {
            (false, _) => &FOR_MSX,
            (true, true) => &FOR_CONVERTED,
            (true, false) => &FOR_SEGA,
        };
        // SAFETY: each command reads its own type, and the list is static.
        unsafe {
            frontend.call(RETRO_ENVIRONMENT_SET_INPUT_DESCRIPTORS, descriptors.0.as_ptr().cast_mut());
            if !has_sega_content {
                frontend.call(
                    RETRO_ENVIRONMENT_SET_KEYBOARD_CALLBACK,
                    &mut retro_keyboard_callback { callback: Some(ignore_key_event) },
                );
            }
        }
        Self { has_bitmasks: frontend.has_input_bitmasks(), has_keyboard: runs_on_msx }
    }

    /// What the frontend's last poll found.
    pub fn read(self, frontend: &Frontend) -> Input {
        let mut input = Input::default();
        for pad in
            (0..2).filter(|&pad| !matches!(frontend.devices[pad], RETRO_DEVICE_NONE | RETRO_DEVICE_KEYBOARD))
        {
            let read = |id| frontend.input(pad, RETRO_DEVICE_JOYPAD, id) as u16;
            input.pads[pad] = if self.has_bitmasks {
                read(RETRO_DEVICE_ID_JOYPAD_MASK)
            } else {
                (0..16).fold(0, |buttons, id| buttons | u16::from(read(id) != 0) << id)
            };
            input.as_cursor_keys[pad] = frontend.devices[pad] == CURSOR_KEYS;
        }
        if self.has_keyboard {
            let port = if frontend.devices[KEYBOARD_PORT] & RETRO_DEVICE_MASK == RETRO_DEVICE_KEYBOARD {
                KEYBOARD_PORT
            } else {
                0
            };
            for &(code, key) in &KEYS {
                if frontend.input(port, RETRO_DEVICE_KEYBOARD, code) != 0 {
                    input.keys.press(key);
                    if let Some((_, button)) = DEFAULT_BINDS.iter().find(|(bound, _)| *bound == code) {
                        input.pressed_by_keys[0] |= button.bit();
                    }
                }
            }
        }
        input
    }
}

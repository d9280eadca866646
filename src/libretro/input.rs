//! Describes the buttons to the frontend, and polls them and the keys.

use std::ffi::{CStr, c_uint};
use std::ptr::null;

use libretro_rs::sys::*;

use super::Frontend;
use super::devices::{self, CURSOR_KEYS, KEYBOARD_PORT, Static};
use super::keyboard::KEYS;
use crate::machine::input::Device;
use crate::{Button, Emulator, Input};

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
const SC3000_BUTTONS: [(Button, &CStr); 7] = [
    (Button::B, c"Button 1"),
    (Button::A, c"Button 2"),
    (Button::X, c"Key on X (Space)"),
    (Button::Y, c"Key on Y (1)"),
    (Button::L, c"Key on L (Return)"),
    (Button::R, c"Key on R (2)"),
    (Button::Start, c"Reset key"),
];
const RESET: (Button, &CStr) = (Button::Select, c"Reset button");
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

static FOR_SEGA: Descriptors = descriptors(&SEGA_BUTTONS, &[RESET]);
static FOR_SC3000: Descriptors = descriptors(&SC3000_BUTTONS, &[ON_SCREEN_KEYBOARD]);
static FOR_CONVERTED: Descriptors = descriptors(&SEGA_BUTTONS, &[FLIP]);
static FOR_MSX: Descriptors = descriptors(&MSX_BUTTONS, &[FLIP, ON_SCREEN_KEYBOARD]);

/// Key events bypass netplay and run-ahead, so keys are polled. Having a callback at all lets
/// RetroArch turn Game Focus on by itself.
extern "C" fn ignore_key_event(_down: bool, _key: c_uint, _character: u32, _modifiers: u16) {}

#[derive(Clone, Copy)]
pub struct Poller {
    has_bitmasks: bool,
    has_keyboard: bool,
    usual_devices: [Device; 2],
}

impl Poller {
    pub fn new(frontend: &Frontend, emulator: &mut Emulator) -> Self {
        let descriptors = match (emulator.runs_on_msx(), emulator.has_keyboard()) {
            (true, true) => &FOR_MSX,
            (true, false) => &FOR_CONVERTED,
            (false, true) => &FOR_SC3000,
            (false, false) => &FOR_SEGA,
        };
        // SAFETY: each command reads its own type, and the list is static.
        unsafe {
            frontend.call(RETRO_ENVIRONMENT_SET_INPUT_DESCRIPTORS, descriptors.0.as_ptr().cast_mut());
            if emulator.has_keyboard() {
                frontend.call(
                    RETRO_ENVIRONMENT_SET_KEYBOARD_CALLBACK,
                    &mut retro_keyboard_callback { callback: Some(ignore_key_event) },
                );
            }
        }
        Self {
            has_bitmasks: frontend.has_input_bitmasks(),
            has_keyboard: emulator.runs_on_msx() || emulator.has_keyboard(),
            usual_devices: emulator.usual_devices(),
        }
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
        for port in 0..2 {
            devices::read_hand(frontend, port, self.usual_devices[port], &mut input);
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

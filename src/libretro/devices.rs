//! The devices that the ports offer, and the polling of mice, guns, sticks and touch screens.
//!
//! Each device is offered once for each thing that can move it, as netplay carries only a port's base class.

use std::ffi::{CStr, c_uint};
use std::ptr::null;

use libretro_rs::sys::*;
use once_cell::sync::Lazy;

use super::Frontend;
use crate::machine::input::{Device, Pointer};
use crate::{Button, Input};

const fn subclass(base: c_uint, number: c_uint) -> c_uint {
    (number + 1) << 8 | base
}

/// A pad whose directions and buttons are the cursor keys, Space and Graph.
pub const CURSOR_KEYS: c_uint = subclass(RETRO_DEVICE_JOYPAD, 0);
/// Netplay carries keys only if a port is set to a keyboard.
pub const KEYBOARD_PORT: usize = 2;

/// `retro_set_controller_port_device` may never come.
pub const DEFAULTS: [c_uint; 3] = [RETRO_DEVICE_JOYPAD, RETRO_DEVICE_JOYPAD, RETRO_DEVICE_NONE];

type Offer = retro_controller_description;

const fn offer(name: &'static CStr, id: c_uint) -> Offer {
    Offer { desc: name.as_ptr(), id }
}

// Users' remap files hold these numbers. Where Genesis Plus GX or Gearsystem has a device, it is theirs.
const USUAL: Offer = offer(c"Joystick or Sega pad", RETRO_DEVICE_JOYPAD);
const NONE: Offer = offer(c"None", RETRO_DEVICE_NONE);
const CURSOR: Offer = offer(c"MSX cursor keys", CURSOR_KEYS);
const PAD: Offer = offer(c"Pad, whatever the game", subclass(RETRO_DEVICE_JOYPAD, 1));
const PHASER: [Offer; 3] = [
    offer(c"Light Phaser (mouse or gun)", subclass(RETRO_DEVICE_LIGHTGUN, 0)),
    offer(c"Light Phaser (stick or pad)", subclass(RETRO_DEVICE_ANALOG, 2)),
    offer(c"Light Phaser (touch screen)", subclass(RETRO_DEVICE_POINTER, 0)),
];
const PADDLE: [Offer; 3] = [
    offer(c"Paddle (stick or pad)", subclass(RETRO_DEVICE_ANALOG, 0)),
    offer(c"Paddle (mouse)", subclass(RETRO_DEVICE_MOUSE, 0)),
    offer(c"Paddle (touch screen)", subclass(RETRO_DEVICE_POINTER, 1)),
];
const SPORTS_PAD: [Offer; 2] = [
    offer(c"Sports Pad (stick or pad)", subclass(RETRO_DEVICE_ANALOG, 1)),
    offer(c"Sports Pad (mouse)", subclass(RETRO_DEVICE_MOUSE, 1)),
];
const MOUSE: [Offer; 2] = [
    offer(c"Mouse", subclass(RETRO_DEVICE_MOUSE, 2)),
    offer(c"Mouse (stick or pad)", subclass(RETRO_DEVICE_ANALOG, 3)),
];
const ARKANOID: [Offer; 3] = [
    offer(c"Arkanoid paddle (mouse)", subclass(RETRO_DEVICE_MOUSE, 3)),
    offer(c"Arkanoid paddle (stick or pad)", subclass(RETRO_DEVICE_ANALOG, 4)),
    offer(c"Arkanoid paddle (touch screen)", subclass(RETRO_DEVICE_POINTER, 2)),
];

/// A list whose pointers the frontend keeps.
pub struct Static<T>(pub T);

// SAFETY: it is never written, and all that it points to is static and never written either.
unsafe impl<T> Sync for Static<T> {}
// SAFETY: the same.
unsafe impl<T> Send for Static<T> {}

type List = Lazy<Static<Vec<Offer>>>;

static FOR_SEGA: List =
    Lazy::new(|| Static([&[USUAL][..], &PHASER, &PADDLE, &SPORTS_PAD, &[PAD, NONE]].concat()));
static FOR_MSX: List = Lazy::new(|| Static([&[USUAL, CURSOR][..], &MOUSE, &ARKANOID, &[NONE]].concat()));
static FOR_CONVERTED: Static<[Offer; 3]> = Static([USUAL, CURSOR, NONE]);
static FOR_ANY: List = Lazy::new(|| {
    Static([&[USUAL, CURSOR][..], &MOUSE, &PHASER, &PADDLE, &SPORTS_PAD, &ARKANOID, &[PAD, NONE]].concat())
});
static KEYBOARDS: Static<[Offer; 2]> = Static([NONE, offer(c"MSX keyboard", RETRO_DEVICE_KEYBOARD)]);

pub fn declare(frontend: &Frontend) {
    let offers: &'static [Offer] = match frontend.content {
        None => &FOR_ANY.0,
        Some(content) if !content.runs_on_msx => &FOR_SEGA.0,
        Some(content) if content.is_sega => &FOR_CONVERTED.0,
        Some(_) => &FOR_MSX.0,
    };
    let port = |offers: &'static [Offer]| retro_controller_info {
        types: offers.as_ptr(),
        num_types: offers.len() as c_uint,
    };
    let mut ports = [
        port(offers),
        port(offers),
        port(&KEYBOARDS.0),
        retro_controller_info { types: null(), num_types: 0 },
    ];
    // SAFETY: the command copies a list of this type, which ends in a zeroed entry. The offers are static.
    unsafe { frontend.call(RETRO_ENVIRONMENT_SET_CONTROLLER_INFO, ports.as_mut_ptr()) };
}

/// `None` for the default.
fn device_of(id: c_uint) -> Option<Device> {
    let is_among = |offers: &[Offer]| offers.iter().any(|offer| offer.id == id);
    Some(match id {
        RETRO_DEVICE_JOYPAD | RETRO_DEVICE_ANALOG => return None,
        _ if is_among(&PHASER) || id == RETRO_DEVICE_LIGHTGUN => Device::Phaser,
        _ if is_among(&PADDLE) => Device::Paddle,
        _ if is_among(&SPORTS_PAD) => Device::SportsPad,
        _ if is_among(&MOUSE) || id == RETRO_DEVICE_MOUSE => Device::Mouse,
        _ if is_among(&ARKANOID) => Device::Arkanoid,
        _ => Device::Pad,
    })
}

/// The stick always counts. A device that the table of titles has chosen takes the mouse too, and a gun the touch screen.
pub fn read_hand(frontend: &Frontend, port: usize, usual: Device, input: &mut Input) {
    let id = frontend.devices[port];
    let chosen = device_of(id);
    input.hands[port].device = chosen;
    let device = chosen.unwrap_or(usual);
    if device == Device::Pad {
        return;
    }
    let mut reader = Reader { frontend, port, input };
    reader.input.hands[port].stick = reader.axes(RETRO_DEVICE_ANALOG, RETRO_DEVICE_ID_ANALOG_X);
    match id & RETRO_DEVICE_MASK {
        RETRO_DEVICE_LIGHTGUN => reader.read_gun(true),
        RETRO_DEVICE_POINTER => reader.read_touch(device),
        RETRO_DEVICE_MOUSE => reader.read_mouse(),
        _ if chosen.is_some() => {}
        _ if device == Device::Phaser => {
            reader.read_gun(false);
            if port == 0 {
                reader.read_touch(device);
            }
        }
        _ => reader.read_mouse(),
    }
}

struct Reader<'a> {
    frontend: &'a Frontend,
    port: usize,
    input: &'a mut Input,
}

impl Reader<'_> {
    fn value(&self, class: c_uint, id: c_uint) -> i16 {
        self.frontend.input(self.port, class, id)
    }

    /// Y has the number after X.
    fn axes(&self, class: c_uint, x: c_uint) -> [i16; 2] {
        [x, x + 1].map(|id| self.value(class, id))
    }

    fn pass_on(&mut self, class: c_uint, id: c_uint, button: Button) -> bool {
        let is_down = self.value(class, id) != 0;
        if is_down {
            self.input.press(self.port, button);
        }
        is_down
    }

    fn read_mouse(&mut self) {
        self.input.hands[self.port].mouse = self.axes(RETRO_DEVICE_MOUSE, RETRO_DEVICE_ID_MOUSE_X);
        self.pass_on(RETRO_DEVICE_MOUSE, RETRO_DEVICE_ID_MOUSE_LEFT, Button::B);
        self.pass_on(RETRO_DEVICE_MOUSE, RETRO_DEVICE_ID_MOUSE_RIGHT, Button::A);
    }

    /// Without a gun, and under netplay, a frontend answers with zeros or says that it points away.
    fn read_gun(&mut self, is_surely_there: bool) {
        const GUN: c_uint = RETRO_DEVICE_LIGHTGUN;
        let fires = self.pass_on(GUN, RETRO_DEVICE_ID_LIGHTGUN_TRIGGER, Button::B);
        let reloads = self.pass_on(GUN, RETRO_DEVICE_ID_LIGHTGUN_RELOAD, Button::B);
        self.pass_on(GUN, RETRO_DEVICE_ID_LIGHTGUN_START, Button::Start);
        let place = self.axes(GUN, RETRO_DEVICE_ID_LIGHTGUN_SCREEN_X);
        let is_away = reloads || self.value(GUN, RETRO_DEVICE_ID_LIGHTGUN_IS_OFFSCREEN) != 0;
        if is_surely_there || fires || reloads || (place != [0; 2] && !is_away) {
            self.input.hands[self.port].pointer = if is_away { Pointer::Away } else { Pointer::At(place) };
        }
    }

    /// A gun fires where it is touched. A paddle follows one finger, and a second presses its button.
    fn read_touch(&mut self, device: Device) {
        const TOUCH: c_uint = RETRO_DEVICE_POINTER;
        if self.value(TOUCH, RETRO_DEVICE_ID_POINTER_PRESSED) == 0 {
            return;
        }
        self.input.hands[self.port].pointer = Pointer::At(self.axes(TOUCH, RETRO_DEVICE_ID_POINTER_X));
        if device == Device::Phaser || self.value(TOUCH, RETRO_DEVICE_ID_POINTER_COUNT) > 1 {
            self.input.press(self.port, Button::B);
        }
    }
}

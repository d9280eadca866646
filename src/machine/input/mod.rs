//! Pads, keys and pointing devices, and how they reach a machine.

mod keys;
mod on_screen;
mod socket;
mod steering;

pub use keys::{Key, KeySet};
pub use on_screen::{Caps, OnScreenKeyboard};
pub use socket::{MsxPins, Socket};
pub use steering::{Device, Hand, Pointer};

use crate::state::Visitor;

/// A button of libretro's RetroPad.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Button {
    /// Button 1, or trigger A on the MSX.
    B = 0,
    Y,
    /// Opens the on-screen keyboard, or is the Master System's Reset.
    Select,
    /// Pause for Sega content.
    Start,
    Up,
    Down,
    Left,
    Right,
    /// Button 2, or trigger B on the MSX.
    A,
    X,
    L,
    R,
    L2,
    R2,
    /// Flips between the two screens.
    L3,
}

impl Button {
    pub(crate) const fn bit(self) -> u16 {
        1 << self as u16
    }
}

/// What is held down during one frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Input {
    /// Bit n is the button that libretro numbers n.
    pub(crate) pads: [u16; 2],
    pub(crate) keys: KeySet,
    pub(crate) hands: [Hand; 2],
    /// For each pad, whether it stands for the cursor keys and not for a joystick.
    pub(crate) as_cursor_keys: [bool; 2],
    /// For each pad, the buttons that type nothing, as the key that presses them types itself.
    pub(crate) pressed_by_keys: [u16; 2],
}

impl Input {
    /// Holds a button on pad 0 or 1. There is no other pad, so other numbers do nothing.
    pub fn press(&mut self, pad: usize, button: Button) {
        if let Some(buttons) = self.pads.get_mut(pad) {
            *buttons |= button.bit();
        }
    }

    /// No real pad can press opposite directions, and games go wrong when one does: they cancel.
    pub(crate) fn is_pressed(&self, pad: usize, button: Button) -> bool {
        let opposite = match button {
            Button::Up => Button::Down.bit(),
            Button::Down => Button::Up.bit(),
            Button::Left => Button::Right.bit(),
            Button::Right => Button::Left.bit(),
            _ => 0,
        };
        self.pads[pad] & (button.bit() | opposite) == button.bit()
    }

    /// The six lines that Sega's pads and the MSX's joysticks share. 0 is pressed.
    pub(crate) fn joystick(&self, pad: usize) -> u8 {
        JOYSTICK
            .iter()
            .rev()
            .fold(0, |lines, &(button, _)| lines << 1 | u8::from(!self.is_pressed(pad, button)))
    }
}

/// Each line's button, and the key that it is where the pad stands for the cursor keys.
const JOYSTICK: [(Button, Key); 6] = [
    (Button::Up, Key::Up),
    (Button::Down, Key::Down),
    (Button::Left, Key::Left),
    (Button::Right, Key::Right),
    (Button::B, Key::Space),
    (Button::A, Key::Graph),
];

/// The key that a converted program takes for Pause.
pub const PAUSE_KEY: Key = Key::F1;

pub const SPARE_BUTTONS: [Button; 7] =
    [Button::X, Button::Y, Button::L, Button::R, Button::L2, Button::R2, Button::Start];

/// What each of the spare buttons types.
pub type Bindings = [Key; SPARE_BUTTONS.len()];

/// A computer's joysticks and keyboard for one frame.
pub struct Controls {
    pub joysticks: [u8; 2],
    pub keys: KeySet,
    pub on_screen: OnScreenKeyboard,
    /// Pad 0 a frame ago, to tell a new press from a held one.
    held: u16,
}

impl Controls {
    pub fn new() -> Self {
        Self { joysticks: [0x3F; 2], keys: KeySet::default(), on_screen: OnScreenKeyboard::new(), held: 0 }
    }

    /// Returns whether the screens are to be flipped. A Sega program needs no key but Pause.
    pub fn take_input(&mut self, input: &Input, bindings: &Bindings, is_sega_program: bool) -> bool {
        let new = input.pads[0] & !self.held;
        self.held = input.pads[0];
        let bindings = &if is_sega_program {
            SPARE_BUTTONS.map(|button| if button == Button::Start { PAUSE_KEY } else { Key::None })
        } else {
            *bindings
        };
        self.keys = input.keys;
        if !is_sega_program {
            self.keys |= self.on_screen.take_input(input, new);
        }
        for pad in 0..2 {
            self.joysticks[pad] = 0x3F;
            if pad == 0 && self.on_screen.is_open() {
                continue;
            }
            if !input.as_cursor_keys[pad] {
                self.joysticks[pad] = input.joystick(pad);
            }
            let cursor_keys = JOYSTICK.into_iter().filter(|_| input.as_cursor_keys[pad]);
            for (button, key) in SPARE_BUTTONS.into_iter().zip(*bindings).chain(cursor_keys) {
                let key_wins = !is_sega_program && input.pressed_by_keys[pad] & button.bit() != 0;
                if input.is_pressed(pad, button) && !key_wins {
                    self.keys.press(key);
                }
            }
        }
        new & Button::L3.bit() != 0
    }

    pub fn visit_state(&mut self, visit: &mut Visitor) {
        visit(*b"HELD", bytemuck::bytes_of_mut(&mut self.held));
        visit(*b"KEYS", bytemuck::bytes_of_mut(&mut self.on_screen));
    }
}

//! A keyboard that is worked with the pad. It is part of the machine's state, so that it types the
//! same under netplay, rewind and run-ahead.

use bytemuck::{Pod, Zeroable};

use super::Key::{self, *};
use super::{Button, Input, KeySet};
use crate::choice::Choice;
use crate::output::{Canvas, Rgb};

/// Each key with its width in units.
#[rustfmt::skip]
const LAYOUT: [&[(Key, usize)]; 6] = [
    &[(Esc, 3), (F1, 2), (F2, 2), (F3, 2), (F4, 2), (F5, 2), (Select, 3), (Stop, 4), (Home, 4), (Insert, 3), (Delete, 4)],
    &[(Digit1, 2), (Digit2, 2), (Digit3, 2), (Digit4, 2), (Digit5, 2), (Digit6, 2), (Digit7, 2), (Digit8, 2),
      (Digit9, 2), (Digit0, 2), (Minus, 2), (Equals, 2), (Backslash, 2), (Backspace, 5)],
    &[(Tab, 3), (Q, 2), (W, 2), (E, 2), (R, 2), (T, 2), (Y, 2), (U, 2), (I, 2), (O, 2), (P, 2),
      (LeftBracket, 2), (RightBracket, 2), (Dead, 4)],
    &[(Ctrl, 4), (A, 2), (S, 2), (D, 2), (F, 2), (G, 2), (H, 2), (J, 2), (K, 2), (L, 2),
      (Semicolon, 2), (Quote, 2), (Backquote, 2), (Return, 3)],
    &[(Shift, 5), (Z, 2), (X, 2), (C, 2), (V, 2), (B, 2), (N, 2), (M, 2), (Comma, 2), (Period, 2), (Slash, 2), (Caps, 4), (Up, 2)],
    &[(Graph, 5), (Space, 15), (Code, 5), (Left, 2), (Right, 2), (Down, 2)],
];

/// These stay down until the next key has been typed.
const MODIFIERS: [Key; 4] = [Shift, Ctrl, Graph, Code];

/// The BIOS looks at the keys only every third frame.
const SHORTEST_PRESS_FRAMES: u8 = 4;
const FRAMES_BEFORE_REPEAT: u8 = 18;
const FRAMES_A_REPEAT: u8 = 5;

const UNIT: usize = 8;
const KEY_HEIGHT: usize = 13;
const HELP: &str = "B type   A shift   Y move   Select close";
const WIDTH: usize = 31 * UNIT;
const HEIGHT: usize = (LAYOUT.len() + 1) * KEY_HEIGHT;

/// Face and lettering.
const PANEL: (Rgb, Rgb) = (0x101018, 0xB0B0C0);
const KEY_UP: (Rgb, Rgb) = (0x38384C, 0xFFFFFF);
const KEY_DOWN: (Rgb, Rgb) = (0x40C060, 0x000000);
const KEY_CHOSEN: (Rgb, Rgb) = (0xFFD040, 0x000000);

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct OnScreenKeyboard {
    open: u8,
    at_top: u8,
    row: u8,
    /// In units, so that the cursor keeps its place through a wide key.
    x: u8,
    /// Bit n is `MODIFIERS[n]`.
    modifiers: u8,
    typed: u8,
    /// Until `typed` is let go; 0 if no key is down.
    frames_left: u8,
    frames_steered: u8,
}

/// Each key of a row, with the units that it covers.
fn keys_of(row: usize) -> impl Iterator<Item = (Key, std::ops::Range<usize>)> {
    LAYOUT[row].iter().scan(0, |end, &(key, width)| {
        *end += width;
        Some((key, *end - width..*end))
    })
}

/// What another machine writes on a key, where that is not the MSX's cap.
pub type Caps = fn(Key) -> Option<&'static str>;

fn cap(key: Key) -> &'static str {
    match key {
        Select => "Sel",
        Insert => "Ins",
        Delete => "Del",
        Backspace => "Back",
        Return => "Ret",
        Dead => "Dead",
        Left => "<",
        Right => ">",
        Up => "^",
        Down => "v",
        _ => key.label(),
    }
}

impl OnScreenKeyboard {
    /// On the 1, which starts many games.
    pub fn new() -> Self {
        Self { row: 1, ..Self::zeroed() }
    }

    pub fn is_open(&self) -> bool {
        self.open != 0
    }

    fn row(&self) -> usize {
        usize::from(self.row) % LAYOUT.len()
    }

    fn chosen(&self) -> (Key, std::ops::Range<usize>) {
        keys_of(self.row()).find(|(_, units)| units.contains(&self.x.into())).unwrap_or((Key::None, 0..1))
    }

    /// `new` has the buttons of pad 0 that were not down a frame ago. Returns the keys that are down.
    pub(super) fn take_input(&mut self, input: &Input, new: u16) -> KeySet {
        let is_new = |button: Button| new & button.bit() != 0;
        if is_new(Button::Select) {
            *self = Self { open: (!self.is_open()).into(), modifiers: 0, ..*self };
        }
        let is_holding = self.is_open() && input.is_pressed(0, Button::B);
        if self.frames_left > 1 || (self.frames_left == 1 && !is_holding) {
            self.frames_left -= 1;
            if self.frames_left == 0 {
                self.modifiers = 0;
            }
        }
        if self.is_open() {
            self.steer(input, new);
            self.at_top ^= u8::from(is_new(Button::Y));
            self.modifiers ^= u8::from(is_new(Button::A));
            if is_new(Button::B) {
                self.type_chosen();
            }
        }
        self.keys_down()
    }

    fn type_chosen(&mut self) {
        let (key, _) = self.chosen();
        match MODIFIERS.iter().position(|&modifier| modifier == key) {
            Some(index) => self.modifiers ^= 1 << index,
            Option::None => {
                self.typed = key.number();
                self.frames_left = SHORTEST_PRESS_FRAMES;
            }
        }
    }

    fn steer(&mut self, input: &Input, new: u16) {
        let directions = [Button::Up, Button::Down, Button::Left, Button::Right];
        let is_steering = directions.iter().any(|&direction| input.is_pressed(0, direction));
        self.frames_steered = if is_steering { self.frames_steered.saturating_add(1) } else { 0 };
        let repeats = self.frames_steered >= FRAMES_BEFORE_REPEAT;
        if repeats {
            self.frames_steered = FRAMES_BEFORE_REPEAT - FRAMES_A_REPEAT;
        }
        for direction in directions
            .into_iter()
            .filter(|&direction| input.is_pressed(0, direction) && (repeats || new & direction.bit() != 0))
        {
            let (_, units) = self.chosen();
            let rows = LAYOUT.len();
            let columns = WIDTH / UNIT;
            match direction {
                Button::Up => self.row = ((self.row() + rows - 1) % rows) as u8,
                Button::Down => self.row = ((self.row() + 1) % rows) as u8,
                Button::Left => self.x = ((units.start + columns - 1) % columns) as u8,
                _ => self.x = (units.end % columns) as u8,
            }
        }
    }

    fn keys_down(&self) -> KeySet {
        let mut keys = KeySet::default();
        for (index, modifier) in MODIFIERS.into_iter().enumerate() {
            if self.modifiers >> index & 1 != 0 {
                keys.press(modifier);
            }
        }
        if self.frames_left > 0
            && let Some(key) = Key::numbered(self.typed)
        {
            keys.press(key);
        }
        keys
    }

    /// Draws over a picture of at least 248 × 192 pixels.
    pub fn draw(&self, canvas: &mut Canvas, caps: Caps) {
        let left = (canvas.width - WIDTH) / 2;
        let top = if self.at_top != 0 { 0 } else { canvas.height() - HEIGHT };
        canvas.plate((left, top), (WIDTH, HEIGHT), HELP, PANEL);
        let down = self.keys_down();
        let (chosen, _) = self.chosen();
        for row in 0..LAYOUT.len() {
            for (key, units) in keys_of(row) {
                let colours = if down.contains(key) {
                    KEY_DOWN
                } else if key == chosen {
                    KEY_CHOSEN
                } else {
                    KEY_UP
                };
                let corner = (left + units.start * UNIT, top + (row + 1) * KEY_HEIGHT);
                canvas.plate(
                    corner,
                    (units.len() * UNIT - 1, KEY_HEIGHT - 1),
                    caps(key).unwrap_or(cap(key)),
                    colours,
                );
            }
        }
    }
}

//! A player who presses everything, to lead a program through as much of its code as can be.

use crate::machine::input::{Button, Input};

/// The lengths of the two scripts of a comparison.
pub const PATIENT_FRAMES: usize = 2200;
pub const VARIED_FRAMES: usize = 1400;
/// When the varied player begins and ends each pause, and for how long the button is held.
pub const VARIED_PAUSES: [[usize; 2]; 3] = [[300, 360], [600, 660], [900, 960]];
pub const PAUSE_FRAMES: usize = 20;

const WALK: [Button; 4] = [Button::Right, Button::Down, Button::Left, Button::Up];

#[derive(Clone, Copy)]
pub enum Player {
    /// Watches each screen for a while, and then taps a button. A slower machine sees the same screens.
    Patient,
    /// Walks, fires and pauses on both pads.
    Restless,
    /// The same with other dice. The trace has not met it, so it can find what the trace missed.
    Varied,
}

impl Player {
    pub fn input(self, frame: usize, may_pause: bool) -> Input {
        let mut input = Input::default();
        match self {
            Self::Patient if frame % 200 >= 192 => {
                input.press(0, if frame / 200 % 3 == 1 { Button::A } else { Button::B })
            }
            Self::Patient if frame >= 1000 && frame % 200 < 120 => input.press(0, WALK[frame / 40 % 4]),
            Self::Patient => {}
            Self::Restless => {
                play_by_dice(&mut input, frame);
                if may_pause && matches!(frame % 500, 440..444 | 480..484) {
                    input.press(0, Button::Start);
                }
            }
            Self::Varied => {
                play_by_dice(&mut input, frame + 100_000);
                let is_held = |&first: &usize| (first..first + PAUSE_FRAMES).contains(&frame);
                if may_pause && VARIED_PAUSES.as_flattened().iter().any(is_held) {
                    input.press(0, Button::Start);
                }
            }
        }
        input
    }
}

fn play_by_dice(input: &mut Input, frame: usize) {
    let dice = (frame as u32 / 12).wrapping_mul(0x9E37_79B9).rotate_left(11).wrapping_mul(0x85EB_CA6B)
        as usize
        >> 16;
    for (pad, dice) in [dice, dice >> 8].into_iter().enumerate() {
        if frame >= 360 && dice & 4 == 0 {
            input.press(pad, WALK[dice & 3]);
        }
        if frame % 24 >= 18 {
            let buttons: &[Button] = match dice & 0x38 {
                0x00 | 0x20 => &[Button::A],
                0x08 => &[Button::A, Button::B],
                _ => &[Button::B],
            };
            buttons.iter().for_each(|&button| input.press(pad, button));
        }
    }
}

//! From the player's hand to the place of a gun, a dial or a ball. Every device takes every kind of
//! input, as a handheld has only its stick and pad.

use bytemuck::{Pod, Zeroable};

use super::{Button, Input};

/// Places have eight bits of fraction, so that a stick can move slowly.
pub const FRACTION: u32 = 8;
const STICK_END: i32 = 0x7FFF;
const DEAD_ZONE: i32 = STICK_END / 10;

/// In pixels or steps a frame. The pad starts slowly, for fine aim.
const STICK_SPEED: i32 = 6;
const SLOW_PAD_SPEED: i32 = 1;
const FAST_PAD_SPEED: i32 = 3;
const SLOW_FRAMES: u8 = 8;

const OFF_THE_PICTURE: [i16; 2] = [-1, -1];
const NEVER_POINTED: [i16; 2] = [i16::MIN; 2];

/// What a port holds. States store these numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Device {
    Pad = 0,
    Phaser = 1,
    Paddle = 2,
    SportsPad = 3,
    Mouse = 4,
    Arkanoid = 5,
}

/// Where a gun or a finger points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Pointer {
    #[default]
    Absent,
    Away,
    /// The frontend gives −7FFFh to 7FFFh across the picture. A board gets pixels of the active area.
    At([i16; 2]),
}

/// What moves the device of one port in a frame, beside the pad's directions. Right and down are positive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Hand {
    /// `None` leaves the choice to the table of titles.
    pub device: Option<Device>,
    pub stick: [i16; 2],
    pub mouse: [i16; 2],
    pub pointer: Pointer,
}

/// A knob's left end, its middle and its right end.
pub type Dial = [i32; 3];

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Steering {
    /// A ball's wraps.
    place: [i32; 2],
    /// A pointer counts only as it moves, so that a stick can take over from it.
    pointed: [i16; 2],
    frames_held: u8,
    stick_was_off_centre: u8,
    is_by_pointer: u8,
    is_away: u8,
}

fn beyond_dead_zone(axis: i16) -> i32 {
    let axis = i32::from(axis);
    axis.signum() * (axis.abs().min(STICK_END) - DEAD_ZONE).max(0) * STICK_END / (STICK_END - DEAD_ZONE)
}

impl Steering {
    pub fn at(place: [i32; 2]) -> Self {
        Self { place: place.map(|whole| whole << FRACTION), pointed: NEVER_POINTED, ..Self::zeroed() }
    }

    pub fn place(&self) -> [i32; 2] {
        self.place.map(|fine| fine >> FRACTION)
    }

    pub fn is_by_pointer(&self) -> bool {
        self.is_by_pointer != 0
    }

    /// `None` while a gun points off the picture.
    pub fn aim(&self) -> Option<[i32; 2]> {
        (self.is_away == 0).then(|| self.place())
    }

    /// How far the stick or the pad moves it in this frame.
    fn push(&mut self, input: &Input, port: usize) -> [i32; 2] {
        let axis =
            |less, more| i32::from(input.is_pressed(port, more)) - i32::from(input.is_pressed(port, less));
        let pad = [axis(Button::Left, Button::Right), axis(Button::Up, Button::Down)];
        self.frames_held = if pad == [0; 2] { 0 } else { self.frames_held.saturating_add(1) };
        let speed = if self.frames_held > SLOW_FRAMES { FAST_PAD_SPEED } else { SLOW_PAD_SPEED };
        // A frontend may press the pad's directions for the stick too.
        match input.hands[port].stick.map(beyond_dead_zone) {
            [0, 0] => pad.map(|direction| (direction * speed) << FRACTION),
            stick => stick.map(|axis| axis * axis.abs() / STICK_END * (STICK_SPEED << FRACTION) / STICK_END),
        }
    }

    /// Rolls a ball.
    pub fn roll(&mut self, input: &Input, port: usize) {
        let push = self.push(input, port);
        for (axis, place) in self.place.iter_mut().enumerate() {
            *place = place.wrapping_add(push[axis] + (i32::from(input.hands[port].mouse[axis]) << FRACTION));
        }
    }

    fn take_new_pointer(&mut self, pointer: Pointer) -> Option<[i16; 2]> {
        let pointed = match pointer {
            Pointer::Absent => NEVER_POINTED,
            Pointer::Away => OFF_THE_PICTURE,
            Pointer::At(pixel) => pixel,
        };
        let is_new = std::mem::replace(&mut self.pointed, pointed) != pointed;
        (is_new && pointer != Pointer::Absent).then_some(pointed)
    }

    /// Aims a gun at a picture of that size.
    pub fn point(&mut self, input: &Input, port: usize, size: [i32; 2]) {
        let before = self.place;
        self.roll(input, port);
        if let Some(pixel) = self.take_new_pointer(input.hands[port].pointer) {
            let pixel = pixel.map(i32::from);
            self.is_by_pointer = 1;
            self.is_away = (0..2).any(|axis| !(0..size[axis]).contains(&pixel[axis])).into();
            self.place = pixel.map(|whole| whole << FRACTION);
        } else if self.place != before {
            self.is_by_pointer = 0;
            self.is_away = 0;
        }
        for (place, size) in self.place.iter_mut().zip(size) {
            *place = (*place).clamp(0, (size - 1) << FRACTION);
        }
    }

    /// Turns a dial. A stick or a finger gives its place; the pad and a mouse move it.
    pub fn turn(&mut self, input: &Input, port: usize, [left, middle, right]: Dial) {
        let hand = input.hands[port];
        let stick = beyond_dead_zone(hand.stick[0]);
        let was_off_centre = std::mem::replace(&mut self.stick_was_off_centre, (stick != 0).into()) != 0;
        // `share` is of `end`, from the middle.
        let place_at = |share: i32, end: i32| {
            let reach = if share < 0 { middle - left } else { right - middle };
            (middle + share * reach / end) << FRACTION
        };
        self.roll(input, port);
        let place = match self.take_new_pointer(hand.pointer) {
            Some([x, _]) => place_at(i32::from(x) - 128, if x < 128 { 128 } else { 127 }),
            None if stick != 0 || was_off_centre => place_at(stick, STICK_END),
            None => self.place[0],
        };
        self.place = [place.clamp(left << FRACTION, right << FRACTION), 0];
    }
}

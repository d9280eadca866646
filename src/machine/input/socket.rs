//! A controller port with its device, which sees the pins and the time. A line is 0 while pressed.

use bytemuck::{Pod, Zeroable};

use super::Input;
use super::steering::{Device, Dial, Steering};
use crate::time::Time;

/// Bits of the six lines.
const DATA: u8 = 0x0F;
const BUTTON_1: u8 = 0x10;
const BUTTON_2: u8 = 0x20;

const PADDLE: Dial = [0, 128, 255];
const ARKANOID: Dial = [55, 236, 325];

/// How long a device that runs free shows each half of a byte.
const PADDLE_PHASE: Time = 224;
const SPORTS_PHASE: Time = 120;
const SPORTS_PHASES: Time = 5;
/// Both are where they began after this long.
const WHOLE_ROUNDS: Time = 33_600;

/// A pause that ends a round of four halves.
const SPORTS_TIMEOUT: Time = 512;
const MOUSE_TIMEOUT: Time = 5370;
/// Steps that no program has fetched are kept up to this many.
const MOST_UNREAD_STEPS: i32 = 2048;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Socket {
    pub steering: Steering,
    /// Where a ball was by the steps that it has sent.
    sent: [i32; 2],
    /// That of a device that runs free, as the frame began.
    clock: Time,
    /// From then on the round is over.
    round_ends: Time,
    /// This round's steps, X in the high byte; or the Arkanoid paddle's shift register.
    latched: u16,
    /// How many halves this round and the one before it have shown.
    halves: u8,
    device: u8,
}

fn half(byte: i32, is_high: bool) -> u8 {
    (if is_high { byte >> 4 } else { byte }) as u8 & DATA
}

impl Socket {
    pub fn with_pad() -> Self {
        Self::zeroed()
    }

    #[inline]
    pub fn device(&self) -> Device {
        use Device::*;
        [Pad, Phaser, Paddle, SportsPad, Mouse, Arkanoid]
            .get(usize::from(self.device))
            .copied()
            .unwrap_or(Pad)
    }

    /// `height` is that of the picture which a gun aims at.
    pub fn take_input(&mut self, device: Device, input: &Input, port: usize, height: u16) {
        if device != self.device() {
            let place = match device {
                Device::Phaser => [128, i32::from(height) / 2],
                Device::Paddle => [PADDLE[1], 0],
                Device::Arkanoid => [ARKANOID[1], 0],
                _ => [0, 0],
            };
            *self = Self { steering: Steering::at(place), device: device as u8, ..Self::zeroed() };
        }
        match device {
            Device::Pad => {}
            Device::Phaser => self.steering.point(input, port, [256, height.into()]),
            Device::Paddle => self.steering.turn(input, port, PADDLE),
            Device::Arkanoid => self.steering.turn(input, port, ARKANOID),
            Device::SportsPad | Device::Mouse => self.steering.roll(input, port),
        }
    }

    pub fn end_frame(&mut self, end: Time) {
        if self.device() != Device::Pad {
            self.clock = (self.clock % WHOLE_ROUNDS + end) % WHOLE_ROUNDS;
            self.round_ends = self.round_ends.saturating_sub(end).min(MOUSE_TIMEOUT);
        }
    }

    /// The steps since the last round, negative to the right and down. What a byte cannot hold waits.
    fn take_steps(&mut self) -> u16 {
        let place = self.steering.place();
        u16::from_be_bytes([0, 1].map(|axis| {
            // The place wraps at 24 bits.
            let unread = (place[axis].wrapping_sub(self.sent[axis]) << 8 >> 8)
                .clamp(-MOST_UNREAD_STEPS, MOST_UNREAD_STEPS);
            let steps = unread.clamp(-127, 127);
            self.sent[axis] = place[axis] - unread + steps;
            -steps as u8
        }))
    }

    /// Shows the next half if the strobe has left the level of the last one.
    fn strobe(&mut self, is_at_rest: bool, time: Time, timeout: Time) {
        if time >= self.round_ends {
            self.halves = 0;
        }
        self.round_ends = time + timeout;
        if is_at_rest == self.halves.is_multiple_of(2) {
            return;
        }
        // A second round at once gives 0. That is how programs tell a mouse from a trackball.
        match self.halves % 8 {
            4 if self.device() == Device::Mouse => self.latched = 0,
            0 | 4 => self.latched = self.take_steps(),
            _ => {}
        }
        self.halves = (self.halves % 8 + 1) % 8;
    }

    fn strobed_half(&self) -> u8 {
        (self.latched >> (4 * (self.halves.wrapping_neg() % 4))) as u8 & DATA
    }

    /// A Sega console has changed the level of TH.
    pub fn set_th(&mut self, is_high: bool, time: Time) {
        if self.device() == Device::SportsPad {
            self.strobe(is_high, time, SPORTS_TIMEOUT);
        }
    }

    /// `th` is its level if the console drives it. `switches` are the lines of a pad with the same buttons down.
    pub fn sega_lines(&self, switches: u8, th: Option<bool>, is_japanese: bool, time: Time) -> u8 {
        let clock = self.clock % WHOLE_ROUNDS + time;
        let [x, y] = self.steering.place();
        match self.device() {
            Device::Phaser => switches | DATA | BUTTON_2,
            Device::Paddle => {
                let is_high = th.unwrap_or(clock / PADDLE_PHASE % 2 == 1);
                half(x, is_high) | switches & BUTTON_1 | if is_high { BUTTON_2 } else { 0 }
            }
            // The Japanese one marks its phases on the buttons' lines.
            Device::SportsPad if is_japanese && th.is_none() => match clock / SPORTS_PHASE % SPORTS_PHASES {
                0 => half(x, true),
                1 => half(x, false) | BUTTON_1,
                2 => half(y, true),
                3 => half(y, false) | BUTTON_1,
                _ => switches >> 4 | 0x3C,
            },
            Device::SportsPad => self.strobed_half() | switches & !DATA,
            _ => switches,
        }
    }

    /// An MSX has written the levels of pins 6 and 8.
    pub fn set_msx_pins(&mut self, before: MsxPins, now: MsxPins, time: Time) {
        match self.device() {
            Device::Mouse => self.strobe(!now.eight, time, MOUSE_TIMEOUT),
            Device::Arkanoid if now.eight && !before.eight => self.latched = self.steering.place()[0] as u16,
            Device::Arkanoid if now.six && !before.six => self.latched <<= 1,
            _ => {}
        }
    }

    pub fn msx_lines(&self, switches: u8, pins: MsxPins) -> u8 {
        match self.device() {
            Device::Mouse => self.strobed_half() | switches & !DATA,
            Device::Arkanoid => (self.latched >> 8) as u8 & 1 | (switches & BUTTON_1) >> 3 | 0x3C,
            // A joystick's switches lead to pin 8, so while that is high they pull nothing low.
            _ if pins.eight => 0x3F,
            _ => switches,
        }
    }
}

#[derive(Clone, Copy)]
pub struct MsxPins {
    six: bool,
    eight: bool,
}

impl MsxPins {
    /// From register 15 of the PSG.
    pub fn of(register: u8, port: usize) -> Self {
        Self { six: register >> (2 * port) & 1 != 0, eight: register >> (4 + port) & 1 != 0 }
    }
}

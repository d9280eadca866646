//! The two controller ports, the pins that port 3Fh drives on them, and the Reset button.

use super::light::{Light, USUAL_H_LAG};
use crate::cartridge::{Content, Controller};
use crate::chips::SegaVdp;
use crate::machine::input::{Device, Input, Socket};
use crate::time::{NEVER, Time};

/// For each port, the bit of port 3Fh that makes the pin an input. Four bits on is its level as an output.
const TR: [u8; 2] = [0x01, 0x04];
const TH: [u8; 2] = [0x02, 0x08];
pub const ALL_INPUTS: u8 = 0xFF;

/// The levels of those pins, as far as the console drives them. An input floats high.
fn levels(control: u8) -> u8 {
    control | control >> 4
}

pub struct Controllers {
    pub sockets: [Socket; 2],
    /// What the title is played with.
    usual: [Device; 2],
    h_lag: u8,
    pub is_japanese: bool,

    // These hold for one frame.
    /// Low when pressed: up, down, left, right, 1, 2.
    pub switches: [u8; 2],
    pub is_reset_pressed: bool,
    has_only_pads: bool,
    lights: [Option<Light>; 2],
    /// Up to then the guns have been looked at.
    seen_until: Time,
}

impl Controllers {
    pub fn new(content: &Content) -> Self {
        let device = match content.controller {
            None => Device::Pad,
            Some(Controller::Phaser) => Device::Phaser,
            Some(Controller::Paddle) => Device::Paddle,
            Some(Controller::SportsPad) => Device::SportsPad,
        };
        Self {
            sockets: [Socket::with_pad(); 2],
            usual: [device, if content.has_two_controllers { device } else { Device::Pad }],
            h_lag: content.gun_lag.unwrap_or(USUAL_H_LAG),
            is_japanese: false,
            switches: [0x3F; 2],
            is_reset_pressed: false,
            has_only_pads: true,
            lights: [None; 2],
            seen_until: 0,
        }
    }

    pub fn usual(&self) -> [Device; 2] {
        self.usual
    }

    pub fn take_input(&mut self, input: &Input, vdp: &SegaVdp) {
        for (port, socket) in self.sockets.iter_mut().enumerate() {
            let device = match input.hands[port].device.unwrap_or(self.usual[port]) {
                Device::Mouse | Device::Arkanoid => Device::Pad,
                device => device,
            };
            socket.take_input(device, input, port, vdp.height());
        }
        self.switches = [0, 1].map(|port| input.joystick(port));
        self.has_only_pads = self.sockets.iter().all(|socket| socket.device() == Device::Pad);
        self.lights = [0, 1].map(|port| Some(Light::at(self.aim(port)?, vdp, self.h_lag)));
        self.seen_until = 0;
    }

    /// Where a port's gun points, if it has one.
    pub fn aim(&self, port: usize) -> Option<[i32; 2]> {
        self.sockets[port].steering.aim().filter(|_| self.sockets[port].device() == Device::Phaser)
    }

    /// A gun's pulse latches the H counter, whether or not anybody reads TH.
    #[inline]
    pub fn catch_up(&mut self, control: u8, vdp: &mut SegaVdp, time: Time) {
        if self.has_only_pads {
            return;
        }
        let pulses = (0..2).filter(|&port| control & TH[port] != 0).filter_map(|port| {
            let light = self.lights[port]?;
            Some((light.last_pulse(time)?, light.h_count))
        });
        if let Some((_, h_count)) = pulses.max().filter(|&(pulse, _)| pulse > self.seen_until) {
            vdp.set_h_latch(h_count);
        }
        self.seen_until = time;
    }

    /// Port 3Fh goes from `before` to `control`.
    pub fn write(&mut self, before: u8, control: u8, vdp: &mut SegaVdp, time: Time) {
        self.catch_up(before, vdp, time);
        for (socket, th) in self.sockets.iter_mut().zip(TH) {
            let is_high = levels(control) & th != 0;
            if (levels(before) ^ levels(control)) & th != 0 {
                socket.set_th(is_high, time);
                if is_high {
                    vdp.latch_h_counter(time);
                }
            }
        }
    }

    /// A port's six lines, and TH.
    fn lines(&self, port: usize, control: u8, time: Time) -> (u8, bool) {
        let driven = |pin: u8| (control & pin == 0).then_some(levels(control) & pin != 0);
        let th = driven(TH[port]);
        let lines = self.sockets[port].sega_lines(self.switches[port], th, self.is_japanese, time);
        let lines = driven(TR[port]).map_or(lines, |is_high| lines & 0x1F | u8::from(is_high) << 5);
        // A Japanese console reads 0 from a TH that is an output, which is how games tell.
        let is_dark = || !self.lights[port].is_some_and(|light| light.is_on(time));
        (lines, th.map_or_else(is_dark, |is_high| is_high && !self.is_japanese))
    }

    /// Ports DCh and DDh.
    pub fn read(&mut self, port: u8, control: u8, vdp: &mut SegaVdp, time: Time) -> u8 {
        self.catch_up(control, vdp, time);
        let [(a, a_th), (b, b_th)] = [0, 1].map(|port| self.lines(port, control, time));
        if port & 1 == 0 {
            return a | b << 6;
        }
        b >> 2 | u8::from(!self.is_reset_pressed) << 4 | 0x20 | u8::from(a_th) << 6 | u8::from(b_th) << 7
    }

    /// Until when the ports and the H counter stay as they were last read.
    pub fn steady_until(&self) -> Time {
        let until = |port: usize| match self.sockets[port].device() {
            Device::Paddle | Device::SportsPad => 0,
            _ => self.lights[port].map_or(NEVER, |light| light.next_change(self.seen_until)),
        };
        until(0).min(until(1))
    }

    pub fn end_frame(&mut self, control: u8, vdp: &mut SegaVdp, end: Time) {
        self.catch_up(control, vdp, end);
        for socket in &mut self.sockets {
            socket.end_frame(end);
        }
    }
}

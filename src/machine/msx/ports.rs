//! The ports that every model has. All others, and addresses that are not plain memory, go to the backplane.

use super::MsxBoard;
use super::devices::{CPU_PORT, FM_DATA, FM_SELECT, Write};
use super::firmware::MIRRORED_PORTS;
use crate::cpu::{Devices, Memory, Running};
use crate::dos::kernel;
use crate::machine::input::MsxPins;
use crate::machine::{Board, Reroute};
use crate::time::{NEVER, Time};

/// Bits of the PPI's port C.
const KEYBOARD_ROW: u8 = 0x0F;
const KEY_CLICK: u8 = 0x80;
const CLICK_LEVEL: i16 = 1200;

/// The AY's two ports. Bit 6 of the second picks the joystick that the first shows.
const JOYSTICK_INPUT: usize = 14;
const JOYSTICK_CONTROL: usize = 15;
const SECOND_JOYSTICK: u8 = 0x40;

impl MsxBoard {
    fn routed(&self, port: u16) -> u8 {
        match port as u8 {
            port @ 0x98..=0x9B if self.setup.reroute == Reroute::All => match self.video.v9938() {
                Some(_) => MIRRORED_PORTS | port & 3,
                None if port < 0x9A => port - 0x10,
                None => port,
            },
            port => port,
        }
    }

    fn has_mirrored_ports(&self) -> bool {
        self.setup.reroute != Reroute::Off && self.video.v9938().is_some()
    }

    /// On an MSX1 a rerouted BIOS takes its interrupt from the card, and would never release the other.
    fn takes_interrupt_from_card(&self) -> bool {
        self.setup.reroute != Reroute::Off && self.video.v9938().is_none()
    }

    /// One of the four ports of an MSX2 under the reroute.
    #[cold]
    fn write_mirrored(&mut self, port: u8, value: u8, time: Time) {
        let before = self.registers_for_card();
        match port & 3 {
            0 => {
                self.copy_data_to_card(time, value);
                self.video.write_data(time, value);
            }
            1 => self.video.write_control(time, value),
            2 => self.video.write_palette(time, value),
            _ => self.video.write_indirect(time, value),
        }
        if port & 1 != 0 {
            self.copy_registers_to_card(time, before);
        }
    }

    fn note_if_fm(&mut self, port: u8, value: u8, time: Time) {
        if matches!(port, FM_SELECT | FM_DATA) && self.setup.fm {
            self.card.note_fm_write(port, value, time);
        }
    }

    fn read_psg(&self) -> u8 {
        match self.psg.selected() {
            // The keyboard type and the tape input read as 1, which Sega programs take for an idle second pad.
            JOYSTICK_INPUT => 0xC0 | self.joystick_lines(),
            number => self.psg.register(number),
        }
    }

    fn joystick_lines(&self) -> u8 {
        let control = self.psg.register(JOYSTICK_CONTROL);
        let port = usize::from(control & SECOND_JOYSTICK != 0);
        self.sockets[port].msx_lines(self.controls.joysticks[port], MsxPins::of(control, port))
    }

    fn write_psg(&mut self, value: u8, time: Time) {
        if self.psg.selected() == JOYSTICK_CONTROL {
            let before = self.psg.register(JOYSTICK_CONTROL);
            for (port, socket) in self.sockets.iter_mut().enumerate() {
                socket.set_msx_pins(MsxPins::of(before, port), MsxPins::of(value, port), time);
            }
        }
        self.psg.write(time, value, &mut self.mixer.psg);
    }

    fn write_port_c(&mut self, value: u8, time: Time) {
        let level = |port_c: u8| if port_c & KEY_CLICK != 0 { CLICK_LEVEL } else { 0 };
        self.mixer.psg.step(time, level(value) - level(self.state.port_c));
        self.state.port_c = value;
    }
}

impl Devices for MsxBoard {
    const M1_WAIT: Time = 1;
    const CPU_PORT: Option<u8> = Some(CPU_PORT);

    fn running(&self) -> Running {
        if self.has_r800() { self.backplane.parts.s1990.running() } else { Running::Z80 }
    }

    fn is_video_data_port(port: u16) -> bool {
        matches!(port as u8, 0x88 | 0x98)
    }

    fn is_counter_port(port: u16) -> bool {
        port as u8 == 0x48
    }

    fn read_port(&mut self, port: u16, time: Time) -> u8 {
        match self.routed(port) {
            kernel::PORT if self.dos.is_some() => !self.controls.joysticks[0] & 0x3F,
            0x48 => match self.card.vdp.v_count_awaiting_sync() {
                Some(count) => {
                    self.card.note_read(0x48, count, time);
                    count
                }
                None => self.card.read(0x48, time),
            },
            port @ (0x49 | 0x88 | 0x89) => self.card.read(port, time),
            0x98 => self.video.read_data(time),
            0x9C if self.has_mirrored_ports() => self.video.read_data(time),
            0x9D if self.has_mirrored_ports() => self.video.read_status(time),
            0x99 => {
                // The rerouted BIOS has turned the card's interrupt on. A program's own handler
                // does not know that, and would be entered for ever.
                if self.takes_interrupt_from_card() {
                    self.card.read(0x89, time);
                }
                self.video.read_status(time)
            }
            0xA2 => self.read_psg(),
            0xA8 => self.backplane.primary_slots(),
            0xA9 => self.controls.keys.row(self.state.port_c & KEYBOARD_ROW),
            0xAA => self.state.port_c,
            port => self.backplane.read_port(port, time),
        }
    }

    fn write_port(&mut self, memory: &mut Memory, port: u16, value: u8, time: Time) {
        match self.routed(port) {
            kernel::PORT => self.serve_dos(memory, value),
            port @ (0x48 | 0x49) => self.card.write(port, value, time, &mut self.mixer),
            0x88 => self.card.write(0x88, value, time, &mut self.mixer),
            0x98 => self.video.write_data(time, value),
            0x89 => {
                self.card.write(0x89, value, time, &mut self.mixer);
                if self.state.card_was_shown == 0 && self.card.vdp.display_enabled() {
                    self.state.card_was_shown = 1;
                    self.state.screens_flipped = 0;
                }
            }
            0x99 => self.video.write_control(time, value),
            0x9A => self.video.write_palette(time, value),
            // A real BIOS sets a mode's registers through this port, which is not patched in it.
            0x9B if self.has_mirrored_ports() => self.write_mirrored(0x9B, value, time),
            0x9B => self.video.write_indirect(time, value),
            port @ MIRRORED_PORTS..=0x9F if self.has_mirrored_ports() => {
                self.write_mirrored(port, value, time)
            }
            0xA0 => self.psg.select(value),
            0xA1 => self.write_psg(value, time),
            0xA8 => self.backplane.select_primary_slots(memory, value),
            0xAA => self.write_port_c(value, time),
            0xAB if value & 0x80 == 0 => {
                let bit = value >> 1 & 7;
                self.write_port_c(self.state.port_c & !(1 << bit) | (value & 1) << bit, time);
            }
            port => {
                self.note_if_fm(port, value, time);
                self.backplane.write_port(Write { memory, mixer: &mut self.mixer, time }, port, value);
            }
        }
    }

    #[inline]
    fn write_video_data(&mut self, port: u16, value: u8, time: Time) {
        match self.routed(port) {
            0x98 => self.video.write_data(time, value),
            0x88 => self.card.vdp.write_data(time, value),
            port => self.write_mirrored(port, value, time),
        }
    }

    fn read_trapped(&mut self, memory: &Memory, address: u16) -> u8 {
        self.backplane.read(memory, address)
    }

    fn write_trapped(&mut self, memory: &mut Memory, address: u16, value: u8, time: Time) {
        if self.card.log.is_some()
            && let Some(port) = self.backplane.port_at(address)
        {
            self.note_if_fm(port, value, time);
        }
        self.backplane.write(Write { memory, mixer: &mut self.mixer, time }, address, value);
    }

    fn streams_at(&self, address: u16) -> bool {
        self.backplane.parts.disk_rom.has_data_register_at(address)
    }

    /// Both chips pull the same line.
    fn interrupt_time(&self) -> Time {
        let own = if self.takes_interrupt_from_card() { NEVER } else { self.video.interrupt_time() };
        own.min(self.card.vdp.interrupt_time())
    }

    fn flicker(&mut self, port: u16, value: u8) -> Option<(u8, Time)> {
        let is_status = self.routed(port) == 0x99;
        Some(self.video.v9938_mut().filter(|_| is_status)?.status_flicker(value))
    }

    fn only_chose_status(&mut self, port: u16, value: u8) -> bool {
        self.routed(port) == 0x99 && self.video.v9938().is_some_and(|chip| chip.only_chose_status(value))
    }

    fn steady_until(&mut self, port: u16, value: u8) -> Time {
        match self.routed(port) {
            0x48 if self.card.vdp.v_count_awaiting_sync().is_some() => NEVER,
            port @ (0x48 | 0x49 | 0x88 | 0x89) => self.card.steady_until(port, value),
            0x99 if !self.takes_interrupt_from_card() => self.video.status_steady_until(value),
            0x98 | 0x99 | 0x9C | 0x9D => 0,
            port if self.backplane.reads_are_steady(port) => NEVER,
            _ => 0,
        }
    }
}

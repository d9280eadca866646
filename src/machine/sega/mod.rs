//! The card's chips behind Sega's address map: a Master System, an SG-1000 or an SC-3000, without a BIOS.

mod controllers;
mod glasses;
mod keyboard;
mod light;

use bytemuck::{Pod, Zeroable};

pub use glasses::Eye;
pub use keyboard::cap as sc3000_cap;

use controllers::{ALL_INPUTS, Controllers};
use glasses::Glasses;
use keyboard::Keyboard;

use super::cheats::RomPatch;
use super::input::{Bindings, Button, Device, Input, OnScreenKeyboard, Socket};
use super::{Board, Card, Effect, Machine, Setup, card};
use crate::cartridge::{CartridgeBlocks, Console, Content, SegaCartridge, System};
use crate::chips::{HostVdp, Maker, SegaVdp, Ym2413};
use crate::cpu::{Area, Block, Cpu, Devices, KIB, Memory};
use crate::output::Mixer;
use crate::state::Visitor;
use crate::time::{NTSC_HZ, Region, SEGA_PAL_HZ, Time};

/// Bits of port 3Eh; 1 disables. The content answers in whichever of the three sockets is enabled.
const ALL_SOCKETS: u8 = 0xE0;
const RAM_DISABLED: u8 = 0x10;
const PADS_DISABLED: u8 = 0x04;
/// What the BIOS last writes to port 3Eh, and leaves at C000h.
const MEMORY_CONTROL_AFTER_BIOS: u8 = 0xAB;

/// Kept beside the three bits of port F2h.
const WAS_WRITTEN: u8 = 0x80;

/// Whether port F2h lets the PSG and the FM chip be heard. 0: PSG only. 1: FM only. 2: neither. 3: both.
fn heard_chips(audio_control: u8) -> (bool, bool) {
    (matches!(audio_control & 3, 0 | 3), audio_control & 1 != 0)
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct State {
    memory_control: u8,
    io_control: u8,
    audio_control: u8,
    pause_held: u8,
    glasses: Glasses,
}

pub struct SegaBoard {
    state: State,
    card: Card,
    fm: Ym2413,
    mixer: Mixer,
    ram: Block,
    cartridge: SegaCartridge,
    controllers: Controllers,
    keyboard: Option<Keyboard>,
    has_fm: bool,
    is_master_system: bool,
    ram_at_power_on: u8,
    pub rom_patches: Vec<RomPatch>,
}

impl Machine<SegaBoard> {
    pub fn sega(content: &Content, setup: &Setup) -> Box<Self> {
        let mut memory = Memory::new();
        let board = SegaBoard {
            state: State::zeroed(),
            card: Card::new(
                setup,
                if content.system.value.is_sg1000_family() { Maker::TI } else { Maker::SEGA },
            ),
            fm: Ym2413::new(),
            mixer: Mixer::new(SegaBoard::clock_hz(setup)),
            ram: memory.add(Area::Ram, 8 * KIB),
            cartridge: SegaCartridge::new(setup.mapper, &mut memory, &content.rom),
            controllers: Controllers::new(content),
            keyboard: (content.system.value == System::Sc3000).then(Keyboard::new),
            has_fm: false,
            is_master_system: content.system.value == System::Sms,
            ram_at_power_on: content.ram_at_power_on,
            rom_patches: Vec::new(),
        };
        Self::power_on(memory, board, setup)
    }
}

impl SegaBoard {
    pub(super) fn vdp(&self) -> &SegaVdp {
        &self.card.vdp
    }

    /// What the ports get while the player has chosen nothing.
    pub fn usual_devices(&self) -> [Device; 2] {
        self.controllers.usual()
    }

    /// For each gun: its pixel, and whether a pointer has put it there.
    pub(super) fn aims(&self) -> [Option<([i32; 2], bool)>; 2] {
        [0, 1].map(|port| {
            Some((self.controllers.aim(port)?, self.controllers.sockets[port].steering.is_by_pointer()))
        })
    }

    pub(super) fn open_eye(&self) -> Option<Eye> {
        self.state.glasses.eye()
    }

    pub(super) fn on_screen_keyboard(&self) -> Option<OnScreenKeyboard> {
        self.keyboard.as_ref().map(|keyboard| keyboard.controls.on_screen)
    }

    fn map_cartridge(&self, memory: &mut Memory) {
        if self.state.memory_control & ALL_SOCKETS == ALL_SOCKETS {
            return memory.mirror(0x0000, 48 * KIB, Block::BLANK, 0..16 * KIB);
        }
        self.cartridge.map(memory);
        for patch in &self.rom_patches {
            memory.trap_reads(patch.address, 1);
        }
    }

    fn map_all(&self, memory: &mut Memory) {
        let ram = if self.state.memory_control & RAM_DISABLED != 0 { Block::BLANK } else { self.ram };
        memory.mirror(0xC000, 16 * KIB, ram, 0..self.cartridge.system_ram_size());
        // The bank registers lie over the last bytes of RAM.
        memory.trap_writes(0xFC00, KIB);
        self.map_cartridge(memory);
    }

    #[inline(never)]
    fn read_controllers(&mut self, port: u8, time: Time) -> u8 {
        let keys = self.keyboard.as_ref().and_then(|keyboard| keyboard.read(port));
        keys.unwrap_or_else(|| self.controllers.read(port, self.state.io_control, &mut self.card.vdp, time))
    }

    #[inline(never)]
    fn read_h_counter(&mut self, port: u8, time: Time) -> u8 {
        self.controllers.catch_up(self.state.io_control, &mut self.card.vdp, time);
        self.card.read(port, time)
    }

    fn write_io_control(&mut self, value: u8, time: Time) {
        self.controllers.write(self.state.io_control, value, &mut self.card.vdp, time);
        self.state.io_control = value;
    }

    fn write_audio_control(&mut self, value: u8, time: Time) {
        self.state.audio_control = value;
        let (psg, fm) = heard_chips(value);
        self.card.psg.set_muted(time, !psg, &mut self.mixer.card);
        self.fm.set_muted(time, !fm, &mut self.mixer.fm);
    }

    #[inline(never)]
    fn write_own_port(&mut self, memory: &mut Memory, port: u8, value: u8, time: Time) {
        match port {
            0x00..0x40 if !self.is_master_system => {}
            0x00..0x40 if port & 1 != 0 => self.write_io_control(value, time),
            0x00..0x40 => {
                self.state.memory_control = value;
                self.map_all(memory);
            }
            0xF0 if self.has_fm => {
                self.fm.select(value);
                self.card.note_fm_write(port, value, time);
            }
            0xF1 if self.has_fm => {
                self.fm.write(time, value, &mut self.mixer.fm);
                self.card.note_fm_write(port, value, time);
            }
            0xF2 if self.has_fm => {
                self.write_audio_control(value & 7 | WAS_WRITTEN, time);
                let (psg, fm) = heard_chips(value);
                self.card.note(port, value, time, Effect::SoundSwitch { psg, fm });
            }
            0xC0.. => {
                if let Some(keyboard) = &mut self.keyboard {
                    keyboard.write(port, value);
                }
            }
            _ => {}
        }
    }
}

impl Devices for SegaBoard {
    const M1_WAIT: Time = 0;

    fn is_video_data_port(port: u16) -> bool {
        port as u8 == 0xBE
    }

    fn is_counter_port(port: u16) -> bool {
        port as u8 == 0x7E
    }

    #[inline]
    fn read_port(&mut self, port: u16, time: Time) -> u8 {
        match port as u8 {
            port if card::is_h_counter(port) => self.read_h_counter(port, time),
            port @ 0x40..0xC0 => self.card.read(port, time),
            // F2h is also a mirror of the pad port, and stays one for a program that never writes to it.
            0xF2 if self.has_fm && self.state.audio_control & WAS_WRITTEN != 0 => {
                self.state.audio_control & 7
            }
            port @ 0xC0.. if self.state.memory_control & PADS_DISABLED == 0 => {
                self.read_controllers(port, time)
            }
            0xF2 if self.has_fm => self.state.audio_control & 7,
            _ => 0xFF,
        }
    }

    #[inline]
    fn write_port(&mut self, memory: &mut Memory, port: u16, value: u8, time: Time) {
        match port as u8 {
            port @ 0x40..0xC0 => self.card.write(port, value, time, &mut self.mixer),
            port => self.write_own_port(memory, port, value, time),
        }
    }

    #[inline]
    fn write_video_data(&mut self, _: u16, value: u8, time: Time) {
        self.card.vdp.write_data(time, value);
    }

    fn read_trapped(&mut self, memory: &Memory, address: u16) -> u8 {
        let byte = self.cartridge.read(memory, address);
        let is_rom = memory.locate(address).0 == Area::Rom;
        self.rom_patches
            .iter()
            .find_map(|patch| patch.apply(address, byte).filter(|_| is_rom))
            .unwrap_or(byte)
    }

    fn write_trapped(&mut self, memory: &mut Memory, address: u16, value: u8, _: Time) {
        memory.poke(address, value);
        if glasses::ADDRESSES.contains(&address) && self.is_master_system {
            self.state.glasses.write(value);
        }
        if self.cartridge.write(address, value) {
            self.map_cartridge(memory);
        }
    }

    fn interrupt_time(&self) -> Time {
        self.card.vdp.interrupt_time()
    }

    fn steady_until(&mut self, port: u16, value: u8) -> Time {
        match port as u8 {
            port @ 0x40..0xC0 if !card::is_h_counter(port) => self.card.steady_until(port, value),
            _ => self.controllers.steady_until(),
        }
    }
}

impl Board for SegaBoard {
    fn clock_hz(setup: &Setup) -> u32 {
        if setup.region == Region::Pal { SEGA_PAL_HZ } else { NTSC_HZ }
    }

    fn card(&mut self) -> &mut Card {
        &mut self.card
    }

    fn mixer(&mut self) -> &mut Mixer {
        &mut self.mixer
    }

    fn ram(&self) -> Block {
        self.ram
    }

    fn cartridge_blocks(&self) -> CartridgeBlocks {
        self.cartridge.blocks
    }

    fn video_chips(&mut self) -> (&mut SegaVdp, Option<&mut HostVdp>) {
        (&mut self.card.vdp, None)
    }

    fn reset(&mut self, memory: &mut Memory, cpu: &mut Cpu) {
        self.state =
            State { memory_control: MEMORY_CONTROL_AFTER_BIOS, io_control: ALL_INPUTS, ..State::zeroed() };
        self.controllers.sockets = [Socket::with_pad(); 2];
        if let Some(keyboard) = &mut self.keyboard {
            *keyboard = Keyboard::new();
        }
        self.cartridge.reset();
        self.card.reset();
        self.card.vdp.preset_as_after_bios();
        self.fm = Ym2413::muted();
        cpu.set_stack(0xDFF0);
        memory.bytes_mut(self.ram).fill(self.ram_at_power_on);
        if self.is_master_system {
            memory.bytes_mut(self.ram)[0] = MEMORY_CONTROL_AFTER_BIOS;
        }
    }

    fn refit(&mut self, memory: &mut Memory, setup: &Setup) {
        self.cartridge.mapper = setup.mapper;
        self.controllers.is_japanese = setup.console == Console::Japan;
        self.has_fm = setup.fm && self.is_master_system;
        if !self.has_fm && self.state.audio_control != 0 {
            self.write_audio_control(0, 0);
        }
        if !self.has_fm {
            self.fm = Ym2413::muted();
        }
        self.map_all(memory);
    }

    fn take_input(&mut self, input: &Input, bindings: &Bindings) -> bool {
        let is_held = |button: Button| (0..2).any(|pad| input.is_pressed(pad, button));
        let mut held = is_held(Button::Start);
        self.controllers.take_input(input, &self.card.vdp);
        self.controllers.is_reset_pressed = self.is_master_system && is_held(Button::Select);
        if let Some(keyboard) = &mut self.keyboard {
            keyboard.take_input(input, bindings);
            self.controllers.switches = keyboard.controls.joysticks;
            // Return must not reset the computer, where the frontend sends it as Start too.
            held &= input.pressed_by_keys[0] & Button::Start.bit() == 0;
        }
        let was_held = self.state.pause_held != 0;
        self.state.pause_held = held.into();
        held && !was_held
    }

    fn pace(&self) -> Region {
        self.card.vdp.region()
    }

    fn settle_time(&self) -> Time {
        self.card.vdp.pause_sample_time()
    }

    fn frame_end_time(&self) -> Time {
        self.card.vdp.frame_end_time()
    }

    fn catch_up(&mut self, time: Time) {
        self.card.catch_up(time);
    }

    fn end_frame(&mut self, end: Time) {
        self.controllers.end_frame(self.state.io_control, &mut self.card.vdp, end);
        self.state.glasses.end_frame();
        self.card.end_frame(end, &mut self.mixer);
        if self.has_fm {
            self.fm.end_frame(end, &mut self.mixer.fm);
        }
    }

    fn visit_state(&mut self, memory: &mut Memory, visit: &mut Visitor) {
        visit(*b"SEGA", bytemuck::bytes_of_mut(&mut self.state));
        visit(*b"RAM ", memory.bytes_mut(self.ram));
        self.cartridge.visit_state(memory, visit);
        self.fm.visit_state(visit);
        visit(*b"PORT", bytemuck::bytes_of_mut(&mut self.controllers.sockets));
        if let Some(keyboard) = &mut self.keyboard {
            keyboard.visit_state(visit);
        }
    }
}

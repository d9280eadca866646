//! An MSX with the Franky card in a slot.

mod backplane;
mod devices;
mod disks;
pub mod firmware;
mod mends;
mod model;
mod ports;
mod reroute;
mod slots;
pub mod system_folder;

use bytemuck::{Pod, Zeroable};

#[cfg(test)]
pub use {model::CARTRIDGE_AND_RAM, slots::Slot};

use backplane::Backplane;
use devices::Parts;
use firmware::Firmware;
use model::Model;

use super::input::{Bindings, Controls, Device, Input, Key, Socket};
use super::tape::Tape;
use super::{BiosKind, Board, Card, Machine, Setup};
use crate::cartridge::{CartridgeBlocks, Content, Generation};
use crate::chips::{Ay8910, HostVdp, Maker, SegaVdp};
use crate::cpu::{Area, Block, Bus, Cpu, Memory, Observer};
use crate::dos::Dos;
use crate::output::Mixer;
use crate::state::Visitor;
use crate::time::{NTSC_HZ, Region, Time};

/// Longer than any BIOS takes to start a cartridge.
const LONGEST_BOOT_FRAMES: usize = 420;
/// More than the converter's loader needs for the largest program.
const LONGEST_LOAD_FRAMES: usize = 2400;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct State {
    port_c: u8,
    /// Stays set once the card's display has been on, so that the automatic choice of screen holds.
    /// From then on the card paces the frame.
    card_was_shown: u8,
    screens_flipped: u8,
}

/// Something that a program did, and its user should hear of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notice {
    AskedForMsx2,
    CalledBasic,
    DiskNeedsBasic,
    FlashIsFull,
    TapeRanOut,
    TapeCannotRecord,
}

pub struct MsxBoard {
    state: State,
    setup: Setup,
    backplane: Backplane,
    card: Card,
    pub video: HostVdp,
    psg: Ay8910,
    mixer: Mixer,
    pub(super) controls: Controls,
    sockets: [Socket; 2],
    pub dos: Option<Box<Dos>>,
}

impl Machine<MsxBoard> {
    /// It is yet to run its BIOS. No state can bring more RAM or a better video chip than it is built with.
    pub fn msx(content: &Content, setup: &Setup, firmware: Firmware) -> Box<Self> {
        Self::msx_with_second(content, None, setup, firmware)
    }

    /// `second` is the cartridge in slot 2.
    pub fn msx_with_second(
        content: &Content,
        second: Option<&Content>,
        setup: &Setup,
        firmware: Firmware,
    ) -> Box<Self> {
        let mut memory = Memory::new();
        let parts = Parts::new(&mut memory, content, second, setup, firmware);
        let board = MsxBoard {
            state: State::zeroed(),
            setup: *setup,
            backplane: Backplane::new(parts, Model::of(setup)),
            card: Card::new(setup, Maker::SEGA),
            video: HostVdp::new(Model::of(setup).video, setup.region),
            psg: Ay8910::new(),
            mixer: Mixer::new(NTSC_HZ),
            controls: Controls::new(),
            sockets: [Socket::with_pad(); 2],
            dos: None,
        };
        Self::power_on(memory, board, setup)
    }

    /// From power-on, runs unseen into the frame in which the BIOS starts the cartridge, if it does.
    /// Returns how many frames came before that one.
    pub fn run_bios(&mut self) -> Option<usize> {
        self.hide_screens();
        let mut watch = CartridgeWatch { reached: false };
        (0..LONGEST_BOOT_FRAMES).find(|_| {
            self.run_frame(false, &mut watch);
            watch.reached
        })
    }

    /// From power-on, passes the frames in which only the BIOS runs, unseen. They are counted first,
    /// so that the cartridge starts in the next frame at the very cycle that it would have anyway.
    pub fn skip_boot(&mut self) {
        let Some(frames) = self.run_bios() else { return };
        let setup = self.board().setup;
        self.reset(&setup);
        for _ in 0..frames {
            self.run_frame(false, &mut ());
        }
        if setup.is_converted {
            self.skip_loader();
        }
    }

    /// Page 0 turns to RAM three frames before the program starts, so that has not yet read its save.
    fn skip_loader(&mut self) {
        for _ in 0..LONGEST_LOAD_FRAMES {
            if self.bus.memory.locate(0).0 == Area::Ram {
                break;
            }
            self.run_frame(false, &mut ());
        }
    }
}

struct CartridgeWatch {
    reached: bool,
}

impl Observer<MsxBoard> for CartridgeWatch {
    fn before(&mut self, bus: &mut Bus<MsxBoard>, pc: u16) -> bool {
        self.reached = bus.memory.locate(pc).0 == Area::Rom;
        !self.reached
    }

    fn has_seen_enough(&self) -> bool {
        self.reached
    }
}

impl MsxBoard {
    pub fn card_was_shown(&self) -> bool {
        self.state.card_was_shown != 0
    }

    pub fn screens_flipped(&self) -> bool {
        self.state.screens_flipped != 0
    }

    /// For when battery RAM has been filled from outside.
    pub fn take_battery(&mut self, memory: &mut Memory) {
        self.backplane.parts.cartridge.board.fold_battery(memory);
        self.backplane.parts.second_cartridge.board.fold_battery(memory);
        self.backplane.refit(memory, &self.setup);
    }

    /// The FM-PAC's RAM, or else so many bytes of the second cartridge's.
    pub fn battery_in_slot_2<'a>(&self, memory: &'a mut Memory, cartridge_size: usize) -> &'a mut [u8] {
        let parts = &self.backplane.parts;
        match cartridge_size {
            0 => parts.fm_pac.battery(memory),
            size => &mut memory.bytes_mut(parts.second_cartridge.board.blocks.ram)[..size],
        }
    }

    pub fn notices(&self) -> [Option<Notice>; 6] {
        let cartridges = [&self.backplane.parts.cartridge, &self.backplane.parts.second_cartridge];
        [
            (self.video.was_asked_for_more() || self.backplane.parts.bios.msx2_was_called)
                .then_some(Notice::AskedForMsx2),
            self.backplane.parts.bios.basic_was_called.then_some(Notice::CalledBasic),
            self.dos.as_ref().is_some_and(|dos| dos.wanted_basic()).then_some(Notice::DiskNeedsBasic),
            cartridges.iter().any(|it| it.board.flash_is_full()).then_some(Notice::FlashIsFull),
            self.backplane.parts.recorder.ran_out.then_some(Notice::TapeRanOut),
            self.backplane.parts.recorder.was_asked_to_record.then_some(Notice::TapeCannotRecord),
        ]
    }

    pub fn insert_tape(&mut self, tape: Tape) {
        self.backplane.parts.recorder.tape = Some(tape);
    }

    /// Between frames. It types once, when BASIC is ready.
    pub fn start_tape(&mut self, memory: &mut Memory) {
        self.backplane.parts.recorder.type_start_command(memory);
    }

    pub(super) fn font<'a>(&self, memory: &'a Memory) -> &'a [u8] {
        self.backplane.parts.bios.font(memory)
    }

    pub fn firmware(&self) -> &Firmware {
        &self.backplane.parts.bios.firmware
    }

    pub(super) fn vdp(&self) -> &SegaVdp {
        &self.card.vdp
    }
}

impl Board for MsxBoard {
    fn clock_hz(_: &Setup) -> u32 {
        NTSC_HZ
    }

    fn has_r800(&self) -> bool {
        self.setup.generation == Generation::TurboR
    }

    fn card(&mut self) -> &mut Card {
        &mut self.card
    }

    fn mixer(&mut self) -> &mut Mixer {
        &mut self.mixer
    }

    fn ram(&self) -> Block {
        self.backplane.parts.ram.block
    }

    fn cartridge_blocks(&self) -> CartridgeBlocks {
        self.backplane.parts.cartridge.board.blocks
    }

    fn video_chips(&mut self) -> (&mut SegaVdp, Option<&mut HostVdp>) {
        (&mut self.card.vdp, Some(&mut self.video))
    }

    fn reset(&mut self, memory: &mut Memory, _: &mut Cpu) {
        self.state = State::zeroed();
        self.controls = Controls::new();
        self.sockets = [Socket::with_pad(); 2];
        self.psg = Ay8910::new();
        self.backplane.reset();
        if self.has_r800() && self.setup.bios == BiosKind::BuiltIn {
            let parts = &self.backplane.parts;
            parts.ram.fill_mirror(memory, [parts.bios.rom, parts.sub_rom.rom]);
        }
        self.card.reset();
        self.video.reset();
        if let Some(dos) = &mut self.dos {
            dos.reset();
        }
    }

    fn refit(&mut self, memory: &mut Memory, setup: &Setup) {
        self.setup = *setup;
        self.video.refit(Model::of(setup).video, setup.region, setup.artifacts);
        self.backplane.refit(memory, setup);
    }

    fn take_input(&mut self, input: &Input, bindings: &Bindings) -> bool {
        let flips = self.controls.take_input(input, bindings, self.setup.is_converted);
        let is_pause_down = self.controls.keys.contains(Key::Pause);
        if self.has_r800() {
            self.backplane.parts.s1990.take_pause_key(is_pause_down);
        } else if is_pause_down {
            self.controls.keys.press(Key::Stop);
        }
        for (port, socket) in self.sockets.iter_mut().enumerate() {
            let device =
                input.hands[port].device.filter(|device| matches!(device, Device::Mouse | Device::Arkanoid));
            // The on-screen keyboard has the pad while it is open.
            let input =
                if port == 0 && self.controls.on_screen.is_open() { &Input::default() } else { input };
            socket.take_input(device.unwrap_or(Device::Pad), input, port, 0);
        }
        self.state.screens_flipped = (self.screens_flipped() != flips).into();
        false
    }

    fn pace(&self) -> Region {
        if self.card_was_shown() { self.setup.region } else { self.video.region() }
    }

    fn settle_time(&self) -> Time {
        if self.card_was_shown() { self.card.vdp.pause_sample_time() } else { self.video.settle_time() }
    }

    fn frame_end_time(&self) -> Time {
        if self.card_was_shown() { self.card.vdp.frame_end_time() } else { self.video.frame_end_time() }
    }

    fn catch_up(&mut self, time: Time) {
        self.card.catch_up(time);
        self.video.run_until(time);
    }

    fn end_frame(&mut self, end: Time) {
        let height_changed = self.card.end_frame(end, &mut self.mixer);
        self.video.end_frame(end, height_changed && self.card_was_shown());
        self.psg.end_frame(end, &mut self.mixer.psg);
        self.backplane.end_frame(end, &mut self.mixer);
        self.mixer.is_muted = self.has_r800() && self.backplane.parts.pcm.is_muting();
        for socket in &mut self.sockets {
            socket.end_frame(end);
        }
    }

    fn visit_state(&mut self, memory: &mut Memory, visit: &mut Visitor) {
        visit(*b"MSX ", bytemuck::bytes_of_mut(&mut self.state));
        self.backplane.visit_state(memory, visit);
        self.controls.visit_state(visit);
        visit(*b"PORT", bytemuck::bytes_of_mut(&mut self.sockets));
        self.psg.visit_state(visit);
        self.video.visit_state(visit);
        if let Some(drive) = self.drive() {
            drive.visit_state(visit);
        }
        if let Some(dos) = &mut self.dos {
            dos.visit_state(visit);
        }
    }
}

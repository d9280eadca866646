//! The two boards: an MSX with the card, and the card's chips behind Sega's address map.

mod card;
pub mod cheats;
mod display;
mod hazards;
pub mod input;
pub mod msx;
mod port_log;
mod sega;
mod setup;
pub mod tape;

pub use display::{Aspect, Crosshair, Display, GlassesView, ScreenChoice, View};
pub use hazards::{Hazard, HazardLog};
pub use msx::MsxBoard;
pub use port_log::{Effect, PortAccess, PortLog, Watcher};
pub use sega::SegaBoard;
pub use setup::{BiosKind, Overclock, RamSlot, Reroute, SecondSlot, Setup, Storage};

use card::Card;
use input::{Bindings, Input};

use crate::cartridge::CartridgeBlocks;
use crate::chips::{HostVdp, SegaVdp};
use crate::cpu::{Block, Bus, Cpu, Devices, Memory, Observer};
use crate::output::Mixer;
use crate::state::Visitor;
use crate::time::{Region, Time};

/// What a board does between frames.
pub trait Board: Devices {
    fn clock_hz(setup: &Setup) -> u32;

    fn has_r800(&self) -> bool {
        false
    }

    fn card(&mut self) -> &mut Card;

    fn mixer(&mut self) -> &mut Mixer;

    fn ram(&self) -> Block;

    fn cartridge_blocks(&self) -> CartridgeBlocks;

    /// The card's video chip, and the MSX's if there is one.
    fn video_chips(&mut self) -> (&mut SegaVdp, Option<&mut HostVdp>);

    /// Everything but battery RAM goes back to how it is at power-on.
    fn reset(&mut self, memory: &mut Memory, cpu: &mut Cpu);

    /// Takes new settings, and rebuilds all that follows from the state.
    fn refit(&mut self, memory: &mut Memory, setup: &Setup);

    /// Returns whether Pause has just been pressed.
    fn take_input(&mut self, input: &Input, bindings: &Bindings) -> bool;

    /// The standard of the video chip that paces the frame.
    fn pace(&self) -> Region;

    /// By when that chip knows where its next picture ends. A console takes Pause then.
    fn settle_time(&self) -> Time;

    fn frame_end_time(&self) -> Time;

    /// Brings the video chips up to a time.
    fn catch_up(&mut self, time: Time);

    fn end_frame(&mut self, end: Time);

    fn visit_state(&mut self, memory: &mut Memory, visit: &mut Visitor);
}

pub struct Machine<B> {
    pub cpu: Cpu,
    pub bus: Bus<B>,
}

impl<B: Board> Machine<B> {
    fn power_on(memory: Memory, board: B, setup: &Setup) -> Box<Self> {
        let mut machine = Box::new(Self { cpu: Cpu::new(), bus: Bus::new(memory, board) });
        machine.reset(setup);
        machine
    }

    pub fn board(&mut self) -> &mut B {
        self.bus.devices()
    }

    /// The mixer plays on, so that there is no click.
    pub fn reset(&mut self, setup: &Setup) {
        self.refit(setup);
        self.cpu.reset();
        let (memory, board) = self.bus.parts();
        memory.bytes_mut(board.ram()).fill(0);
        board.reset(memory, &mut self.cpu);
        self.refit(setup);
    }

    pub fn refit(&mut self, setup: &Setup) {
        self.cpu.set_speed(&mut self.bus, setup.overclock.speed());
        let (memory, board) = self.bus.parts();
        board.mixer().set_clock(B::clock_hz(setup));
        board.mixer().set_card_decay(setup.psg_decay);
        board.card().refit(setup);
        board.refit(memory, setup);
    }

    /// Runs from the end of one active display to the end of the next. If the observer stops the
    /// CPU, the rest of the frame passes without it.
    pub fn run_frame(&mut self, pause_pressed: bool, observer: &mut impl Observer<B>) {
        let settled = self.board().settle_time();
        self.run_until(settled, observer);
        if pause_pressed {
            self.cpu.pulse_nmi();
        }
        let end = self.board().frame_end_time();
        self.run_until(end, observer);
        let end = self.bus.chip_time();
        self.cpu.end_frame(&mut self.bus);
        self.board().end_frame(end);
        self.board().mixer().end_frame(end);
    }

    fn run_until(&mut self, time: Time, observer: &mut impl Observer<B>) {
        self.cpu.run(&mut self.bus, time, observer);
        let now = self.bus.chip_time();
        self.board().catch_up(now);
    }

    /// No pixels are drawn until a screen is wanted again.
    pub fn hide_screens(&mut self) {
        let (vdp, host) = self.board().video_chips();
        vdp.screen.wanted = false;
        if let Some(host) = host {
            host.want_screen(false);
        }
    }

    /// Off, the plain versions run in place of every fast path.
    #[cfg(test)]
    pub fn set_shortcuts(&mut self, on: bool) {
        self.cpu.shortcuts = on;
        let (vdp, host) = self.board().video_chips();
        vdp.shortcuts = on;
        if let Some(host) = host {
            host.set_shortcuts(on);
        }
    }

    /// After a state is loaded through this, `refit` must follow.
    pub fn visit_state(&mut self, visit: &mut Visitor) {
        self.cpu.visit_state(visit);
        if self.board().has_r800() {
            self.cpu.visit_r800_state(visit);
        }
        let (memory, board) = self.bus.parts();
        board.card().visit_state(visit);
        board.mixer().visit_state(visit);
        board.visit_state(memory, visit);
    }
}

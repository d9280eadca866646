//! The façade: one loaded machine, for the libretro core, the command and other programs.

mod bios;
mod cheats;
mod controls;
mod disk_content;
mod disk_system;
mod disks;
mod files;
mod load;
mod memory_map;
mod messages;
mod rate;
mod second_slot;
mod settings;
mod states;
mod tape_content;
#[cfg(test)]
mod tests;
mod tools;

pub use disks::{DiskFile, DiskFiles, SavedDisk, make_disk};
pub use files::{Info, convert, inspect};
pub use memory_map::MemoryBlock;
pub use messages::Message;

use rate::Rate;
use settings::Detected;

use crate::cartridge::{Generation, System};
use crate::machine::input::Input;
use crate::machine::msx::Notice;
use crate::machine::{Board, Display, HazardLog, Machine, MsxBoard, SegaBoard, Setup, Watcher};
use crate::options::Options;
use crate::output::Picture;
use crate::time::{LINE, Region};

enum AnyMachine {
    Sega(Box<Machine<SegaBoard>>),
    Msx(Box<Machine<MsxBoard>>),
}

/// Runs the same code on whichever machine there is.
macro_rules! either {
    ($any:expr, $machine:ident => $body:expr) => {
        match $any {
            AnyMachine::Sega($machine) => $body,
            AnyMachine::Msx($machine) => $body,
        }
    };
}
use either;

/// A machine with its content.
pub struct Emulator {
    machine: AnyMachine,
    display: Display,
    /// As last given. A loaded state changes `setup` and leaves these.
    options: Options,
    setup: Setup,
    /// What the machine was built as. A state can bring a smaller one.
    built_as: Setup,
    /// The machines whose ROMs would give the content BASIC.
    would_run_on: &'static [Generation],
    /// Under our own MSX-DOS: how the disk could get BASIC.
    disk_advice: Option<String>,
    detected: Detected,
    rate: Rate,
    /// Of the content as it was given, converted or not.
    system: System,
    identity: u32,
    state_size: usize,
    /// Less than `state_size` after a smaller machine has been adopted.
    state_length: usize,
    battery_size: usize,
    /// Of a cartridge file in slot 2.
    second_battery_size: usize,
    may_save: bool,
    /// It may have been filled from outside since the last frame.
    battery_was_lent: bool,
    pokes: Vec<(u16, u8)>,
    hazards: Option<HazardLog>,
    /// All that have been raised, so that none is repeated; and how many of them have been taken.
    messages: Vec<Message>,
    messages_taken: usize,
    noticed: Vec<Notice>,
    has_named_device: bool,
}

impl Emulator {
    /// Runs to the end of the next active display.
    pub fn run_frame(&mut self, input: &Input) {
        self.run(input, true);
    }

    pub(crate) fn run(&mut self, input: &Input, is_picture_wanted: bool) {
        self.take_battery_back();
        let input = &self.aimed(input);
        let pause =
            either!(&mut self.machine, machine => machine.board().take_input(input, &self.options.bindings));
        self.choose_screens();
        if let AnyMachine::Msx(machine) = &mut self.machine {
            let (memory, board) = machine.bus.parts();
            board.start_tape(memory);
        }
        either!(&mut self.machine, machine => {
            for &(address, value) in &self.pokes {
                machine.bus.memory.poke(address, value);
            }
            self.display.begin_frame(machine, is_picture_wanted);
            match &mut self.hazards {
                Some(log) => {
                    if let Some(ports) = &mut machine.board().card().log {
                        ports.begin_frame(log.frame);
                    }
                    machine.run_frame(pause, &mut Watcher(log));
                    log.frame += 1;
                }
                None => machine.run_frame(pause, &mut ()),
            }
            self.rate.note_frame(machine.board().pace());
        });
        if is_picture_wanted && let AnyMachine::Sega(machine) = &mut self.machine {
            self.display.follow_glasses(machine.board());
        }
        self.pass_notices_on();
    }

    fn choose_screens(&mut self) {
        if let AnyMachine::Msx(machine) = &mut self.machine {
            self.display.choose_screens(machine.board());
        }
    }

    /// The last frame's picture.
    pub fn picture(&mut self) -> Picture<'_> {
        match &mut self.machine {
            AnyMachine::Sega(machine) => self.display.sega_picture(machine.board()),
            AnyMachine::Msx(machine) => self.display.msx_picture(machine),
        }
    }

    /// The last frame's sound, as left and right samples at [`SAMPLE_RATE`](crate::SAMPLE_RATE).
    pub fn samples(&mut self) -> &[[i16; 2]] {
        either!(&mut self.machine, machine => machine.board().mixer().samples())
    }

    /// The true rate: about 59.92, 50.16 or 49.70. When a program changes it, this follows a second later.
    pub fn frames_per_second(&self) -> f64 {
        f64::from(self.clock_hz()) / f64::from(LINE * u32::from(self.rate.region.lines()))
    }

    fn clock_hz(&self) -> u32 {
        if self.runs_on_msx() { MsxBoard::clock_hz(&self.setup) } else { SegaBoard::clock_hz(&self.setup) }
    }

    pub(crate) fn aspect_ratio(&self, size: (usize, usize)) -> f32 {
        self.display.aspect_ratio(size, self.rate.region, self.clock_hz())
    }

    pub(crate) fn region(&self) -> Region {
        self.rate.region
    }

    pub(crate) fn most_pixels(&self) -> (usize, usize) {
        self.display.most_pixels
    }

    /// False for a Sega program that is not converted: that runs on a Sega console.
    pub fn runs_on_msx(&self) -> bool {
        matches!(self.machine, AnyMachine::Msx(_))
    }

    pub(crate) fn has_sega_content(&self) -> bool {
        self.system != System::Msx
    }

    /// Switches the machine off and on. Battery RAM stays.
    pub fn reset(&mut self) {
        either!(&mut self.machine, machine => machine.reset(&self.setup));
        self.boot();
    }

    fn boot(&mut self) {
        if let AnyMachine::Msx(machine) = &mut self.machine
            && self.setup.fast_boot
        {
            machine.skip_boot();
        }
        self.choose_screens();
    }
}

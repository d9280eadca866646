//! The façade: one loaded machine, for the libretro core, the command and other programs.

mod bios;
mod controls;
mod disk_content;
mod disk_system;
mod disks;
mod files;
mod load;
mod memory_map;
mod rate;
mod second_slot;
mod states;
mod tape_content;
#[cfg(test)]
mod tests;
mod tools;

pub use disks::{DiskFile, DiskFiles, SavedDisk, make_disk};
pub use files::{Info, convert, inspect};
pub use memory_map::MemoryBlock;

use rate::Rate;

use crate::Error;
use crate::cartridge::{Console, Content, Generation, System};
use crate::chips::{Revision, VdpLook};
use crate::machine::cheats::{self, Cheat, CheatError};
use crate::machine::input::Input;
use crate::machine::msx::Notice;
use crate::machine::{Board, Display, Hazard, HazardLog, Machine, MsxBoard, SegaBoard, Setup, View, Watcher};
use crate::options::{LeftColumn, MessagePlace, Options, TmsPalette};
use crate::output::{Levels, Picture};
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

/// Something to tell the user.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Message {
    /// One sentence.
    pub text: String,
    /// False for what belongs in a log only.
    pub is_warning: bool,
}

impl Message {
    fn warning(text: String) -> Self {
        Self { text, is_warning: true }
    }

    fn note(text: String) -> Self {
        Self { text, is_warning: false }
    }
}

/// What `auto` stands for with this content.
struct Detected {
    revision: Revision,
    region: Region,
    console: Console,
    /// The first release went by the header alone.
    console_by_header: Console,
}

impl Detected {
    fn of(content: &Content) -> Self {
        let is_japanese = content.sega_header.is_some_and(|header| header.is_japanese());
        Self {
            revision: content.revision.value,
            region: content.region.value,
            console: content.console.value,
            console_by_header: if is_japanese { Console::Japan } else { Console::Export },
        }
    }
}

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

    /// Tells the user, once each, what the MSX has noticed.
    fn pass_notices_on(&mut self) {
        let AnyMachine::Msx(machine) = &mut self.machine else { return };
        for notice in machine.board().notices().into_iter().flatten() {
            if !self.noticed.contains(&notice) {
                self.noticed.push(notice);
                self.tell(true, self.advice_on(notice));
            }
        }
    }

    fn advice_on(&self, notice: Notice) -> String {
        match notice {
            Notice::AskedForMsx2 => "this program asks for more than an MSX1 has: if it goes wrong, set franky_machine to msx2+ and load it again",
            Notice::CalledBasic | Notice::DiskNeedsBasic => {
                let for_cartridge = || bios::how_to_get_basic(&self.options, self.would_run_on);
                return self.disk_advice.clone().unwrap_or_else(for_cartridge);
            }
            Notice::TapeRanOut => "the program reads past the end of the tape: reset to rewind it, and if it ends too soon again, use another copy",
            Notice::TapeCannotRecord => "a tape cannot be written, so nothing was saved: use a state to keep your place",
            Notice::FlashIsFull => "the game has saved more than the 256 KB of flash that are kept, and this save is lost: delete a save in the game, or use a state",
        }.into()
    }

    fn choose_screens(&mut self) {
        if let AnyMachine::Msx(machine) = &mut self.machine {
            self.display.choose_screens(machine.board());
        }
    }

    /// Writes a warning into the next pictures, if the options ask for that.
    pub(crate) fn caption(&mut self, text: &str) {
        let is_handheld = cfg!(all(target_os = "linux", any(target_arch = "arm", target_arch = "aarch64")));
        if self.options.messages.map_or(is_handheld, |place| place == MessagePlace::Picture) {
            self.display.set_caption(text);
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

    /// Applies the options that differ from the last ones given, so that a change of border does
    /// not undo the settings that came with a state. Those that rebuild the machine wait for the next load.
    pub(crate) fn set_options(&mut self, options: Options) {
        let old = std::mem::replace(&mut self.options, options);
        let setup = &mut self.setup;
        let new = &self.options;
        if new.vdp != old.vdp {
            setup.revision = new.vdp.unwrap_or(self.detected.revision);
        }
        if new.region != old.region {
            setup.region = new.region.unwrap_or(self.detected.region);
        }
        if new.console != old.console {
            setup.console = new.console.unwrap_or(self.detected.console);
        }
        if new.overclock != old.overclock {
            setup.overclock = new.overclock;
        }
        for (setting, old, new) in [
            (&mut setup.artifacts, old.artifacts, new.artifacts),
            (&mut setup.psg_clipping, old.psg_clipping, new.psg_clipping),
            (&mut setup.psg_decay, old.psg_decay, new.psg_decay),
            (&mut setup.fm, old.fm, new.fm),
        ] {
            if new != old {
                *setting = new;
            }
        }
        let changes_region = new.region != old.region;
        self.refit();
        if changes_region {
            self.take_rate();
        }
    }

    /// Where the machine's rate is not the passing choice of a program, there is no need to wait.
    fn take_rate(&mut self) {
        self.rate = Rate::new(either!(&mut self.machine, machine => machine.board().pace()));
    }

    /// Hands `setup` and the display's options to the machine.
    fn refit(&mut self) {
        let options = &self.options;
        let palette = options.tms_palette.unwrap_or(if self.system.is_sg1000_family() {
            TmsPalette::Tms9918
        } else {
            TmsPalette::Sega
        });
        let view = View {
            border: options.border,
            hides_left_column: options.left_column == LeftColumn::Hide,
            aspect: options.aspect,
            screen: options.screen,
            look: VdpLook {
                tms9918_colours: palette == TmsPalette::Tms9918,
                every_sprite: !options.sprite_limit,
            },
            glasses: options.glasses,
            crosshair: options.crosshair,
            rolls: self.setup.artifacts,
        };
        let levels = Levels {
            card: options.level_card.0,
            psg: options.level_psg.0,
            fm: options.level_fm.0,
            scc: options.level_scc.0,
        };
        either!(&mut self.machine, machine => {
            machine.refit(&self.setup);
            machine.board().mixer().set_levels(levels);
            self.display.set_view(view, machine);
        });
        self.choose_screens();
    }

    /// Replaces all cheats. Returns what is wrong with the bad codes; the others still apply.
    pub(crate) fn set_cheats<'a>(&mut self, texts: impl Iterator<Item = &'a str>) -> Vec<Error> {
        let mut patches = Vec::new();
        let mut errors = Vec::new();
        self.pokes.clear();
        for cheat in texts.flat_map(cheats::parse) {
            match cheat {
                Ok(Cheat::ActionReplay { address, value }) => {
                    // A converted program has no RAM mirror.
                    let is_in_mirror = self.setup.is_converted && address >= 0xE000;
                    self.pokes.push((if is_in_mirror { address - 0x2000 } else { address }, value));
                }
                Ok(Cheat::GameGenie(_)) if self.runs_on_msx() => {
                    errors.push(CheatError::NeedsSegaCartridge.into())
                }
                Ok(Cheat::GameGenie(patch)) => patches.push(patch),
                Err(error) => errors.push(error.into()),
            }
        }
        if let AnyMachine::Sega(machine) = &mut self.machine {
            machine.board().rom_patches = patches;
        }
        self.refit();
        errors
    }

    /// From now on, notes what would go wrong on the real card. The machine runs slower, and no differently.
    pub fn watch_for_hazards(&mut self) {
        self.hazards.get_or_insert_default();
        either!(&mut self.machine, machine => machine.board().card().vdp.wrote_too_fast = Some(false));
    }

    /// What has been noted since [`watch_for_hazards`](Self::watch_for_hazards).
    pub fn hazards(&self) -> impl Iterator<Item = &Hazard> {
        self.hazards.iter().flat_map(HazardLog::hazards)
    }

    fn tell(&mut self, is_warning: bool, text: String) {
        let message = Message { text, is_warning };
        if !self.messages.contains(&message) {
            self.messages.push(message);
        }
    }

    /// The messages raised since the last call. None is raised twice.
    pub fn take_messages(&mut self) -> &[Message] {
        let first = self.messages_taken;
        self.messages_taken = self.messages.len();
        &self.messages[first..]
    }
}

//! Our own MSX-DOS 2, written from its public specification. It knows no board.
//!
//! A small kernel in Z80 (`assets/dos`) saves the caller's registers and sends a request to a port.
//! All else happens here, in steps that never wait: where a key or the BIOS is needed, the kernel is
//! told to get that and to ask again. So all that is going on is plain data, and can be in a state.
//!
//! | File | Job |
//! |---|---|
//! | `kernel.rs`, `guest.rs` | The kernel's addresses; the machine's memory and registers |
//! | `functions.rs`, `process.rs` | The calls by number; how programs start and end |
//! | `console.rs`, `editor.rs` | Keys and text |
//! | `names.rs`, `parsing.rs`, `tree.rs` | Paths, their functions, and the rules for directory entries |
//! | `fcb.rs`, `handles.rs`, `entries.rs`, `driver.rs` | Files by block, by handle and by path; sectors |
//! | `environment.rs`, `segments.rs`, `calendar.rs` | What their names say |
//! | `shell/` | The prompt, its commands and batch files |

mod calendar;
mod console;
mod driver;
mod editor;
mod entries;
mod environment;
mod fcb;
mod functions;
mod guest;
mod handles;
pub mod kernel;
mod names;
mod parsing;
mod process;
mod segments;
mod shell;
#[cfg(test)]
mod tests;
mod text;
mod tree;

use bytemuck::{Pod, Zeroable};

pub use calendar::DateTime;
pub use guest::Guest;
pub use names::spelled;
pub use process::LONGEST_PROGRAM;
pub use shell::LONGEST_COMMAND;

use console::Console;
use editor::{Editor, Line};
use environment::Environment;
use guest::Registers;
use handles::Files;
use kernel::{Action, request};
use segments::Owners;
use shell::Shell;
use text::Text;
use tree::WholePath;

use crate::disk::{Drive, Fault};
use crate::state::Visitor;

const DEFAULT_TRANSFER_ADDRESS: u16 = 0x0080;

/// In turns of the kernel's loop, which take 30 cycles. Files move at about 1 MB a second.
const LEAST_DELAY: usize = 1;
const BYTES_A_TURN: usize = 8;

/// Why a step has not simply succeeded.
#[derive(Clone, Copy)]
enum Stop {
    Fault(Fault),
    /// It is to be taken again, once the kernel has printed what there is.
    Again,
    /// The same, after the next interrupt.
    Wait,
    /// The program is to end with these two codes.
    End(Fault, Fault),
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

type Outcome = Result<(), Stop>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Task {
    Return,
    Function,
    Shell,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct System {
    /// The call that the program's routine for disk errors has interrupted.
    interrupted_call: Registers,
    search: fcb::Search,
    transfer_address: u16,
    abort_routine: u16,
    error_routine: u16,
    /// How many bytes the present function has dealt with.
    progress: u16,
    /// An entry of the BIOS that is yet to be called, or 0.
    bios_call: u16,
    time_without_clock: DateTime,
    current_path: WholePath,
    /// That of the entry last found.
    found_path: WholePath,
    owners: Owners,
    /// For each drive letter, one more than the drive that it stands for, or 0 for itself.
    assigned: [u8; 8],
    exit_codes: [u8; 2],
    task: u8,
    current_drive: u8,
    last_error: u8,
    disk_error: u8,
    verifies: u8,
    skips_disk_check: u8,
    buffers: u8,
    wanted_basic: u8,
}

pub struct Dos {
    system: System,
    console: Console,
    editor: Editor,
    files: Files,
    environment: Environment,
    shell: Shell,
    /// What the shell runs first, in place of AUTOEXEC.BAT.
    first_command: Line,
}

/// All that one request works on.
struct Call<'a> {
    system: &'a mut System,
    console: &'a mut Console,
    editor: &'a mut Editor,
    files: &'a mut Files,
    environment: &'a mut Environment,
    shell: &'a mut Shell,
    first_command: &'a Line,
    drive: &'a mut Drive,
    guest: Guest<'a>,
    registers: Registers,
    delay: usize,
    /// The open file whose entry is being changed through its handle.
    file_in_hand: Option<usize>,
}

impl Dos {
    pub fn new(first_command: &[u8]) -> Self {
        let system = System {
            transfer_address: DEFAULT_TRANSFER_ADDRESS,
            time_without_clock: DateTime::START,
            owners: Owners::new(),
            buffers: 5,
            ..System::zeroed()
        };
        Self {
            system,
            console: Console::zeroed(),
            editor: Editor::zeroed(),
            files: Files::new(),
            environment: Environment::zeroed(),
            shell: Shell::zeroed(),
            first_command: Text::of(&[first_command]),
        }
    }

    pub fn reset(&mut self) {
        *self = Self::new(&{ self.first_command });
    }

    /// Gives the clock's time afterwards.
    pub fn serve(&mut self, request: u8, guest: Guest, drive: &mut Drive) -> Option<DateTime> {
        if request == request::START {
            self.reset();
        }
        let Self { system, console, editor, files, environment, shell, first_command } = self;
        let mut call = Call {
            system,
            console,
            editor,
            files,
            environment,
            shell,
            first_command,
            drive,
            registers: guest.get(kernel::FRAME),
            guest: Guest { ram: &mut *guest.ram, ..guest },
            delay: LEAST_DELAY,
            file_in_hand: None,
        };
        call.serve(request);
        call.guest.clock
    }

    /// Whether a disk or a command has asked for BASIC.
    pub fn wanted_basic(&self) -> bool {
        self.system.wanted_basic != 0
    }

    /// Once the shell has run what it was started with and has come to its prompt: the last error code.
    pub fn exit_code(&self) -> Option<u8> {
        self.shell.exit_code()
    }

    pub fn visit_state(&mut self, visit: &mut Visitor) {
        visit(*b"DOS ", bytemuck::bytes_of_mut(&mut self.system));
        visit(*b"CONS", bytemuck::bytes_of_mut(&mut self.console));
        visit(*b"EDIT", bytemuck::bytes_of_mut(&mut self.editor));
        visit(*b"FILE", bytemuck::bytes_of_mut(&mut self.files));
        visit(*b"ENV ", bytemuck::bytes_of_mut(&mut self.environment));
        visit(*b"SHEL", bytemuck::bytes_of_mut(&mut self.shell));
    }
}

impl Call<'_> {
    fn task(&self) -> Task {
        [Task::Return, Task::Function, Task::Shell]
            .get(usize::from(self.system.task))
            .copied()
            .unwrap_or(Task::Return)
    }

    fn set_task(&mut self, task: Task) {
        self.system.task = task as u8;
        self.system.progress = 0;
    }

    fn take_time_for(&mut self, bytes: usize) {
        self.delay += bytes / BYTES_A_TURN;
    }

    fn serve(&mut self, request: u8) {
        if request != request::RESUME && request < request::ALLOCATE {
            self.set_task(Task::Return);
        }
        match request {
            request::START => self.boot(),
            request::FUNCTION => self.set_task(Task::Function),
            request::RESUME => {}
            request::PROGRAM_ENDED => self.return_to_shell(),
            request::ABORT_RETURNED => self.end_program(),
            request::ERROR_RETURNED => self.obey_error_routine(),
            request::SECTOR_RETURNED => self.call_boot_sector_again(),
            request::BASIC => self.stand_in_for_basic(),
            request::SECTORS => self.run_driver(self.registers.a, Self::dskio),
            request::DISK_CHANGED => self.run_driver(self.registers.a, Self::dskchg),
            request::GET_DRIVE_BLOCK => self.run_driver(self.registers.a, Self::getdpb),
            request::FORMAT => self.run_driver(self.registers.d(), Self::dskfmt),
            // These two leave the frame alone, and may come in the middle of a function.
            request::ALLOCATE => return self.allocate_segment(),
            request::FREE => return self.free_segment(),
            _ => return,
        }
        let is_busy = !self.console.unprinted.is_empty() || self.system.bios_call != 0;
        let waits = match self.task() {
            Task::Function if !is_busy => self.step_function(),
            Task::Shell if !is_busy => self.step_shell(),
            _ => false,
        };
        let action = self.next_action(waits);
        self.guest.set(kernel::FRAME, self.registers);
        self.guest.set_byte(kernel::ACTION, action as u8);
        self.guest.set(kernel::DELAY, self.delay.min(u16::MAX.into()) as u16);
    }

    fn next_action(&mut self, waits: bool) -> Action {
        if !self.console.unprinted.is_empty() {
            let unprinted = self.console.unprinted;
            let (now, later) = unprinted.split_at(unprinted.len().min(kernel::PRINT_BUFFER_SIZE));
            self.guest.write_text(kernel::PRINT_BUFFER, now);
            self.console.unprinted = Text::of(&[later]);
            Action::Print
        } else if self.system.bios_call != 0 {
            self.guest.set(kernel::ARGUMENT, std::mem::take(&mut self.system.bios_call));
            Action::CallBios
        } else if self.task() == Task::Return {
            Action::Return
        } else if waits && self.task() == Task::Shell && self.shell.is_pad_at_rest() {
            Action::Idle
        } else if waits {
            Action::Wait
        } else {
            Action::GoOn
        }
    }
}

//! How a function call returns, and how programs and boot sectors start and end.

use bytemuck::Zeroable;

use super::functions::{answers_in_l, failure_flag};
use super::guest::{CARRY, Registers};
use super::names::{self, Path};
use super::text::words;
use super::{Call, DEFAULT_TRANSFER_ADDRESS, Stop, Task, kernel};
use crate::disk::{Dir, Drive, Fault, Name, Place};

const PROGRAM_START: u16 = 0x0100;
const FIRST_STACK: u16 = kernel::FUNCTION_ENTRY & 0xFF00;
/// Two return addresses lie above it.
pub const LONGEST_PROGRAM: usize = (FIRST_STACK - PROGRAM_START - 4) as usize;
/// The longest command tail.
const TAIL_ROOM: usize = 126;
const ARGUMENT_FCBS: [u16; 2] = [0x005C, 0x006C];
const LOADED_BY_SHELL: u16 = 0x0037;

const BOOT_SECTOR: u16 = 0xC000;
const BOOT_CODE: usize = 0x1E;

/// Whether the root of the disk in the drive has a file.
pub fn has_file(drive: &mut Drive, name: &Name) -> bool {
    drive.volume().is_ok_and(|volume| volume.find(Dir::ROOT, name).is_ok_and(|found| found.is_some()))
}

/// The makers' system files need the makers' kernel. For a disk that has them, our shell stands in.
fn has_makers_system(drive: &mut Drive) -> bool {
    has_file(drive, b"MSXDOS2 SYS") || (has_file(drive, b"MSXDOS  SYS") && has_file(drive, b"COMMAND COM"))
}

/// A PC's boot sector starts with the same jump, but has no code for the Z80.
fn has_boot_program(drive: &mut Drive) -> bool {
    let is_for_z80 = drive.read_sector(0).is_ok_and(|sector| {
        matches!(sector[0], 0xEB | 0xE9) && sector[BOOT_CODE..][..2] != [0, 0] && sector[1..3] != [0x3C, 0x90]
    });
    is_for_z80 && !drive.media().is_folder() && !has_makers_system(drive)
}

impl Call<'_> {
    fn push(&mut self, word: u16) {
        self.registers.sp = self.registers.sp.wrapping_sub(2);
        self.guest.set(self.registers.sp, word);
    }

    /// The kernel's return goes there.
    fn jump(&mut self, address: u16) {
        self.push(address);
        self.set_task(Task::Return);
    }

    pub(super) fn write_page_zero(&mut self) {
        const JP: u8 = 0xC3;
        for (address, target) in kernel::PAGE_ZERO {
            self.guest.set_byte(address, JP);
            self.guest.set(address + 1, target);
        }
    }

    pub(super) fn boot(&mut self) {
        self.write_page_zero();
        self.reserve_segments();
        match self.drive.read_sector(0).copied() {
            Ok(sector) if has_boot_program(self.drive) => {
                self.guest.write(BOOT_SECTOR, &sector[..256]);
                self.call_boot_sector(0, 0xC1FE, kernel::SECTOR_RETURN);
            }
            // The shell wants RAM in every page.
            _ => self.jump(kernel::WARM_BOOT),
        }
    }

    /// Page 0 is RAM by now.
    pub(super) fn call_boot_sector_again(&mut self) {
        self.call_boot_sector(CARRY, 0xC200, kernel::START_BASIC);
        self.push(kernel::INTERRUPTS_OFF);
    }

    fn call_boot_sector(&mut self, flags: u8, stack: u16, comes_back_to: u16) {
        const ERROR_HANDLER: u16 = 0xF323;
        const SHOWS_DISK_ROM: u16 = 0xF368;
        self.registers =
            Registers { f: flags, hl: ERROR_HANDLER, de: SHOWS_DISK_ROM, sp: stack, ..Registers::zeroed() };
        self.push(comes_back_to);
        self.jump(BOOT_SECTOR + BOOT_CODE as u16);
    }

    /// `tail` is what followed its name.
    pub(super) fn start_program(&mut self, place: Place, tail: &[u8]) -> Result<(), Fault> {
        let size = self.drive.volume()?.entry(place)?.size as usize;
        if size > LONGEST_PROGRAM {
            return Err(Fault::NO_MEMORY);
        }
        self.read_to_memory(place, 0, PROGRAM_START, size)?;
        self.enter_program(tail)
    }

    pub(super) fn start_own_program(&mut self, program: &[u8], tail: &[u8]) -> Result<(), Fault> {
        self.guest.write(PROGRAM_START, program);
        self.enter_program(tail)
    }

    fn enter_program(&mut self, tail: &[u8]) -> Result<(), Fault> {
        self.files.fork()?;
        self.guest.write(ARGUMENT_FCBS[0], &[0; 0xA4]);
        let mut arguments = words(tail);
        for address in ARGUMENT_FCBS {
            let path = arguments.next().map(Path::parse);
            self.guest.set_byte(address, path.as_ref().and_then(|path| path.drive).unwrap_or(0));
            self.guest.set(address + 1, path.map_or(names::BLANK, |path| path.last.name));
        }
        let tail = &tail[..tail.len().min(TAIL_ROOM)];
        self.guest.set_byte(DEFAULT_TRANSFER_ADDRESS, tail.len() as u8);
        self.guest.write_text(DEFAULT_TRANSFER_ADDRESS + 1, tail);
        self.guest.set_byte(LOADED_BY_SHELL, 0xFF);
        self.system.transfer_address = DEFAULT_TRANSFER_ADDRESS;
        self.system.exit_codes = [0; 2];
        self.registers = Registers { sp: FIRST_STACK, ..Registers::zeroed() };
        self.push(0x0000);
        self.jump(PROGRAM_START);
        Ok(())
    }

    /// Gives the codes that the child ended with.
    pub(super) fn join(&mut self, parent: u8) -> Result<[u8; 2], Fault> {
        self.files.join(parent)?;
        self.free_segments_below(parent);
        self.system.abort_routine = 0;
        self.system.error_routine = 0;
        self.console.unredirected = 0;
        Ok(std::mem::take(&mut self.system.exit_codes))
    }

    /// Goes on with the function in C. Gives whether it has to wait for an interrupt.
    pub(super) fn step_function(&mut self) -> bool {
        let asked = self.registers;
        match self.run_function() {
            Ok(result) => self.finish_function(asked.c, result, Fault(0)),
            Err(Stop::Fault(fault))
                if fault.0 >= Fault::CANNOT_FORMAT.0 && self.system.error_routine != 0 =>
            {
                self.call_error_routine(asked, fault);
            }
            Err(Stop::Fault(fault)) => self.finish_function(asked.c, failure_flag(asked.c, fault), fault),
            Err(Stop::End(primary, secondary)) => self.abort(primary, secondary),
            Err(Stop::Again) => {}
            Err(Stop::Wait) => return true,
        }
        false
    }

    fn finish_function(&mut self, function: u8, result: u8, fault: Fault) {
        self.system.last_error = fault.0;
        self.registers.a = result;
        if answers_in_l(function) {
            self.registers.hl = result.into();
            self.registers.b = 0;
        }
        self.registers.set_flags_by_a();
        self.set_task(Task::Return);
    }

    fn abort(&mut self, primary: Fault, secondary: Fault) {
        self.registers.a = primary.0;
        self.registers.b = secondary.0;
        match self.system.abort_routine {
            0 => self.end_program(),
            routine => {
                self.push(kernel::ABORT_RETURN);
                self.jump(routine);
            }
        }
    }

    /// With its codes in A and B. The jump at 0000h leads to whatever loaded it.
    pub(super) fn end_program(&mut self) {
        self.system.exit_codes = [self.registers.a, self.registers.b];
        self.jump(0x0000);
    }

    fn call_error_routine(&mut self, asked: Registers, fault: Fault) {
        const IGNORING_IS_UNWISE: u8 = 0x02;
        const NEITHER_REDIRECTED: u8 = 0x03;
        self.system.interrupted_call = asked;
        self.system.disk_error = fault.0;
        // The routine has to reach the user.
        self.console.unredirected = NEITHER_REDIRECTED;
        self.registers = Registers { a: fault.0, b: 1, c: IGNORING_IS_UNWISE, ..asked };
        self.push(kernel::ERROR_RETURN);
        self.jump(self.system.error_routine);
    }

    /// A says what the program wants done. There is nobody to ask, so for all else the call fails.
    pub(super) fn obey_error_routine(&mut self) {
        const ABORT: u8 = 1;
        const RETRY: u8 = 2;
        let wish = self.registers.a;
        let fault = Fault(self.system.disk_error);
        self.registers = self.system.interrupted_call;
        self.console.unredirected = 0;
        match wish {
            ABORT => self.abort(Fault::ABORTED, fault),
            RETRY => self.set_task(Task::Function),
            _ => self.finish_function(self.registers.c, failure_flag(self.registers.c, fault), fault),
        }
    }
}

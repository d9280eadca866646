//! The function calls by number, and how each kind gives its result.

use super::console::{END_OF_TEXT, STANDARD_INPUT, STANDARD_OUTPUT};
use super::entries::Change;
use super::fcb::Direction::{Read, Write};
use super::text::Text;
use super::{Call, DEFAULT_TRANSFER_ADDRESS, Outcome, Stop};
use crate::disk::Fault;

/// MSX-DOS 2.20, in BCD.
const VERSION: u16 = 0x0220;
const CPM_VERSION: u8 = 0x22;
const CURRENT_DRIVE_IN_PAGE_ZERO: u16 = 0x0004;

pub fn explain(fault: Fault) -> Text<64> {
    match (fault.text(), fault.0) {
        (Some(text), _) => Text::of(&[text.as_bytes()]),
        (None, code @ ..0x40) => Text::formatted(format_args!("User error {code}")),
        (None, code) => Text::formatted(format_args!("System error {code}")),
    }
}

/// What the functions of MSX-DOS 1 give in A when they fail. The later ones give the code itself.
pub fn failure_flag(function: u8, fault: Fault) -> u8 {
    match function {
        0x14 | 0x15 | 0x21 | 0x22 | 0x26..=0x28 => 1,
        0x2F..=0x31 | 0x40.. => fault.0,
        0x0F..=0x17 | 0x1B | 0x23 | 0x2B | 0x2D => 0xFF,
        _ => 0,
    }
}

/// As in CP/M, these give their result in L as well as A, and clear H and B.
pub fn answers_in_l(function: u8) -> bool {
    !matches!(function, 0x18 | 0x1B | 0x27 | 0x2A | 0x2C | 0x31 | 0x40..)
}

impl Call<'_> {
    /// Gives A.
    pub(super) fn run_function(&mut self) -> Result<u8, Stop> {
        match self.registers.c {
            0x00 => Err(Stop::End(Fault(0), Fault(0))),
            0x01 => self.echoed_input(),
            0x02 => self.checked_output(),
            0x03 => Ok(END_OF_TEXT),
            0x04 | 0x05 => Ok(0),
            0x06 => self.direct_console(),
            0x07 => self.input(),
            0x08 => self.checked_input(),
            0x09 => self.print_string(),
            0x0A => self.read_line(),
            0x0B => self.console_status(),
            0x0C => Ok(CPM_VERSION),
            0x0E => Ok(self.select_drive(self.registers.e())),
            0x18 => {
                self.registers.hl =
                    (0..8).filter(|&drive| self.check_drive(drive + 1).is_ok()).map(|drive| 1 << drive).sum();
                self.registers.b = 0;
                Ok(self.registers.l())
            }
            0x19 => Ok(self.system.current_drive),
            0x1B => Ok(self.get_allocation().map(|()| self.registers.a)?),
            0x2A => {
                self.get_date();
                Ok(self.registers.a)
            }
            0x40.. => self.run_new_function().map(|()| 0),
            _ => self.run_old_function().map(|()| 0),
        }
    }

    /// Gives the number of drives.
    pub(super) fn select_drive(&mut self, drive: u8) -> u8 {
        if self.check_drive(drive.saturating_add(1)).is_ok() {
            self.system.current_drive = drive;
            self.guest.set_byte(CURRENT_DRIVE_IN_PAGE_ZERO, drive);
        }
        1
    }

    fn run_old_function(&mut self) -> Outcome {
        match self.registers.c {
            0x0D => self.system.transfer_address = DEFAULT_TRANSFER_ADDRESS,
            0x0F => self.open_fcb()?,
            0x10 => self.close_fcb()?,
            0x11 => self.search_first_fcb()?,
            0x12 => self.search_next_fcb()?,
            0x13 => self.delete_fcb()?,
            0x14 => self.transfer_next(Read)?,
            0x15 => self.transfer_next(Write)?,
            0x16 => self.create_fcb()?,
            0x17 => self.rename_fcb()?,
            0x1A => self.system.transfer_address = self.registers.de,
            0x21 => self.transfer_random(Read)?,
            0x22 | 0x28 => self.transfer_random(Write)?,
            0x23 => self.measure_fcb()?,
            0x24 => self.take_random_from_sequential(),
            0x26 => self.transfer_block(Write)?,
            0x27 => self.transfer_block(Read)?,
            0x2B => self.set_date()?,
            0x2C => self.get_time(),
            0x2D => self.set_time()?,
            0x2E => self.system.verifies = flag(self.registers.e() != 0),
            0x2F => self.absolute_sectors(false)?,
            0x30 => self.absolute_sectors(true)?,
            0x31 => self.get_disk_figures()?,
            _ => return Err(Fault::BAD_CALL.into()),
        }
        Ok(())
    }

    fn run_new_function(&mut self) -> Outcome {
        let registers = self.registers;
        let (a, b, de, hl) = (registers.a, registers.b, registers.de, registers.hl);
        match registers.c {
            0x40 => self.find_first()?,
            0x41 => self.find_next()?,
            0x42 => self.find_new()?,
            0x43 => self.open_handle()?,
            0x44 => self.create_handle()?,
            0x45 => self.files.close(b)?,
            0x46 => self.files.check(b)?,
            0x47 => self.registers.b = self.files.duplicate(b)?,
            0x48 => self.count_in_hl(|call| call.read_handle(b, de, hl))?,
            0x49 => self.count_in_hl(|call| call.write_handle(b, de, hl))?,
            0x4A => {
                let position = self.seek(b, a, u32::from(de) << 16 | u32::from(hl))?;
                self.registers.de = (position >> 16) as u16;
                self.registers.hl = position as u16;
            }
            0x4B => self.registers.de = self.control(b, a, de)?,
            0x4C => self.test_handle()?,
            0x4D => self.change_by_path(Change::Delete)?,
            0x4E => self.change_by_path(Change::Rename)?,
            0x4F => self.change_by_path(Change::Move)?,
            0x50 => self.change_by_path(Change::Attributes)?,
            0x51 => self.change_by_path(Change::Stamp)?,
            0x52 => self.change_by_handle(Change::Delete)?,
            0x53 => self.change_by_handle(Change::Rename)?,
            0x54 => self.change_by_handle(Change::Move)?,
            0x55 => self.change_by_handle(Change::Attributes)?,
            0x56 => self.change_by_handle(Change::Stamp)?,
            0x57 => self.registers.de = self.system.transfer_address,
            0x58 => self.registers.b = self.system.verifies,
            0x59 => self.get_directory()?,
            0x5A => self.change_directory(&self.guest.text(de))?,
            0x5B => self.parse_path(),
            0x5C => self.parse_name(),
            0x5D => self.check_letter(),
            0x5E => self.get_whole_path()?,
            // Nothing is ever held back from the disk.
            0x5F => self.check_drive(if b == 0xFF { 0 } else { b })?,
            0x60 => self.registers.b = self.files.fork()?,
            0x61 => [self.registers.b, self.registers.c] = self.join(b)?,
            0x62 => return Err(Stop::End(Fault(b), Fault(0))),
            0x63 => self.system.abort_routine = de,
            0x64 => self.system.error_routine = de,
            0x65 => self.registers.b = self.system.last_error,
            0x66 => {
                self.guest.write_text(de, &explain(Fault(b)));
                self.registers.b = if Fault(b).text().is_some() { 0 } else { b };
            }
            0x67 => self.format()?,
            // No memory is given to a RAM disk, so its size is always 0.
            0x68 if matches!(b, 0 | 0xFF) => self.registers.b = 0,
            0x68 => return Err(Fault::NO_MEMORY.into()),
            0x69 => self.count_buffers()?,
            0x6A => self.assign_drive()?,
            0x6B => self.get_item()?,
            0x6C => self.set_item()?,
            0x6D => self.find_item()?,
            0x6E => {
                if a != 0 {
                    self.system.skips_disk_check = flag(b != 0);
                }
                self.registers.b = self.system.skips_disk_check;
            }
            0x6F => {
                [self.registers.c, self.registers.b] = VERSION.to_le_bytes();
                self.registers.de = VERSION;
            }
            0x70 => {
                self.registers.b = u8::from(self.is_redirected(STANDARD_INPUT))
                    | u8::from(self.is_redirected(STANDARD_OUTPUT)) << 1;
                if a != 0 {
                    self.console.unredirected = !b & 3;
                }
            }
            _ => return Err(Fault::BAD_CALL.into()),
        }
        Ok(())
    }

    /// After an error no byte counts as moved.
    fn count_in_hl(&mut self, transfer: impl FnOnce(&mut Self) -> Result<u16, Stop>) -> Outcome {
        let result = transfer(self);
        if matches!(result, Ok(_) | Err(Stop::Fault(_))) {
            self.registers.hl = result.unwrap_or(0);
        }
        result.map(drop)
    }

    /// The number is only remembered: no sector is buffered.
    fn count_buffers(&mut self) -> Result<(), Fault> {
        const POSSIBLE: std::ops::RangeInclusive<u8> = 2..=20;
        if self.registers.b != 0 {
            self.system.buffers = self.registers.b.clamp(*POSSIBLE.start(), *POSSIBLE.end());
        }
        self.registers.b = self.system.buffers;
        Ok(())
    }

    fn assign_drive(&mut self) -> Result<(), Fault> {
        const ONLY_ASKS: u8 = 0xFF;
        let Some(logical) = self.registers.b.checked_sub(1) else {
            self.system.assigned.fill(0);
            return Ok(());
        };
        let assigned = self.system.assigned.get_mut(usize::from(logical)).ok_or(Fault::BAD_DRIVE)?;
        match self.registers.d() {
            ONLY_ASKS => {}
            physical @ 0..=8 => *assigned = physical,
            _ => return Err(Fault::BAD_DRIVE),
        }
        self.registers.de =
            u16::from_be_bytes([self.physical_drive(logical).unwrap_or(0) + 1, self.registers.e()]);
        Ok(())
    }
}

fn flag(holds: bool) -> u8 {
    if holds { 0xFF } else { 0 }
}

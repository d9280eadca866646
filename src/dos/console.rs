//! The keyboard and the screen, and functions 01h to 0Bh.
//!
//! Keys come straight from the BIOS's buffer. Text waits here until the kernel gives it to CHPUT.

use bytemuck::{Pod, Zeroable};

use super::kernel::bios;
use super::text::Text;
use super::{Call, Outcome, Stop};
use crate::disk::Fault;

pub const END_OF_TEXT: u8 = 0x1A;
const CTRL_C: u8 = 0x03;
const CTRL_N: u8 = 0x0E;
const CTRL_P: u8 = 0x10;
const CTRL_S: u8 = 0x13;
const CTRL_STOP_PRESSED: u8 = 3;

pub const STANDARD_INPUT: u8 = 0;
pub const STANDARD_OUTPUT: u8 = 1;

/// A step prints no more than about this much, so that nothing is lost.
pub const PRINTED_A_STEP: u16 = 120;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Console {
    pub unprinted: Text<1024>,
    shows_cursor: u8,
    /// After Ctrl-S, until any key.
    is_held: u8,
    /// A bit for input and one for output: function 70h has turned their redirection off.
    pub unredirected: u8,
    unused: u8,
}

impl Call<'_> {
    pub(super) fn show(&mut self, text: &[u8]) {
        self.console.unprinted.add(text);
    }

    pub(super) fn is_redirected(&self, handle: u8) -> bool {
        self.console.unredirected >> handle & 1 == 0 && self.files.is_away_from_console(handle)
    }

    /// To standard output.
    pub(super) fn print(&mut self, text: &[u8]) -> Outcome {
        if self.is_redirected(STANDARD_OUTPUT) {
            return self.append(STANDARD_OUTPUT, text).map_err(|fault| Stop::End(Fault::OUTPUT_ERROR, fault));
        }
        self.show(text);
        Ok(())
    }

    pub(super) fn peek_key(&self) -> Option<u8> {
        let next: u16 = self.guest.get(bios::GETPNT);
        (next != self.guest.get::<u16>(bios::PUTPNT)).then(|| self.guest.byte(next))
    }

    pub(super) fn take_key(&mut self) -> Option<u8> {
        let key = self.peek_key()?;
        let next = self.guest.get::<u16>(bios::GETPNT).wrapping_add(1);
        self.guest.set(bios::GETPNT, if bios::KEYBUF.contains(&next) { next } else { bios::KEYBUF.start });
        self.hide_cursor();
        Some(key)
    }

    pub(super) fn hide_cursor(&mut self) {
        if std::mem::take(&mut self.console.shows_cursor) != 0 {
            self.show(b"\x1Bx5");
        }
    }

    /// Shows the cursor, and lets an interrupt pass.
    pub(super) fn wait_for_key(&mut self) -> Stop {
        let is_text_mode = self.guest.byte(bios::SCRMOD) < 2;
        if self.console.shows_cursor == 0 && self.guest.byte(bios::CSRSW) == 0 && is_text_mode {
            self.console.shows_cursor = 1;
            self.show(b"\x1By5");
        }
        Stop::Wait
    }

    /// Obeys Ctrl-C, Ctrl-Stop and Ctrl-S. There is no printer for Ctrl-P and Ctrl-N to switch.
    pub(super) fn obey_control_keys(&mut self) -> Outcome {
        let is_stopped = self.guest.byte(bios::INTFLG) == CTRL_STOP_PRESSED;
        self.guest.set_byte(bios::INTFLG, 0);
        if is_stopped || self.peek_key() == Some(CTRL_C) {
            self.guest.set(bios::GETPNT, self.guest.get::<u16>(bios::PUTPNT));
            self.console.is_held = 0;
            self.hide_cursor();
            return Err(Stop::End(if is_stopped { Fault::CTRL_STOP } else { Fault::CTRL_C }, Fault(0)));
        }
        let is_held = self.console.is_held != 0;
        if let Some(key) = self.peek_key().filter(|key| is_held || matches!(*key, CTRL_S | CTRL_P | CTRL_N)) {
            self.take_key();
            self.console.is_held = (key == CTRL_S && !is_held).into();
        }
        if self.console.is_held != 0 { Err(Stop::Wait) } else { Ok(()) }
    }

    /// From standard input, if there is one.
    pub(super) fn poll_input(&mut self) -> Result<Option<u8>, Stop> {
        if !self.is_redirected(STANDARD_INPUT) {
            return Ok(self.take_key());
        }
        self.next_byte(STANDARD_INPUT).map(Some).map_err(|fault| Stop::End(Fault::INPUT_ERROR, fault))
    }

    pub(super) fn input(&mut self) -> Result<u8, Stop> {
        self.poll_input()?.ok_or_else(|| self.wait_for_key())
    }

    pub(super) fn checked_input(&mut self) -> Result<u8, Stop> {
        self.obey_control_keys()?;
        self.input()
    }

    pub(super) fn echoed_input(&mut self) -> Result<u8, Stop> {
        let letter = self.checked_input()?;
        self.print(&[letter])?;
        Ok(letter)
    }

    pub(super) fn checked_output(&mut self) -> Result<u8, Stop> {
        self.obey_control_keys()?;
        self.print(&[self.registers.e()])?;
        Ok(0)
    }

    pub(super) fn direct_console(&mut self) -> Result<u8, Stop> {
        match self.registers.e() {
            0xFF => Ok(self.poll_input()?.unwrap_or(0)),
            letter => self.print(&[letter]).map(|()| 0),
        }
    }

    pub(super) fn print_string(&mut self) -> Result<u8, Stop> {
        self.obey_control_keys()?;
        for _ in 0..PRINTED_A_STEP {
            let letter = self.guest.byte(self.registers.de.wrapping_add(self.system.progress));
            if letter == b'$' || self.system.progress == u16::MAX {
                return Ok(0);
            }
            self.print(&[letter])?;
            self.system.progress += 1;
        }
        Err(Stop::Again)
    }

    pub(super) fn read_line(&mut self) -> Result<u8, Stop> {
        let buffer = self.registers.de;
        let room = usize::from(self.guest.byte(buffer));
        let line = self.edit_line(room, false)?;
        self.guest.set_byte(buffer.wrapping_add(1), line.len() as u8);
        let with_return = Text::<256>::of(&[&line, b"\r"]);
        self.guest.write(buffer.wrapping_add(2), &with_return[..with_return.len().min(room)]);
        Ok(0)
    }

    pub(super) fn console_status(&mut self) -> Result<u8, Stop> {
        self.obey_control_keys()?;
        Ok(if self.is_redirected(STANDARD_INPUT) || self.peek_key().is_some() { 0xFF } else { 0 })
    }
}

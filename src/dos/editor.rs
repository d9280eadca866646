//! The line editor of the shell and of function 0Ah.

use bytemuck::{Pod, Zeroable};

use super::console::END_OF_TEXT;
use super::text::Text;
use super::{Call, Stop};

pub mod key {
    pub const BACKSPACE: u8 = 0x08;
    pub const TAB: u8 = 0x09;
    pub const HOME: u8 = 0x0B;
    pub const RETURN: u8 = 0x0D;
    pub const CTRL_U: u8 = 0x15;
    pub const ESCAPE: u8 = 0x1B;
    pub const RIGHT: u8 = 0x1C;
    pub const LEFT: u8 = 0x1D;
    pub const UP: u8 = 0x1E;
    pub const DOWN: u8 = 0x1F;
    pub const DELETE: u8 = 0x7F;
}

pub type Line = Text<255>;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Editor {
    pub line: Line,
    cursor: u8,
    /// The last line that was entered.
    previous: Line,
    unused: u8,
}

impl Editor {
    pub fn cursor(&self) -> usize {
        usize::from(self.cursor).min(self.line.len())
    }

    pub fn abandon(&mut self) {
        self.line = Text::EMPTY;
        self.cursor = 0;
    }
}

impl Call<'_> {
    /// Takes one key. Gives the line once that is Return. With `offers_files`, the pad and the cursor keys pick them.
    pub(super) fn edit_line(&mut self, room: usize, offers_files: bool) -> Result<Line, Stop> {
        self.obey_control_keys().inspect_err(|stop| {
            if matches!(stop, Stop::End(..)) {
                self.editor.abandon();
            }
        })?;
        let from_pad = if offers_files { self.take_pad_key() } else { None };
        let key = match from_pad {
            Some(key) => key,
            None => self.input()?,
        };
        self.hide_cursor();
        let line = self.editor.line;
        let cursor = self.editor.cursor();
        let without = |index: usize| Text::of(&[&line[..index], &line[index + 1..]]);
        match key {
            key::RETURN => return Ok(self.enter_line()),
            key::UP if line.is_empty() && from_pad.is_none() && !self.editor.previous.is_empty() => {
                let mut previous = self.editor.previous;
                previous.truncate(room);
                self.change_line(previous, previous.len());
            }
            _ if offers_files && self.pick_with(key, from_pad.is_some(), room) => {}
            key::BACKSPACE if cursor > 0 => self.change_line(without(cursor - 1), cursor - 1),
            key::DELETE if cursor < line.len() => self.change_line(without(cursor), cursor),
            key::LEFT if cursor > 0 => self.change_line(line, cursor - 1),
            key::RIGHT if cursor < line.len() => self.change_line(line, cursor + 1),
            key::HOME => self.change_line(line, 0),
            key::ESCAPE | key::CTRL_U => self.change_line(Text::EMPTY, 0),
            key::DELETE => {}
            b' '.. | END_OF_TEXT if line.len() >= room => self.show(b"\x07"),
            b' '.. | END_OF_TEXT => {
                self.change_line(Text::of(&[&line[..cursor], &[key], &line[cursor..]]), cursor + 1)
            }
            _ => {}
        }
        Err(Stop::Again)
    }

    fn enter_line(&mut self) -> Line {
        let line = self.editor.line;
        self.change_line(line, line.len());
        self.show(b"\r");
        if !line.is_empty() {
            self.editor.previous = line;
        }
        self.editor.abandon();
        line
    }

    /// Draws again from the first letter that differs.
    pub(super) fn change_line(&mut self, new: Line, cursor: usize) {
        let old = self.editor.line;
        let same = old.iter().zip(new.iter()).take_while(|(old, new)| old == new).count();
        let is_changed = *old != *new;
        let start = self.editor.cursor().min(if is_changed { same } else { cursor });
        let end = if is_changed { old.len().max(new.len()) } else { cursor };
        for _ in start..self.editor.cursor() {
            self.show(&[key::BACKSPACE]);
        }
        for index in start..end {
            self.show(&[new.get(index).map_or(b' ', |&letter| if letter < b' ' { b'^' } else { letter })]);
        }
        for _ in cursor..end {
            self.show(&[key::BACKSPACE]);
        }
        self.editor.line = new;
        self.editor.cursor = cursor as u8;
    }
}

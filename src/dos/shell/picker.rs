//! Lets the last word of a command be picked from the disk's files, so that a pad is enough.

use bytemuck::{Pod, Zeroable};

use crate::disk::attribute::DIRECTORY;
use crate::disk::{Entry, Name, Place};
use crate::dos::Call;
use crate::dos::editor::{Line, key};
use crate::dos::names::{self, Path};
use crate::dos::text::Text;
use crate::dos::tree::{after, first_in, is_directory};

/// In the order of the joystick's lines.
const PAD_KEYS: [u8; 6] = [key::UP, key::DOWN, key::LEFT, key::RIGHT, key::RETURN, key::LEFT];
/// In frames. Only up and down repeat.
const REPEAT_DELAY: u8 = 24;
const REPEAT_INTERVAL: u8 = 5;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Picker {
    /// One more than the index of the entry that is offered, or 0.
    offered: u16,
    /// What had been typed of the name.
    typed: Text<12>,
    /// The pad's lines that were pressed when it was last read, and for how long.
    held: u8,
    frames_held: u8,
}

impl Picker {
    pub fn is_at_rest(&self) -> bool {
        self.held == 0
    }

    /// What is still pressed from a program does not count.
    pub fn forget(&mut self) {
        *self = Self { held: 0x3F, ..Self::zeroed() };
    }
}

pub fn is_program(name: &Name) -> bool {
    matches!(&name[8..], b"COM" | b"BAT")
}

impl Call<'_> {
    /// It is read once a frame.
    pub(in crate::dos) fn take_pad_key(&mut self) -> Option<u8> {
        let picker = &mut self.shell.picker;
        let pressed = !self.guest.joystick & 0x3F;
        let mut new = pressed & !std::mem::replace(&mut picker.held, pressed);
        picker.frames_held = if new == 0 && pressed != 0 { picker.frames_held.saturating_add(1) } else { 0 };
        if picker.frames_held >= REPEAT_DELAY {
            picker.frames_held = REPEAT_DELAY - REPEAT_INTERVAL;
            new = pressed & 3;
        }
        PAD_KEYS.get(new.trailing_zeros() as usize).copied()
    }

    /// Gives whether the key was one for picking.
    pub(in crate::dos) fn pick_with(&mut self, key: u8, is_from_pad: bool, room: usize) -> bool {
        let line = self.editor.line;
        let word_start = line.iter().rposition(|&letter| letter == b' ').map_or(0, |space| space + 1);
        let is_at_end = self.editor.cursor() == line.len();
        let new = match key {
            key::UP | key::DOWN | key::TAB => self.offer_next(&line, word_start, key == key::UP),
            key::RIGHT if is_at_end && word_start < line.len() && !line.ends_with(b"\\") => {
                let is_directory = self.directory(&line[word_start..]).is_ok();
                Some(Text::of(&[&line, if is_directory { b"\\" } else { b" " }]))
            }
            key::LEFT if is_from_pad => {
                let before_last =
                    line[..line.len().saturating_sub(1)].iter().rposition(|letter| b" \\".contains(letter));
                Some(Text::of(&[&line[..before_last.map_or(0, |end| end + 1)]]))
            }
            _ => None,
        };
        if !matches!(key, key::UP | key::DOWN | key::TAB) {
            self.shell.picker.offered = 0;
        }
        let Some(new) = new.filter(|new| new.len() <= room) else { return false };
        self.change_line(new, new.len());
        true
    }

    /// The line with the next or the previous name that fits. After the last comes the first.
    fn offer_next(&mut self, line: &[u8], word_start: usize, goes_back: bool) -> Option<Line> {
        let name_start = word_start + Path::parse(&line[word_start..]).last_start;
        if self.shell.picker.offered == 0 {
            self.shell.picker.typed = Text::of(&[&line[name_start..]]);
        }
        let Picker { offered, typed, .. } = self.shell.picker;
        let fits = |entry: &Entry| {
            let name = names::spelled(&entry.name);
            let starts_as_typed =
                name.get(..typed.len()).is_some_and(|start| start.eq_ignore_ascii_case(&typed));
            starts_as_typed
                && *name != *b"."
                && (word_start > 0 || is_directory(entry) || is_program(&entry.name))
        };
        let mut next = first_in(self.directory(&line[word_start..name_start]).ok()?.0);
        let all = std::iter::from_fn(|| {
            let (place, entry) = self.search(next, &names::ANY, DIRECTORY).ok()?;
            next = after(place);
            Some((place, entry))
        });
        // Those beyond the present one come first, in the direction of travel.
        let distance = |(place, _): &(Place, Entry)| {
            let steps = place.index.wrapping_sub(offered);
            if goes_back { (!steps).wrapping_sub(u16::from(offered != 0)) } else { steps }
        };
        let (place, entry) = all.filter(|(_, entry)| fits(entry)).min_by_key(distance)?;
        self.shell.picker.offered = after(place).index;
        Some(Text::of(&[&line[..name_start], &names::spelled(&entry.name)]))
    }
}

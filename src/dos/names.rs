//! File names and paths as text. Nothing here looks at a disk.

use super::text::Text;
use crate::disk::Name;

pub const BLANK: Name = [b' '; 11];
pub const ANY: Name = [b'?'; 11];
pub const PARENT: Name = *b"..         ";

/// What parsing has found, as functions 5Bh and 5Ch give it.
pub mod found {
    pub const TEXT: u8 = 0x01;
    pub const DIRECTORY: u8 = 0x02;
    pub const DRIVE: u8 = 0x04;
    pub const STEM: u8 = 0x08;
    pub const EXTENSION: u8 = 0x10;
    pub const WILDCARD: u8 = 0x20;
    pub const DOTS: u8 = 0x40;
    pub const TWO_DOTS: u8 = 0x80;
}

pub fn is_name_letter(letter: u8) -> bool {
    letter > b' ' && !b"\"+,./:;<=>[\\]|\x7F\xFF".contains(&letter)
}

pub fn is_label_letter(letter: u8) -> bool {
    letter >= b' ' && !b"/\x7F\xFF".contains(&letter)
}

/// One name of a path.
pub struct Item {
    pub name: Name,
    /// Of its text.
    pub length: usize,
    pub found: u8,
}

/// Fills a field from the start of a text, and returns how much of that it took.
fn parse_field(text: &[u8], field: &mut [u8]) -> usize {
    let length = text.iter().take_while(|&&letter| is_name_letter(letter)).count();
    for (index, &letter) in text[..length.min(field.len())].iter().enumerate() {
        if letter == b'*' {
            field[index..].fill(b'?');
            break;
        }
        field[index] = letter.to_ascii_uppercase();
    }
    length
}

impl Item {
    pub fn parse(text: &[u8]) -> Self {
        let mut name = BLANK;
        let dots = text.iter().take(2).take_while(|&&letter| letter == b'.').count();
        if dots > 0 && !text.get(dots).is_some_and(|&letter| is_name_letter(letter)) {
            name[..dots].fill(b'.');
            return Self {
                name,
                length: dots,
                found: found::STEM | found::DOTS | if dots == 2 { found::TWO_DOTS } else { 0 },
            };
        }
        let mut length = parse_field(text, &mut name[..8]);
        let mut found = if length > 0 { found::STEM } else { 0 };
        if text.get(length) == Some(&b'.') {
            found |= found::EXTENSION;
            length += 1 + parse_field(&text[length + 1..], &mut name[8..]);
        }
        Self { name, length, found: found | if name.contains(&b'?') { found::WILDCARD } else { 0 } }
    }
}

pub struct Path<'a> {
    /// From 1, which is A:.
    pub drive: Option<u8>,
    /// Each name with the backslash after it. A backslash first stands for the root.
    pub directories: &'a [u8],
    pub last: Item,
    /// Where the last item starts in the text, and where the path ends.
    pub last_start: usize,
    pub end: usize,
}

pub fn parse_drive(text: &[u8]) -> Option<u8> {
    match text {
        [letter, b':', ..] if letter.is_ascii_alphabetic() => Some(letter.to_ascii_uppercase() - b'A' + 1),
        _ => None,
    }
}

impl<'a> Path<'a> {
    pub fn parse(text: &'a [u8]) -> Self {
        let drive = parse_drive(text);
        let start = if drive.is_some() { 2 } else { 0 };
        let mut last_start = start;
        loop {
            let last = Item::parse(&text[last_start..]);
            let end = last_start + last.length;
            if text.get(end) != Some(&b'\\') {
                return Self { drive, directories: &text[start..last_start], last, last_start, end };
            }
            last_start = end + 1;
        }
    }

    pub fn found(&self) -> u8 {
        let flag = |holds: bool, flag: u8| if holds { flag } else { 0 };
        self.last.found
            | flag(self.drive.is_some(), found::DRIVE)
            | flag(!self.directories.is_empty(), found::DIRECTORY)
            | flag(!self.directories.is_empty() || self.last.length > 0, found::TEXT)
    }
}

/// With its dot, and without padding.
pub fn spelled(name: &Name) -> Text<13> {
    let extension = name[8..].trim_ascii_end();
    Text::of(&[name[..8].trim_ascii_end(), if extension.is_empty() { b"" } else { b"." }, extension])
}

pub fn matches(pattern: &Name, name: &Name) -> bool {
    pattern.iter().zip(name).all(|(wanted, letter)| *wanted == b'?' || wanted.eq_ignore_ascii_case(letter))
}

/// Each `?` takes the letter that `old` has there.
pub fn filled_from(pattern: &Name, old: &Name) -> Name {
    std::array::from_fn(|index| if pattern[index] == b'?' { old[index] } else { pattern[index] })
}

pub fn is_dots(name: &Name) -> bool {
    name[0] == b'.'
}

/// Whether a new file may have it.
pub fn is_legal(name: &Name) -> bool {
    let is_whole = |field: &[u8]| {
        field.trim_ascii_end().iter().all(|&letter| is_name_letter(letter) && !b"?*".contains(&letter))
    };
    name[0] != b' ' && is_whole(&name[..8]) && is_whole(&name[8..])
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Device {
    Console,
    /// NUL, and the printer and auxiliary port, to which nothing is connected.
    Nothing,
}

/// The extension does not count.
pub fn device_named(name: &Name) -> Option<Device> {
    match name[..8].trim_ascii_end() {
        b"CON" => Some(Device::Console),
        b"NUL" | b"AUX" | b"PRN" | b"LST" => Some(Device::Nothing),
        _ => None,
    }
}

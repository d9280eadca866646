//! Input scripts: which buttons and keys are held in which frames.

use std::ops::RangeInclusive;

use franky_libretro::{Button, Input};

use crate::Failure;

/// A lone frame number holds for this long: an MSX's BIOS looks at the keys every third frame.
const TAP_FRAMES: u32 = 6;

/// Longer than any range of frames and any key's name.
const LONGEST_WORD: usize = 32;

const BUTTONS: [(&str, Button); 15] = [
    ("up", Button::Up),
    ("down", Button::Down),
    ("left", Button::Left),
    ("right", Button::Right),
    ("b", Button::B),
    ("a", Button::A),
    ("x", Button::X),
    ("y", Button::Y),
    ("l", Button::L),
    ("r", Button::R),
    ("l2", Button::L2),
    ("r2", Button::R2),
    ("l3", Button::L3),
    ("start", Button::Start),
    ("select", Button::Select),
];

#[derive(Default)]
pub struct Script {
    holds: Vec<(RangeInclusive<u32>, String)>,
}

impl Script {
    /// Takes UTF-8, or UTF-16 with a byte-order mark. Other bytes can stand only in comments.
    pub fn parse(bytes: &[u8]) -> Result<Self, Failure> {
        let utf16 = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
            String::from_utf16_lossy(&rest.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
        };
        let text = match bytes {
            [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
            [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
            _ => String::from_utf8_lossy(bytes).into(),
        };
        if text.contains('\0') {
            return Err("is not text: give --input a script, saved as UTF-8".into());
        }
        let text = text
            .to_lowercase()
            .replace("\r\n", "\n")
            .replace(['\u{2013}', '\u{2014}'], "-")
            .replace(['\u{FEFF}', '\u{1A}'], "");
        let mut script = Self::default();
        for (number, line) in (1..).zip(text.split(['\n', '\r'])) {
            for entry in line.split('#').next().unwrap_or_default().split(';') {
                script.add(entry).map_err(|problem| format!("line {number}: {problem}"))?;
            }
        }
        Ok(script)
    }

    fn add(&mut self, entry: &str) -> Result<(), Failure> {
        let mut words = entry
            .split(|letter: char| letter.is_whitespace() || matches!(letter, ',' | '+'))
            .filter(|word| !word.is_empty())
            .peekable();
        // The messages below quote words, so those must be fit for a terminal.
        if words
            .clone()
            .any(|word| word.len() > LONGEST_WORD || !word.bytes().all(|byte| byte.is_ascii_graphic()))
        {
            return Err(
                "a word is too long or is not plain ASCII: give --input a script of frames and buttons"
                    .into(),
            );
        }
        let Some(frames) = words.next() else { return Ok(()) };
        let range = match frames.split_once('-') {
            Some((first, last)) => {
                first.parse().ok().zip(last.parse().ok()).filter(|(first, last)| first <= last)
            }
            None => frames.parse().ok().map(|first: u32| (first, first.saturating_add(TAP_FRAMES - 1))),
        };
        let (first, last) = range
            .ok_or(format!("\"{frames}\" is no frame: write one, as in 120, or a range, as in 120-180"))?;
        words.peek().ok_or(format!("nothing is held at {frames}: name a button after it"))?;
        for word in words {
            hold(&mut Input::default(), word)?;
            self.holds.push((first..=last, word.into()));
        }
        Ok(())
    }

    pub fn input(&self, frame: u32) -> Result<Input, Failure> {
        let mut input = Input::default();
        self.holds
            .iter()
            .filter(|(frames, _)| frames.contains(&frame))
            .try_for_each(|(_, word)| hold(&mut input, word))?;
        Ok(input)
    }
}

fn hold(input: &mut Input, word: &str) -> Result<(), Failure> {
    let (pad, name) = match word.split_once(':') {
        Some(("key", key)) => return input.press_key(key).map_err(|error| error.to_string()),
        Some(("1", name)) => (0, name),
        Some(("2", name)) => (1, name),
        _ => (0, word),
    };
    let unknown = || {
        format!(
            "\"{word}\" is no button: use {}, with 2: before it for pad 2, or key:NAME",
            BUTTONS.map(|(name, _)| name).join(", ")
        )
    };
    input.press(pad, BUTTONS.iter().find(|(known, _)| *known == name).ok_or_else(unknown)?.1);
    Ok(())
}

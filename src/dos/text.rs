//! A string of fixed room, which a state can hold and a frame need not allocate.

use std::ops::Deref;

use bytemuck::{Pod, Zeroable};

/// It ends at its first 0, or with its room. What does not fit is dropped.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub struct Text<const ROOM: usize>([u8; ROOM]);

impl<const ROOM: usize> Text<ROOM> {
    pub const EMPTY: Self = Self([0; ROOM]);

    pub fn of(parts: &[&[u8]]) -> Self {
        let mut text = Self::EMPTY;
        for part in parts {
            text.add(part);
        }
        text
    }

    pub fn formatted(arguments: std::fmt::Arguments) -> Self {
        let mut text = Self::EMPTY;
        _ = std::fmt::write(&mut text, arguments);
        text
    }

    pub fn add(&mut self, bytes: &[u8]) {
        let length = self.len();
        let mut free = self.0[length..].iter_mut();
        for (&byte, place) in bytes.iter().filter(|&&byte| byte != 0).zip(&mut free) {
            *place = byte;
        }
        if let Some(end) = free.next() {
            *end = 0;
        }
    }

    pub fn truncate(&mut self, length: usize) {
        self.0[length.min(ROOM)..].fill(0);
    }
}

impl<const ROOM: usize> Deref for Text<ROOM> {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0[..self.0.iter().position(|&byte| byte == 0).unwrap_or(ROOM)]
    }
}

impl<const ROOM: usize> std::fmt::Write for Text<ROOM> {
    fn write_str(&mut self, text: &str) -> std::fmt::Result {
        self.add(text.as_bytes());
        Ok(())
    }
}

/// The first word, and what follows it with its leading space.
pub fn split_word(text: &[u8]) -> (&[u8], &[u8]) {
    let text = text.trim_ascii_start();
    text.split_at(text.iter().position(u8::is_ascii_whitespace).unwrap_or(text.len()))
}

pub fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

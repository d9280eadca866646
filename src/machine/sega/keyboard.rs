//! The SC-3000's keyboard, behind an 8255 at ports DCh to DFh. It is typed on with the MSX's keys.

use crate::machine::input::Key::{self, *};
use crate::machine::input::{Bindings, Controls, Input};
use crate::state::Visitor;

/// Bits 0 to 7 of port DCh, then 0 to 3 of DDh. The eighth row is the pads.
#[rustfmt::skip]
const MATRIX: [[Key; 12]; 7] = [
    [Digit1, Q, A, Z, Code,      Comma,  K,            I,           Digit8,    None,  None, None],
    [Digit2, W, S, X, Space,     Period, L,            O,           Digit9,    None,  None, None],
    [Digit3, E, D, C, Home,      Slash,  Semicolon,    P,           Digit0,    None,  None, None],
    [Digit4, R, F, V, Backspace, Dead,   Quote,        Backquote,   Minus,     None,  None, None],
    [Digit5, T, G, B, None,      Down,   RightBracket, LeftBracket, Equals,    None,  None, None],
    [Digit6, Y, H, N, None,      Left,   Return,       None,        Backslash, None,  None, Tab],
    [Digit7, U, J, M, None,      Right,  Up,           None,        Stop,      Graph, Ctrl, Shift],
];
const PADS_ROW: u8 = 7;

/// What the on-screen keyboard writes on a key, where that is not the MSX's cap.
pub fn cap(key: Key) -> Option<&'static str> {
    Some(match key {
        Code => "Kana",
        Dead => "Pi",
        Quote => ":",
        Backquote => "@",
        Equals => "^",
        Tab => "Fn",
        Stop => "Break",
        Backspace => "Del",
        _ if !MATRIX.as_flattened().contains(&key) => "",
        _ => return Option::None,
    })
}

pub struct Keyboard {
    pub controls: Controls,
    /// Its low bits choose the row.
    port_c: u8,
}

impl Keyboard {
    pub fn new() -> Self {
        Self { controls: Controls::new(), port_c: PADS_ROW }
    }

    /// Start is the Reset key, and types nothing.
    pub fn take_input(&mut self, input: &Input, bindings: &Bindings) {
        let mut bindings = *bindings;
        bindings[bindings.len() - 1] = None;
        self.controls.take_input(input, &bindings, false);
    }

    /// `None` where the pads answer.
    pub fn read(&self, port: u8) -> Option<u8> {
        if port & 2 != 0 {
            return Some(if port & 1 == 0 { self.port_c } else { 0xFF });
        }
        let row = MATRIX.get(usize::from(self.port_c & 7))?;
        let pressed =
            row.iter().rev().fold(0u16, |bits, &key| bits << 1 | u16::from(self.controls.keys.contains(key)));
        Some(!pressed.to_le_bytes()[usize::from(port & 1)])
    }

    pub fn write(&mut self, port: u8, value: u8) {
        match port & 3 {
            2 => self.port_c = value,
            3 if value & 0x80 == 0 => {
                let bit = value >> 1 & 7;
                self.port_c = self.port_c & !(1 << bit) | (value & 1) << bit;
            }
            _ => {}
        }
    }

    pub fn visit_state(&mut self, visit: &mut Visitor) {
        visit(*b"8255", std::slice::from_mut(&mut self.port_c));
        self.controls.visit_state(visit);
    }
}

//! The MSX's keyboard, in the international layout.

use std::ops::BitOrAssign;

choices! {
    /// In the order of the matrix: eight to a row, from bit 0 up.
    pub enum Key {
        Digit0 = "0", "0"; Digit1 = "1", "1";
        Digit2 = "2", "2"; Digit3 = "3", "3";
        Digit4 = "4", "4"; Digit5 = "5", "5";
        Digit6 = "6", "6"; Digit7 = "7", "7";
        Digit8 = "8", "8"; Digit9 = "9", "9";
        Minus = "minus", "-"; Equals = "equals", "=";
        Backslash = "backslash", "\\"; LeftBracket = "left-bracket", "[";
        RightBracket = "right-bracket", "]"; Semicolon = "semicolon", ";";
        Quote = "quote", "'"; Backquote = "backquote", "`";
        Comma = "comma", ","; Period = "period", ".";
        Slash = "slash", "/"; Dead = "dead", "Dead key";
        A = "a", "A"; B = "b", "B";
        C = "c", "C"; D = "d", "D";
        E = "e", "E"; F = "f", "F";
        G = "g", "G"; H = "h", "H";
        I = "i", "I"; J = "j", "J";
        K = "k", "K"; L = "l", "L";
        M = "m", "M"; N = "n", "N";
        O = "o", "O"; P = "p", "P";
        Q = "q", "Q"; R = "r", "R";
        S = "s", "S"; T = "t", "T";
        U = "u", "U"; V = "v", "V";
        W = "w", "W"; X = "x", "X";
        Y = "y", "Y"; Z = "z", "Z";
        Shift = "shift", "Shift"; Ctrl = "ctrl", "Ctrl";
        Graph = "graph", "Graph"; Caps = "caps", "Caps";
        Code = "code", "Code"; F1 = "f1", "F1";
        F2 = "f2", "F2"; F3 = "f3", "F3";
        F4 = "f4", "F4"; F5 = "f5", "F5";
        Esc = "esc", "Esc"; Tab = "tab", "Tab";
        Stop = "stop", "Stop"; Backspace = "backspace", "Backspace";
        Select = "select", "Select"; Return = "return", "Return";
        Space = "space", "Space"; Home = "home", "Home";
        Insert = "insert", "Insert"; Delete = "delete", "Delete";
        Left = "left", "Left"; Up = "up", "Up";
        Down = "down", "Down"; Right = "right", "Right";
        KeypadTimes = "keypad-times", "Keypad *"; KeypadPlus = "keypad-plus", "Keypad +";
        KeypadSlash = "keypad-slash", "Keypad /"; Keypad0 = "keypad-0", "Keypad 0";
        Keypad1 = "keypad-1", "Keypad 1"; Keypad2 = "keypad-2", "Keypad 2";
        Keypad3 = "keypad-3", "Keypad 3"; Keypad4 = "keypad-4", "Keypad 4";
        Keypad5 = "keypad-5", "Keypad 5"; Keypad6 = "keypad-6", "Keypad 6";
        Keypad7 = "keypad-7", "Keypad 7"; Keypad8 = "keypad-8", "Keypad 8";
        Keypad9 = "keypad-9", "Keypad 9"; KeypadMinus = "keypad-minus", "Keypad -";
        KeypadComma = "keypad-comma", "Keypad ,"; KeypadPeriod = "keypad-period", "Keypad .";
        None = "none", "No key";
        /// The turbo R has it outside the matrix. To other machines it is Stop.
        Pause = "pause", "Pause";
    }
}

/// The keys that are down.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct KeySet(u128);

impl KeySet {
    pub fn press(&mut self, key: Key) {
        self.0 |= u128::from(key != Key::None) << key as u8;
    }

    pub fn contains(self, key: Key) -> bool {
        self.0 >> key as u8 & 1 != 0
    }

    /// As the PPI reads it: 0 is pressed.
    pub fn row(self, row: u8) -> u8 {
        const ROWS: usize = 11;
        self.0.to_le_bytes()[..ROWS].get(usize::from(row)).map_or(0xFF, |keys| !keys)
    }
}

impl BitOrAssign for KeySet {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

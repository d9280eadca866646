//! Sega's ports and the MSX's.

/// The MSX's port for one of Sega's, mirrors included, if the same chip answers there.
pub fn translate(port: u8) -> Option<u8> {
    match port {
        0x40..0xC0 => Some(port & 0xC1 | 0x08),
        0xF0 | 0xF1 => Some(port - 0xF0 + 0x7C),
        _ => None,
    }
}

/// The ports that programs really name: the console's, the Game Gear's, the SC-3000's and the debug console's.
pub fn is_plausible_port(port: u8) -> bool {
    matches!(port, 0x00..=0x06 | 0x3E | 0x3F | 0x7E | 0x7F | 0xBD..=0xC1 | 0xDC..=0xDF | 0xF0..=0xF2 | 0xFC | 0xFD | 0xFF)
}

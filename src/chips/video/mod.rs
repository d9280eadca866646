//! What the video chips share: Sega's and the V9938 both grew out of the TMS9918.

mod beam;
mod port;
mod sprites;
pub mod tms_modes;
mod vram;

pub use beam::{Beam, DRAW, LINE_BEGINS, dot_at};
pub use port::Port;
pub use sprites::{Collisions, Sprite, SpriteIndex, SpriteRow, SpriteTable, TERMINATOR};
pub use vram::{VideoRam, Vram};

/// Status bits.
pub const FRAME_FLAG: u8 = 0x80;
pub const OVERFLOW_FLAG: u8 = 0x40;
pub const COLLISION_FLAG: u8 = 0x20;
pub const SPRITE_NUMBER: u8 = 0x1F;

/// For each pattern byte, eight bytes that are 1 where it has a bit set; bit 7 is the lowest byte.
pub static SPREAD: [u64; 256] = {
    let mut table = [0; 256];
    let mut pattern = 1;
    while pattern < 256 {
        table[pattern] = table[pattern >> 1] >> 8 | (pattern as u64 & 1) << 56;
        pattern += 1;
    }
    table
};

/// A byte in each of eight pixels.
pub const fn eight_of(byte: u8) -> u64 {
    u64::from_ne_bytes([byte; 8])
}

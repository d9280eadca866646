//! The colours that a line of pixels can show.

/// 00RRGGBB.
pub type Rgb = u32;

pub const ENTRIES: usize = 32;

/// Held twice: whole for single look-ups, and channel by channel for vector shuffles.
#[derive(Clone, Default)]
pub struct Palette {
    pub(super) colours: [Rgb; ENTRIES],
    /// Blue, green, red.
    pub(super) channels: [[u8; ENTRIES]; 3],
    /// Rises with every change, so that a line can tell whether it is still right.
    pub(super) changes: u32,
}

impl Palette {
    pub fn get(&self, entry: u8) -> Rgb {
        self.colours[usize::from(entry) % ENTRIES]
    }

    pub fn set(&mut self, entry: u8, colour: Rgb) {
        let entry = usize::from(entry) % ENTRIES;
        if self.colours[entry] != colour {
            self.colours[entry] = colour;
            for (channel, level) in self.channels.iter_mut().zip(colour.to_le_bytes()) {
                channel[entry] = level;
            }
            self.changes = self.changes.wrapping_add(1);
        }
    }
}

//! Finds the sectors in the bytes that Write Track is given, at double density.

use bytemuck::{Pod, Zeroable};

use super::Sector;

/// 250 kbit a second, for a fifth of a second.
const TRACK_LENGTH: u16 = 6250;

const SYNC: u8 = 0xF5;
const CHECKSUM: u8 = 0xF7;
const ID_MARK: u8 = 0xFE;
const DATA_MARKS: std::ops::RangeInclusive<u8> = 0xF8..=0xFB;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Formatter {
    written: u16,
    /// Of the present field.
    length: u16,
    /// Track, side, sector and size.
    id: [u8; 4],
    /// The mark that began the present field, `SYNC` before one, or 0 in a gap.
    mark: u8,
    unused: [u8; 3],
}

impl Formatter {
    pub fn has_gone_round(&self) -> bool {
        self.written >= TRACK_LENGTH
    }

    /// Gives a sector's ID when its data is complete.
    pub fn take(&mut self, byte: u8, data: &mut Sector) -> Option<[u8; 4]> {
        self.written = self.written.saturating_add(if byte == CHECKSUM { 2 } else { 1 });
        let is_data = DATA_MARKS.contains(&self.mark);
        match (self.mark, byte) {
            (_, SYNC) => self.mark = SYNC,
            (SYNC, _) => (self.mark, self.length) = (byte, 0),
            (_, CHECKSUM) => {
                self.mark = 0;
                return is_data.then_some(self.id);
            }
            (mark, _) if is_data || mark == ID_MARK => {
                let field: &mut [u8] = if is_data { data } else { &mut self.id };
                if let Some(place) = field.get_mut(usize::from(self.length)) {
                    *place = byte;
                    self.length += 1;
                }
            }
            _ => {}
        }
        None
    }
}

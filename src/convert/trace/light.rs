//! Finds the reads by which a program looks for a light phaser's light.

use std::collections::BTreeMap;

use crate::time::{LINE, Time};

/// So many reads in a row, each with a look at the V counter, follow the beam.
const FEWEST_READS: usize = 32;

#[derive(Default)]
pub struct LightWatch {
    /// The last read of the second pad port.
    site: Option<usize>,
    time: Time,
    counter_was_read: bool,
    reads: usize,
}

impl LightWatch {
    pub fn note_port_read(
        &mut self,
        site: Option<usize>,
        port: u8,
        now: Time,
        polls: &mut BTreeMap<usize, Time>,
    ) {
        match port & 0xC1 {
            0x40 => self.counter_was_read = true,
            0xC0 => self.reads = 0,
            0xC1 => {
                let interval = now.wrapping_sub(self.time);
                let goes_on = site == self.site && self.counter_was_read && interval < 4 * LINE;
                *self = Self {
                    site,
                    time: now,
                    counter_was_read: false,
                    reads: if goes_on { self.reads + 1 } else { 0 },
                };
                if let Some(site) = site.filter(|_| self.reads >= FEWEST_READS) {
                    let shortest = polls.entry(site).or_insert(interval);
                    *shortest = interval.min(*shortest);
                }
            }
            _ => {}
        }
    }
}

//! Builds the chains by which the dispatcher finds a hook's stub.

use std::collections::BTreeMap;

use super::{Hook, Patcher, RST_0};
use crate::convert::runtime::{Routine, Runtime};
use crate::convert::stubs::{self, CP};

const JP_Z: u8 = 0xCA;

/// One of these fills the second byte of an instruction that became RST 0, and tells its stub from
/// others with the same low address byte: NOP, and loads of a register from itself.
const MARKS: [u8; 8] = [0x00, 0x40, 0x49, 0x52, 0x5B, 0x64, 0x6D, 0x7F];

/// The bytes of the longer kind of link.
pub const LINK_ROOM: usize = 16;

/// What the dispatcher can see of a hook.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    /// Of the return address.
    low: u8,
    /// The byte there.
    mark: u8,
    /// The return address's high byte within its 16 KiB, as a bank may be shown anywhere.
    page: u8,
}

#[derive(Default)]
struct Links {
    entries: BTreeMap<Key, u16>,
    /// The entry of the first hook with a low byte and a mark, whose link does not look at the page.
    first: BTreeMap<(u8, u8), u16>,
}

impl Links {
    fn is_quick(&self, key: Key, entry: u16) -> bool {
        self.is_free(key, entry) && self.first.get(&(key.low, key.mark)).is_none_or(|&other| other == entry)
    }

    fn is_free(&self, key: Key, entry: u16) -> bool {
        self.entries.get(&key).is_none_or(|&other| other == entry)
    }

    fn add(&mut self, key: Key, entry: u16, runtime: &mut Runtime) -> Option<()> {
        let to_entry = stubs::with_word(JP_Z, entry);
        let to_rest = stubs::with_word(stubs::JP, runtime.chain(key.low));
        let test = match self.first.get(&(key.low, key.mark)) {
            None => Some(vec![CP, key.mark]),
            Some(&other) if other == entry || self.entries.contains_key(&key) => None,
            // CP mark; JR NZ,to the rest; LD A,D; AND 3Fh; CP page; LD A,(DE)
            Some(_) => Some(vec![CP, key.mark, 0x20, 9, 0x7A, 0xE6, 0x3F, CP, key.page, 0x1A]),
        };
        if let Some(test) = test {
            let link = runtime.add(&[&test[..], &to_entry, &to_rest].concat())?;
            runtime.set_chain(key.low, link);
        }
        self.note(key, entry);
        Some(())
    }

    fn note(&mut self, key: Key, entry: u16) {
        self.first.entry((key.low, key.mark)).or_insert(entry);
        self.entries.insert(key, entry);
    }
}

impl Patcher<'_> {
    /// Hooks of one byte go first, as they cannot choose the byte that follows them.
    pub(super) fn link_hooks(&mut self) {
        let hooks = std::mem::take(&mut self.hooks).into_values();
        let (short, long): (Vec<_>, Vec<_>) = hooks.partition(|hook| hook.original.length == 1);
        let mut links = Links::default();
        // The program's own RST 0 has to come to the end of its chain.
        for site in (0..self.rom.len() - 1).filter(|&site| self.program.rom[site] == RST_0) {
            if self.knowledge.bytes[site].starts_at.is_some() {
                for key in self.keys(site, self.rom[site + 1]) {
                    links.note(key, Routine::Reset.address());
                }
            }
        }
        for hook in short.iter().chain(&long) {
            if self.link(hook, &mut links).is_none() {
                self.rom[hook.site..][..hook.original.length].copy_from_slice(hook.original.bytes());
                self.report_no_room(hook.site);
            }
        }
    }

    /// One for each address at which an RST may run.
    fn keys(&self, site: usize, mark: u8) -> Vec<Key> {
        let others = self.knowledge.other_addresses.get(&site).into_iter().flatten().copied();
        let addresses =
            self.knowledge.bytes[site].starts_at.into_iter().chain(others).chain([site as u16 & 0x3FFF]);
        // Code in the RAM mirror now runs in the RAM.
        let returns = addresses.map(|address| (stubs::folded(address) + 1).to_le_bytes());
        returns.map(|[low, high]| Key { low, mark, page: high & 0x3F }).collect()
    }

    fn link(&mut self, &Hook { site, original, entry, .. }: &Hook, links: &mut Links) -> Option<()> {
        let marks = if original.length == 1 { &self.rom[site + 1..][..1] } else { &MARKS };
        let find = |suits: fn(&Links, Key, u16) -> bool| {
            marks
                .iter()
                .copied()
                .find(|&mark| self.keys(site, mark).iter().all(|&key| suits(links, key, entry)))
        };
        let mark = find(Links::is_quick).or_else(|| find(Links::is_free))?;
        for key in self.keys(site, mark) {
            links.add(key, entry, &mut self.runtime)?;
        }
        self.rom[site + 1] = mark;
        Some(())
    }
}

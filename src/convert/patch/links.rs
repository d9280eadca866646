//! Builds the chains by which the dispatcher finds a hook's stub.

use std::collections::btree_map::{BTreeMap, Entry};

use super::{Hook, Patcher, RST_0};
use crate::convert::stubs;

/// One of these fills the second byte of an instruction that became RST 0, and tells its stub from
/// others with the same low address byte: NOP, and loads of a register from itself.
const MARKS: [u8; 8] = [0x00, 0x40, 0x49, 0x52, 0x5B, 0x64, 0x6D, 0x7F];

impl Patcher<'_> {
    /// Hooks of one byte go first, as they cannot choose the byte that follows them.
    pub(super) fn link_hooks(&mut self) {
        let mut hooks = std::mem::take(&mut self.hooks);
        hooks.retain(|hook| self.rom[hook.site] == RST_0 && hook.site >= 3);
        let (short, long): (Vec<_>, Vec<_>) = hooks.into_iter().partition(|hook| hook.original.length == 1);
        let mut linked: BTreeMap<(u8, u8), u16> = BTreeMap::new();
        for Hook { site, original, entry } in short.into_iter().chain(long) {
            let others = self.knowledge.other_addresses.get(&site).into_iter().flatten().copied();
            let addresses =
                self.knowledge.bytes[site].starts_at.into_iter().chain(others).chain([site as u16]);
            let lows: Vec<u8> = addresses.map(|address| (address as u8).wrapping_add(1)).collect();
            let marks = if original.length == 1 { &self.rom[site + 1..][..1] } else { &MARKS };
            let mark = marks.iter().copied().find(|&mark| {
                lows.iter().all(|&low| linked.get(&(low, mark)).is_none_or(|&other| other == entry))
            });
            let done = mark.and_then(|mark| {
                for &low in &lows {
                    if let Entry::Vacant(slot) = linked.entry((low, mark)) {
                        // CP mark; JP Z,entry; JP rest of the chain
                        let link = [
                            &[0xFE, mark][..],
                            &stubs::with_word(0xCA, entry),
                            &stubs::with_word(stubs::JP, self.runtime.chain(low)),
                        ];
                        let address = self.runtime.add(&link.concat())?;
                        self.runtime.set_chain(low, address);
                        slot.insert(entry);
                    }
                }
                self.rom[site + 1] = mark;
                Some(())
            });
            if done.is_none() {
                self.rom[site..][..original.length].copy_from_slice(original.bytes());
                self.report.problem(format!("no room for a stub for the instruction at offset {site:X}h"));
            }
        }
    }
}

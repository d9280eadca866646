//! Code that is unpacked at run time was changed as if it were a bank of the ROM. The runtime repeats those changes.

use super::Patcher;
use crate::convert::RAM_SIZE;
use crate::convert::stubs::{RET, jumps};

impl Patcher<'_> {
    /// The jumps into unpacked code need these addresses before the changes are known.
    pub(super) fn make_room_for_patchers(&mut self) {
        let unpacked = &self.program.unpacked;
        self.patchers = unpacked.iter().map_while(|_| self.runtime.add(&jumps::patcher(0))).collect();
    }

    pub(super) fn list_patches(&mut self) {
        const END: [u8; 2] = [0, 0];
        for (index, &patcher) in self.patchers.iter().enumerate() {
            let start = self.program.unpacked_offset(index);
            let mut list = Vec::new();
            for (address, offset) in (0xC000u16..).zip(start..start + RAM_SIZE) {
                if self.rom[offset] != self.program.rom[offset] {
                    list.extend(address.to_le_bytes());
                    list.extend([self.program.rom[offset], self.rom[offset]]);
                }
            }
            list.extend(END);
            match self.runtime.add(&list) {
                Some(list) => self.runtime.put(patcher.into(), &jumps::patcher(list)),
                None => {
                    self.runtime.put(patcher.into(), &[RET]);
                    self.report.problem("no room for the changes to the code that it unpacks".into());
                }
            }
        }
    }
}

//! Who has which segment of the mapper.

use bytemuck::{Pod, Zeroable};

use super::{Call, kernel};

const FREE: u8 = 0;
const SYSTEMS: u8 = 0xFF;
/// Those of the program's 64 KiB.
const FIRST_FREE: usize = 4;
/// Counts are bytes, so the last segment of 4 MiB stays unused.
const MOST: usize = 255;

/// For each, one more than the process that owns it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub struct Owners([u8; 256]);

impl Owners {
    pub fn new() -> Self {
        let mut owners = [FREE; 256];
        owners[..FIRST_FREE].fill(SYSTEMS);
        Self(owners)
    }
}

impl Call<'_> {
    fn owners(&mut self) -> &mut [u8] {
        &mut self.system.owners.0[..self.guest.segment_count().min(MOST)]
    }

    pub(super) fn reserve_segments(&mut self) {
        let first = self.guest.segment_count().saturating_sub(self.guest.reserved_segments);
        self.owners().iter_mut().skip(first).for_each(|owner| *owner = SYSTEMS);
        self.update_mapper_record();
    }

    pub(super) fn update_mapper_record(&mut self) {
        let owners = self.owners();
        let count = |wanted: u8| owners.iter().filter(|&&owner| owner == wanted).count() as u8;
        let all = owners.len() as u8;
        let record = [all, count(FREE), count(SYSTEMS), all - count(FREE) - count(SYSTEMS)];
        self.guest.set(kernel::MAPPER_RECORD + 1, record);
    }

    /// A slot of 0 is the one mapper. Bits 6-4 say whether to take only that slot, only others, or any.
    fn may_take_own_mapper(&self, wish: u8) -> bool {
        let is_named = wish & 0x8F == self.guest.byte(kernel::MAPPER_RECORD);
        match wish >> 4 & 7 {
            _ if wish & 0x8F == 0 => wish >> 4 != 1,
            0 => is_named,
            1 => !is_named,
            _ => true,
        }
    }

    /// The user gets the lowest that is free, and the system the highest.
    pub(super) fn allocate_segment(&mut self) {
        let is_for_system = self.guest.byte(kernel::SEGMENT) != 0;
        let wish = self.guest.byte(kernel::SEGMENT_SLOT);
        let owner = if is_for_system { SYSTEMS } else { self.files.process() + 1 };
        let may_take = self.may_take_own_mapper(wish);
        let mut free = self.owners().iter_mut().enumerate().filter(|(_, owner)| may_take && **owner == FREE);
        let found = if is_for_system { free.next_back() } else { free.next() }.map(|(segment, place)| {
            *place = owner;
            segment as u8
        });
        self.guest.set_byte(kernel::SEGMENT, found.unwrap_or(0));
        if wish != 0 {
            self.guest.set_byte(kernel::SEGMENT_SLOT, self.guest.byte(kernel::MAPPER_RECORD));
        }
        self.finish_with_segment(found.is_some());
    }

    pub(super) fn free_segment(&mut self) {
        let segment = usize::from(self.guest.byte(kernel::SEGMENT));
        let is_own_mapper = self.may_take_own_mapper(self.guest.byte(kernel::SEGMENT_SLOT) & 0x8F);
        let owner = self.owners().get_mut(segment).filter(|_| is_own_mapper && segment >= FIRST_FREE);
        let was_taken = owner.is_some_and(|owner| std::mem::replace(owner, FREE) != FREE);
        self.finish_with_segment(was_taken);
    }

    fn finish_with_segment(&mut self, succeeded: bool) {
        self.guest.set_byte(kernel::SEGMENT_FAILED, (!succeeded).into());
        self.update_mapper_record();
    }

    /// Frees the segments of a process's descendants. For process 0 that is all but the system's.
    pub(super) fn free_segments_below(&mut self, parent: u8) {
        for owner in self.owners().iter_mut().filter(|owner| **owner != SYSTEMS) {
            if parent == 0 || *owner > parent.saturating_add(1) {
                *owner = FREE;
            }
        }
        self.update_mapper_record();
    }
}

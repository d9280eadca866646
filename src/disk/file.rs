//! Reading and writing a file's bytes.

use std::ops::Range;

use super::fat::Cursor;
use super::{Entry, Fault, Place, SECTOR, Stamp, Volume, attribute, sectors_for};

/// Splits a span of a file into each sector's index and its part of the span.
fn pieces(span: Range<u32>) -> impl Iterator<Item = (u32, Range<usize>)> {
    let indices = if span.is_empty() { 0..0 } else { span.start / SECTOR as u32..sectors_for(span.end) };
    indices.map(move |index| {
        let base = index * SECTOR as u32;
        (index, span.start.saturating_sub(base) as usize..SECTOR.min((span.end - base) as usize))
    })
}

impl Volume<'_> {
    /// Gives the count, which is short at the file's end.
    pub fn read(&self, place: Place, position: u32, bytes: &mut [u8]) -> Result<usize, Fault> {
        let entry = self.entry(place)?;
        let count = bytes.len().min(entry.size.saturating_sub(position) as usize);
        let mut cursor = Cursor::new(entry.cluster);
        let mut done = 0;
        for (index, part) in pieces(position..position + count as u32) {
            let source = &self.drive.read_sector(cursor.file_sector(self, index)?)?[part];
            bytes[done..][..source.len()].copy_from_slice(source);
            done += source.len();
        }
        Ok(count)
    }

    /// All or nothing. A gap before `position` becomes zeros. No bytes change nothing.
    pub fn write(&mut self, place: Place, position: u32, bytes: &[u8], stamp: Stamp) -> Result<(), Fault> {
        let entry = self.file(place)?;
        if bytes.is_empty() {
            return Ok(());
        }
        let end = u32::try_from(bytes.len()).ok().and_then(|count| position.checked_add(count));
        let end = end.ok_or(Fault::DISK_FULL)?;
        let first = self.set_size(place, entry, end.max(entry.size), stamp)?;
        self.clear(first, entry.size..position)?;
        let mut rest = bytes;
        self.edit_span(first, position..end, |target| {
            let (source, after) = rest.split_at(target.len());
            target.copy_from_slice(source);
            rest = after;
        })
    }

    pub fn resize(&mut self, place: Place, size: u32, stamp: Stamp) -> Result<(), Fault> {
        let entry = self.file(place)?;
        let first = self.set_size(place, entry, size, stamp)?;
        self.clear(first, entry.size..size)
    }

    fn file(&self, place: Place) -> Result<Entry, Fault> {
        let entry = self.entry(place)?;
        if entry.is_directory() || entry.is_label() { Err(Fault::ACCESS_DENIED) } else { Ok(entry) }
    }

    fn clear(&mut self, first: u16, span: Range<u32>) -> Result<(), Fault> {
        self.edit_span(first, span, |target| target.fill(0))
    }

    fn edit_span(
        &mut self,
        first: u16,
        span: Range<u32>,
        mut change: impl FnMut(&mut [u8]),
    ) -> Result<(), Fault> {
        let mut cursor = Cursor::new(first);
        for (index, part) in pieces(span) {
            let number = cursor.file_sector(self, index)?;
            self.edit(number, |sector| change(&mut sector[part]))?;
        }
        Ok(())
    }

    /// Checks all that could fail, then fits the chain and the entry to `size`. Gives the first cluster.
    fn set_size(&mut self, place: Place, entry: Entry, size: u32, stamp: Stamp) -> Result<u16, Fault> {
        let extent = self.extent(entry.cluster)?;
        let cluster_bytes = self.geometry.cluster_bytes();
        if extent.clusters < entry.size.min(size).div_ceil(cluster_bytes) {
            return Err(Fault::BAD_FAT);
        }
        let clusters = size.div_ceil(cluster_bytes);
        let added = clusters.saturating_sub(extent.clusters);
        if self.count_free(added)? < added {
            return Err(Fault::DISK_FULL);
        }
        if self.drive.media().is_folder() {
            self.hold_whole(entry, size)?;
        }

        let mut cluster = if clusters == 0 { 0 } else { entry.cluster };
        if clusters < extent.clusters {
            self.cut(entry.cluster, clusters)?;
        } else if let Some(new) = self.grow(extent.last, added)?
            && extent.last.is_none()
        {
            cluster = new;
        }
        let attributes = entry.attributes | attribute::ARCHIVE;
        let changed = Entry { attributes, stamp, cluster, size, ..entry };
        if changed != entry {
            self.set_entry(place, &changed)?;
        }
        Ok(cluster)
    }

    /// Copies what stays of a folder's file into the store, if that has room for all `size` bytes.
    fn hold_whole(&mut self, entry: Entry, size: u32) -> Result<(), Fault> {
        let kept = sectors_for(entry.size.min(size));
        let mut cursor = Cursor::new(entry.cluster);
        let mut missing = 0;
        for index in 0..kept {
            missing += u32::from(!self.drive.holds(cursor.file_sector(self, index)?));
        }
        self.drive.check_room(missing + sectors_for(size) - kept)?;
        if missing > 0 {
            let mut cursor = Cursor::new(entry.cluster);
            for index in 0..kept {
                let number = cursor.file_sector(self, index)?;
                self.drive.hold(number)?;
            }
        }
        Ok(())
    }
}

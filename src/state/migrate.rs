//! The one place that knows the older formats. A section that is only new, or has only grown at its
//! end, needs nothing here.

use std::borrow::Cow;

use super::{HEADER_SIZE, Reader, SECTION_HEADER_SIZE, StateError, Tag, VERSION, Writer};

type Sections<'a> = Vec<(Tag, Cow<'a, [u8]>)>;

/// The same state in today's format.
pub fn up_to_date(state: &[u8]) -> Result<Cow<'_, [u8]>, StateError> {
    let reader = Reader::new(state)?;
    if reader.version == VERSION {
        return Ok(state.into());
    }
    let mut sections: Sections = reader.sections().map(|(tag, bytes)| (tag, bytes.into())).collect();
    if reader.version < 2 {
        widen_msx_banks(&mut sections);
        split_slot_section(&mut sections);
    }

    let body: usize = sections.iter().map(|(_, bytes)| SECTION_HEADER_SIZE + bytes.len()).sum();
    let mut migrated = vec![0; HEADER_SIZE + body];
    let mut writer = Writer::new(&mut migrated, reader.content_checksum);
    for (tag, bytes) in &sections {
        writer.section(*tag, bytes);
    }
    Ok(migrated.into())
}

fn take<'a>(sections: &mut Sections<'a>, wanted: Tag) -> Option<Cow<'a, [u8]>> {
    let index = sections.iter().position(|&(tag, _)| tag == wanted)?;
    Some(sections.remove(index).1)
}

/// Format 1 could expand slot 3 alone, and kept the RAM mapper's segments with the slots.
fn split_slot_section(sections: &mut Sections) {
    if let Some(old) = take(sections, *b"SLOT")
        && let [primary, secondary, segments @ ..] = &old[..]
    {
        sections.push((*b"SLTS", vec![*primary, 0, 0, 0, *secondary].into()));
        sections.push((*b"SEGS", segments.to_vec().into()));
    }
}

/// Format 1 had a byte for each window from 4000h. A Sega cartridge's section has that tag still.
fn widen_msx_banks(sections: &mut Sections) {
    let is_msx = sections.iter().any(|(tag, _)| tag == b"MSX ");
    if is_msx && let Some(old) = take(sections, *b"CART") {
        let numbers = [0, 0].iter().chain(&old[..]).flat_map(|&number| [number, 0]);
        sections.push((*b"BANK", numbers.chain([0, 0]).collect()));
    }
}

//! The save-state container: a header, then tagged and sized sections. `docs/states.md` has the format.

mod migrate;

use bytemuck::{Pod, Zeroable};

pub use migrate::up_to_date;

// Chips hand their state over as the bytes of native integers.
#[cfg(target_endian = "big")]
compile_error!("save states are little-endian, and this target is not");

const MAGIC: [u8; 8] = *b"FRANKYST";
const VERSION: u32 = 2;

pub type Tag = [u8; 4];

/// Is shown each section of a machine in turn. One list of sections serves to measure, save and load.
pub type Visitor<'a> = dyn FnMut(Tag, &mut [u8]) + 'a;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Header {
    magic: [u8; 8],
    version: u32,
    content_checksum: u32,
    /// Of the whole state. A frontend's buffer may be longer.
    length: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct SectionHeader {
    tag: Tag,
    length: u32,
}

pub const HEADER_SIZE: usize = size_of::<Header>();
pub const SECTION_HEADER_SIZE: usize = size_of::<SectionHeader>();

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum StateError {
    #[error("this is not a Franky save state: load it with the core that made it")]
    Foreign,
    #[error("this state has format {0}, from a newer Franky: update the core")]
    Newer(u32),
    #[error("this state is cut short or damaged: use another copy")]
    Damaged,
    #[error("a state needs {needed} bytes, not {given}: ask for its size first")]
    ShortBuffer { needed: usize, given: usize },
    #[error("this state is from another kind of machine: load the content that it was saved with")]
    OtherMachine,
    #[error(
        "this state needs {needed} KiB of RAM, not {fitted}: set franky_ram to {needed} and load the content again"
    )]
    RamSize { needed: usize, fitted: usize },
    #[error("this state was saved with {key} = {needed}: set that option and load the content again")]
    OtherOption { key: &'static str, needed: &'static str },
    #[error(
        "this state needs a BIOS that is not here (franky_bios = {0}): use the one that it was saved with"
    )]
    OtherBios(&'static str),
}

pub struct Writer<'a> {
    rest: &'a mut [u8],
}

impl<'a> Writer<'a> {
    /// `buffer` is exactly as long as the state.
    pub fn new(buffer: &'a mut [u8], content_checksum: u32) -> Self {
        let header = Header { magic: MAGIC, version: VERSION, content_checksum, length: buffer.len() as u32 };
        let mut writer = Self { rest: buffer };
        writer.append(bytemuck::bytes_of(&header));
        writer
    }

    pub fn section(&mut self, tag: Tag, bytes: &[u8]) {
        self.append(bytemuck::bytes_of(&SectionHeader { tag, length: bytes.len() as u32 }));
        self.append(bytes);
    }

    fn append(&mut self, bytes: &[u8]) {
        let (target, rest) = std::mem::take(&mut self.rest).split_at_mut(bytes.len());
        copy(bytes, target);
        self.rest = rest;
    }
}

/// A state whose header and section lengths have been checked.
pub struct Reader<'a> {
    version: u32,
    pub content_checksum: u32,
    sections: &'a [u8],
}

impl<'a> Reader<'a> {
    pub fn new(state: &'a [u8]) -> Result<Self, StateError> {
        if !state.starts_with(&MAGIC) {
            return Err(StateError::Foreign);
        }
        let (header, _) = split::<Header>(state).ok_or(StateError::Damaged)?;
        match header.version {
            0 => return Err(StateError::Damaged),
            1..=VERSION => {}
            newer => return Err(StateError::Newer(newer)),
        }
        let sections = state.get(HEADER_SIZE..header.length as usize).ok_or(StateError::Damaged)?;
        let mut rest = sections;
        while !rest.is_empty() {
            (_, _, rest) = first_section(rest).ok_or(StateError::Damaged)?;
        }
        Ok(Self { version: header.version, content_checksum: header.content_checksum, sections })
    }

    fn sections(&self) -> impl Iterator<Item = (Tag, &'a [u8])> + use<'a> {
        let mut rest = self.sections;
        std::iter::from_fn(move || {
            let (tag, bytes, after) = first_section(rest)?;
            rest = after;
            Some((tag, bytes))
        })
    }

    pub fn section(&self, wanted: Tag) -> Option<&'a [u8]> {
        self.sections().find(|&(tag, _)| tag == wanted).map(|(_, bytes)| bytes)
    }

    /// Whether a section is there, with `length` bytes or more.
    pub fn covers(&self, tag: Tag, length: usize) -> bool {
        self.section(tag).is_some_and(|stored| stored.len() >= length)
    }

    /// Fills `target` from its start with as much as the section has.
    pub fn fill(&self, tag: Tag, target: &mut [u8]) {
        let stored = self.section(tag).unwrap_or_default();
        let length = stored.len().min(target.len());
        copy(&stored[..length], &mut target[..length]);
    }
}

/// In pieces, because glibc moves larger ones with `rep movsb`, which on AMD processors is many times
/// slower at some distances between the two buffers.
fn copy(source: &[u8], target: &mut [u8]) {
    const PIECE: usize = 2048;
    for (target, source) in target.chunks_mut(PIECE).zip(source.chunks(PIECE)) {
        target.copy_from_slice(source);
    }
}

fn split<T: Pod>(bytes: &[u8]) -> Option<(T, &[u8])> {
    let (head, rest) = bytes.split_at_checked(size_of::<T>())?;
    Some((bytemuck::pod_read_unaligned(head), rest))
}

fn first_section(bytes: &[u8]) -> Option<(Tag, &[u8], &[u8])> {
    let (header, rest) = split::<SectionHeader>(bytes)?;
    let (section, rest) = rest.split_at_checked(header.length as usize)?;
    Some((header.tag, section, rest))
}

//! A .cas file: blocks of bytes, each after a mark that stands for the tape's leading tone.

/// It counts only at an offset that is a multiple of its length.
pub const MARK: [u8; 8] = *b"\x1F\xA6\xDE\xBA\xCC\x13\x7D\x74";

/// A file's first block is ten of one of these, and a name.
const TEXT: u8 = 0xEA;
const BINARY: u8 = 0xD0;
const BASIC: u8 = 0xD3;
const KIND_LENGTH: usize = 10;
const HEADER_LENGTH: usize = 16;
const END_OF_TEXT: u8 = 0x1A;

pub struct Tape {
    bytes: Vec<u8>,
    /// Where each block's bytes start.
    starts: Vec<usize>,
    first_kind: Option<u8>,
}

fn kind_of(block: &[u8]) -> Option<u8> {
    [TEXT, BINARY, BASIC].into_iter().find(|&kind| block.starts_with(&[kind; KIND_LENGTH]))
}

impl Tape {
    /// `None` if it has no block.
    pub fn new(bytes: &[u8]) -> Option<Self> {
        let marks = bytes.as_chunks().0.iter().enumerate().filter(|(_, chunk)| **chunk == MARK);
        let starts = marks.map(|(number, _)| (number + 1) * MARK.len()).collect();
        let mut tape = Self { bytes: bytes.into(), starts, first_kind: None };
        let first_kind = tape.blocks().find_map(kind_of);
        tape.first_kind = first_kind;
        (!tape.starts.is_empty()).then_some(tape)
    }

    fn blocks(&self) -> impl Iterator<Item = &[u8]> {
        let ends = self.starts.iter().skip(1).map(|next| next - MARK.len()).chain([self.bytes.len()]);
        self.starts.iter().zip(ends).map(|(&start, end)| &self.bytes[start..end])
    }

    pub fn byte_at(&self, position: usize) -> Option<u8> {
        self.bytes.get(position).copied()
    }

    /// The start of the first block whose mark is not yet behind.
    pub fn block_from(&self, position: usize) -> Option<usize> {
        self.starts.get(self.starts.partition_point(|start| start - MARK.len() < position)).copied()
    }

    /// What to type in BASIC. It is empty if the tape has no file that BASIC knows.
    pub fn start_command(&self) -> &'static [u8] {
        match self.first_kind {
            Some(TEXT) => b"RUN\"CAS:\"\r",
            Some(BINARY) => b"BLOAD\"CAS:\",R\r",
            Some(_) => b"CLOAD\rRUN\r",
            None => b"",
        }
    }

    /// Whether it ends within its last file. A loader's own blocks after that cannot be judged.
    pub fn is_cut(&self) -> bool {
        let blocks: Vec<_> = self.blocks().collect();
        let Some(header) = blocks.iter().rposition(|block| kind_of(block).is_some()) else {
            return blocks.last().is_some_and(|block| block.len() < HEADER_LENGTH);
        };
        match (blocks[header][0], &blocks[header + 1..]) {
            (_, [] | [.., []]) => true,
            (TEXT, rest) => !rest.iter().any(|block| block.contains(&END_OF_TEXT)),
            (BINARY, [[first_low, first_high, last_low, last_high, _, _, code @ ..]]) => {
                let first = u16::from_le_bytes([*first_low, *first_high]);
                code.len() <= u16::from_le_bytes([*last_low, *last_high]).saturating_sub(first).into()
            }
            (BINARY, [_]) => true,
            // The last line's end, and a link of 0.
            (BASIC, [program]) => !program.windows(3).any(|bytes| bytes == [0; 3]),
            _ => false,
        }
    }
}

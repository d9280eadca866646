//! Names for pictures that are the same in every emulator, whatever its palette and borders.

use std::collections::HashMap;
use std::ops::{Range, RangeInclusive};

use crate::support::Host;

/// Of red, green and blue in a pixel.
const SHIFTS: [u32; 3] = [16, 8, 0];

fn name(bytes: &[u8]) -> String {
    sha1_smol::Sha1::from(bytes).digest().to_string()[..10].into()
}

/// From the first place to the last for which `counts` holds.
fn span(places: Range<usize>, counts: impl Fn(usize) -> bool) -> Option<Range<usize>> {
    Some(places.clone().find(|&place| counts(place))?..places.rev().find(|&place| counts(place))? + 1)
}

pub struct Image<'a> {
    rows: Vec<&'a [u32]>,
}

impl<'a> Image<'a> {
    pub fn of(host: &'a Host) -> Self {
        Self { rows: host.pixels.chunks(host.size.0).collect() }
    }

    fn width(&self) -> usize {
        self.rows[0].len()
    }

    fn pixels(&self) -> impl Iterator<Item = u32> {
        self.rows.iter().copied().flatten().copied()
    }

    /// Without the rows and columns at the edges in which no pixel counts.
    fn cropped(
        &self,
        counts_in_row: impl Fn(usize, usize) -> bool,
        counts_in_column: impl Fn(usize, usize) -> bool,
    ) -> Option<Self> {
        let (xs, ys) = (0..self.width(), 0..self.rows.len());
        let rows = span(ys.clone(), |y| xs.clone().any(|x| counts_in_row(x, y)))?;
        let columns = span(xs, |x| ys.clone().any(|y| counts_in_column(x, y)))?;
        Some(Self { rows: self.rows[rows].iter().map(|row| &row[columns.clone()]).collect() })
    }

    /// For Mode 4: by its channels of two bits, without the left eight columns.
    pub fn colour_name(&self) -> String {
        let level = |channel: u8| [43, 128, 207].into_iter().filter(|&step| channel >= step).count() as u8;
        let pixels = self.rows.iter().flat_map(|row| &row[row.len() - 248..]);
        name(&pixels.flat_map(|pixel| SHIFTS.map(|shift| level((pixel >> shift) as u8))).collect::<Vec<_>>())
    }

    /// For the TMS9918's modes: by which pixels share a colour, without the empty margin.
    pub fn shape_name(&self) -> String {
        let margin = self.rows[self.rows.len() - 1][self.width() - 1];
        let differs = |x: usize, y: usize| self.rows[y][x] != margin;
        let inner = self.cropped(differs, differs);
        let mut numbers = HashMap::new();
        let number = |pixel| {
            let next = numbers.len() as u8;
            *numbers.entry(pixel).or_insert(next)
        };
        name(&inner.as_ref().unwrap_or(self).pixels().map(number).collect::<Vec<_>>())
    }

    /// For the V9938 and V9958: by the order of each channel's levels, without plain margins, doubled
    /// pixels and the `skipped` lines of 212. Each field has its own names, and a blank one has none.
    pub fn rank_names(&self, skipped: &[RangeInclusive<i64>]) -> Vec<String> {
        if self.rows.len() >= 384 {
            let field = |first: usize| Self { rows: self.rows[first..].iter().copied().step_by(2).collect() };
            return [0, 1].map(|first| field(first).rank_names(skipped)).concat();
        }
        let lines = ((212 - self.rows.len() as i64) / 2..).zip(self.rows.iter().copied());
        let kept: Vec<_> =
            lines.filter(|(line, _)| !skipped.iter().any(|lines| lines.contains(line))).collect();
        let is_doubled = self.width() == 512
            && kept.iter().flat_map(|(_, row)| row.chunks(2)).all(|pair| pair[0] == pair[1]);
        let single = |row: &[u32]| row.iter().copied().step_by(if is_doubled { 2 } else { 1 }).collect();
        let kept: Vec<(i64, Vec<u32>)> = kept.into_iter().map(|(line, row)| (line, single(row))).collect();
        let within = |lines: Range<i64>| Image {
            rows: kept.iter().filter(|(line, _)| lines.contains(line)).map(|(_, row)| &row[..]).collect(),
        };
        // Bands or bars alone would be peeled to nothing.
        within(0..212).peeled().unwrap_or_else(|| within(10..202)).names_by_rank()
    }

    /// What is left when rows and columns of one colour are taken off the edges, again and again.
    fn peeled(self) -> Option<Self> {
        let rows = &self.rows;
        let inner = self.cropped(|x, y| rows[y][x] != rows[y][0], |x, y| rows[y][x] != rows[0][x])?;
        if (inner.rows.len(), inner.width()) == (rows.len(), self.width()) {
            Some(inner)
        } else {
            inner.peeled()
        }
    }

    fn names_by_rank(&self) -> Vec<String> {
        let ranks = |shift: u32, mask: u8| {
            let levels: Vec<_> =
                self.pixels().map(|pixel| usize::from((pixel >> shift) as u8 & mask)).collect();
            let mut ranks = [0_u16; 256];
            levels.iter().for_each(|&level| ranks[level] = 1);
            (1..256).for_each(|level| ranks[level] += ranks[level - 1]);
            (ranks[255], levels.into_iter().map(|level| ranks[level] as u8).collect::<Vec<_>>())
        };
        let size = format!("({}, {})", self.rows.len(), self.width());
        let named = |channels: &[Vec<u8>]| name(&[size.as_bytes(), &channels.concat()].concat());
        let (counts, channels): (Vec<_>, Vec<_>) = SHIFTS.map(|shift| ranks(shift, 0xFF)).into_iter().unzip();
        match counts.into_iter().max().unwrap() {
            1 => vec![],
            2..=8 => vec![named(&channels)],
            // YJK: emulators round its blue differently, and some have the palette a hair off its levels.
            _ => vec![named(&channels[..2]), named(&[16, 8].map(|shift| ranks(shift, 0xF8).1))],
        }
    }
}

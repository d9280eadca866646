//! The pictures of a run, and how lively they are.

use crate::output::Picture;

/// Four seconds.
const WINDOW: usize = 240;
/// With fewer new pictures in its best window, a program has no pace to speak of.
const FEWEST_PICTURES: usize = 60;
/// A picture that stands longer is a rest, not a step of a movement.
const LONGEST_STEP: usize = 10;
/// The end of a run, after the last Pause.
const LAST_FRAMES: usize = 400;

#[derive(Default)]
pub struct Film {
    /// A checksum for each frame; `None` for a blank one.
    pictures: Vec<Option<u32>>,
}

impl Film {
    pub fn add(&mut self, picture: Picture) {
        let is_blank = picture.rows().flatten().all(|&pixel| pixel == picture.pixels[0]);
        let mut checksum = crc32fast::Hasher::new();
        for row in picture.rows() {
            checksum.update(bytemuck::cast_slice(row));
        }
        self.pictures.push((!is_blank).then(|| checksum.finalize()));
    }

    pub fn pictures(&self) -> &[Option<u32>] {
        &self.pictures
    }

    /// The frames whose picture is new.
    fn changes(&self) -> Vec<usize> {
        (1..self.pictures.len()).filter(|&frame| self.pictures[frame] != self.pictures[frame - 1]).collect()
    }

    fn most_in_a_window(&self) -> usize {
        let changes = self.changes();
        let from = |first: usize| changes[first..].partition_point(|&frame| frame < changes[first] + WINDOW);
        (0..changes.len()).map(from).max().unwrap_or(0)
    }

    /// New pictures in a thousand frames of movement.
    fn rate_in_motion(&self) -> usize {
        let changes = self.changes();
        let steps = || changes.windows(2).map(|pair| pair[1] - pair[0]).filter(|&step| step <= LONGEST_STEP);
        1000 * steps().count() / steps().sum::<usize>().max(1)
    }

    /// In per cent. The best window alone would hide a slow game behind a smooth title.
    pub fn pace_against(&self, original: &Self) -> Option<usize> {
        (original.most_in_a_window() >= FEWEST_PICTURES).then(|| {
            let at_best = 100 * self.most_in_a_window() / original.most_in_a_window();
            let in_motion = 100 * self.rate_in_motion() / original.rate_in_motion().max(1);
            at_best.min(in_motion).min(100)
        })
    }

    pub fn stops_before(&self, original: &Self) -> bool {
        let at_the_end = |film: &Self| {
            film.changes().iter().filter(|&&frame| frame + LAST_FRAMES >= film.pictures.len()).count()
        };
        at_the_end(self) == 0 && at_the_end(original) >= FEWEST_PICTURES / 2
    }
}

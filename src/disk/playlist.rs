//! An .m3u file: several disks for one drive.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::media::{Disk, MOST_DISKS, MOST_IMAGE_BYTES};
use super::{DiskError, Media};

const IMAGE_ENDINGS: [&str; 6] = ["dsk", "di1", "di2", "360", "720", "img"];
/// Of a line that is quoted, or a label.
const MOST_LETTERS: usize = 120;

impl Media {
    pub fn from_playlist(path: &Path, text: &[u8]) -> Result<Self, DiskError> {
        let folder = path.parent().unwrap_or(Path::new(""));
        Self::from_lines(text, |name| read_image(&folder.join(name)))
    }

    /// `read` gives the image that a line names, or the cause of its failure.
    pub fn from_lines(
        text: &[u8],
        read: impl Fn(&str) -> Result<Vec<u8>, String>,
    ) -> Result<Self, DiskError> {
        let text = decoded(text).replace("\r\n", "\n");
        let mut disks = Vec::new();
        let mut announced = "";
        for (number, line) in (1..).zip(text.split(['\n', '\r'])) {
            let line =
                line.trim_matches(|it: char| it.is_whitespace() || matches!(it, '\u{FEFF}' | '\x1A' | '\0'));
            if let Some(information) = line.strip_prefix("#EXTINF:") {
                announced = information.split_once(',').map_or("", |(_, title)| title);
            }
            if line.is_empty() || line.starts_with('#') {
                continue;
            }
            if disks.len() == MOST_DISKS {
                return Err(DiskError::LongPlaylist);
            }
            let disk = disk_of(line, std::mem::take(&mut announced), &read);
            disks.push(disk.map_err(|cause| DiskError::BadLine { number, line: printable(line), cause })?);
        }
        if disks.is_empty() { Err(DiskError::EmptyPlaylist) } else { Ok(Self { disks, is_folder: false }) }
    }
}

/// Windows's tools write UTF-16 too.
fn decoded(text: &[u8]) -> String {
    match text.strip_prefix(b"\xFF\xFE") {
        Some(wide) => {
            let units: Vec<u16> = wide.as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair)).collect();
            String::from_utf16_lossy(&units)
        }
        None => String::from_utf8_lossy(text).into(),
    }
}

fn disk_of(
    line: &str,
    announced: &str,
    read: impl Fn(&str) -> Result<Vec<u8>, String>,
) -> Result<Disk, String> {
    let (name, label) = line.split_once('|').unwrap_or((line, ""));
    let name = name.trim().trim_matches('"').replace('\\', "/");
    let (stem, _) = name
        .rsplit_once('.')
        .filter(|(_, ending)| IMAGE_ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known)))
        .ok_or("this is not the name of a disk image: name a .dsk file, or start the line with #")?;
    let stem = stem.rsplit_once('/').map_or(stem, |(_, last)| last);
    let label = [label.trim(), announced.trim()].into_iter().find(|label| !label.is_empty()).unwrap_or(stem);
    Disk::from_image(read(&name)?, printable(label)).map_err(|error| error.to_string())
}

fn printable(text: &str) -> String {
    text.chars()
        .take(MOST_LETTERS)
        .map(|letter| if letter.is_control() { '\u{FFFD}' } else { letter })
        .collect()
}

/// Reads one byte past the limit at most, which is enough for the image to be refused.
fn read_image(path: &Path) -> Result<Vec<u8>, String> {
    let unreadable = |error| {
        format!("it cannot be read ({error}): check the name, which counts from the playlist's folder")
    };
    // Opening a named pipe would wait for ever.
    if !path.metadata().map_err(unreadable)?.is_file() {
        return Err("it is not an ordinary file: name a .dsk file".into());
    }
    let mut bytes = Vec::new();
    let limit = MOST_IMAGE_BYTES as u64 + 1;
    File::open(path).and_then(|file| file.take(limit).read_to_end(&mut bytes)).map_err(unreadable)?;
    Ok(bytes)
}

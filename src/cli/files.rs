//! Reading input, and writing output whole or not at all.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::{Component, Path, PathBuf, Prefix, is_separator};

use franky_libretro::{PortLog, SIZE_LIMIT};
use tempfile::NamedTempFile;

use crate::Failure;

const ROM_ENDINGS: [&str; 12] =
    ["rom", "mx1", "mx2", "sms", "sg", "sc", "bin", "dsk", "m3u", "com", "bat", "cas"];
const OUTPUT_STARTS: [&[u8]; 4] = [b"\x89PNG", b"RIFF", b"Vgm ", PortLog::HEADING.as_bytes()];
/// Links can form a ring. Linux gives up at this many too.
const MOST_LINKS: usize = 40;

pub fn about(path: &Path, problem: impl std::fmt::Display) -> Failure {
    format!("{}: {problem}", path.display())
}

/// Reads one byte past the limit at most, which is enough for the file to be refused.
pub fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(SIZE_LIMIT as u64 + 1).read_to_end(&mut bytes));
    read.map_err(|error| {
        about(path, format!("cannot be read ({error}): check the name and its permissions"))
    })?;
    Ok(bytes)
}

/// Through links and other spellings too, and whether or not the file exists yet.
pub fn is_same_file(one: &Path, other: &Path) -> bool {
    // The crate opens both, which would wait for ever on a named pipe.
    destination(one) == destination(other)
        || (one.is_file() && other.is_file() && same_file::is_same_file(one, other).unwrap_or(false))
}

/// Where a file of this name is or would be. `canonicalize` alone fails on one that does not exist.
fn destination(path: &Path) -> PathBuf {
    // Windows drops dots and spaces from a name's end, but not in the paths that `canonicalize` gives.
    #[cfg(windows)]
    let path = &std::path::absolute(path).unwrap_or_else(|_| path.into());
    let follow = |link: &PathBuf| Some(folder_of(link).join(link.read_link().ok()?));
    let target = std::iter::successors(Some(path.into()), follow).take(MOST_LINKS).last().unwrap_or_default();
    match (folder_of(&target).canonicalize(), target.file_name()) {
        (Ok(folder), Some(name)) if !target.to_string_lossy().ends_with(is_separator) => folder.join(name),
        _ => target,
    }
}

/// Such as `NUL`, in any folder. A file of that name could be made, but not opened or deleted as others are.
fn is_windows_device(path: &Path) -> bool {
    std::path::absolute(path).is_ok_and(|whole| {
        matches!(whole.components().next(), Some(Component::Prefix(it)) if matches!(it.kind(), Prefix::DeviceNS(_)))
    })
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Almost any bytes can be a ROM, so only a picture, a recording and text are known not to be one.
pub fn may_hold_rom(path: &Path) -> Result<bool, Failure> {
    if !path.is_file() {
        return Ok(false);
    }
    let bytes = read(path)?;
    if bytes.is_empty() || OUTPUT_STARTS.iter().any(|start| bytes.starts_with(start)) {
        return Ok(false);
    }
    let is_text = str::from_utf8(&bytes)
        .is_ok_and(|text| text.chars().all(|letter| !letter.is_control() || letter.is_ascii_whitespace()));
    let has_rom_ending = destination(path)
        .extension()
        .is_some_and(|ending| ROM_ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known)));
    Ok(has_rom_ending || !is_text)
}

/// A file that has no name until it is complete, so that nothing is left however the command ends.
pub struct Output<'a> {
    path: &'a Path,
    /// Behind any links, so that those stay links.
    destination: PathBuf,
    draft: File,
}

impl<'a> Output<'a> {
    pub fn create(path: &'a Path) -> Result<Self, Failure> {
        if is_windows_device(path) || path.metadata().is_ok_and(|existing| !existing.is_file()) {
            return Err(about(path, "is not an ordinary file: choose another name"));
        }
        let destination = destination(path);
        // On some file systems it has a name for a moment.
        let draft = uninterrupted(|| tempfile::tempfile_in(folder_of(&destination)))
            .map_err(|error| cannot_write(path, error.kind()))?;
        Ok(Self { path, destination, draft })
    }

    pub fn file(&self) -> &File {
        &self.draft
    }

    pub fn failure(&self, error: impl std::fmt::Display) -> Failure {
        cannot_write(self.path, error)
    }

    pub fn finish(self, may_replace: bool) -> Result<(), Failure> {
        Self::finish_all(&[self], may_replace)
    }

    /// For files that are of no use apart: none is put in place until all are on the disk.
    pub fn finish_all(outputs: &[Self], may_replace: bool) -> Result<(), Failure> {
        let put_in_place = || {
            let named = outputs.iter().map(|output| output.named().map_err(|error| output.failure(error)));
            let named: Vec<_> = named.collect::<Result<_, _>>()?;
            for (index, (output, named)) in outputs.iter().zip(named).enumerate() {
                output.persist(named, may_replace).inspect_err(|_| {
                    for earlier in outputs[..index].iter().filter(|_| !may_replace) {
                        std::fs::remove_file(&earlier.destination).ok();
                    }
                })?;
            }
            Ok(())
        };
        uninterrupted(|| Ok(put_in_place())).map_err(|error| outputs[0].failure(error))?
    }

    /// Only a file with a name can replace another in one step, so the draft is copied to one.
    fn named(&self) -> io::Result<NamedTempFile> {
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let mut named = builder.prefix(".franky-").tempfile_in(folder_of(&self.destination))?;
        self.file().rewind()?;
        io::copy(&mut self.file(), named.as_file_mut())?;
        Ok(named)
    }

    fn persist(&self, named: NamedTempFile, may_replace: bool) -> Result<(), Failure> {
        let persisted = if may_replace {
            named.persist(&self.destination)
        } else {
            named.persist_noclobber(&self.destination)
        };
        persisted.map(drop).map_err(|failed| match failed.error.kind() {
            io::ErrorKind::AlreadyExists => exists(self.path),
            _ => self.failure(failed.error),
        })
    }
}

/// Ctrl-C and other signals wait until `work` is done. The command has only this thread to take them.
#[cfg(unix)]
fn uninterrupted<T>(work: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    use nix::sys::signal::{SigSet, SigmaskHow};

    let usual = SigSet::all().thread_swap_mask(SigmaskHow::SIG_BLOCK)?;
    let result = work();
    usual.thread_set_mask()?;
    result
}

#[cfg(not(unix))]
fn uninterrupted<T>(work: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    work()
}

pub fn exists(path: &Path) -> Failure {
    about(path, "exists already: use --force to replace it, or -o for another name")
}

fn cannot_write(path: &Path, error: impl std::fmt::Display) -> Failure {
    about(
        path,
        format!("cannot be written ({error}): check that its folder exists, is writable and has room"),
    )
}

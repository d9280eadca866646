//! Reading input, and writing output whole or not at all.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use franky_libretro::SIZE_LIMIT;
use tempfile::NamedTempFile;

use crate::Failure;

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

/// Through links and other spellings too.
pub fn is_same_file(one: &Path, other: &Path) -> bool {
    matches!((one.canonicalize(), other.canonicalize()), (Ok(one), Ok(other)) if one == other)
}

/// A file that takes its name only when it is complete.
pub struct Output<'a> {
    path: &'a Path,
    draft: NamedTempFile,
}

impl<'a> Output<'a> {
    pub fn create(path: &'a Path) -> Result<Self, Failure> {
        if path.metadata().is_ok_and(|existing| !existing.is_file()) {
            return Err(about(path, "is not an ordinary file: choose another name"));
        }
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let draft = builder
            .prefix(".franky-")
            .tempfile_in(folder)
            .map_err(|error| cannot_write(path, error.kind()))?;
        Ok(Self { path, draft })
    }

    pub fn file(&self) -> &File {
        self.draft.as_file()
    }

    pub fn failure(&self, error: impl std::fmt::Display) -> Failure {
        cannot_write(self.path, error)
    }

    pub fn finish(self, may_replace: bool) -> Result<(), Failure> {
        let result =
            if may_replace { self.draft.persist(self.path) } else { self.draft.persist_noclobber(self.path) };
        result.map(drop).map_err(|error| match error.error.kind() {
            io::ErrorKind::AlreadyExists => exists(self.path),
            _ => cannot_write(self.path, error.error),
        })
    }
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

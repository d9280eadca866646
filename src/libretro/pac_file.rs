//! The FM-PAC's RAM as a file in the save folder, for content whose own save takes the frontend's one place.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

/// As other emulators have it.
const HEADER: &[u8] = b"PAC2 BACKUP DATA";
const FRAMES_BETWEEN_LOOKS: u32 = 300;

pub struct PacFile {
    path: PathBuf,
    draft: PathBuf,
    backup: PathBuf,
    /// What the file holds.
    stored: Vec<u8>,
    /// A state, or a netplay host, can replace the RAM. So the file as it was found is kept too.
    needs_backup: bool,
    frames: u32,
}

impl PacFile {
    /// Fills `ram` from the file, if there is one. A file that cannot be used is never replaced.
    pub fn open(folder: Option<PathBuf>, content: Option<&Path>, ram: &mut [u8]) -> Result<Self, String> {
        let folder = folder
            .filter(|folder| !folder.as_os_str().is_empty())
            .or_else(|| Some(content?.parent()?.into()))
            .ok_or("the FM-PAC's RAM will not be kept: give the frontend a save folder")?;
        let named = |ending: &str| {
            let mut name = content.and_then(Path::file_stem).unwrap_or("franky".as_ref()).to_owned();
            name.push(ending);
            folder.join(name)
        };
        let path = named(".pac");
        let needs_backup = match read(&path, ram) {
            Ok(()) => true,
            Err(error) if error.kind() == ErrorKind::NotFound => false,
            Err(error) => {
                return Err(format!(
                    "{} cannot be used ({error}), so the FM-PAC's RAM will not be kept: move it away, and load the content again",
                    path.display()
                ));
            }
        };
        let (draft, backup) = (named(".pac.new"), named(".pac.old"));
        Ok(Self { path, draft, backup, stored: ram.into(), needs_backup, frames: 0 })
    }

    /// Counts a frame.
    pub fn is_due(&mut self) -> bool {
        self.frames = (self.frames + 1) % FRAMES_BETWEEN_LOOKS;
        self.frames == 0
    }

    /// Writes the file if the RAM has changed.
    pub fn keep(&mut self, ram: &[u8]) -> Result<(), String> {
        if self.stored == ram {
            return Ok(());
        }
        self.replace(ram).map_err(|error| {
            format!(
                "{} cannot be written ({error}): check that its folder exists, is writable and has room",
                self.path.display()
            )
        })
    }

    fn replace(&mut self, ram: &[u8]) -> io::Result<()> {
        if self.needs_backup {
            self.write(&self.backup, &self.stored)?;
            self.needs_backup = false;
        }
        self.write(&self.path, ram)?;
        self.stored.copy_from_slice(ram);
        Ok(())
    }

    /// Whole or not at all.
    fn write(&self, path: &Path, ram: &[u8]) -> io::Result<()> {
        File::create(&self.draft)
            .and_then(|mut file| file.write_all(HEADER).and_then(|()| file.write_all(ram)))?;
        std::fs::rename(&self.draft, path)
    }
}

fn read(path: &Path, ram: &mut [u8]) -> io::Result<()> {
    let mut bytes = Vec::new();
    File::open(path)?.take((HEADER.len() + ram.len()) as u64).read_to_end(&mut bytes)?;
    let saved = bytes.strip_prefix(HEADER).filter(|saved| saved.len() == ram.len());
    ram.copy_from_slice(saved.ok_or_else(|| io::Error::other("it is no whole FM-PAC save"))?);
    Ok(())
}

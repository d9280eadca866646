//! `franky disk`

use std::collections::HashSet;
use std::io::Write;
use std::path::{Path, PathBuf};

use franky_libretro::{DiskFile, DiskFiles, SavedDisk, make_disk};

use crate::files::{self, Output};
use crate::{Failure, complain, say};

/// Lists, unpacks and makes disk images, and gets out what programs saved.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  franky disk list game.dsk
  franky disk extract game.dsk -o game
  franky disk make tunes -o tunes.dsk
  franky disk saved game.srm -o saved")]
pub struct Arguments {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Prints an image's files.
    List {
        /// A .dsk file
        image: PathBuf,
    },
    /// Copies an image's files into a folder.
    Extract {
        /// A .dsk file
        image: PathBuf,
        /// The folder, which is made if need be
        #[arg(short, long, value_name = "FOLDER")]
        output: PathBuf,
        /// Replace files that exist
        #[arg(long)]
        force: bool,
    },
    /// Makes an image of a folder and its sub-folders.
    Make {
        /// Its files get names of eight and three characters
        folder: PathBuf,
        /// The .dsk file to write
        #[arg(short, long, value_name = "IMAGE")]
        output: PathBuf,
        /// 160, 180, 320, 360, 640, 720 or 1440
        #[arg(long, value_name = "KB", default_value_t = 720)]
        size: u32,
        /// Replace the image if it exists
        #[arg(long)]
        force: bool,
    },
    /// Prints or gets out what programs wrote to a disk or a folder.
    Saved {
        /// The .srm file in the frontend's save folder
        save: PathBuf,
        /// A folder for the files, or a name that ends in .dsk for an image
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
        /// Which of a playlist's disks, from 1
        #[arg(long, value_name = "N")]
        disk: Option<usize>,
        /// Replace files that exist
        #[arg(long)]
        force: bool,
    },
}

pub fn disk(arguments: &Arguments) -> Result<(), Failure> {
    match &arguments.action {
        Action::List { image } => list(image, &files_of(image)?),
        Action::Extract { image, output, force } => extract(image, &files_of(image)?, output, *force),
        Action::Make { folder, output, size, force } => {
            let (image, left_out) = make_disk(folder, *size).map_err(|error| files::about(folder, error))?;
            left_out.inspect(|text| complain(&files::about(folder, text)));
            write(output, &image, *force)
        }
        Action::Saved { save, output, disk, force } => saved(save, output.as_deref(), *disk, *force),
    }
}

fn files_of(image: &Path) -> Result<DiskFiles, Failure> {
    DiskFiles::of_image(files::read(image)?).map_err(|error| files::about(image, error))
}

fn saved(save: &Path, output: Option<&Path>, number: Option<usize>, force: bool) -> Result<(), Failure> {
    let all = SavedDisk::all_in(&files::read(save)?).map_err(|error| files::about(save, error))?;
    let chosen: Vec<&SavedDisk> =
        all.iter().filter(|disk| number.is_none_or(|it| it == disk.number())).collect();
    let [disk] = chosen[..] else {
        let numbers: Vec<String> = all.iter().map(|disk| disk.number().to_string()).collect();
        return Err(files::about(
            save,
            format!("choose a disk that was written to: --disk {}", numbers.join(" or ")),
        ));
    };
    if disk.is_damaged() {
        complain(&files::about(save, "this save is damaged: check the files that come out of it"));
    }
    match output {
        None => list(save, &disk.files()),
        Some(image) if image.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("dsk")) => {
            check_target(save, image, force)?;
            write(image, &disk.image().map_err(|error| files::about(save, error))?, force)?;
            report(save, &disk.files().problems)
        }
        Some(folder) => extract(save, &disk.files(), folder, force),
    }
}

fn list(source: &Path, disk: &DiskFiles) -> Result<(), Failure> {
    let line = |DiskFile { path, modified, bytes, .. }: &DiskFile| match bytes {
        Some(bytes) => format!("{:>8}  {modified}  {path}", bytes.len()),
        None => format!("{:>8}  {modified}  {path}/", ""),
    };
    let lines: Vec<String> = disk.files.iter().map(line).chain([total(disk.files.iter())]).collect();
    say(&lines.join("\n"))?;
    report(source, &disk.problems)
}

fn total<'a>(files: impl Iterator<Item = &'a DiskFile>) -> String {
    let sizes: Vec<usize> = files.filter_map(|file| file.bytes.as_ref().map(Vec::len)).collect();
    let plural = if sizes.len() == 1 { "" } else { "s" };
    format!("{} file{plural}, {} bytes", sizes.len(), sizes.iter().sum::<usize>())
}

/// Every name is checked before the first file is written.
fn extract(source: &Path, disk: &DiskFiles, folder: &Path, force: bool) -> Result<(), Failure> {
    // Without regard to case, as on some hosts.
    let mut seen = HashSet::new();
    let (unique, repeated): (Vec<&DiskFile>, Vec<_>) =
        disk.files.iter().partition(|file| seen.insert(file.path.to_ascii_uppercase()));
    for file in &unique {
        check_no_link(folder, &file.path)?;
        if file.bytes.is_some() {
            check_target(source, &folder.join(&file.path), force)?;
        }
    }

    make_folder(folder)?;
    for file in &unique {
        let target = folder.join(&file.path);
        match &file.bytes {
            Some(bytes) => {
                make_folder(target.parent().unwrap_or(folder)).and_then(|()| write(&target, bytes, force))?
            }
            None => make_folder(&target)?,
        }
    }
    say(&files::about(folder, total(unique.into_iter())))?;
    let repeated =
        repeated.iter().map(|file| format!("/{} is there twice, and the first was taken", file.path));
    report(source, &disk.problems.iter().cloned().chain(repeated).collect::<Vec<_>>())
}

/// The disk chooses the names, so it could reach through a link that is in the folder already.
fn check_no_link(folder: &Path, path: &str) -> Result<(), Failure> {
    let mut target = folder.to_path_buf();
    for step in path.split('/') {
        target.push(step);
        if target.is_symlink() {
            return Err(files::about(
                &target,
                "is a link, which is not followed: remove it, or use another folder",
            ));
        }
    }
    Ok(())
}

fn check_target(source: &Path, target: &Path, force: bool) -> Result<(), Failure> {
    if files::is_same_file(source, target) {
        return Err(files::about(target, "is the input, which is never replaced: use -o for another name"));
    }
    if target.exists() && !force { Err(files::exists(target)) } else { Ok(()) }
}

fn make_folder(folder: &Path) -> Result<(), Failure> {
    std::fs::create_dir_all(folder).map_err(|error| {
        files::about(folder, format!("cannot be made a folder ({error}): use -o for another"))
    })
}

fn write(path: &Path, bytes: &[u8], force: bool) -> Result<(), Failure> {
    let output = Output::create(path)?;
    output.file().write_all(bytes).map_err(|error| output.failure(error))?;
    output.finish(force)
}

fn report(source: &Path, problems: &[String]) -> Result<(), Failure> {
    problems.iter().for_each(|problem| complain(&files::about(source, problem)));
    if problems.is_empty() {
        return Ok(());
    }
    Err(files::about(source, "the disk is damaged, or its program keeps no files: try another copy"))
}

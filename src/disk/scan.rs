//! Choosing and reading the files of a host's folder.

use std::collections::BTreeMap;
use std::fs::{DirEntry, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::items::Item;
use super::names::{plain, short_names, some_of, written_length};
use super::{Name, Stamp, attribute};

pub const MOST_BYTES: u64 = 64 << 20;
pub const MOST_ENTRIES: usize = 3800;
pub const MOST_FOLDERS: usize = 500;
const MOST_DEPTH: usize = 8;
const MOST_PATH_LETTERS: usize = 63;
pub const LARGEST_CLUSTER: u64 = 32 << 10;
/// Of the largest size. The rest of FAT12's are for writing, and for directories that need several.
pub const MOST_CLUSTERS: u64 = 3820;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reason {
    Size,
    Count,
    Depth,
    Link,
    Unreadable,
}

impl Reason {
    fn text(self) -> String {
        match self {
            Self::Size => format!("past {} MiB", MOST_BYTES >> 20),
            Self::Count => format!("past {MOST_ENTRIES} files or {MOST_FOLDERS} folders"),
            Self::Depth => format!("past {MOST_DEPTH} levels or a path of {MOST_PATH_LETTERS} characters"),
            Self::Link => "special, or linked out of the folder or in a ring".into(),
            Self::Unreadable => "unreadable".into(),
        }
    }
}

pub struct Program<'a> {
    pub name: &'a str,
    pub bytes: &'a [u8],
}

pub struct Scan {
    /// Each directory before its contents.
    pub items: Vec<Item>,
    pub program: Option<Name>,
    pub left_out: Option<String>,
}

/// A folder whose turn is to come.
struct Parent {
    /// Without links.
    host: PathBuf,
    /// For messages, with a slash at its end.
    shown: String,
    path: Vec<Name>,
}

struct Candidate {
    parent: usize,
    name: String,
    host: PathBuf,
    /// `None` for a folder.
    size: Option<u64>,
}

#[derive(Default)]
struct Scanner {
    root: PathBuf,
    items: Vec<Item>,
    program: Option<Name>,
    left_out: BTreeMap<Reason, Vec<String>>,
    bytes: u64,
    clusters: u64,
    entries: usize,
    folders: usize,
}

/// Level by level, and in each the smallest files first. `program` stands for the file of its name.
pub fn scan(folder: &Path, mut program: Option<Program>) -> Scan {
    let root = folder.canonicalize().unwrap_or_else(|_| folder.into());
    let mut level = vec![Parent { host: root.clone(), shown: String::new(), path: Vec::new() }];
    let mut scanner = Scanner { root, ..Scanner::default() };
    if let Some(program) = &program {
        scanner.count(Some(program.bytes.len() as u64));
    }
    while !level.is_empty() {
        let chosen = scanner.choose(&level, program.as_ref().map(|program| program.name));
        let mut next = Vec::new();
        for (parent, children) in level.iter().zip(chosen) {
            scanner.take(parent, children, program.take(), &mut next);
        }
        level = next;
    }
    Scan { left_out: scanner.report(), items: scanner.items, program: scanner.program }
}

/// These differ between copies of a folder, and a frontend's saves would change it at every start.
fn is_ignored(name: &str) -> bool {
    let is_state = |ending: &str| {
        ending.strip_prefix("state").is_some_and(|slot| slot.bytes().all(|it| it.is_ascii_digit()))
    };
    name.starts_with('.')
        || name.ends_with(".srm")
        || name.split('.').skip(1).any(is_state)
        || ["Thumbs.db", "desktop.ini"].contains(&name)
}

impl Scanner {
    fn leave_out(&mut self, reason: Reason, parent: &Parent, name: &str) {
        let shown = format!("{}{name}", parent.shown).replace(char::is_control, "\u{FFFD}");
        self.left_out.entry(reason).or_default().push(shown);
    }

    fn report(&mut self) -> Option<String> {
        let parts = self.left_out.iter_mut().map(|(reason, names)| {
            names.sort();
            format!("{} ({})", some_of(names), reason.text())
        });
        let parts: Vec<String> = parts.collect();
        (!parts.is_empty()).then(|| {
            format!(
                "left out of the disk: {}; a smaller folder of plain files is taken whole",
                parts.join("; ")
            )
        })
    }

    /// The children of each parent that are within the limits.
    fn choose(&mut self, level: &[Parent], program: Option<&str>) -> Vec<Vec<Candidate>> {
        let mut candidates = Vec::new();
        for (index, parent) in level.iter().enumerate() {
            self.list(index, parent, program, &mut candidates);
        }
        candidates.sort_by_cached_key(|it| {
            (it.size.is_none(), it.size, it.parent, plain(&it.name), it.name.clone())
        });
        let mut chosen: Vec<Vec<Candidate>> = level.iter().map(|_| Vec::new()).collect();
        for candidate in candidates {
            let parent = &level[candidate.parent];
            match self.obstacle(parent, candidate.size) {
                Some(reason) => self.leave_out(reason, parent, &candidate.name),
                None => {
                    self.count(candidate.size);
                    chosen[candidate.parent].push(candidate);
                }
            }
        }
        chosen
    }

    fn list(
        &mut self,
        index: usize,
        parent: &Parent,
        program: Option<&str>,
        candidates: &mut Vec<Candidate>,
    ) {
        let entries = match parent.host.read_dir() {
            Ok(entries) => entries,
            // A frontend may make up the program's path.
            Err(error) if error.kind() == io::ErrorKind::NotFound => return,
            Err(_) => return self.leave_out(Reason::Unreadable, parent, "*"),
        };
        for entry in entries.map_while(Result::ok) {
            let name = entry.file_name().to_string_lossy().into_owned();
            if is_ignored(&name) || program == Some(&name) {
                continue;
            }
            match self.examine(parent, &entry) {
                Ok((host, size)) => candidates.push(Candidate { parent: index, name, host, size }),
                Err(reason) => self.leave_out(reason, parent, &name),
            }
        }
    }

    fn examine(&self, parent: &Parent, entry: &DirEntry) -> Result<(PathBuf, Option<u64>), Reason> {
        let mut host = entry.path();
        let mut facts = entry.metadata().map_err(|_| Reason::Unreadable)?;
        if facts.is_symlink() {
            host = host.canonicalize().map_err(|_| Reason::Link)?;
            if !host.starts_with(&self.root) || parent.host.starts_with(&host) {
                return Err(Reason::Link);
            }
            facts = host.metadata().map_err(|_| Reason::Unreadable)?;
        }
        if facts.is_file() || facts.is_dir() {
            Ok((host, facts.is_file().then_some(facts.len())))
        } else {
            Err(Reason::Link)
        }
    }

    fn obstacle(&self, parent: &Parent, size: Option<u64>) -> Option<Reason> {
        if size.is_none() && parent.path.len() == MOST_DEPTH {
            Some(Reason::Depth)
        } else if size.is_some_and(|size| size > MOST_BYTES.saturating_sub(self.bytes)) {
            Some(Reason::Size)
        } else if self.entries == MOST_ENTRIES
            || self.clusters + clusters_for(size) > MOST_CLUSTERS
            || (size.is_none() && self.folders == MOST_FOLDERS)
        {
            Some(Reason::Count)
        } else {
            None
        }
    }

    fn count(&mut self, size: Option<u64>) {
        self.entries += 1;
        self.folders += usize::from(size.is_none());
        self.bytes += size.unwrap_or(0);
        self.clusters += clusters_for(size);
    }

    /// Names and reads a folder's children, in the order of their long names.
    fn take(
        &mut self,
        parent: &Parent,
        children: Vec<Candidate>,
        program: Option<Program>,
        next: &mut Vec<Parent>,
    ) {
        let longs: Vec<&str> =
            program.iter().map(|it| it.name).chain(children.iter().map(|it| &it.name[..])).collect();
        let favoured = usize::from(program.is_some());
        let names = short_names(&longs, favoured);
        let mut order: Vec<usize> = (0..longs.len()).collect();
        order.sort_by_cached_key(|&index| (plain(longs[index]), names[index]));

        for index in order {
            let path = [&parent.path[..], &[names[index]]].concat();
            let item =
                |attributes, bytes| Item { path: path.clone(), attributes, stamp: Stamp::FIXED, bytes };
            if let Some(program) = program.as_ref().filter(|_| index < favoured) {
                self.program = Some(names[index]);
                self.items.push(item(0, program.bytes.into()));
                continue;
            }
            let child = &children[index - favoured];
            if path.iter().map(written_length).sum::<usize>() + parent.path.len() > MOST_PATH_LETTERS {
                self.leave_out(Reason::Depth, parent, &child.name);
                continue;
            }
            match child.size.map(|size| read(&child.host, size)) {
                Some(Ok(bytes)) => self.items.push(item(0, bytes)),
                Some(Err(_)) => self.leave_out(Reason::Unreadable, parent, &child.name),
                None => {
                    self.items.push(item(attribute::DIRECTORY, Vec::new()));
                    let shown = format!("{}{}/", parent.shown, child.name);
                    next.push(Parent { host: child.host.clone(), shown, path });
                }
            }
        }
    }
}

fn clusters_for(size: Option<u64>) -> u64 {
    size.map_or(1, |size| size.div_ceil(LARGEST_CLUSTER))
}

/// No more than was counted, should it have grown since.
fn read(path: &Path, size: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity((size as usize).next_multiple_of(super::SECTOR));
    File::open(path)?.take(size).read_to_end(&mut bytes)?;
    Ok(bytes)
}

//! Random file operations against a map from paths to contents, and `fsck.fat` on what they leave.

use std::collections::{BTreeMap, BTreeSet};
use std::process::Command;

use super::*;
use crate::disk::Fault;

/// Of a disk of 360 KB.
const CLUSTERS: usize = 354;
const CLUSTER: usize = 1024;

#[derive(Clone)]
enum Node {
    File(Vec<u8>),
    /// The most entries that it ever had, dots included: a directory does not shrink.
    Directory(usize),
}

/// Paths start with a backslash, and the root's is empty.
#[derive(Clone, Default)]
struct Model(BTreeMap<String, Node>);

fn parent(path: &str) -> &str {
    path.rsplit_once('\\').unwrap().0
}

fn name(path: &str) -> &str {
    path.rsplit_once('\\').unwrap().1
}

fn is_within(path: &str, top: &str) -> bool {
    path.strip_prefix(top).is_some_and(|rest| rest.is_empty() || rest.starts_with('\\'))
}

fn require(holds: bool, fault: Fault) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(fault) }
}

impl Model {
    fn children(&self, directory: &str) -> usize {
        self.0.keys().filter(|path| parent(path) == directory).count()
    }

    fn clusters(&self) -> usize {
        let bytes = |node: &Node| match node {
            Node::File(bytes) => bytes.len(),
            Node::Directory(entries) => 32 * entries,
        };
        self.0.values().map(|node| bytes(node).div_ceil(CLUSTER)).sum()
    }

    fn check_directory(&self, path: &str) -> Result<(), Fault> {
        require(path.is_empty() || matches!(self.0.get(path), Some(Node::Directory(_))), Fault::NO_DIRECTORY)
    }

    fn node(&mut self, path: &str) -> Result<&mut Node, Fault> {
        self.check_directory(parent(path))?;
        self.0.get_mut(path).ok_or(Fault::NO_FILE)
    }

    fn file(&mut self, path: &str) -> Result<&mut Vec<u8>, Fault> {
        match self.node(path)? {
            Node::File(bytes) => Ok(bytes),
            Node::Directory(_) => Err(Fault::DIRECTORY_EXISTS),
        }
    }

    fn insert(&mut self, path: &str, node: Node) {
        self.0.insert(path.into(), node);
        let entries = 2 + self.children(parent(path));
        if let Some(Node::Directory(most)) = self.0.get_mut(parent(path)) {
            *most = entries.max(*most);
        }
    }

    fn create(&mut self, path: &str, node: Node) -> Result<(), Fault> {
        self.check_directory(parent(path))?;
        match (self.0.get(path), &node) {
            (Some(Node::Directory(_)), _) => return Err(Fault::DIRECTORY_EXISTS),
            (Some(_), Node::Directory(_)) => return Err(Fault::FILE_EXISTS),
            _ => self.insert(path, node),
        }
        Ok(())
    }

    fn delete(&mut self, path: &str) -> Result<(), Fault> {
        self.node(path)?;
        require(self.children(path) == 0, Fault::NOT_EMPTY)?;
        self.0.remove(path);
        Ok(())
    }

    fn relocate(&mut self, path: &str, to: &str) -> Result<(), Fault> {
        self.node(path)?;
        self.check_directory(parent(to))?;
        require(!is_within(parent(to), path), Fault::BAD_MOVE)?;
        require(!self.0.contains_key(to), Fault::DUPLICATE_NAME)?;
        let (moved, kept) = std::mem::take(&mut self.0).into_iter().partition(|it| is_within(&it.0, path));
        self.0 = kept;
        for (old, node) in moved {
            self.insert(&format!("{to}{}", &old[path.len()..]), node);
        }
        Ok(())
    }

    fn write(&mut self, path: &str, position: usize, bytes: &[u8]) -> Result<(), Fault> {
        let file = self.file(path)?;
        file.resize(file.len().max(position + bytes.len()), 0);
        file[position..][..bytes.len()].copy_from_slice(bytes);
        Ok(())
    }

    /// All or nothing. Gives the error code.
    fn attempt(&mut self, change: impl FnOnce(&mut Self) -> Result<(), Fault>) -> u8 {
        let mut changed = self.clone();
        let result = change(&mut changed)
            .and_then(|()| require(changed.children("") <= 112, Fault::ROOT_FULL))
            .and_then(|()| require(changed.clusters() <= CLUSTERS, Fault::DISK_FULL));
        result.map(|()| *self = changed).err().map_or(0, |fault| fault.0)
    }
}

impl Bench {
    /// Opens, seeks, reads or writes at `BUFFER`, and closes. Gives the error code and the count.
    fn transfer(&mut self, function: u8, path: &str, position: usize, length: usize) -> (u8, usize) {
        let opened = self.call_on_paths(0x43, 0, path, "");
        if opened.a != 0 {
            return (opened.a, 0);
        }
        self.call(Registers { c: 0x4A, de: (position >> 16) as u16, hl: position as u16, ..opened });
        let done = self.call(Registers { c: function, de: BUFFER, hl: length as u16, ..opened });
        assert_eq!(self.call(Registers { c: 0x45, ..opened }).a, 0);
        (done.a, done.hl.into())
    }

    fn assert_reads(&mut self, path: &str, file: &[u8], position: usize, length: usize) {
        let expected = &file[position.min(file.len())..(position + length).min(file.len())];
        let code = if expected.is_empty() { Fault::END_OF_FILE.0 } else { 0 };
        assert_eq!(self.transfer(0x48, path, position, length), (code, expected.len()), "{path}");
        assert!(self.ram[BUFFER.into()..].starts_with(expected), "{path} at {position}");
    }
}

/// Gives the error code, on which both agree.
fn step(bench: &mut Bench, model: &mut Model, random: &mut Random) -> u8 {
    let known: Vec<_> = model.0.keys().map(String::as_str).collect();
    let is_shallow_directory = |path: &&str| model.check_directory(path).is_ok() && path.len() < 8;
    let directories: Vec<_> =
        known.iter().copied().filter(is_shallow_directory).take(4).chain([""]).collect();
    let directory = random.pick(&directories).to_owned();
    let fresh = format!("{directory}\\N{}", random.below(60));
    let path =
        if known.is_empty() || random.below(8) == 0 { fresh.clone() } else { random.pick(&known).into() };
    let size = model.file(&path).map_or(0, |file| file.len());
    let position = random.below(size + 2000);
    let longest = random.pick(&[10, 1500, 40_000]);
    let length = 1 + random.below(longest);

    let (code, expected) = match random.below(12) {
        0..=2 => {
            let made = bench.call_on_paths(0x44, 0, &fresh, "");
            bench.call(Registers { c: 0x45, b: if made.a == 0 { made.b } else { 0xFF }, ..made });
            (made.a, model.attempt(|model| model.create(&fresh, Node::File(Vec::new()))))
        }
        3 => (
            bench.call_on_paths(0x44, 0x10, &fresh, "").a,
            model.attempt(|model| model.create(&fresh, Node::Directory(2))),
        ),
        4 => (bench.call_on_paths(0x4D, 0, &path, "").a, model.attempt(|model| model.delete(&path))),
        5 => (
            bench.call_on_paths(0x4E, 0, &path, name(&fresh)).a,
            model.attempt(|model| model.relocate(&path, &format!("{}\\{}", parent(&path), name(&fresh)))),
        ),
        6 => (
            bench.call_on_paths(0x4F, 0, &path, &format!("{directory}\\")).a,
            model.attempt(|model| model.relocate(&path, &format!("{directory}\\{}", name(&path)))),
        ),
        7 => {
            if let Ok(file) = model.file(&path) {
                bench.assert_reads(&path, file, position, length);
            }
            (0, 0)
        }
        _ => {
            let bytes: Vec<_> = (0..length).map(|_| random.byte()).collect();
            bench.memory().write(BUFFER, &bytes);
            let code = bench.transfer(0x49, &path, position, length).0;
            (code, model.attempt(|model| model.write(&path, position, &bytes)))
        }
    };
    assert_eq!(code, expected, "{path}, {fresh}");
    let free = bench.call(Registers { c: 0x1B, ..Registers::zeroed() }).hl;
    assert_eq!(usize::from(free), CLUSTERS - model.clusters());
    code
}

fn assert_sound(image: Vec<u8>) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, image).unwrap();
    let path = format!("{}:/usr/sbin:/sbin", std::env::var("PATH").unwrap());
    let run = Command::new("fsck.fat").env("PATH", path).arg("-n").arg(file.path()).output().unwrap();
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stdout));
}

#[test]
#[ignore = "needs the package dosfstools"]
fn random_file_operations_agree_with_a_model_and_leave_a_sound_disk() {
    for seed in 0..8 {
        let (mut bench, mut model, mut random) =
            (Bench::with_blank_disk(360), Model::default(), Random::new(seed));
        let codes: BTreeSet<_> = (0..1500).map(|_| step(&mut bench, &mut model, &mut random)).collect();
        assert!(codes.contains(&Fault::DISK_FULL.0) && codes.len() >= 7, "{codes:02X?}");
        for (path, node) in &model.0 {
            let Node::File(file) = node else { continue };
            (0..=file.len())
                .step_by(0x8000)
                .for_each(|position| bench.assert_reads(path, file, position, 0x8000));
        }
        assert_sound(bench.image().into_flattened());
    }
}

//! A program's folder as a FAT12 volume.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::entry::{DOT, DOT_DOT, ENTRIES_A_SECTOR, ENTRY_SIZE};
use super::fat::{LAST, link_offset, with_link};
use super::geometry::{FIRST_CLUSTER, MOST_CLUSTERS};
use super::items::Item;
use super::media::{Disk, Run};
use super::pool::{STRUCTURE_SECTORS, WRITABLE_SECTORS};
use super::scan::{self, LARGEST_CLUSTER, MOST_BYTES, MOST_ENTRIES, MOST_FOLDERS, Program, scan};
use super::{DiskError, Entry, Geometry, Media, Name, SECTOR, Stamp, attribute, short_name};

/// Programs can make at least this many files, in the root too.
const SPARE_FILES: usize = 256;

// The boot sector and FATs, then the directories, each with its dots and a sector partly used.
const _: () = assert!(25 + (MOST_ENTRIES + 17 * MOST_FOLDERS) / ENTRIES_A_SECTOR + 2 <= STRUCTURE_SECTORS);
const _: () = assert!(scan::MOST_CLUSTERS as usize + SPARE_FILES + 8 <= MOST_CLUSTERS as usize);

pub struct Folder {
    pub media: Media,
    /// In the root directory.
    pub program: Name,
    pub left_out: Option<String>,
}

impl Media {
    /// The program itself is `bytes`, as a frontend may have unpacked or patched it.
    pub fn from_folder(program: &Path, bytes: &[u8]) -> Result<Folder, DiskError> {
        if bytes.len() as u64 > MOST_BYTES {
            return Err(DiskError::HugeProgram);
        }
        let (folder, name) = folder_and_name(program);
        let name = as_listed(&folder, name);
        let scan = scan(&folder, Some(Program { name: &name, bytes }));
        let program = scan.program.unwrap_or_else(|| short_name(&name));
        let media = Self { disks: vec![disk_of(scan.items, name)], is_folder: true };
        Ok(Folder { media, program, left_out: scan.left_out })
    }
}

/// Frontends name a file in an archive `x.zip#y.com`. Its folder is the archive's.
fn folder_and_name(program: &Path) -> (PathBuf, String) {
    let text = program.to_string_lossy();
    let lower = text.to_ascii_lowercase();
    let hash = [".zip#", ".7z#"].iter().find_map(|mark| Some(lower.find(mark)? + mark.len() - 1));
    let (file, name) = match hash.filter(|_| !program.exists()) {
        Some(hash) => (Path::new(&text[..hash]), text[hash + 1..].rsplit(['/', '\\']).next().map(Into::into)),
        None => (program, program.file_name().map(|name| name.to_string_lossy())),
    };
    let folder = file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    (folder.into(), name.unwrap_or_default().into())
}

/// Where letter case does not count, `GO.BAT` opens `go.bat`, which must not be taken for a second file.
fn as_listed(folder: &Path, name: String) -> String {
    let entries = folder.read_dir().into_iter().flatten().map_while(Result::ok);
    let names = entries.filter_map(|entry| entry.file_name().into_string().ok());
    let mut alike = names.filter(|listed| listed.to_lowercase() == name.to_lowercase());
    match (alike.next(), alike.next()) {
        (Some(listed), None) if folder.join(&name).exists() => listed,
        _ => name,
    }
}

/// Each item lies in clusters in a row, in the items' order.
fn disk_of(items: Vec<Item>, label: String) -> Disk {
    let mut children: HashMap<&[Name], usize> = HashMap::new();
    items.iter().for_each(|item| *children.entry(item.parent()).or_default() += 1);
    let count_in = |path: &[Name]| children.get(path).copied().unwrap_or(0);
    let size_of = |item: &Item| {
        if item.is_directory() { (2 + count_in(&item.path)) * ENTRY_SIZE } else { item.bytes.len() }
    };
    let sizes: Vec<usize> = items.iter().map(size_of).collect();
    let root_entries = (count_in(&[]) + SPARE_FILES).next_multiple_of(ENTRIES_A_SECTOR);
    let geometry = Geometry::of_folder(sectors_a_cluster(&sizes), root_entries as u16);

    let mut fat = geometry.blank_sector(geometry.reserved_sectors).to_vec();
    fat.resize(usize::from(geometry.sectors_a_fat) * SECTOR, 0);
    let mut directories: HashMap<Vec<Name>, (u16, Vec<Entry>)> =
        HashMap::from([(Vec::new(), (0, Vec::new()))]);
    let mut runs = Vec::new();
    let mut free = FIRST_CLUSTER;
    for (item, size) in items.into_iter().zip(sizes) {
        let count = (size as u32).div_ceil(geometry.cluster_bytes()) as u16;
        let first = if count == 0 { 0 } else { free };
        link_row(&mut fat, first, count);
        free += count;

        let (parent, entries) = directories.entry(item.parent().into()).or_default();
        let entry = Entry::new(item.name(), item.attributes, item.stamp, first);
        entries.push(Entry { size: item.bytes.len() as u32, ..entry });
        if item.is_directory() {
            let dots = [(DOT, first), (DOT_DOT, *parent)];
            let dots =
                dots.map(|(name, cluster)| Entry::new(name, attribute::DIRECTORY, Stamp::FIXED, cluster));
            directories.insert(item.path, (first, dots.into()));
        } else if count > 0 {
            runs.push(Run::new(geometry.sectors_of(first).start, item.bytes, true));
        }
    }

    runs.push(Run::new(0, [&geometry.blank_sector(0)[..], &fat, &fat].concat(), false));
    for (cluster, entries) in directories.into_values() {
        let first =
            if cluster == 0 { geometry.root_sector.into() } else { geometry.sectors_of(cluster).start };
        runs.push(Run::new(first, bytemuck::cast_slice(&entries).into(), false));
    }
    runs.sort_by_key(|run| run.first);
    Disk::new(label, geometry.sectors, runs)
}

/// The fewest that leave room for writing.
fn sectors_a_cluster(sizes: &[usize]) -> u8 {
    let most = LARGEST_CLUSTER as usize / SECTOR;
    let fits = |&sectors: &usize| {
        let used: usize = sizes.iter().map(|size| size.div_ceil(sectors * SECTOR)).sum();
        used + SPARE_FILES.max(WRITABLE_SECTORS / sectors) <= MOST_CLUSTERS.into()
    };
    (1..most.ilog2()).map(|power| 1 << power).find(fits).unwrap_or(most) as u8
}

fn link_row(fat: &mut [u8], first: u16, count: u16) {
    for cluster in first..first + count {
        let link = if cluster + 1 == first + count { LAST } else { cluster + 1 };
        let pair = &mut fat[link_offset(cluster)..][..2];
        let changed = with_link([pair[0], pair[1]], cluster, link);
        pair.copy_from_slice(&changed);
    }
}

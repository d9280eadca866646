mod folders;
mod images;
mod model;
mod playlists;
mod stores;

use std::fs;

use tempfile::TempDir;

use super::*;

const STAMP: Stamp = Stamp { time: 0x6000, date: 0x0B21 };

fn name(text: &str) -> Name {
    short_name(text)
}

fn pattern(length: usize, seed: u8) -> Vec<u8> {
    (0..length).map(|index| (index % 251) as u8 ^ seed).collect()
}

fn drive_of(image: Vec<u8>) -> Drive {
    Drive::new(Media::from_image(image, "disk".into()).unwrap())
}

fn image_with(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut drive = drive_of(make::image_of(&[], 720).unwrap());
    files.iter().for_each(|(path, bytes)| save(&mut drive, path, bytes).unwrap());
    drive.image().unwrap()
}

fn folder_with(files: &[(&str, &[u8])]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (path, bytes) in files {
        let path = folder.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    folder
}

fn open(folder: &TempDir) -> folder::Folder {
    Media::from_folder(&folder.path().join("run.com"), b"\xC9").unwrap()
}

fn drive_in(folder: &TempDir) -> Drive {
    Drive::new(open(folder).media)
}

fn save(drive: &mut Drive, path: &str, bytes: &[u8]) -> Result<(), Fault> {
    let path = path.split('/').map(name).collect();
    drive.volume()?.put_item(&items::Item {
        path,
        attributes: attribute::ARCHIVE,
        stamp: STAMP,
        bytes: bytes.into(),
    })
}

fn paths(listing: &Listing) -> Vec<String> {
    assert_eq!(listing.faults, []);
    listing.items.iter().map(|item| host_path(&item.path)).collect()
}

fn load(drive: &mut Drive, path: &str) -> Option<Vec<u8>> {
    let items = drive.volume().unwrap().listing().items;
    items.into_iter().find(|item| host_path(&item.path) == path).map(|item| item.bytes)
}

fn place_of(drive: &mut Drive, file: &str) -> Place {
    drive.volume().unwrap().find(Dir::ROOT, &name(file)).unwrap().unwrap().0
}

/// As a frontend does: as much of the file as there is room for.
fn restore(drive: &mut Drive, store: &[u8]) -> Option<String> {
    drive.store().iter_mut().zip(store).for_each(|(target, &byte)| *target = byte);
    drive.take_store()
}

#[track_caller]
fn assert_says(text: Option<String>, words: &[&str]) {
    let text = text.unwrap();
    assert!(words.iter().all(|word| text.contains(word)), "{text}");
}

/// The same numbers on every run.
struct Dice(u64);

impl Dice {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % limit
    }
}

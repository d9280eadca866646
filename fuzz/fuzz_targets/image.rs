//! Takes any bytes as the start of a disk, and as its save, and works on what is there.
//! The module is private, and needs only one type from outside, so its source is included.
#![no_main]

#[allow(dead_code, unused_imports)]
#[path = "../../src/disk/mod.rs"]
mod disk;

mod state {
    pub type Visitor<'a> = dyn FnMut([u8; 4], &mut [u8]) + 'a;
}

use disk::{Dir, Drive, Media, Place, SECTOR, Saved, Stamp, attribute, host_path};

const STAMP: Stamp = Stamp { time: 0, date: 0 };

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let _ = Media::from_image(input.into(), String::new());
    // Fuzzers keep their inputs short, so each sector gets only its first bytes.
    let mut image = vec![0; 360 * 1024];
    for (sector, start) in image.chunks_mut(SECTOR).zip(input.chunks(96)) {
        sector[..start.len()].copy_from_slice(start);
    }
    let mut drive = Drive::new(Media::from_image(image.clone(), String::new()).unwrap());
    work(&mut drive, input);

    for magic in [b"FRANKYD1", b"FRANKYF1"] {
        let store = [magic, &image[8..]].concat();
        let _ = Saved::all_in(&store);
        drive.store()[..store.len()].copy_from_slice(&store);
        drive.take_store();
        work(&mut drive, input);
    }
});

fn work(drive: &mut Drive, input: &[u8]) {
    let Ok(mut volume) = drive.volume() else { return };
    for item in volume.listing().items {
        assert!(host_path(&item.path).split('/').all(|step| !matches!(step, "" | "." | "..")));
    }
    for &[action, dir, index, amount] in input.as_chunks().0.iter().rev().take(16) {
        let place = Place { dir: Dir(dir.into()), index: index.into() };
        let size = u32::from(amount).pow(3);
        let _ = match action % 6 {
            0 => volume.add(place.dir, b"NEW        ", amount & attribute::DIRECTORY, STAMP).map(drop),
            1 => volume.remove(place),
            2 => volume.relocate(place, Dir(amount.into())).map(drop),
            3 => volume.read(place, size, &mut [0; 2000]).map(drop),
            4 => volume.write(place, size, input, STAMP),
            _ => volume.resize(place, size, STAMP),
        };
    }
}

use super::*;
use crate::disk::geometry::FORMATS;

#[test]
fn a_720_kb_disk_has_the_known_figures() {
    let block = drive_of(image_with(&[])).geometry().unwrap().drive_block();
    assert_eq!(block, [0xF9, 0, 2, 15, 4, 1, 2, 1, 0, 2, 112, 14, 0, 0xCA, 2, 3, 7, 0]);
}

#[test]
fn every_format_is_known_by_its_boot_sector_or_its_fat_or_its_size() {
    let sizes = [360, 720, 320, 640, 180, 360, 160, 320, 1440];
    let by_size = [0xF8, 0xF9, 0xFA, 0xFB, 0xFC, 0xF8, 0xFE, 0xFA, 0xF0];
    for ((format, kilobytes), by_size) in FORMATS.into_iter().zip(sizes).zip(by_size) {
        let mut image: Vec<u8> = (0..kilobytes * 2).flat_map(|number| format.blank_sector(number)).collect();
        assert_eq!(drive_of(image.clone()).geometry(), Ok(format));
        image[..SECTOR].fill(0xC9);
        assert_eq!(drive_of(image.clone()).geometry(), Ok(format));
        image[SECTOR] = 0;
        assert_eq!(drive_of(image).geometry().unwrap().media, by_size);
    }
}

#[test]
fn an_image_of_a_wrong_size_is_refused_with_the_cause() {
    let error = |image: &[u8]| Media::from_image(image.into(), String::new()).err();
    let image = image_with(&[]);
    assert_eq!(error(&[]), Some(DiskError::Empty));
    assert_eq!(error(&image[..500_000]), Some(DiskError::Cut { size: 500_000, whole: 737_280 }));
    assert_eq!(error(&image[..100]), Some(DiskError::Cut { size: 100, whole: 163_840 }));
    assert_eq!(error(&image.repeat(3)), Some(DiskError::Oversized));
    assert_eq!(error(&[&image[..], b"\x1A"].concat()), None);
    assert_eq!(error(&vec![0; 82 * 2 * 9 * SECTOR]), None);
}

#[test]
fn a_disk_that_claims_more_than_it_has_fills_up_soundly() {
    let mut drive = drive_of(image_with(&[])[..360 * 1024].into());
    assert_eq!(drive.volume().unwrap().free_clusters(), Ok(353));
    assert_eq!(save(&mut drive, "A", &vec![1; 354 * 1024]), Err(Fault::DISK_FULL));
    assert_eq!(save(&mut drive, "A", &vec![1; 353 * 1024]), Ok(()));
}

#[test]
fn loops_are_a_bad_fat() {
    let mut image = image_with(&[("A", &pattern(3000, 0)), ("D/B", b"b")]);
    // Clusters 2 and 3 lead to each other, and D lists itself in place of B.
    image[SECTOR + 3..][..3].copy_from_slice(&[0x03, 0x20, 0x00]);
    let entry = (14 + 3 * 2) * SECTOR + 64;
    (image[entry + 0x0B], image[entry + 0x1A]) = (attribute::DIRECTORY, 5);
    let mut drive = drive_of(image);
    let place = place_of(&mut drive, "A");
    let mut volume = drive.volume().unwrap();
    assert_eq!(volume.read(place, 0, &mut [0; 3000]), Err(Fault::BAD_FAT));
    assert_eq!(volume.write(place, 0, b"x", STAMP), Err(Fault::BAD_FAT));
    assert_eq!(volume.remove(place), Err(Fault::BAD_FAT));
    let faults = [(vec![name("A")], Fault::BAD_FAT), (vec![name("D"), name("B")], Fault::BAD_FAT)];
    assert_eq!(volume.listing().faults, faults);
}

#[test]
fn the_root_fills_up_and_a_sub_directory_grows() {
    let mut drive = drive_of(image_with(&[]));
    (0..200).for_each(|index| save(&mut drive, &format!("D/{index}"), b"").unwrap());
    (1..112).for_each(|index| save(&mut drive, &index.to_string(), b"").unwrap());
    assert_eq!(save(&mut drive, "MORE", b""), Err(Fault::ROOT_FULL));
    assert_eq!(drive.volume().unwrap().listing().items.len(), 312);
}

#[test]
fn a_name_may_start_with_the_mark_of_a_deleted_one() {
    let mut drive = drive_of(image_with(&[]));
    let mut volume = drive.volume().unwrap();
    let place = volume.add(Dir::ROOT, b"\xE5A         ", 0, STAMP).unwrap();
    assert_eq!(volume.find(Dir::ROOT, b"\xE5A         ").unwrap().unwrap().0, place);
    assert_eq!(drive.read_sector(7).unwrap()[0], 5);
}

#[test]
fn a_long_name_is_not_listed_and_goes_with_its_file() {
    let mut image = image_with(&[("LONG", b""), ("FILE", b"")]);
    image[7 * SECTOR + 0x0B] = 0x0F;
    let mut drive = drive_of(image);
    let mut volume = drive.volume().unwrap();
    let (place, entry) = volume.next_entry(Place { dir: Dir::ROOT, index: 0 }).unwrap().unwrap();
    assert_eq!(entry.name, name("FILE"));
    volume.remove(place).unwrap();
    assert_eq!(drive.read_sector(7).unwrap()[0], 0xE5);
}

#[test]
fn an_empty_drive_is_not_ready_and_a_change_is_told_once() {
    let mut drive = drive_of(image_with(&[]));
    assert_eq!(drive.read_sector(1440), Err(Fault::NO_SECTOR));
    assert!(!drive.take_change());
    drive.insert(None);
    assert_eq!(drive.geometry(), Err(Fault::NOT_READY));
    drive.insert(Some(0));
    assert_eq!([drive.take_change(), drive.take_change()], [true, false]);
}

#[test]
fn whatever_is_written_to_a_mangled_disk_reads_back_or_fails() {
    let image = image_with(&[("A", &pattern(9000, 1)), ("D/E/B", &pattern(3000, 2))]);
    let mut dice = Dice(1);
    let mut written = 0;
    for _ in 0..300 {
        let mut image = image.clone();
        for (start, length) in [(0x0B, 0x18), (SECTOR, 30), (7 * SECTOR, 64), (32 * SECTOR, 96)] {
            (0..dice.below(3)).for_each(|_| image[start + dice.below(length)] = dice.below(256) as u8);
        }
        let mut drive = drive_of(image);
        let mut volume = drive.volume().unwrap();
        volume.listing();
        let mut anywhere =
            || Place { dir: Dir([0, 0, 11, 12, 713, 0xFFFF][dice.below(6)]), index: dice.below(4) as u16 };
        let _ = volume.relocate(anywhere(), anywhere().dir);
        let _ = volume.resize(anywhere(), 5000, STAMP);
        let _ = volume.remove(anywhere());
        let _ = volume.read(anywhere(), u32::MAX, &mut [0; 9]);
        if let Ok(place) = volume.add(Dir::ROOT, &name("NEW"), 0, STAMP)
            && volume.write(place, 0, b"new", STAMP).is_ok()
        {
            let mut bytes = [0; 3];
            assert_eq!((volume.read(place, 0, &mut bytes), &bytes), (Ok(3), b"new"));
            written += 1;
        }
    }
    assert!(written > 200, "{written}");
}

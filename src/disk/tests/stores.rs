use super::*;

fn store_after(mut drive: Drive, path: &str, bytes: &[u8]) -> Vec<u8> {
    save(&mut drive, path, bytes).unwrap();
    drive.store().into()
}

fn state_of(drive: &mut Drive) -> Vec<Vec<u8>> {
    let mut sections = Vec::new();
    drive.visit_state(&mut |_, bytes| sections.push(bytes.to_vec()));
    sections
}

fn of_both_kinds(test: impl Fn(&dyn Fn() -> Drive)) {
    let folder = folder_with(&[("old", b"old")]);
    test(&|| drive_in(&folder));
    test(&|| drive_of(image_with(&[("OLD", b"old")])));
}

#[test]
fn what_was_written_is_there_at_the_next_start() {
    of_both_kinds(|start| {
        let mut drive = start();
        assert_eq!(drive.take_store(), None);
        assert!(drive.store().iter().all(|&byte| byte == 0xFF));
        let store = store_after(start(), "D/NEW", b"new");
        assert_eq!(restore(&mut drive, &store), None);
        assert_eq!(load(&mut drive, "D/NEW").unwrap(), b"new");
        assert_eq!(paths(&Saved::all_in(&store).unwrap()[0].listing), ["D", "D/NEW"]);
    });
    assert!(drive_of(image_with(&[])).store().len() < 730 * 1024);
}

#[test]
fn a_state_undoes_writes_and_play_goes_on_alike() {
    of_both_kinds(|start| {
        let mut drive = start();
        let play = |drive: &mut Drive, step: u8| {
            save(drive, "OLD", &pattern(3000 / usize::from(step), step)).unwrap()
        };
        let mut states = vec![state_of(&mut drive)];
        for step in 1..4 {
            play(&mut drive, step);
            states.push(state_of(&mut drive));
        }
        for step in (1..4).rev() {
            let mut sections = states[step - 1].iter();
            drive.visit_state(&mut |_, bytes| bytes.copy_from_slice(sections.next().unwrap()));
            assert_eq!(drive.take_store(), None);
            assert_eq!(load(&mut drive, "OLD").unwrap() == b"old", step == 1);
            play(&mut drive, step as u8);
            assert!(state_of(&mut drive) == states[step]);
        }
    });
}

#[test]
fn a_foreign_store_is_told_of_and_left_until_a_write() {
    of_both_kinds(|start| {
        let mut drive = start();
        assert_says(restore(&mut drive, b"a cartridge's"), &["not that of this disk"]);
        assert_eq!(drive.take_store(), None);
        assert!(drive.store().starts_with(b"a cartridge's"));
        assert!(store_after(drive, "A", b"a") == store_after(start(), "A", b"a"));
    });
}

#[test]
fn a_damaged_store_is_told_of_and_used() {
    of_both_kinds(|start| {
        let mut store = store_after(start(), "A", b"precious");
        let at = store.windows(8).position(|bytes| bytes == b"precious").unwrap();
        store[at] = b'P';
        let mut drive = start();
        assert_says(restore(&mut drive, &store), &["damaged"]);
        assert_eq!(load(&mut drive, "A").unwrap(), b"Precious");
    });
}

#[test]
fn a_mangled_store_takes_writes_or_refuses_them() {
    of_both_kinds(|start| {
        let store = store_after(start(), "D/A", &pattern(3000, 0));
        let mut dice = Dice(2);
        for _ in 0..150 {
            let mut store = store.clone();
            for (start, length) in [(8, 16), (8, 200), (SECTOR, 200), (2 * SECTOR, 32), (24 * SECTOR, 32)] {
                (0..dice.below(2)).for_each(|_| store[start + dice.below(length)] = dice.below(256) as u8);
            }
            let _ = Saved::all_in(&store);
            let mut drive = start();
            restore(&mut drive, &store);
            let _ = save(&mut drive, "D/B", b"b");
            if drive.write_sector(0, &[7; SECTOR]).is_ok() {
                assert_eq!(drive.read_sector(0), Ok(&[7; SECTOR]));
            }
        }
    });
}

#[test]
fn the_saved_copy_outlasts_a_change_of_its_image() {
    let store = store_after(drive_of(image_with(&[("OLD", b"old")])), "A", b"a");
    for kilobytes in [360, 720, 1440] {
        let mut drive = drive_of(make::image_of(&[], kilobytes).unwrap());
        assert_says(restore(&mut drive, &store), &["has changed", "franky disk saved", "afresh"]);
        assert_eq!(paths(&drive.volume().unwrap().listing()), ["OLD", "A"]);
    }
}

#[test]
fn copies_follow_their_disks_through_a_playlist() {
    let start = |text: &str| {
        Drive::new(Media::from_lines(text.as_bytes(), |name| Ok(image_with(&[(name, b"")]))).unwrap())
    };
    let mut drive = start("a.dsk\nb.dsk");
    drive.insert(Some(1));
    let store = store_after(drive, "NEW", b"");

    let mut drive = start("b.dsk\nc.dsk\na.dsk");
    assert_eq!(restore(&mut drive, &store), None);
    for (position, expected) in [&["B.DSK", "NEW"][..], &["C.DSK"], &["A.DSK"]].into_iter().enumerate() {
        drive.insert(Some(position));
        assert_eq!(paths(&drive.volume().unwrap().listing()), expected);
    }
    assert_says(restore(&mut start("a.dsk"), &store), &["disk 2", "no room"]);
}

#[test]
fn written_files_are_carried_over_to_a_changed_folder() {
    let (mut patched, mut raw) = (pattern(4000, 1), pattern(2000, 2));
    let folder = folder_with(&[("sub/kept", b"1"), ("patched", &patched), ("raw", &raw), ("blank", b"")]);
    let mut drive = drive_in(&folder);
    save(&mut drive, "SUB/NEW/EMPTY", b"").unwrap();
    let (place, raw_place) = (place_of(&mut drive, "PATCHED"), place_of(&mut drive, "RAW"));
    let mut volume = drive.volume().unwrap();
    volume.write(place, 1000, b"x", STAMP).unwrap();
    let sector = volume.geometry.sectors_of(volume.entry(raw_place).unwrap().cluster).start;
    drive.write_sector(sector, &[9; SECTOR]).unwrap();
    patched[1000] = b'x';
    raw[..SECTOR].fill(9);

    let changed = folder_with(&[("added", &pattern(5 << 20, 3)), ("sub/kept", b"2"), ("patched", b"other")]);
    let mut next = drive_in(&changed);
    assert_says(restore(&mut next, drive.store()), &["carried over", "PATCHED, RAW, SUB/NEW and 1 more"]);
    assert_eq!(load(&mut next, "PATCHED").unwrap(), patched);
    assert_eq!(load(&mut next, "RAW").unwrap(), raw);
    assert_eq!(load(&mut next, "SUB/KEPT").unwrap(), b"2");
    assert_eq!(load(&mut next, "SUB/NEW/EMPTY").unwrap(), b"");
    assert_eq!(load(&mut next, "BLANK"), None);
    assert_eq!(restore(&mut drive_in(&changed), next.store()), None);
}

#[test]
fn a_store_that_cannot_be_carried_over_is_kept_whole() {
    let store = store_after(drive_in(&folder_with(&[])), "SCORES", b"1");
    let mut drive = drive_in(&folder_with(&[("scores/a", b"a")]));
    assert_says(restore(&mut drive, &store), &["SCORES: Directory exists", "franky disk saved"]);
    assert_eq!(save(&mut drive, "B", b"b"), Err(Fault::WRITE_PROTECTED));
    assert!(drive.store() == store);
}

#[test]
fn a_full_pool_is_a_full_disk_until_a_file_is_deleted() {
    let mut drive = drive_in(&folder_with(&[("large", &pattern(2 << 20, 0))]));
    let large = place_of(&mut drive, "LARGE");
    assert_eq!(drive.volume().unwrap().write(large, 0, b"x", STAMP), Err(Fault::DISK_FULL));
    assert_eq!(drive.volume().unwrap().free_clusters(), Ok(1024));
    save(&mut drive, "A", &pattern(1 << 20, 1)).unwrap();
    assert_eq!(save(&mut drive, "B", b"b"), Err(Fault::DISK_FULL));
    let place = place_of(&mut drive, "A");
    drive.volume().unwrap().remove(place).unwrap();
    assert_eq!(save(&mut drive, "B", &pattern(1 << 20, 2)), Ok(()));
}

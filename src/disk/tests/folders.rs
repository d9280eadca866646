use super::*;

fn listed(folder: &TempDir) -> Vec<String> {
    paths(&drive_in(folder).volume().unwrap().listing())
}

#[test]
fn a_folder_is_a_volume_with_the_program_as_given() {
    let tune = pattern(5000, 3);
    let folder = folder_with(&[("run.com", b"old"), ("tunes/b.vgm", &tune), ("empty", b""), (".git/x", b"")]);
    assert_eq!(listed(&folder), ["EMPTY", "RUN.COM", "TUNES", "TUNES/B.VGM"]);
    let mut drive = drive_in(&folder);
    assert_eq!(load(&mut drive, "RUN.COM").unwrap(), b"\xC9");
    assert_eq!(load(&mut drive, "TUNES/B.VGM").unwrap(), tune);
    assert_eq!(drive.format(), Err(Fault::CANNOT_FORMAT));
}

#[test]
fn a_frontends_saves_do_not_change_the_folder() {
    let with_saves = folder_with(&[("run.srm", b"1"), ("run.state", b"2"), ("run.state3.png", b"3")]);
    assert_eq!(open(&with_saves).media.checksum(), open(&folder_with(&[])).media.checksum());
}

#[test]
fn the_program_may_be_in_an_archive_or_nowhere() {
    let folder = folder_with(&[("a.vgm", b"a")]);
    for (path, expected) in [("x.ZIP#in/y.com", &["A.VGM", "Y.COM"][..]), ("gone/y.com", &["Y.COM"])] {
        let opened = Media::from_folder(&folder.path().join(path), b"y").unwrap();
        assert_eq!((opened.program, opened.left_out), (name("Y.COM"), None));
        assert_eq!(paths(&Drive::new(opened.media).volume().unwrap().listing()), expected);
    }
}

#[test]
fn short_names_are_the_same_everywhere() {
    assert_eq!(&short_name("vgmplay.com"), b"VGMPLAY COM");
    let long = ["01 Green Hill.vgm", "con.txt", "a.b.jpeg", "ソニック.vgz"];
    assert_eq!(
        long.map(|long| host_path(&[short_name(long)])),
        ["01GRE~5M.VGM", "CON~FJ.TXT", "AB~N3.JPE", "~FU.VGZ"]
    );
    assert_eq!(short_name("Caf\u{E9} \u{30AC}.vgm"), short_name("cafe\u{301} \u{30AB}\u{3099}.vgm"));
}

#[test]
fn a_name_that_fits_is_kept_and_thousands_alike_are_told_apart() {
    let fitting = host_path(&[short_name("A long name.txt")]).to_lowercase();
    let names = names::short_names(&["A long name.txt", &fitting], 0);
    assert!(names[1] == name(&fitting) && names[0] != names[1]);

    let longs: Vec<String> = (0..3800).map(|index| format!("Sonic the Hedgehog {index}.vgm")).collect();
    let names = names::short_names(&longs.iter().map(String::as_str).collect::<Vec<_>>(), 0);
    assert_eq!(names.iter().collect::<std::collections::HashSet<_>>().len(), 3800);
}

#[test]
fn the_nearest_and_smallest_files_come_first() {
    let folder = folder_with(&[("largest", b"12"), ("sub/far", b"")]);
    (1..3800).for_each(|index| fs::write(folder.path().join(index.to_string()), b"1").unwrap());
    let opened = open(&folder);
    assert_says(opened.left_out, &["largest, sub (past 3800 files"]);
    let mut drive = Drive::new(opened.media);
    assert_eq!(drive.volume().unwrap().listing().items.len(), 3800);
    assert_eq!(save(&mut drive, "NEW", &vec![1; 1 << 19]), Ok(()));
}

#[test]
fn large_files_get_large_clusters_up_to_the_limit() {
    let folder = folder_with(&[]);
    for (name, size) in [("a", 63 << 20), ("b", 1 << 30)] {
        fs::File::create(folder.path().join(name)).unwrap().set_len(size).unwrap();
    }
    let opened = open(&folder);
    assert_says(opened.left_out, &["b (past 64 MiB)"]);
    let mut drive = Drive::new(opened.media);
    let place = place_of(&mut drive, "A");
    assert_eq!(drive.volume().unwrap().read(place, (63 << 20) - 5, &mut [0; 9]), Ok(5));
    assert_eq!(drive.geometry().unwrap().sectors_a_cluster, 64);
}

#[test]
fn paths_that_dos_cannot_name_are_left_out() {
    let long = "12345678/".repeat(6);
    let [fits, too_long] = ["12345.789", "123456.789"].map(|name| format!("{long}{name}"));
    let folder = folder_with(&[("1/2/3/4/5/6/7/8/9/x", b""), (&fits, b""), (&too_long, b"")]);
    assert_says(open(&folder).left_out, &["1/2/3/4/5/6/7/8/9, ", "123456.789 (past 8 levels"]);
    assert!(listed(&folder).contains(&fits));
}

#[test]
#[cfg(unix)]
fn links_stay_in_the_folder_and_special_files_are_skipped() {
    let (folder, outside) = (folder_with(&[("sub/a", b"a")]), folder_with(&[("secret", b"s")]));
    let secret = outside.path().join("secret");
    for (link, target) in [("in", "sub/a".as_ref()), ("out", secret.as_path()), ("sub/ring", "..".as_ref())] {
        std::os::unix::fs::symlink(target, folder.path().join(link)).unwrap();
    }
    std::os::unix::net::UnixListener::bind(folder.path().join("socket")).unwrap();
    assert_eq!(listed(&folder), ["IN", "RUN.COM", "SUB", "SUB/A"]);
    assert_says(open(&folder).left_out, &["out, socket, sub/ring"]);
}

//! `franky disk`
#![cfg(feature = "cli")]

use std::fs;
use std::path::PathBuf;
use std::process::Command;

const SECTOR: usize = 512;
/// Of a 720 KB disk.
const ROOT: usize = 7 * SECTOR;

struct Folder(tempfile::TempDir);

impl Folder {
    /// With `a.dsk`, made of `in`.
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        fs::create_dir_all(folder.path("in/tunes")).unwrap();
        folder.write("in/one.txt", b"first");
        folder.write("in/two.txt", b"second");
        folder.write("in/tunes/01 Green Hill.vgm", &[7; 3000]);
        folder.succeeds("make in -o a.dsk");
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    fn write(&self, name: &str, bytes: &[u8]) {
        fs::write(self.path(name), bytes).unwrap();
    }

    fn patch(&self, at: usize, bytes: &[u8]) {
        let mut image = self.read("a.dsk");
        image[at..][..bytes.len()].copy_from_slice(bytes);
        self.write("a.dsk", &image);
    }

    fn run(&self, arguments: &str) -> Result<String, String> {
        let mut command = Command::new(env!("CARGO_BIN_EXE_franky"));
        let output = command.current_dir(&self.0).arg("disk").args(arguments.split(' ')).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
    }

    #[track_caller]
    fn succeeds(&self, arguments: &str) -> String {
        self.run(arguments).unwrap()
    }

    #[track_caller]
    fn fails(&self, arguments: &str, cause: &str) {
        let errors = self.run(arguments).unwrap_err();
        assert!(errors.contains(cause), "{errors}");
    }
}

#[test]
fn a_folder_comes_back_from_its_image() {
    let folder = Folder::new();
    assert_eq!(
        folder.succeeds("list a.dsk").lines().collect::<Vec<_>>(),
        [
            "       5  2000-01-01 12:00  ONE.TXT",
            "          2000-01-01 12:00  TUNES/",
            "    3000  2000-01-01 12:00  TUNES/01GRE~5M.VGM",
            "       6  2000-01-01 12:00  TWO.TXT",
            "3 files, 3011 bytes",
        ]
    );
    folder.succeeds("extract a.dsk -o out");
    assert_eq!(folder.read("out/TUNES/01GRE~5M.VGM"), [7; 3000]);
    folder.succeeds("make out -o b.dsk");
    assert!(folder.read("a.dsk") == folder.read("b.dsk"));
}

#[test]
fn nothing_is_replaced_without_force_and_the_input_never() {
    let folder = Folder::new();
    folder.fails("make in -o a.dsk", "--force");
    folder.write("TWO.TXT", b"mine");
    folder.fails("extract a.dsk -o .", "--force");
    assert!(folder.read("TWO.TXT") == b"mine" && !folder.path("ONE.TXT").exists());
    folder.succeeds("extract a.dsk -o . --force");
    assert_eq!(folder.read("TWO.TXT"), b"second");
    folder.write("ONE.TXT", &folder.read("a.dsk"));
    folder.fails("extract ONE.TXT -o . --force", "is the input");
}

#[test]
fn hostile_names_stay_in_the_folder() {
    let folder = Folder::new();
    folder.patch(ROOT, b"../\\\x1B:     ");
    folder.patch(ROOT + 32, b"        .  ");
    folder.patch(ROOT + 64, b"con     TXT");
    folder.succeeds("extract a.dsk -o out");
    assert_eq!(folder.read("out/%2E%2E%2F%5C%1B%3A"), b"first");
    assert_eq!(folder.read("out/%20.%2E/01GRE~5M.VGM").len(), 3000);
    assert_eq!(folder.read("out/%63on.TXT"), b"second");
}

#[test]
#[cfg(unix)]
fn a_link_in_the_folder_is_not_followed() {
    let folder = Folder::new();
    fs::create_dir(folder.path("out")).unwrap();
    std::os::unix::fs::symlink("../in", folder.path("out/TUNES")).unwrap();
    folder.fails("extract a.dsk -o out --force", "is a link");
    assert!(!folder.path("in/01GRE~5M.VGM").exists());
}

#[test]
fn a_damaged_disk_gives_up_its_sound_files() {
    let folder = Folder::new();
    folder.patch(ROOT + 0x1A, &[0xFF, 0x0F]);
    folder.fails("extract a.dsk -o out", "/ONE.TXT cannot be read (Bad file allocation table)");
    assert_eq!(folder.read("out/TWO.TXT"), b"second");
}

#[test]
fn bad_input_gets_its_cause() {
    let folder = Folder::new();
    folder.write("cut.dsk", &folder.read("a.dsk")[..9999]);
    folder.fails("list cut.dsk", "cut short");
    folder.fails("make gone -o b.dsk", "no folder");
    folder.fails("make in -o b.dsk --size 100", "no disk has 100 KB");
    folder.write("in/large", &vec![0; 400_000]);
    folder.fails("make in -o b.dsk --size 360", "do not fit in 360 KB");
    folder.fails("saved a.dsk", "not the save of a disk");
    folder.write("blank.srm", &[0xFF; 999]);
    folder.fails("saved blank.srm", "no program has written");
}

/// By `docs/states.md`: two disks, on which the sector of `ONE.TXT` was written.
fn save_of(image: &[u8]) -> Vec<u8> {
    let sum = (0..).zip(image.chunks(SECTOR)).fold(0u32, |sum, (number, sector)| {
        let mut hasher = crc32fast::Hasher::new_with_initial(number);
        hasher.update(sector);
        sum.wrapping_add(hasher.finalize())
    });
    let mut save = b"FRANKYD1".to_vec();
    save.extend([1440, 1440, 0, sum, 1440, 0, sum].into_iter().flat_map(u32::to_le_bytes));
    save.resize(SECTOR, 0);
    let mut marks = [0xFF; SECTOR];
    marks[14 / 8] &= !(1 << (14 % 8));
    [&save, &marks[..], image, &marks, image].concat()
}

#[test]
fn what_was_saved_comes_out_as_files_or_an_image() {
    let folder = Folder::new();
    folder.write("a.srm", &save_of(&folder.read("a.dsk")));
    folder.fails("saved a.srm", "--disk 1 or 2");
    assert!(folder.succeeds("saved a.srm --disk 2").ends_with("ONE.TXT\n1 file, 5 bytes\n"));
    folder.succeeds("saved a.srm --disk 2 -o out");
    assert!(folder.read("out/ONE.TXT") == b"first" && !folder.path("out/TWO.TXT").exists());
    folder.succeeds("saved a.srm --disk 1 -o b.DSK");
    assert!(folder.read("b.DSK") == folder.read("a.dsk"));
}

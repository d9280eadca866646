//! Disks and folders as content: what is written is kept, and the frontend can change disks.

use std::fs;
use std::path::Path;

use crate::support::*;

/// Adds one to the byte in COUNT.BIN, makes that file if need be, and reports the byte.
pub fn counter_program() -> Vec<u8> {
    assemble(
        "org 100h | ld iy,0C100h | ld de,name | xor a | ld c,43h | call 5 | jr z,opened
         ld de,name | xor a | ld bc,0044h | call 5
         opened: ld bc,0548h | call move | ld hl,count | inc (hl)
         xor a | ld bc,054Ah | ld de,0 | ld hl,0 | call 5 | ld bc,0549h | call move
         ld a,(count) | report | ret
         move: ld de,count | ld hl,1 | jp 5 | name: db \"COUNT.BIN\",0 | count: db 0",
    )
}

/// A 720 KB disk with these files.
pub fn image_of(files: &[(&str, &[u8])]) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    franky_libretro::make_disk(folder.path(), 720).unwrap().0
}

fn counting_disk() -> Vec<u8> {
    image_of(&[("autoexec.bat", b"count"), ("count.com", &counter_program())])
}

pub fn open(path: &Path, save: &[u8]) -> Core {
    let mut core = start(path.to_str().unwrap(), &fs::read(path).unwrap(), &[]);
    core.memory(RETRO_MEMORY_SAVE_RAM)[..save.len()].copy_from_slice(save);
    core
}

pub fn count(core: &mut Core) -> u8 {
    core.run(60);
    core.results(1)[0]
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn what_is_written_is_kept_in_the_save_undone_by_a_state_and_never_in_the_users_files() {
    for (name, bytes) in [("a.dsk", counting_disk()), ("count.com", counter_program())] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(name);
        fs::write(&path, &bytes).unwrap();
        let mut core = open(&path, &[]);
        assert_eq!(count(&mut core), 1);
        let state = core.save();
        core.reset();
        assert_eq!(count(&mut core), 2);
        assert_eq!(count(&mut open(&path, core.memory(RETRO_MEMORY_SAVE_RAM))), 3);

        // As a netplay peer that joins does.
        let mut peer = open(&path, &[]);
        for core in [&mut core, &mut peer] {
            assert!(core.restore(&state));
            core.reset();
            assert_eq!(count(core), 2);
            assert_eq!(core.host.messages, [""; 0]);
        }
        assert!(core.save() == peer.save());
        assert_eq!((fs::read_dir(&folder).unwrap().count(), fs::read(&path).unwrap()), (1, bytes));
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn writes_outlast_a_change_of_the_folder_and_the_user_is_told() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("count.com");
    fs::write(&path, counter_program()).unwrap();
    let mut first = open(&path, &[]).after(60);
    fs::write(folder.path().join("a tune.vgm"), [7; 40_000]).unwrap();
    let mut second = open(&path, first.memory(RETRO_MEMORY_SAVE_RAM));
    assert_eq!(count(&mut second), 2);
    second.assert_told(&["changed"]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_state_with_a_720_kb_disk_is_under_one_and_a_half_mib_and_fits_no_cartridge() {
    let state = start("a.dsk", &counting_disk(), &[]).save();
    assert!(state.len() < 3 << 19, "{}", state.len());
    assert!(!start("a.rom", MSX2_MODES, &[]).restore(&state));
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_frontend_changes_between_the_disks_of_a_playlist() {
    let watcher = assemble(
        "org 100h | again: ld de,name | ld b,0 | ld ix,200h | ld c,40h | call 5 | ld (0C100h),a | jr again
         name: db \"SECOND\",0",
    );
    let folder = tempfile::tempdir().unwrap();
    let first = image_of(&[("autoexec.bat", b"watch"), ("watch.com", &watcher)]);
    for (name, bytes) in [
        ("Side A.dsk", first),
        ("b.dsk", image_of(&[("second", b"")])),
        ("a.m3u", "Side A.dsk\r\nb.dsk\n".into()),
    ] {
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    let (no_file, not_ready) = (0xD7, 0xFC);
    let mut core = open(&folder.path().join("a.m3u"), &[]);
    assert_eq!((core.disk_labels(), count(&mut core)), (vec!["Side A".into(), "b".into()], no_file));
    let state = core.save();
    assert!(!core.choose_disk(1), "the drive is closed");
    core.eject(true);
    assert_eq!((core.choose_disk(1), count(&mut core)), (true, not_ready));
    core.eject(false);
    assert_eq!((core.inserted_disk(), count(&mut core)), (Some(1), 0));
    assert!(core.restore(&state));
    assert_eq!((core.inserted_disk(), count(&mut core)), (Some(0), no_file));
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn bad_content_is_refused_by_its_cause() {
    for (name, bytes, cause) in [
        ("a.com", &[0; 60_000][..], "MSX-DOS has room for"),
        ("a.dsk", &counting_disk()[..100_000], "cut short"),
        ("a.dsk", &vec![0; 3 << 20], "oversized"),
        ("/nowhere/a.m3u", b"# disks\nmissing.dsk", "line 2"),
    ] {
        let mut core = Core::open(&library(), Host::default());
        assert!(!core.load(Some(name.as_bytes()), Some(bytes)));
        core.assert_told(&[cause]);
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
#[cfg(feature = "cli")]
fn the_command_passes_arguments_prints_the_screen_and_gives_the_exit_code() {
    let folder = tempfile::tempdir().unwrap();
    let ends_with_length = assemble(
        "org 100h | ld de,text | ld c,9 | call 5 | ld a,(80h) | ld b,a | ld c,62h | jp 5 | text: db \"Hello$\"",
    );
    fs::write(folder.path().join("a.com"), &ends_with_length).unwrap();
    fs::write(folder.path().join("a.dsk"), image_of(&[("a.com", &ends_with_length)])).unwrap();
    fs::write(folder.path().join("never.com"), assemble("jr $")).unwrap();
    let run = |arguments: &str| {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_franky"));
        let output = command.current_dir(&folder).arg("run").args(arguments.split(' ')).output().unwrap();
        (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
    };
    for (arguments, code, text) in [
        ("a.com --exit-code --text -- /x yz", 6, "Hello"),
        ("a.dsk --exit-code --text -- a 12", 3, "Hello"),
        ("never.com --exit-code --frames 50", 1, "has not ended"),
        ("a.com --exit-code -- é", 1, "plain ASCII"),
        ("--exit-code", 1, "only an MSX-DOS program"),
    ] {
        let output = run(arguments);
        assert!(output.0 == code && output.1.contains(text), "{arguments}: {output:?}");
    }
}

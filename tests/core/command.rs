//! The `franky` command.
#![cfg(feature = "cli")]

use std::fs;
use std::process::Command;

use serde_json::Value;

use crate::support::*;

pub struct Folder(pub tempfile::TempDir);

impl Folder {
    pub fn with(files: &[(&str, &[u8])]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
        Self(folder)
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_franky"));
        command.current_dir(&self.0).args(arguments);
        command
    }

    /// Whether it succeeded, and its two outputs.
    pub fn franky(&self, arguments: &[&str]) -> (bool, String, String) {
        let output = self.command(arguments).output().unwrap();
        (
            output.status.success(),
            String::from_utf8(output.stdout).unwrap(),
            String::from_utf8(output.stderr).unwrap(),
        )
    }

    #[track_caller]
    pub fn fails(&self, arguments: &[&str], cause: &str) {
        let (succeeded, _, errors) = self.franky(arguments);
        assert!(!succeeded && errors.contains(cause), "{errors}");
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    fn names(&self) -> Vec<String> {
        let mut names: Vec<_> = fs::read_dir(&self.0)
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }
}

#[test]
fn a_batch_goes_on_past_a_bad_file() {
    let folder = Folder::with(&[("bad.sms", b""), ("v1.0 100%.sms", SEGA_DEMO), ("msx.rom", MSX_DEMO)]);
    let (succeeded, json, errors) =
        folder.franky(&["convert", "bad.sms", "gone.sms", "v1.0 100%.sms", "msx.rom", "-o", "out", "--json"]);
    let reports: Value = serde_json::from_str(&json).unwrap();
    assert!(
        !succeeded
            && ["bad.sms: the file is empty", "gone.sms", "MSX cartridge already", "3 of 4"]
                .iter()
                .all(|cause| errors.contains(cause)),
        "{errors}"
    );
    assert_eq!(
        (&reports[2]["ram_kib"], &reports[2]["mapper"], reports[0]["error"].is_string()),
        (&64.into(), &"ascii8".into(), true)
    );
    assert!(folder.read("out/v1.0 100%.rom").starts_with(b"AB"));
}

#[test]
fn convert_replaces_a_file_only_with_force_and_its_input_never() {
    let folder = Folder::with(&[("a.sms", SEGA_DEMO), ("a.rom", b"mine"), ("b.rom", SEGA_DEMO)]);
    folder.fails(&["convert", "a.sms"], "--force");
    folder.fails(&["convert", "b.rom", "--force"], "is an input");
    folder.fails(&["convert", "a.sms", "-o", "./a.sms", "--force"], "is an input");
    folder.fails(&["convert", "a.sms", "-o", "nowhere/a.rom"], "cannot be written");
    assert!(
        folder.read("a.rom") == b"mine"
            && folder.read("a.sms") == SEGA_DEMO
            && folder.read("b.rom") == SEGA_DEMO
    );
    assert!(
        folder.franky(&["convert", "a.sms", "--force", "--method", "table"]).0
            && folder.read("a.rom").starts_with(b"AB")
    );
    assert_eq!(folder.names(), ["a.rom", "a.sms", "b.rom"]);
}

#[test]
fn the_dos_format_has_short_names_and_no_game_takes_anothers() {
    let names = ["Sonic the Hedgehog.sms", "Sonic the Hedgehog 2.sms", "demo.sms", "Demo.bin"];
    let folder = Folder::with(&names.map(|name| (name, SEGA_DEMO)));
    let (succeeded, json, errors) = folder
        .franky(&[&["convert", "--format", "dos", "-o", "out", "--force", "--json"], &names[..]].concat());
    assert!(!succeeded && errors.contains("DEMO.COM: is an input, or was just") && errors.contains("1 of 4"));
    let reports: Value = serde_json::from_str(&json).unwrap();
    let [first, second, demo] = [0, 1, 2].map(|index| reports[index]["output"].as_str().unwrap());
    assert!(first != second && first.starts_with("out/SONIC~") && first.len() == "out/12345678.COM".len());
    assert_eq!((demo, &reports[2]["data"]), ("out/DEMO.COM", &"out/DEMO.DAT".into()));
    assert_eq!(reports[2]["size"], folder.read("out/DEMO.COM").len() + folder.read("out/DEMO.DAT").len());
    assert_eq!(fs::read_dir(folder.0.path().join("out")).unwrap().count(), 6);
}

#[test]
fn the_dos_format_writes_both_files_or_neither() {
    let folder = Folder::with(&[("a.sms", SEGA_DEMO), ("A.DAT", b"mine"), ("b.dat", SEGA_DEMO)]);
    folder.fails(&["convert", "--format", "dos", "a.sms"], "A.DAT: exists already");
    folder.fails(&["convert", "--format", "dos", "b.dat", "-o", "b.com", "--force"], "b.dat: is an input");
    for name in ["a long name.com", "a.rom", "con.com"] {
        folder.fails(&["convert", "--format", "dos", "a.sms", "-o", name], "no name for an MSX-DOS program");
    }
    assert!(folder.names() == ["A.DAT", "a.sms", "b.dat"] && folder.read("A.DAT") == b"mine");
    assert!(folder.franky(&["convert", "--format", "dos", "a.sms", "--force"]).1.contains("A.COM and A.DAT"));
    assert!(folder.names() == ["A.COM", "A.DAT", "a.sms", "b.dat"] && folder.read("A.DAT") != b"mine");
}

#[test]
#[ignore = "needs the package pasmo"]
fn convert_says_whether_the_screens_are_the_same() {
    // Its picture is a byte of data that the table method takes for an instruction.
    let body = "send CONTROL,1 | send CONTROL,0C0h | send 0BEh,3 | send CONTROL,0 | send CONTROL,40h | ld a,(data+1) | out (0BEh),a | register 1,40h";
    let folder = Folder::with(&[("a.sms", &sega_program(body, "data: db 0D3h,0BEh"))]);
    assert!(folder.franky(&["convert", "a.sms"]).1.contains("same screens as the original: all 1"));
    assert!(
        folder
            .franky(&["convert", "a.sms", "--force", "--method", "table"])
            .1
            .contains("none of the original's 1")
    );
}

#[test]
fn run_writes_picture_and_sound_and_follows_a_script_in_any_encoding() {
    let script = "# Steer.\r\n100-110 Right, B\r\n120 up; 130 2:a key:space\r\n";
    let utf16: Vec<u8> =
        "\u{FEFF}".encode_utf16().chain(script.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    let folder = Folder::with(&[("moves.txt", &utf16), ("demo.sms", SEGA_DEMO)]);
    assert!(
        folder
            .franky(&[
                "run",
                "demo.sms",
                "--frames",
                "140",
                "--png",
                "a.png",
                "--wav",
                "a.wav",
                "--input",
                "moves.txt",
                "--option",
                "franky_border=full"
            ])
            .0
    );
    let mut core = start("a.sms", SEGA_DEMO, &[("franky_border", "full")]);
    for (pad, frames) in [(0, 100), (RIGHT | B, 11), (0, 9), (UP, 6), (0, 14)] {
        core.host.pads[0] = pad;
        core.run(frames);
    }
    assert!(read_png(&folder.0.path().join("a.png")) == (284, core.host.pixels.clone()));
    let sound = hound::WavReader::open(folder.0.path().join("a.wav"))
        .unwrap()
        .into_samples::<i16>()
        .step_by(2)
        .map(Result::unwrap);
    assert!(sound.eq(core.host.sound.iter().copied()));
}

#[test]
fn run_names_what_is_wrong_with_its_arguments_and_leaves_nothing() {
    let folder = Folder::with(&[("demo.sms", SEGA_DEMO)]);
    let cases = [
        (["--option", "franky_vdp=9918"], "315-5124"),
        (["--option", "vdp=auto"], "franky_vdp"),
        (["--option", "franky_vdp"], "KEY=VALUE"),
        (["--input", "10 jump"], "\"jump\" is no button"),
        (["--input", "20-10 b"], "no frame"),
        (["--input", "5 key:enter"], "return"),
        (["--wav", "demo.sms"], "is an input"),
        (["--wav", "nowhere/a.wav"], "cannot be written"),
    ];
    for (arguments, cause) in cases {
        folder.fails(
            &[&["run", "demo.sms", "--frames", "1", "--png", "a.png"][..], &arguments].concat(),
            cause,
        );
    }
    assert_eq!(folder.names(), ["demo.sms"]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn run_reports_what_would_go_wrong_on_the_card_with_its_address() {
    let rom = msx_program(
        "register 0,4 | register 1,40h | out (0BEh),a | jp again | ds 4100h-$ | again: ld c,88h | otir | jr again",
    );
    let folder = Folder::with(&[("fast.rom", &rom)]);
    let (succeeded, report, _) = folder.franky(&["run", "fast.rom", "--frames", "3"]);
    let lines: Vec<_> = report.lines().collect();
    assert!(
        succeeded
            && lines.len() == 2
            && lines[0].starts_with("PC 4102h")
            && lines[0].contains("too fast")
            && lines[1].contains("88h"),
        "{report}"
    );
    folder.fails(&["run", "fast.rom", "--frames", "3", "--strict"], "2 places");
    assert!(folder.franky(&["run", "--frames", "1500", "--strict"]).0, "the demo is fit for the card");
}

#[test]
fn info_says_what_was_detected_and_why() {
    let folder = Folder::with(&[("Demo (Europe).bin", &[&[0; 512], SEGA_DEMO].concat())]);
    let info: Value =
        serde_json::from_str(&folder.franky(&["info", "Demo (Europe).bin", "--json"]).1).unwrap();
    assert_eq!(
        ["system", "mapper", "region"].map(|key| info[key]["value"].as_str().unwrap()),
        ["master-system", "sega-plain", "pal"]
    );
    assert_eq!(info["crc32"], format!("{:08X}", crc32fast::hash(SEGA_DEMO)));
    let text = folder.franky(&["info", "Demo (Europe).bin"]).1;
    assert!(
        ["TMR SEGA at 7FF0h", "checksum is wrong", "copier header", "because of a tag"]
            .iter()
            .all(|part| text.contains(part)),
        "{text}"
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_or_a_closed_pipe_on_standard_output_is_an_error() {
    let folder = Folder::with(&[("a.sms", SEGA_DEMO), ("b.sms", SEGA_DEMO)]);
    let commands = [
        "info a.sms",
        "info a.sms --json",
        "run a.sms --frames 1",
        "convert a.sms b.sms --method table --force",
        "convert a.sms --method table --force --json",
        "run --help",
        "--version",
    ];
    for command in commands {
        let arguments: Vec<_> = command.split(' ').collect();
        let full_disk = fs::File::options().write(true).open("/dev/full").unwrap();
        // Shut down, as a pipe stays open while another test's child is being started.
        let (closed_pipe, _reader) = std::os::unix::net::UnixStream::pair().unwrap();
        closed_pipe.shutdown(std::net::Shutdown::Write).unwrap();
        for target in [std::process::Stdio::from(full_disk), std::os::fd::OwnedFd::from(closed_pipe).into()] {
            let output = folder.command(&arguments).stdout(target).output().unwrap();
            let errors = String::from_utf8(output.stderr).unwrap();
            assert_eq!(output.status.code(), Some(1), "{command}: {errors}");
            assert!(errors.starts_with("franky: standard output cannot be written"), "{command}: {errors}");
        }
    }
    assert_eq!(folder.names(), ["a.rom", "a.sms", "b.rom", "b.sms"], "the batch is finished");
}

#[test]
fn a_binary_script_is_refused_without_being_shown() {
    let cases: [(&[u8], &str); 6] = [
        (SEGA_DEMO, "is not text"),
        (b"#\0\x01\x02", "is not text"),
        (&[0xFF; 5000], "line 1"),
        (&[b'v'; 5000], "line 1"),
        (b"\xFF\xFE\x12\x9A\x34\x9B", "line 1"),
        (b"1 b\n2 key:\x1B[2J\x07", "line 2"),
    ];
    for (script, cause) in cases {
        let (succeeded, _, errors) =
            Folder::with(&[("moves", script)]).franky(&["run", "--frames", "1", "--input", "moves"]);
        let is_plain = errors.trim_end().bytes().all(|byte| matches!(byte, b' '..=b'~'));
        assert!(!succeeded && is_plain && errors.len() < 200 && errors.contains(cause), "{errors:?}");
    }
    Folder::with(&[]).fails(&["run", "--frames", "1", "--input", "\x1B[2J"], "\u{FFFD}[2J: cannot be read");
}

#[test]
#[cfg(unix)]
fn run_never_replaces_an_input_a_rom_or_one_output_with_the_other() {
    let files: [(&str, &[u8]); 6] = [
        ("a.sms", SEGA_DEMO),
        ("moves.txt", b"1 b"),
        ("other.rom", MSX_DEMO),
        ("MSX.ROM", &[0xF3; 0x8000]),
        ("misnamed.png", SEGA_DEMO),
        ("letters.SG", b"vvvv"),
    ];
    let folder = Folder::with(&files);
    let path = |name| folder.0.path().join(name);
    for (link, target) in [("to-game", "a.sms"), ("to-other", "other.rom"), ("to-new", "new"), ("here", ".")]
    {
        std::os::unix::fs::symlink(target, path(link)).unwrap();
    }
    fs::hard_link(path("moves.txt"), path("same-moves")).unwrap();
    let names = folder.names();

    let run = ["run", "a.sms", "--frames", "1", "--input", "moves.txt"];
    for flag in ["--png", "--wav", "--sheet", "--trace", "--vgm"] {
        for input in ["./a.sms", "here/a.sms", "to-game", "moves.txt", "same-moves"] {
            folder.fails(&[&run[..], &[flag, input]].concat(), "is an input");
        }
        for rom in ["other.rom", "to-other", "MSX.ROM", "misnamed.png", "letters.SG"] {
            folder.fails(&[&run[..], &[flag, rom]].concat(), "may be a ROM");
        }
    }
    for alias in ["new", "./new", "here/new", "to-new", path("new").to_str().unwrap()] {
        folder.fails(&[&run[..], &["--png", "new", "--wav", alias]].concat(), "named twice");
    }
    assert_eq!(folder.names(), names);
    assert!(files.iter().all(|(name, bytes)| folder.read(name) == *bytes));
}

#[test]
#[cfg(unix)]
fn run_replaces_its_earlier_outputs_and_writes_through_a_link() {
    let folder = Folder::with(&[("a.sms", SEGA_DEMO), ("a.png", b"")]);
    let link = folder.0.path().join("link.png");
    std::os::unix::fs::symlink("a.png", &link).unwrap();
    let [first, second] = ["1", "100"].map(|frames| {
        assert!(
            folder.franky(&["run", "a.sms", "--frames", frames, "--png", "link.png", "--wav", "a.wav"]).0
        );
        [folder.read("a.png"), folder.read("a.wav")]
    });
    assert!(first[0] != second[0] && first[1] != second[1] && link.is_symlink());
}

#[test]
#[cfg(target_os = "linux")]
fn an_interrupted_run_leaves_the_folder_as_it_was() {
    use std::os::unix::process::ExitStatusExt;

    use nix::sys::signal::{Signal, kill};

    use crate::retroarch::Process;

    let folder = Folder::with(&[("a.sms", SEGA_DEMO), ("a.wav", b"RIFF, earlier")]);
    for signal in [Signal::SIGINT, Signal::SIGTERM, Signal::SIGKILL] {
        let arguments = ["run", "a.sms", "--frames", "100000", "--png", "a.png", "--wav", "a.wav"];
        // A test run in a shell's background would pass on an ignored SIGINT.
        let mut command = Command::new("env");
        command
            .args(["--default-signal", env!("CARGO_BIN_EXE_franky")])
            .args(arguments)
            .current_dir(&folder.0);
        let mut run = Process(command.spawn().unwrap());
        let id = run.0.id();
        let is_recording = || {
            let mut open_files =
                fs::read_dir(format!("/proc/{id}/fd")).unwrap().flatten().map(|file| file.path());
            open_files.any(|file| {
                file.read_link()
                    .is_ok_and(|target| target.starts_with(folder.0.path().canonicalize().unwrap()))
                    && file.metadata().is_ok_and(|file| file.len() > 100_000)
            })
        };
        while !is_recording() {
            assert_eq!(run.0.try_wait().unwrap(), None);
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        kill(nix::unistd::Pid::from_raw(id as i32), signal).unwrap();
        assert_eq!(run.0.wait().unwrap().signal(), Some(signal as i32));
        assert_eq!(folder.names(), ["a.sms", "a.wav"]);
        assert_eq!(folder.read("a.wav"), b"RIFF, earlier");
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn strict_tells_a_look_for_a_moonsound_from_the_use_of_segas_ports() {
    let read_id = "send 7Eh,2 | in a,(7Fh)";
    let cases = [
        (read_id, true),
        ("in a,(7Fh)", true),
        ("send 7Eh,2 | send 7Fh,11h | send 7Eh,6 | send 7Fh,0AAh | send 7Fh,55h | in a,(7Fh)", true),
        ("in a,(0C4h) | send 0C6h,5 | send 0C7h,3 | send 7Eh,0F9h | send 7Fh,0", true),
        ("send 7Fh,9Fh", false),
        ("send 7Eh,9Fh", false),
        ("wait: in a,(7Eh) | cp 0C0h | jr nz,wait", false),
        (&format!("{read_id} | send 7Fh,9Fh"), false),
    ];
    for (body, is_fit) in cases {
        let folder = Folder::with(&[("a.rom", &msx_program(body))]);
        let (succeeded, report, _) = folder.franky(&["run", "a.rom", "--frames", "3", "--strict"]);
        assert_eq!((succeeded, report.contains("a Sega console's port")), (is_fit, !is_fit), "{body}");
    }
}

#[test]
fn run_vouches_for_a_sega_program_only_once_it_is_converted() {
    let folder = Folder::with(&[("a.sms", SEGA_DEMO), ("a.sg", &[0x18, 0xFE].repeat(0x1000))]);
    for name in ["a.sms", "a.sg"] {
        folder.fails(&["run", name, "--frames", "3", "--strict"], "would not run on a real MSX");
        let (succeeded, report, _) = folder.franky(&["run", name, "--frames", "3"]);
        assert!(
            succeeded && report.contains("franky convert") && !report.contains("nothing seen"),
            "{report}"
        );
    }
    let (succeeded, report, _) = folder.franky(&[
        "run",
        "a.sms",
        "--frames",
        "60",
        "--strict",
        "--option",
        "franky_sega_loader=converter",
    ]);
    assert!(succeeded && report.contains("nothing seen"), "{report}");
}

//! MSX-DOS's shell: its commands, batch files, line editor and the picker for the pad.

use std::fs;

use franky_libretro::{Button, Emulator, Input, Options};

use crate::support::*;

/// Prints its command tail in brackets, and ends with code 5.
fn echo_program() -> Vec<u8> {
    assemble(
        "org 100h | ld e,'[' | call put | ld hl,81h | next: ld a,(hl) | or a | jr z,done | ld e,a | call put | inc hl
         jr next | done: ld e,']' | call put | ld bc,0562h | jp 5 | put: push hl | ld c,2 | call 5 | pop hl | ret",
    )
}

struct Shell {
    emulator: Emulator,
    _folder: tempfile::TempDir,
}

impl Shell {
    /// Runs a batch file that lies beside a program and two tunes.
    fn after(batch: impl AsRef<[u8]>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("tunes")).unwrap();
        for (name, bytes) in [
            ("say.com", &echo_program()[..]),
            ("tunes/one.vgm", b"1"),
            ("tunes/two.vgm", b"2"),
            ("inner.bat", b"echo inner %2 %1"),
            ("run.bat", batch.as_ref()),
        ] {
            fs::write(folder.path().join(name), bytes).unwrap();
        }
        let emulator =
            Emulator::load(batch.as_ref(), Some(&folder.path().join("run.bat")), &Options::default());
        let mut shell = Self { emulator: emulator.unwrap(), _folder: folder };
        shell.hold(Input::default(), 200);
        shell
    }

    fn hold(&mut self, input: Input, frames: usize) {
        (0..frames).for_each(|_| self.emulator.run_frame(&input));
    }

    /// Keys by name, or chords such as `ctrl+c`.
    fn press(&mut self, keys: &str) {
        for chord in keys.split(' ') {
            let mut input = Input::default();
            chord.split('+').for_each(|key| input.press_key(key).unwrap());
            self.hold(input, 4);
            self.hold(Input::default(), 8);
        }
    }

    fn tap(&mut self, buttons: &[Button]) {
        for &button in buttons {
            let mut input = Input::default();
            input.press(0, button);
            self.hold(input, 4);
            self.hold(Input::default(), 8);
        }
    }

    fn lines(&mut self) -> Vec<String> {
        let text = self.emulator.screen_text().unwrap();
        let is_greeting = |line: &&str| line.starts_with("Franky DOS") || line.starts_with("Type HELP");
        text.lines()
            .map(str::trim)
            .filter(|line| !line.is_empty() && !is_greeting(line))
            .map(Into::into)
            .collect()
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn batch_files_run_whatever_their_line_ends() {
    for batch in [
        "echo a\r\necho b\r\n",
        "echo a\necho b",
        "\u{FEFF}echo a\n\nrem\necho b\x1Aecho c",
        "ECHO a\r@echo b\r",
    ] {
        assert_eq!(Shell::after(batch).lines(), ["a", "b", "A:\\>"], "{batch:?}");
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn programs_and_batch_files_get_their_arguments() {
    let mut shell = Shell::after("set WHO=you\ncd tunes\nsay Hi /%WHO% 100%%\necho.\ninner x y");
    assert_eq!(shell.lines(), ["[ Hi /you 100%]", "inner y x", "A:\\TUNES>"]);
    assert_eq!(Shell::after("say.com").emulator.exit_code(), Some(5));
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn files_are_made_copied_renamed_listed_and_deleted() {
    let batch =
        "md new\ncd new\necho first > a.txt\necho second >> a.txt\ncopy a.txt b.txt\ncopy ..\\tunes\\*.vgm
        ren *.vgm *.old\ndel one.old\ndel a.txt\ntype b.txt\ndir *.old\ndel *.*\ncd..\nrd new\ncd new";
    let lines = Shell::after(batch).lines();
    let expected = [
        "1 file copied",
        "2 files copied",
        "first",
        "second",
        "Directory of A:\\NEW",
        "TWO      OLD        1  2000-01-01",
    ];
    assert_eq!(lines[..6], expected);
    assert_eq!(lines[7..], ["*** Directory not found", "A:\\>"]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn mistakes_are_explained_and_nothing_outside_the_folder_is_reached() {
    let lines =
        Shell::after("nothing\ntype ..\\x\ncd ..\ntype b:x\nrd tunes\nmode 99\ncopy say.com\nmd").lines();
    let expected = [
        "Unrecognized command",
        "Directory not found",
        "Directory not found",
        "Invalid drive",
        "Directory not empty",
        "Invalid parameter",
        "File cannot be copied onto itself",
        "Missing parameter",
    ];
    assert_eq!(lines[..8], expected.map(|text| format!("*** {text}")));
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn mode_sets_the_width_and_cls_clears() {
    let long = "x".repeat(70);
    let mut shell = Shell::after(format!("mode 80\necho gone\ncls\necho {long}"));
    assert_eq!(shell.lines(), [&long, "A:\\>"]);
    assert_eq!(shell.emulator.picture().width, 512);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn pause_waits_and_ctrl_c_ends_the_batch_file() {
    let mut shell = Shell::after("pause\necho on\npause\nsay");
    assert_eq!((shell.lines().len(), shell.emulator.exit_code()), (1, None));
    shell.press("space ctrl+c");
    assert_eq!(shell.lines()[3..], ["*** Ctrl-C pressed", "A:\\>"]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_line_can_be_edited_and_called_back() {
    let mut shell = Shell::after("");
    shell.press("x esc s y z backspace left a right space 1 2 left left delete return up 3 return");
    assert_eq!(shell.lines(), ["A:\\>say 2", "[ 2]", "A:\\>say 23", "[ 23]", "A:\\>"]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_pad_alone_starts_a_program_with_a_file() {
    use Button::*;
    let mut shell = Shell::after("");
    let pick = |shell: &mut Shell, wanted: &str| {
        let is_found = (0..6).any(|_| {
            shell.tap(&[Down]);
            shell.lines()[0].ends_with(wanted)
        });
        assert!(is_found, "{wanted}");
        shell.tap(&[Right]);
    };
    for name in ["SAY.COM", "TUNES", "ONE.VGM"] {
        pick(&mut shell, name);
    }
    shell.tap(&[Left, Up, B]);
    assert_eq!(shell.lines()[1], "[ TUNES\\TWO.VGM]");
}

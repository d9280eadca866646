//! Converted programs as files for MSX-DOS.

use franky_libretro::{DiskFiles, DosProgram, Method, SavedDisk};

use crate::disks::image_of;
use crate::support::*;

const CTRL: u32 = 306;
const STOP: u32 = 280;
const LONGEST_WAIT_FRAMES: usize = 600;
const SAVE_SIZE: usize = 0x8000;

type Files<'a> = &'a [(&'a str, &'a [u8])];

/// It runs `body`, hums at 440.4 Hz with both of the card's interrupts on, and reads the pad for ever.
fn game(body: &str, banks: u8) -> DosProgram {
    let play = "register 0,16h | register 10,20 | register 1,60h | send 7Fh,8Eh | send 7Fh,0Fh | send 7Fh,90h
                ei | again: in a,(0DCh) | jr again";
    let rom = with_banks(sega_program(&format!("{body} | {play}"), ""), banks);
    franky_libretro::convert(&rom, Some("a.sms".as_ref()), Method::Trace).unwrap().for_dos()
}

/// Adds 1 to the first byte of cartridge RAM, and 2 to its last.
fn saving_game() -> DosProgram {
    game("poke 0FFFCh,8 | ld hl,8000h | inc (hl) | poke 0FFFCh,12 | ld hl,0BFFFh | inc (hl) | inc (hl)", 2)
}

fn disk(game: &DosProgram, batch: &str, others: Files) -> Vec<u8> {
    let own = [("autoexec.bat", batch.as_bytes()), ("game.com", &game.program), ("game.dat", &game.data)];
    image_of(&[&own, others].concat())
}

/// Where a 720 KB disk has the entry of a file in its root.
fn entry_of(image: &[u8], name: &[u8; 11]) -> usize {
    (7 * 512..14 * 512).step_by(32).find(|&at| image[at..].starts_with(name)).unwrap()
}

impl Core {
    fn text(&mut self) -> String {
        String::from_utf8_lossy(&self.memory(RETRO_MEMORY_VIDEO_RAM)[..40 * 24]).into()
    }

    #[track_caller]
    fn await_text(&mut self, text: &str) {
        let is_shown = (0..LONGEST_WAIT_FRAMES).any(|_| {
            self.run(1);
            self.text().contains(text)
        });
        assert!(is_shown, "no {text:?} in {}", self.text());
    }

    fn loudness(&mut self) -> i16 {
        self.host.sound.clear();
        self.run(10);
        self.host.sound.iter().max().unwrap() - self.host.sound.iter().min().unwrap()
    }

    pub fn chord(&mut self, keys: &[u32]) {
        for keys in [keys, &[]] {
            self.host.keys = keys.iter().copied().collect();
            self.run(6);
        }
    }

    #[track_caller]
    pub fn play_and_leave(&mut self) {
        assert!((0..LONGEST_WAIT_FRAMES / 10).any(|_| self.loudness() > 1000), "{}", self.text());
        self.chord(&[CTRL, STOP]);
        self.run(40);
    }

    pub fn file_on_disk(&mut self, path: &str) -> Option<Vec<u8>> {
        let disks = SavedDisk::all_in(self.memory(RETRO_MEMORY_SAVE_RAM)).ok()?;
        DiskFiles::of_image(disks[0].image().ok()?)
            .ok()?
            .files
            .into_iter()
            .find(|file| file.path == path)?
            .bytes
    }
}

/// What the saving game leaves of a save that held `old`.
pub fn save_after(old: &[u8], games: u8) -> Option<Vec<u8>> {
    let mut save = old.to_vec();
    save.resize(SAVE_SIZE, 0xFF);
    save[0] = save[0].wrapping_add(games);
    save[SAVE_SIZE - 1] = save[SAVE_SIZE - 1].wrapping_add(2 * games);
    Some(save)
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn banks_and_their_second_copies_work_in_scattered_segments() {
    // Takes 24 of the 28 free segments for the system, and gives every other one back.
    let scatter = assemble(
        "org 100h | xor a | ld de,0402h | call 0FFCAh | ld de,routines | ld bc,6 | ldir
         rept 12 | ld a,1 | call take | push af | ld a,1 | call take | endm
         rept 12 | pop af | ld b,0 | call routines+3 | endm | ret
         take: ld b,0 | routines:",
    );
    let mut body = String::new();
    for bank in 2..8 {
        body += &format!(
            "poke 0FFFDh,{bank} | poke 0FFFEh,{bank} | poke 0FFFFh,{bank}
             irp address,3FFh,400h,3FFFh,4000h,0BFFFh | ld a,(address) | report | endm |"
        );
    }
    body += "poke 0FFFCh,8 | ld hl,0C100h | ld de,8000h | ld bc,30 | ldir";
    // Its code has to stay in the first KB.
    let game = game(&body, 8);
    assert_eq!(game.free_ram_kib, 16 * (8 + 1 + 7 + 2 - 2));
    let image = disk(&game, "scatter\ngame", &[("scatter.com", &scatter)]);
    let expected: Vec<u8> = (2..8).flat_map(|bank| [0xFF, bank, bank, bank, bank]).collect();
    for (machine, slot) in [("msx1", "3"), ("msx1", "3-2"), ("msx2", "3")] {
        let options = [("franky_machine", machine), ("franky_ram_slot", slot), ("franky_ram", "512")];
        let mut core = start("a.dsk", &image, &options);
        core.play_and_leave();
        assert_eq!(core.file_on_disk("GAME.SAV").unwrap()[..30], expected, "{machine} {slot}");
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn ctrl_stop_leaves_silence_a_prompt_and_the_memory_for_another_game() {
    // It needs all four segments that are free of 128 KB.
    let game = game(&format!("ld sp,0C080h | poke 0FFFEh,4 | {}", fm_note("0F0h", "0F1h")), 5);
    let image = disk(&game, "game", &[]);
    for machine in MACHINES {
        let mut core = start("a.dsk", &image, &[("franky_machine", machine), ("franky_ram", "128")]);
        for _ in 0..2 {
            core.play_and_leave();
            assert!(core.loudness() < 20, "{machine}");
            b"game\r".iter().for_each(|&key| core.chord(&[key.into()]));
        }
        assert!(core.file_on_disk("GAME.SAV").is_none());
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_prompt_that_was_rerouted_to_the_card_comes_back_there() {
    let image = disk(&game("", 2), "reroute\ngame", &[]);
    let mut core = start("a.dsk", &image, &[("franky_machine", "turbo-r"), ("franky_screen", "franky")]);
    core.play_and_leave();
    let prompt = core.host.pixels.clone();
    core.chord(&[b'x'.into()]);
    assert!(core.host.pixels != prompt);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_turbo_r_plays_on_the_z80_and_gets_its_r800_back() {
    let bios = |entry| format!("ld ix,{entry} | ld iy,(0FCC0h) | call 1Ch");
    let fast = assemble(&format!("org 100h | ld a,82h | {} | ret", bios("180h")));
    let tell = assemble(&format!("org 100h | {} | add a,'0' | ld e,a | ld c,2 | jp 5", bios("183h")));
    // A line has 228 cycles, and a turn of this loop takes the MSX's Z80 38.
    let count =
        "ld b,0 | top: in a,(7Eh) | cp 10 | jr nz,top | lines: inc b | in a,(7Eh) | cp 20 | jr nz,lines
                 poke 0FFFCh,8 | ld a,b | ld (8000h),a";
    let image = disk(&game(count, 2), "fast\ngame\ntell", &[("fast.com", &fast), ("tell.com", &tell)]);
    let mut core = start("a.dsk", &image, &[("franky_machine", "turbo-r")]);
    core.play_and_leave();
    assert!(core.file_on_disk("GAME.SAV").unwrap()[0].abs_diff((10 * 228 / 38) as u8) <= 2);
    assert!(core.text().trim_start().starts_with('2'), "{}", core.text());
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn data_and_save_are_beside_the_program_whatever_its_name_and_the_directory() {
    let game = saving_game();
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir_all(folder.path().join("v1.0")).unwrap();
    std::fs::create_dir_all(folder.path().join("other")).unwrap();
    let batch = b"cd other\n\\v1.0\\mine\n\\v1.0\\mine";
    for (name, bytes) in
        [("go.bat", &batch[..]), ("v1.0/mine.com", &game.program), ("v1.0/mine.dat", &game.data)]
    {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    let mut core = start(folder.path().join("go.bat").to_str().unwrap(), batch, &[]);
    core.play_and_leave();
    core.play_and_leave();
    assert!(core.file_on_disk("V1.0/MINE.SAV") == save_after(&[], 2));
    assert!(core.file_on_disk("V1.0/MINE.NEW").is_none());
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_whole_save_a_short_one_and_one_that_was_never_renamed_are_read() {
    let old: Vec<u8> = (0..SAVE_SIZE).map(|at| (at % 251) as u8).collect();
    for (name, length) in [("game.sav", SAVE_SIZE), ("game.sav", 9000), ("game.new", SAVE_SIZE)] {
        let mut core = start("a.dsk", &disk(&saving_game(), "game", &[(name, &old[..length])]), &[]);
        core.play_and_leave();
        assert!(core.file_on_disk("GAME.SAV") == save_after(&old[..length], 1), "{name} {length}");
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_save_that_cannot_be_written_is_reported_and_the_old_one_stays() {
    const READ_ONLY: u8 = 1;
    let (game, old) = (saving_game(), vec![7; SAVE_SIZE]);
    let full = disk(&game, "game", &[("game.sav", &old), ("filler", &vec![0; 620 << 10])]);
    let mut locked = disk(&game, "game", &[("game.sav", &old)]);
    let attributes = entry_of(&locked, b"GAME    SAV") + 11;
    locked[attributes] = READ_ONLY;
    for (image, cause) in [(full, "Disk full"), (locked, "Read only")] {
        let mut core = start("a.dsk", &image, &[]);
        core.play_and_leave();
        core.await_text("cannot be written");
        core.chord(&[b'y'.into()]);
        core.run(60);
        core.chord(&[b'n'.into()]);
        core.await_text("Not saved");
        assert_eq!(core.text().matches(cause).count(), 2, "{}", core.text());
        assert!(
            core.file_on_disk("GAME.SAV").as_ref() == Some(&old) && core.file_on_disk("GAME.NEW").is_none()
        );
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_save_is_written_on_a_second_try() {
    let mut core = start("a.dsk", &disk(&saving_game(), "game", &[]), &[]);
    core.await_text("Ctrl-Stop");
    core.run(100);
    core.eject(true);
    core.play_and_leave();
    core.await_text("Not ready");
    core.eject(false);
    core.chord(&[b'y'.into()]);
    core.run(60);
    assert!(core.file_on_disk("GAME.SAV") == save_after(&[], 1), "{}", core.text());
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn what_is_missing_or_wrong_is_named() {
    let (own, other) = (saving_game(), game("", 16));
    // Neither the card nor DOS 2 can be taken out, so the program is made to ask what answers as their absence would.
    let changed = |from: [u8; 2], to: u8| {
        let mut program = own.program.clone();
        (1..program.len()).filter(|&at| own.program[at - 1..=at] == from).for_each(|at| program[at] = to);
        program
    };
    let (no_card, dos_1) = (changed([0xDB, 0x48], 0x4A), changed([0x0E, 0x6F], 0x0C));
    let cases: [(&[u8], Files, &[&str]); 7] = [
        (&own.program, &[], &["A:\\GAME.DAT", "is missing"]),
        (&own.program, &[("game.dat", &other.data)], &["belongs to another program"]),
        (&own.program, &[("game.dat", &own.data[..own.data.len() - 1])], &["GAME.DAT", "is cut short"]),
        (
            &own.program,
            &[("game.dat", &own.data), ("game.sav", &[0; SAVE_SIZE + 1])],
            &["GAME.SAV", "is over 32 KB"],
        ),
        (&other.program, &[("game.dat", &other.data)], &["Needed: 240 KB", "Free: 192 KB"]),
        (&no_card, &[("game.dat", &own.data)], &["No Franky card"]),
        (&dos_1, &[("game.dat", &own.data)], &["needs MSX-DOS 2"]),
    ];
    for (program, files, texts) in cases {
        let batch = ("autoexec.bat", &b"game\necho back at the shell"[..]);
        let image = image_of(&[&[batch, ("game.com", program)], files].concat());
        let mut core = start("a.dsk", &image, &[("franky_ram", "256")]);
        texts.iter().chain(&["back at the shell"]).for_each(|text| core.await_text(text));
    }
}

//! `franky run` with `--sheet`, `--trace` and `--vgm`.
#![cfg(feature = "cli")]

use franky_libretro::{Emulator, Input, Options};

use crate::command::Folder;
use crate::support::*;
use crate::turbo_r::TWO_CPUS;

/// Runs a program for so many frames, and gives the file that the flag writes.
fn output(flag: &str, name: &str, rom: &[u8], frames: u32, options: &[&str]) -> Folder {
    let folder = Folder::with(&[(name, rom)]);
    let frames = frames.to_string();
    let mut arguments = vec!["run", name, "--frames", &frames, flag, "out"];
    arguments.extend(options.iter().flat_map(|option| ["--option", option]));
    let (succeeded, _, errors) = folder.franky(&arguments);
    assert!(succeeded, "{errors}");
    folder
}

#[derive(Debug)]
struct Traced {
    frame: u32,
    line: u32,
    cycle: u32,
    pc: u16,
    /// From the direction on, with single spaces.
    text: String,
}

impl Traced {
    fn times(&self) -> u32 {
        self.text
            .split_once(" times")
            .map_or(1, |(start, _)| start.rsplit('(').next().unwrap().parse().unwrap())
    }
}

fn trace(name: &str, rom: &[u8], frames: u32, options: &[&str]) -> Vec<Traced> {
    let text = String::from_utf8(output("--trace", name, rom, frames, options).read("out")).unwrap();
    let parse = |line: &str| {
        let words: Vec<&str> = line.split_whitespace().collect();
        let [frame, line, cycle] = [0, 1, 2].map(|column| words[column].parse().unwrap());
        Traced {
            frame,
            line,
            cycle,
            pc: u16::from_str_radix(words[3], 16).unwrap(),
            text: words[4..].join(" "),
        }
    };
    text.lines().skip(1).map(parse).collect()
}

fn texts(trace: &[Traced]) -> Vec<&str> {
    trace.iter().map(|access| access.text.as_str()).collect()
}

#[test]
#[ignore = "needs the package pasmo"]
fn the_trace_says_what_each_access_means() {
    let body = "register 1,22h | register 2,0FDh | send CONTROL,34h | send CONTROL,52h | send 0BEh,77h
        send CONTROL,34h | send CONTROL,12h | in a,(0BEh) | send CONTROL,17 | send CONTROL,0C0h | send 0BEh,39h
        send 7Fh,0AEh | send 7Eh,0Fh | send 7Fh,0B3h | send 7Fh,0E5h | send 7Fh,0FFh
        send 0F2h,1 | send 0F0h,30h | send 0F1h,5 | in a,(0DCh) | in a,(7Fh)";
    let trace = trace("a.sms", &sega_program(body, ""), 1, &[]);
    let mut texts = texts(&trace);
    texts.retain(|text| !text.ends_with("first control byte"));
    assert_eq!(
        texts,
        [
            "out BF 81 register 1 = 22h: frame interrupt, big sprites",
            "out BF 82 register 2 = FDh: map at 3000h",
            "out BF 52 write from VRAM 1234h on",
            "out BE 77 VRAM 1234h",
            "out BF 12 read from VRAM 1234h on",
            "in BE 77 VRAM 1234h",
            "out BF C0 write from colour 17 on",
            "out BE 39 colour 17: red 1, green 2, blue 3",
            "out 7F AE PSG tone 1: period 14, 7990.1 Hz",
            "out 7E 0F PSG tone 1: period 254, 440.4 Hz",
            "out 7F B3 PSG tone 1: -6 dB",
            "out 7F E5 PSG noise: white, middle",
            "out 7F FF PSG noise: off",
            "out F2 01 PSG off, FM on",
            "out F0 30 FM: select register 30h",
            "out F1 05 FM register 30h",
            "in 7F 00 H counter",
        ]
    );
    assert_eq!(trace.len() - texts.len(), 5);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_trace_has_each_byte_of_block_output_on_every_cpu() {
    let blocks = |port: &str| {
        format!(
            "send CONTROL,0 | send CONTROL,40h | ld hl,4000h | ld bc,{port} | jp blocks | ds 100h-($ and 0FFh)
             blocks: otir | rept 64 | outi | endm | ld b,100 | again: outi | jp nz,again"
        )
    };
    let on_msx = |start: &str| msx_program(&format!("{start} | {}", blocks("88h")));
    for (name, rom, option, pc, cycles) in [
        ("a.sms", sega_program(&blocks("0BEh"), ""), "franky_machine=auto", 0x100, 21..=21),
        ("a.rom", on_msx(""), "franky_machine=msx1", 0x4100, 23..=23),
        ("a.rom", on_msx("ld a,81h | call 180h | di"), "franky_machine=turbo-r", 0x4100, 1..=15),
    ] {
        let trace = trace(name, &rom, 10, &[option]);
        let bytes = &trace[2..];
        assert_eq!(bytes.len(), 256 + 64 + 100, "{option}");
        for (number, byte) in bytes.iter().enumerate() {
            assert!(byte.text.contains(&format!("VRAM {number:04X}h")), "{byte:?}");
            assert_eq!(byte.pc, pc + if number < 320 { 2 * number.saturating_sub(255) as u16 } else { 132 });
        }
        for pair in bytes[..256].windows(2) {
            assert!(cycles.contains(&((pair[1].cycle + 228 - pair[0].cycle) % 228)), "{pair:?}");
        }
    }
}

#[test]
#[ignore = "needs the package pasmo"]
fn the_trace_counts_every_turn_of_a_waiting_loop() {
    let trace_of = |body| trace("a.sms", &sega_program(body, ""), 12, &[]);
    // Each turn takes 23 cycles, and a frame 262 lines of 228.
    for body in ["wait: in a,(7Eh) | jr wait", "wait: in a,(CONTROL) | jr wait"] {
        let reads: u32 =
            trace_of(body).iter().filter(|it| (1..=10).contains(&it.frame)).map(Traced::times).sum();
        assert!(reads.abs_diff(10 * 262 * 228 / 23) <= 1, "{reads}");
    }
    let counts = trace_of("wait: in a,(7Eh) | jr wait");
    assert!(counts.len() > 11 * 262);
    for read in counts {
        // On NTSC the counter goes from DAh back to D5h.
        let count = if read.line > 0xDA { read.line - 6 } else { read.line };
        assert!(read.text.starts_with(&format!("in 7E {count:02X} V counter")), "{read:?}");
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_trace_follows_the_reroute_and_marks_what_the_report_names() {
    let rom = msx_program("ld hl,1234h | ld a,5Ah | call 4Dh");
    for machine in ["franky_machine=msx1", "franky_machine=msx2"] {
        let trace = trace("a.rom", &rom, 5, &[machine, "franky_reroute=bios"]);
        assert!(texts(&trace).contains(&"out 88 5A VRAM 1234h"), "{trace:?}");
    }

    let rom = msx_program(
        "register 0,4 | register 1,40h | send CONTROL,0 | send CONTROL,40h | ld c,88h | again: otir | jr again",
    );
    let folder = Folder::with(&[("a.rom", &rom)]);
    let report = folder.franky(&["run", "a.rom", "--frames", "5", "--trace", "a.txt"]).1;
    let marked = String::from_utf8(folder.read("a.txt")).unwrap().matches("too fast").count();
    assert!(marked > 0 && report.contains(&format!(" {marked} times: a VRAM write")), "{marked}: {report}");
}

#[test]
#[ignore = "needs the package cbios"]
fn watching_the_ports_changes_nothing() {
    for (rom, machine) in [(SEGA_DEMO, "auto"), (MSX_DEMO, "msx1"), (TWO_CPUS, "turbo-r")] {
        let mut options = Options::default();
        options.set("franky_machine", machine).unwrap();
        let [mut plain, mut watched] = [(); 2].map(|()| Emulator::load(rom, None, &options).unwrap());
        watched.watch_ports();
        for _ in 0..120 {
            plain.run_frame(&Input::default());
            watched.run_frame(&Input::default());
            watched.sheet();
            assert!(
                plain.samples() == watched.samples() && plain.picture().rows().eq(watched.picture().rows())
            );
        }
        let states = [&mut plain, &mut watched].map(|emulator| {
            let mut state = vec![0; emulator.state_size()];
            emulator.save_state(&mut state).unwrap();
            state
        });
        assert!(states[0] == states[1]);
        assert!(plain.port_log().is_none() && watched.port_log().is_some());
    }
}

/// A file, read as the format's specification says.
struct Vgm {
    bytes: Vec<u8>,
    /// Each with its sample.
    psg: Vec<(u32, u8)>,
    fm: Vec<(u32, [u8; 2])>,
}

impl Vgm {
    /// The bytes that put the PSG as it is at power-on.
    const PREAMBLE: usize = 11;

    fn of(name: &str, rom: &[u8], frames: u32, options: &[&str]) -> Self {
        let bytes = output("--vgm", name, rom, frames, options).read("out");
        let mut vgm = Self { bytes: bytes.clone(), psg: Vec::new(), fm: Vec::new() };
        assert!(bytes.starts_with(b"Vgm ") && vgm.field(4) as usize + 4 == bytes.len());
        let mut rest = &bytes[0x34 + vgm.field(0x34) as usize..];
        let mut sample = 0;
        while rest != [0x66] {
            let (length, wait) = match *rest {
                [0x50, byte, ..] => {
                    vgm.psg.push((sample, byte));
                    (2, 0)
                }
                [0x51, register, value, ..] => {
                    vgm.fm.push((sample, [register, value]));
                    (3, 0)
                }
                [0x61, low, high, ..] => (3, u16::from_le_bytes([low, high]).into()),
                [short @ 0x70..0x80, ..] => (1, u32::from(short & 15) + 1),
                _ => panic!("no command: {rest:02X?}"),
            };
            rest = &rest[length..];
            sample += wait;
        }
        assert_eq!(vgm.field(0x18), sample);
        vgm.psg.drain(..Self::PREAMBLE);
        vgm
    }

    fn field(&self, offset: usize) -> u32 {
        u32::from_le_bytes(*self.bytes[offset..].first_chunk().unwrap())
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_vgm_file_has_the_machines_clock_and_noise() {
    let (sega, msx) = (sega_program("", ""), msx_program(""));
    for (name, rom, region, clock, noise, lines) in [
        ("a.sms", &sega, "ntsc", 3_579_545, [9, 0, 16, 0], 262.0),
        ("a.sms", &sega, "pal", 3_546_895, [9, 0, 16, 0], 313.0),
        ("a.sg", &sega, "ntsc", 3_579_545, [3, 0, 15, 1], 262.0),
        ("a.rom", &msx, "pal", 3_579_545, [9, 0, 16, 0], 313.0),
    ] {
        let vgm = Vgm::of(name, rom, 200, &[&format!("franky_region={region}")]);
        assert_eq!((vgm.field(0x0C), vgm.field(0x10), vgm.field(0x28).to_le_bytes()), (clock, 0, noise));
        let samples = 200.0 * lines * 228.0 * 44_100.0 / f64::from(clock);
        assert!((f64::from(vgm.field(0x18)) - samples).abs() < 2.0, "{} for {samples}", vgm.field(0x18));
    }
}

#[test]
#[ignore = "needs the package pasmo"]
fn a_vgm_files_waits_are_exact_to_the_sample() {
    // A turn takes 7 + 11 + 7 + 13 × B − 5 + 12 cycles.
    for count in [1, 200] {
        let rom = sega_program(&format!("again: send 7Fh,95h | ld b,{count} | djnz $ | jr again"), "");
        let writes = Vgm::of("a.sms", &rom, 120, &[]).psg;
        let apart = f64::from(32 + 13 * count) * 44_100.0 / 3_579_545.0;
        assert!(writes.len() as f64 > 88_000.0 / apart);
        for (turn, &(sample, byte)) in writes.iter().enumerate() {
            assert!(byte == 0x95 && (f64::from(sample - writes[0].0) - turn as f64 * apart).abs() < 1.0);
        }
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_vgm_file_has_the_fm_chip_if_it_is_heard() {
    let on_console = |body: &str| Vgm::of("a.sms", &sega_program(body, ""), 3, &[]);
    let on_msx = |body: &str, option| Vgm::of("a.rom", &msx_program(body), 10, &[option]);
    let note = fm_note("0F0h", "0F1h");
    let by_address = "irp write,2000h,2101h,3F02h,0F005h,2210h,1920h
        ld a,2 | ld hl,7FF4h | ld e,write and 0FFh | call 14h | ld a,2 | ld hl,7FF5h | ld e,write shr 8 | call 14h | endm";
    for vgm in [
        on_console(&format!("send 0F2h,1 | {note}")),
        on_console(&format!("{note} | send 0F2h,3")),
        on_msx(&fm_note("7Ch", "7Dh"), "franky_slot_2=none"),
        on_msx(by_address, "franky_slot_2=fm-pac"),
    ] {
        let writes: Vec<_> = vgm.fm.iter().map(|&(_, write)| write).filter(|write| write[1] != 0).collect();
        assert_eq!(writes, [[0, 0x20], [1, 0x21], [2, 0x3F], [5, 0xF0], [0x10, 0x22], [0x20, 0x19]]);
        assert_eq!(vgm.field(0x10), 3_579_545);
    }
    for vgm in [
        on_console(&note),
        on_console("send 0F2h,1 | send 0F0h,30h | send 0F1h,0Fh"),
        on_msx(&fm_note("7Ch", "7Dh"), "franky_fm=off"),
    ] {
        assert!(vgm.fm.is_empty() && vgm.field(0x10) == 0);
    }
}

#[test]
#[ignore = "needs the package pasmo"]
fn a_vgm_file_silences_a_chip_that_the_console_mutes() {
    let body = format!(
        "send 7Fh,92h | send 0F2h,1 | {} | send 7Fh,0B4h | send 7Fh,8Eh | send 0F2h,0 | send 7Fh,0Fh",
        fm_note("0F0h", "0F1h")
    );
    let vgm = Vgm::of("a.sms", &sega_program(&body, ""), 2, &[]);
    let bytes: Vec<u8> = vgm.psg.iter().map(|&(_, byte)| byte).collect();
    // The period's second byte needs its first again, after the volumes that came between.
    assert_eq!(bytes, [0x92, 0x9F, 0xBF, 0xDF, 0xFF, 0xBF, 0x8E, 0x92, 0xB4, 0xDF, 0xFF, 0x8E, 0x0F]);
    let last = |register| vgm.fm.iter().rfind(|(_, write)| write[0] == register).unwrap().1[1];
    assert_eq!([last(0x20), last(0x30)], [0x09, 0x0F]);
}

/// Where a sheet has its parts. All is at twice the size.
const TILES: (usize, usize) = (36, 75);
const MAP: (usize, usize) = (620, 75);
const OUTLINE: u32 = 0xFF30C8;

struct Sheet {
    width: usize,
    pixels: Vec<u32>,
}

impl Sheet {
    fn of(name: &str, body: &str) -> Self {
        let macros = "at macro address | send CONTROL,address and 0FFh | send CONTROL,address shr 8 | endm
            fill macro count,value | ld b,count | ld a,value | out (0BEh),a | djnz $-2 | endm";
        let rom = sega_program(&format!("{macros} | {body}"), "");
        let folder = output("--sheet", name, &rom, 3, &["franky_vdp=315-5246"]);
        let (width, pixels) = read_png(&folder.0.path().join("out"));
        Self { width, pixels }
    }

    fn at(&self, corner: (usize, usize), x: usize, y: usize) -> u32 {
        self.pixels[(corner.1 + y) * self.width + corner.0 + x]
    }

    fn count(&self, colour: u32) -> usize {
        self.pixels.iter().filter(|&&pixel| pixel == colour).count()
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_sheet_shows_mode_4() {
    const RED: u32 = 0xFF0000;
    const GREEN: u32 = 0x00FF00;
    // Tile 2 is all colour 15. The map has it in rows 1 and 10, and so has sprite 0.
    let scene = |sprite: u8| {
        format!(
            "at 0C00Fh | fill 1,3 | at 0C01Fh | fill 1,0Ch | at 4040h | fill 32,0FFh | at 7846h | fill 1,2
             at 7A86h | fill 1,2 | at 7F81h | fill 1,{sprite} | register 8,16 | register 9,40"
        )
    };
    let sheet = Sheet::of("a.sms", &scene(2));
    assert_eq!([1, 2, 3].map(|tile| sheet.at(TILES, tile * 17, 0)), [0, RED, 0]);
    // Row 1 has scrolled off the screen, which starts at X 240 and Y 40, and ends at Y 7 after its wrap.
    assert_eq!([1, 10].map(|row| sheet.at(MAP, 3 * 16, row * 16)), [0x7F0000, RED]);
    for (x, y) in [(100, 2 * 40), (100, 2 * 7 + 1), (2 * 240, 200), (2 * 239 + 1, 200)] {
        assert_eq!(sheet.at(MAP, x, y), OUTLINE);
    }
    assert_ne!(sheet.at(MAP, 2 * 240, 2 * 20), OUTLINE);
    let without_sprite = Sheet::of("a.sms", &scene(0));
    assert_eq!(sheet.count(GREEN) - without_sprite.count(GREEN), 16 * 16);
    // The tile in the second half of the palette, and that colour's swatch.
    assert_eq!(without_sprite.count(GREEN), 16 * 16 + 30 * 22);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_sheet_shows_each_of_the_tms9918s_modes() {
    const CYAN: u32 = 0x42EBF5;
    const MAGENTA: u32 = 0xC95BBA;
    const YELLOW: u32 = 0xD4C154;
    // Tile 1 is in the map's second cell. Sprite 0 is a yellow line.
    let scene = "register 2,6 | register 4,0 | register 5,36h | register 6,7 | register 7,7Dh
        at 4008h | fill 8,0D7h | at 6000h | fill 16,7Dh | at 5801h | fill 1,1
        at 7800h | fill 1,0FFh | at 5B03h | fill 1,10";
    for (first, second, colours, cell, sprite_pixels) in
        [(0, 0x40, 0x80, 8, 32), (2, 0x40, 0xFF, 8, 32), (0, 0x50, 0, 12, 0), (0, 0x49, 0, 8, 32)]
    {
        let sheet = Sheet::of(
            "a.sg",
            &format!("{scene} | register 0,{first} | register 1,{second} | register 3,{colours}"),
        );
        // In multicolour mode the byte is two colours, and not a pattern.
        let expected = if second & 8 != 0 { [MAGENTA, MAGENTA, CYAN] } else { [CYAN, MAGENTA, CYAN] };
        assert_eq!([1, 2, 5].map(|x| sheet.at(TILES, 17 + 2 * x, 4)), expected);
        assert_eq!([1, 2, 5].map(|x| sheet.at(MAP, 2 * (cell + x), 4)), expected);
        assert_eq!(sheet.count(YELLOW), 30 * 22 + sprite_pixels);
    }
}

#[test]
fn all_the_files_come_from_one_run_and_replace_those_of_the_last() {
    let folder = Folder::with(&[("a.sms", SEGA_DEMO)]);
    let files = [
        ["--png", "a.png"],
        ["--wav", "a.wav"],
        ["--sheet", "b.png"],
        ["--trace", "a.bin"],
        ["--vgm", "a.vgm"],
    ];
    let run = |frames, files: &[[&str; 2]]| {
        let (succeeded, report, errors) =
            folder.franky(&[&["run", "a.sms", "--frames", frames], files.as_flattened()].concat());
        assert!(succeeded && report.contains("frames on a Sega console"), "{errors}");
        files.iter().map(|[_, name]| folder.read(name)).collect::<Vec<_>>()
    };
    let (first, second) = (run("1", &files), run("60", &files));
    for (number, file) in files.iter().enumerate() {
        assert!(first[number] != second[number] && run("60", &[*file])[0] == second[number], "{file:?}");
        for other in &files[..number] {
            let cause = format!("named twice, by {} and {}", other[0], file[0]);
            folder.fails(&["run", "a.sms", "--frames", "1", other[0], "new", file[0], "./new"], &cause);
        }
    }
    folder.fails(&["run", "a.sms", "--frames", "1000001", "--vgm", "a.vgm"], "do not fit in a VGM file");
}

#[test]
#[ignore = "needs the package cbios"]
fn the_tune_that_a_player_is_given_is_an_input() {
    let folder = Folder::with(&[
        ("play.com", &[0xC9]),
        ("run.bat", b"PLAY A:TUNE.VGM\r\n"),
        ("tune.vgm", b"Vgm mine"),
    ]);
    folder.fails(&["run", "play.com", "--frames", "1", "--vgm", "tune.vgm", "--", "TUNE.VGM"], "is an input");
    folder.fails(&["run", "run.bat", "--frames", "1", "--vgm", "./tune.vgm"], "is an input");
    assert_eq!(folder.read("tune.vgm"), b"Vgm mine");
    assert!(folder.franky(&["run", "run.bat", "--frames", "1", "--vgm", "other.vgm"]).0);
}

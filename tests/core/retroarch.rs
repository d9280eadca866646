//! The core in the real RetroArch, under Xvfb.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::support::*;

const PATIENCE: Duration = Duration::from_secs(240);

/// Ended when it is dropped.
pub struct Process(pub Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = (self.0.kill(), self.0.wait());
    }
}

/// One RetroArch, with a display and folders of its own.
pub struct RetroArch {
    home: tempfile::TempDir,
    display: String,
    _server: Process,
}

impl RetroArch {
    pub fn new(rom: &[u8], settings: Pairs, options: Pairs) -> Self {
        let server = Command::new("Xvfb")
            .args(["-displayfd", "1", "-noreset", "-nolisten", "tcp", "-screen", "0", "640x480x24"])
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn();
        let (mut server, mut number) = (Process(server.expect("Xvfb is installed")), String::new());
        BufReader::new(server.0.stdout.take().unwrap()).read_line(&mut number).unwrap();
        let this = Self {
            home: tempfile::tempdir().unwrap(),
            display: format!(":{}", number.trim()),
            _server: server,
        };

        let home = this.home.path().to_str().unwrap();
        let folders = [
            "libretro_directory",
            "libretro_info_path",
            "savefile_directory",
            "savestate_directory",
            "system_directory",
        ]
        .map(|key| (key, home));
        let off = "config_save_on_exit pause_nonactive video_font_enable menu_enable_widgets video_smooth video_gpu_screenshot history_list_enable \
                   netplay_public_announce netplay_nat_traversal netplay_use_mitm_server";
        let options_file = format!("{home}/options.cfg");
        let others = [
            ("video_driver", "gl"),
            ("audio_driver", "null"),
            ("input_driver", "x"),
            ("video_scale", "1"),
            ("global_core_options", "true"),
            ("core_options_path", &options_file),
        ];
        let mut all: std::collections::BTreeMap<_, _> =
            off.split_whitespace().map(|key| (key, "false")).chain(folders).chain(others).collect();
        all.extend(settings.iter().copied());
        let line = |(key, value): (&str, &str)| format!("{key} = \"{value}\"\n");
        this.write("retroarch.cfg", all.into_iter().map(line).collect::<String>());
        this.write("options.cfg", options.iter().copied().map(line).collect::<String>());
        this.write("game.bin", rom);
        this.write("franky_libretro.info", include_str!("../../info/franky_libretro.info"));
        fs::copy(library(), this.path("franky_libretro.so")).unwrap();
        this
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.home.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn start(&self, frames: usize, arguments: &[&str]) -> Process {
        let mut command = Command::new("retroarch");
        let log = fs::File::create(self.path("log")).unwrap();
        command
            .current_dir(&self.home)
            .env("DISPLAY", &self.display)
            .env_remove("WAYLAND_DISPLAY")
            // Without a session bus, GameMode's library trips a check in D-Bus.
            .env("DBUS_FATAL_WARNINGS", "0")
            .env("HOME", self.path(""))
            .env("XDG_CONFIG_HOME", self.path(""));
        command.args([
            "--verbose",
            "--max-frames",
            &frames.to_string(),
            "--max-frames-ss",
            "--max-frames-ss-path",
            "shot.png",
        ]);
        command
            .arg("--config")
            .arg(self.path("retroarch.cfg"))
            .arg("-L")
            .arg(self.path("franky_libretro.so"))
            .args(arguments)
            .arg(self.path("game.bin"));
        Process(
            command
                .stdin(Stdio::null())
                .stdout(log.try_clone().unwrap())
                .stderr(log)
                .spawn()
                .expect("RetroArch is installed"),
        )
    }

    pub fn log(&self) -> String {
        String::from_utf8_lossy(&fs::read(self.path("log")).unwrap()).into()
    }

    /// Tries `is_done` every 50 ms.
    pub fn wait(&self, mut is_done: impl FnMut() -> bool) {
        let start = Instant::now();
        while !is_done() {
            assert!(start.elapsed() < PATIENCE, "{}", self.log());
            std::thread::sleep(Duration::from_millis(50));
        }
    }

    pub fn finish(&self, mut process: Process, mut meanwhile: impl FnMut()) {
        self.wait(|| {
            meanwhile();
            process.0.try_wait().unwrap().is_some()
        });
        assert!(process.0.wait().unwrap().success(), "{}", self.log());
    }

    fn run(self, frames: usize, arguments: &[&str]) -> Self {
        self.finish(self.start(frames, arguments), || ());
        self
    }

    pub fn hold(&self, key: &str, is_down: bool) {
        Command::new("xdotool")
            .env("DISPLAY", &self.display)
            .args([if is_down { "keydown" } else { "keyup" }, key])
            .status()
            .expect("xdotool is installed");
    }

    fn screenshot(&self) -> Vec<u32> {
        read_png(&self.path("shot.png")).1
    }

    /// Word `index` of the battery file.
    pub fn saved(&self, index: usize) -> u16 {
        u16::from_le_bytes(fs::read(self.path("game.srm")).unwrap().as_chunks().0[index])
    }
}

/// Plays 440 Hz. In battery RAM it counts, up from FFFFh, its frames and each pad's changes. The screen's colour is the frame count.
/// From offset 100h it logs a byte a frame, which depends on the pads and on every cycle so far.
pub fn counter() -> Vec<u8> {
    let mut rom = sega_program(
        "poke 0FFFCh,8 | send 7Fh,8Eh | send 7Fh,0Fh | send 7Fh,90h | register 1,20h | ei",
        "count macro address | ld hl,(address) | inc hl | ld (address),hl | endm
         interrupt: count 8000h | send CONTROL,10h | send CONTROL,0C0h | ld a,l | out (0BEh),a
         ld bc,8100h | add hl,bc | ld a,r | xor d | add a,e | ld (hl),a
         in a,(0DCh) | cp d | ld d,a | jr z,second | count 8002h
         second: in a,(0DDh) | cp e | ld e,a | ret z | count 8004h | ret",
    );
    rom[0x7FF0..].copy_from_slice(b"TMR SEGA\0\0\0\0\0\0\0\x4C");
    rom
}

#[test]
#[ignore = "needs the packages retroarch and xvfb"]
fn the_screenshot_is_the_cores_picture_and_an_unused_battery_leaves_no_file() {
    let retroarch = RetroArch::new(SEGA_DEMO, &[], &[]).run(120, &[]);
    assert!(retroarch.screenshot() == start("a.sms", SEGA_DEMO, &[]).after(120).host.pixels);
    assert!(!retroarch.path("game.srm").exists());
}

#[test]
#[ignore = "needs the packages retroarch and xvfb"]
fn a_glsl_shader_inverts_the_picture() {
    const INVERT: &str = "varying vec2 place;
        #if defined(VERTEX)
        attribute vec4 VertexCoord; attribute vec4 TexCoord; uniform mat4 MVPMatrix;
        void main() { gl_Position = MVPMatrix * VertexCoord; place = TexCoord.xy; }
        #else
        uniform sampler2D Texture;
        void main() { gl_FragColor = vec4(1.0 - texture2D(Texture, place).rgb, 1.0); }
        #endif\n";
    let retroarch = RetroArch::new(
        SEGA_DEMO,
        &[("video_gpu_screenshot", "true"), ("video_shader_enable", "true"), ("aspect_ratio_index", "22")],
        &[("franky_aspect", "square")],
    );
    retroarch.write("invert.glsl", INVERT);
    retroarch.write("invert.glslp", "shaders = 1\nshader0 = invert.glsl\nfilter_linear0 = false\n");
    let preset = retroarch.path("invert.glslp");
    let shown = retroarch.run(120, &["--set-shader", preset.to_str().unwrap()]).screenshot();
    assert!(
        start("a.sms", SEGA_DEMO, &[]).after(120).host.pixels.iter().map(|pixel| pixel ^ 0xFFFFFF).eq(shown)
    );
}

#[test]
#[ignore = "needs the packages retroarch, xvfb, pasmo and ffmpeg"]
fn a_recording_has_every_frame_and_the_pitch_through_a_change_of_height() {
    let body = "send 7Fh,8Eh | send 7Fh,0Fh | send 7Fh,90h | register 1,20h | ei | ld b,100 | wait: halt | djnz wait | register 1,30h";
    let mut rom = sega_program(body, "");
    rom[0x7FF0..0x7FF8].copy_from_slice(b"TMR SEGA");
    let retroarch = RetroArch::new(&rom, &[], &[]).run(300, &["-r", "film.mkv"]);
    assert_eq!(retroarch.screenshot().len(), 256 * 224);
    let decode = |format: &[&str]| {
        Command::new("ffmpeg")
            .arg("-i")
            .arg(retroarch.path("film.mkv"))
            .args(format)
            .arg("-")
            .output()
            .expect("ffmpeg is installed")
            .stdout
    };
    assert_eq!(
        decode(&["-an", "-vsync", "passthrough", "-pix_fmt", "gray", "-f", "rawvideo"]).len(),
        300 * 256 * 192
    );
    let sound: Vec<i16> =
        bytemuck::pod_collect_to_vec(&decode(&["-vn", "-ac", "1", "-ar", "48000", "-f", "s16le"]));
    assert!(sound.len().abs_diff(300 * 801) < 2 * 4608, "{} samples: codecs work in blocks", sound.len());
    assert_pitch(&sound[..200_000], 440.40);
}

#[test]
#[ignore = "needs the packages retroarch, xvfb and pasmo"]
fn a_battery_save_from_one_run_is_read_in_the_next() {
    let retroarch = RetroArch::new(&counter(), &[], &[]).run(50, &[]);
    assert_eq!(retroarch.saved(0), 49);
    assert_eq!(retroarch.run(30, &[]).saved(0), 79);
}

#[test]
#[ignore = "needs the packages retroarch, xvfb and pasmo"]
fn battery_files_of_other_cores_load_whether_shorter_or_longer() {
    for length in [2, 0x2000, 0x10000] {
        let retroarch = RetroArch::new(&counter(), &[], &[]);
        retroarch.write("game.srm", 1000u16.to_le_bytes().repeat(length / 2));
        assert_eq!(retroarch.run(10, &[]).saved(0), 1010);
    }
}

#[test]
#[ignore = "needs the packages retroarch and xvfb"]
fn a_game_in_a_zip_plays() {
    let retroarch = RetroArch::new(SEGA_DEMO, &[], &[]);
    // One stored member: its header, its bytes, the directory's entry, the directory's end.
    let (name, size) = (b"Game (Europe).SMS", (SEGA_DEMO.len() as u32).to_le_bytes());
    let fields = [
        &[10, 0, 0, 0, 0, 0, 0, 0, 0x21, 0][..],
        &crc32fast::hash(SEGA_DEMO).to_le_bytes(),
        &size,
        &size,
        &[name.len() as u8, 0, 0, 0],
    ]
    .concat();
    let (member, entry) = (
        [b"PK\x03\x04", &fields[..], name, SEGA_DEMO].concat(),
        [b"PK\x01\x02\x0A\0", &fields[..], &[0; 14], name].concat(),
    );
    let end = [
        &b"PK\x05\x06\0\0\0\0\x01\0\x01\0"[..],
        &(entry.len() as u32).to_le_bytes(),
        &(member.len() as u32).to_le_bytes(),
        &[0, 0],
    ]
    .concat();
    retroarch.write("pack.zip", [member, entry, end].concat());
    let zip = retroarch.path("pack.zip");
    assert!(
        retroarch.run(120, &[zip.to_str().unwrap()]).screenshot()
            == start("a (Europe).sms", SEGA_DEMO, &[]).after(120).host.pixels
    );
}

#[test]
#[ignore = "needs the packages retroarch, xvfb and pasmo"]
fn run_ahead_shows_the_future_and_keeps_the_present_with_one_instance_or_two() {
    for second_instance in ["false", "true"] {
        let settings = [
            ("run_ahead_enabled", "true"),
            ("run_ahead_frames", "2"),
            ("run_ahead_secondary_instance", second_instance),
        ];
        let retroarch = RetroArch::new(&counter(), &settings, &[]).run(100, &[]);
        assert!(
            retroarch.screenshot() == start("a.sms", &counter(), &[]).after(102).host.pixels,
            "{}",
            retroarch.log()
        );
        assert_eq!(retroarch.saved(0), 99);
    }
}

#[test]
#[ignore = "needs the packages retroarch, xvfb, pasmo and xdotool"]
fn rewind_takes_frames_back() {
    let retroarch =
        RetroArch::new(&counter(), &[("rewind_enable", "true"), ("vrr_runloop_enable", "true")], &[]);
    let mut turn = 0;
    retroarch.finish(retroarch.start(400, &[]), || {
        turn += 1;
        retroarch.hold("r", turn % 10 < 3);
    });
    let frames = usize::from(retroarch.saved(0)) + 1;
    assert!((20..360).contains(&frames), "{frames}");
    assert!(retroarch.screenshot() == start("a.sms", &counter(), &[]).after(frames).host.pixels);
}

//! Assembling programs and starting them.

use std::collections::BTreeMap;
use std::ffi::CString;
use std::path::{Path, PathBuf};
use std::process::Command;

pub use libretro_rs::sys::*;

pub use crate::frontend::*;

pub const SEGA_DEMO: &[u8] = include_bytes!("../../assets/demo/sega.bin");
pub const MSX_DEMO: &[u8] = include_bytes!("../../assets/demo/msx.bin");
pub const MSX2_MODES: &[u8] = include_bytes!("../../assets/msx2/modes.bin");

pub const MACHINES: [&str; 3] = ["msx1", "msx2", "msx2+"];

pub type Pairs<'a> = &'a [(&'a str, &'a str)];

/// Cargo builds the core beside the test binary. `FRANKY_CORE` names another build to test.
pub fn library() -> PathBuf {
    let built =
        || std::env::current_exe().unwrap().with_file_name(libloading::library_filename("franky_libretro"));
    std::env::var_os("FRANKY_CORE").map_or_else(built, Into::into)
}

pub fn project() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn start_on(host: Host, name: &str, rom: &[u8]) -> Core {
    let mut core = Core::open(&library(), host);
    assert!(core.load(Some(name.as_bytes()), Some(rom)), "{:?}", core.host.messages);
    core
}

pub fn start(name: &str, rom: &[u8], options: Pairs) -> Core {
    start_on(Host::with_options(options.iter().copied()), name, rom)
}

pub fn start_in(folder: &tempfile::TempDir, rom: &[u8], options: Pairs) -> Core {
    let system_folder = CString::new(folder.path().to_str().unwrap()).ok();
    start_on(Host { system_folder, ..Host::with_options(options.iter().copied()) }, "a.rom", rom)
}

pub fn assemble_file(source: &Path) -> Vec<u8> {
    let output = tempfile::NamedTempFile::new().unwrap();
    let run = Command::new("pasmo")
        .current_dir(source.parent().unwrap())
        .arg(source)
        .arg(output.path())
        .output()
        .expect("pasmo is installed");
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));
    std::fs::read(output.path()).unwrap()
}

/// `|` separates instructions as a new line does. `report` appends A to the results at C100h,
/// `send` writes a byte to a port, `register` sets one of the video chip at `CONTROL`, and `v9938` one of the MSX's.
pub fn assemble(source: &str) -> Vec<u8> {
    const MACROS: &str = "
        report macro | ld (iy+0),a | inc iy | endm
        send macro port,value | ld a,value | out (port),a | endm
        poke macro address,value | ld a,value | ld (address),a | endm
        register macro number,value | send CONTROL,value | send CONTROL,80h+number | endm
        v9938 macro number,value | send 99h,value | send 99h,80h+number | endm\n";
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, format!("{MACROS}{source}\n").replace('|', "\n")).unwrap();
    assemble_file(file.path())
}

/// 32 KiB that run `body` and stop. They call `interrupt` and `pause`, which `routines` may define.
pub fn sega_program(body: &str, routines: &str) -> Vec<u8> {
    let defaults = ["interrupt", "pause"].map(|name| {
        if routines.contains(&format!("{name}:")) { String::new() } else { format!("{name}: ret") }
    });
    assemble(&format!(
        "CONTROL equ 0BFh | org 0 | di | im 1 | jp main
         ds 38h-$ | push af | in a,(CONTROL) | call interrupt | pop af | ei | ret
         ds 66h-$ | push af | call pause | pop af | retn
         main: ld sp,0DFF0h | ld iy,0C100h | {body} | jr $ | {routines} | {} | ds 7FFFh-$,0FFh | db 1",
        defaults.join("|")
    ))
}

/// Adds 16 KiB banks, each filled with its number.
pub fn with_banks(mut rom: Vec<u8>, banks: u8) -> Vec<u8> {
    rom.resize(rom.len().next_multiple_of(0x4000), 0xFF);
    (rom.len() / 0x4000..banks.into()).for_each(|bank| rom.extend([bank as u8; 0x4000]));
    rom
}

/// A cartridge at 4000h, where `CONTROL` is the card's.
pub fn msx_program(body: &str) -> Vec<u8> {
    assemble(&format!(
        "CONTROL equ 89h | org 4000h | db \"AB\" | dw main | ds 12 | main: di | ld iy,0C100h | {body} | jr $"
    ))
}

impl Core {
    /// What the program has reported. C000h is where system RAM starts, on both machines.
    pub fn results(&mut self, count: usize) -> Vec<u8> {
        self.memory(RETRO_MEMORY_SYSTEM_RAM)[0x100..][..count].to_vec()
    }

    pub fn after(mut self, frames: usize) -> Self {
        self.run(frames);
        self
    }

    pub fn tap(&mut self, buttons: u16) {
        for pad in [buttons, 0] {
            self.host.pads[0] = pad;
            self.run(1);
        }
    }

    #[track_caller]
    pub fn assert_told(&mut self, words: &[&str]) {
        let messages = std::mem::take(&mut self.host.messages);
        assert!(messages.len() == 1 && words.iter().all(|word| messages[0].contains(word)), "{messages:?}");
    }
}

/// In hertz, from the rising zero crossings of the second half; 0 for silence.
pub fn pitch(samples: &[i16]) -> f64 {
    let samples = &samples[samples.len() / 2..];
    let threshold = samples.iter().max().unwrap() / 2;
    let mut was_low = false;
    let rises: Vec<usize> = (0..samples.len())
        .filter(|&n| {
            was_low |= samples[n] < -threshold;
            samples[n] > threshold && std::mem::take(&mut was_low)
        })
        .collect();
    if rises.len() < 2 {
        0.0
    } else {
        48_000.0 * (rises.len() - 1) as f64 / (rises[rises.len() - 1] - rises[0]) as f64
    }
}

#[track_caller]
pub fn assert_pitch(samples: &[i16], hertz: f64) {
    assert!((pitch(samples) - hertz).abs() < 0.2, "{} Hz, not {hertz}", pitch(samples));
}

/// A sine of 440 Hz on the YM2413 at these ports.
pub fn fm_note(select: &str, data: &str) -> String {
    let writes = [(0, 0x20), (1, 0x21), (2, 0x3F), (5, 0xF0), (0x10, 0x22), (0x20, 0x19)];
    writes.map(|(register, value)| format!("send {select},{register} | send {data},{value}")).join("|")
}

pub fn read_png(path: &Path) -> (usize, Vec<u32>) {
    let mut reader =
        png::Decoder::new(std::io::BufReader::new(std::fs::File::open(path).unwrap())).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let info = reader.next_frame(&mut bytes).unwrap();
    (
        info.width as usize,
        bytes
            .chunks(info.color_type.samples())
            .map(|rgb| u32::from_be_bytes([0, rgb[0], rgb[1], rgb[2]]))
            .collect(),
    )
}

/// A state taken apart.
#[derive(Clone, PartialEq)]
pub struct Sections {
    header: Vec<u8>,
    sections: BTreeMap<[u8; 4], Vec<u8>>,
}

impl Sections {
    pub fn of(state: &[u8]) -> Self {
        let number = |bytes: &[u8]| u32::from_le_bytes(*bytes.first_chunk().unwrap()) as usize;
        let mut sections = BTreeMap::new();
        let mut rest = &state[20..number(&state[16..])];
        while let Some(&tag) = rest.first_chunk() {
            let (section, after) = rest[8..].split_at(number(&rest[4..]));
            sections.insert(tag, section.to_vec());
            rest = after;
        }
        Self { header: state[..16].into(), sections }
    }

    pub fn get_mut(&mut self, tag: &[u8; 4]) -> &mut Vec<u8> {
        self.sections.get_mut(tag).unwrap()
    }

    pub fn insert(&mut self, tag: &[u8; 4], bytes: Vec<u8>) {
        self.sections.insert(*tag, bytes);
    }

    pub fn remove(&mut self, tag: &[u8; 4]) {
        self.sections.remove(tag).unwrap();
    }

    pub fn state(&self) -> Vec<u8> {
        let mut body = Vec::new();
        for (tag, bytes) in &self.sections {
            body.extend([tag, &(bytes.len() as u32).to_le_bytes(), &bytes[..]].concat());
        }
        [&self.header, &(20 + body.len() as u32).to_le_bytes()[..], &body].concat()
    }
}

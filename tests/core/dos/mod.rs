//! MSX-DOS as programs meet it. Expected values are those of the MSX-DOS 2 specifications.
//!
//! A script becomes a .com. Each line is a call, what goes in, `->`, and what has to come out:
//!
//! ```text
//! 43 de="A.TXT" a=1 -> b=5          function 43h; numbers are hexadecimal, a text gives its address
//! {call 0Ch} a=0 hl=6 -> a=98       any code
//! 5C de="a" hl=buf -> [buf]="A",20  bytes in memory, on either side; [hl] follows a result
//! ```
//!
//! `keys` fills the keyboard's buffer, `fcb` makes an unopened block, and `la` is a result as CP/M gives it.
//! Every function has to keep IX, IY and the shadow registers, and to turn interrupts on. From 40h up
//! its error code is 0 unless the line gives one, and the zero flag has to agree. `kept` asks other code
//! to keep those registers.

mod blocks;
mod console;
mod driver;
mod entries;
mod handles;
mod memory;
mod processes;
mod system;

use crate::support::*;

const PLACES: [(&str, u16); 4] = [("buf", 0x8000), ("fib", 0x9000), ("fib2", 0x9040), ("fcb", 0x9100)];

/// `dump` stores IFF2 as a flag, the shadow registers, and then the others from F on.
const DUMP: u16 = 0xC000;
const ROUTINES: &str = "
    prime: ld hl,1122h | push hl | pop af | ld bc,3344h | ld de,5566h | ld hl,7788h | exx | ex af,af'
        ld ix,99AAh | ld iy,0BBCCh | xor a | ld b,a | ld c,a | ld d,a | ld e,a | ld h,a | ld l,a | ret
    dump: push iy | push ix | push hl | push de | push bc | push af | exx | ex af,af'
        push hl | push de | push bc | push af | ld a,i | push af
        ld hl,0 | add hl,sp | ld de,0C000h | ld bc,22 | ldir | ld sp,hl | ret
    note: ld de,(noted) | ldir | ld (noted),de | ret
    noted: dw 0C101h";
const KEPT: [(&str, &str); 3] = [("shadows", "22,11,44,33,66,55,88,77"), ("ix", "99AA"), ("iy", "BBCC")];
const GIVES_IX_AND_IY: u16 = 0x1B;
const FINISHED: u8 = 0xA5;

/// At a separator that is not within quotes or braces.
fn split(text: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut is_inside = false;
    let splits = move |letter| {
        is_inside ^= "\"{}".contains(letter);
        letter == separator && !is_inside
    };
    text.split(splits).filter(|part| !part.is_empty())
}

fn number(text: &str) -> Option<u16> {
    let named = |term| PLACES.iter().find(|place| place.0 == term).map(|place| place.1);
    text.split('+').map(|term| named(term).or_else(|| u16::from_str_radix(term, 16).ok())).sum()
}

/// A number of more than two digits is a word.
fn bytes(list: &str) -> Vec<u8> {
    let of_item = |item: &str| match item.strip_prefix('"') {
        Some(text) => text.trim_end_matches('"').into(),
        None => number(item).expect(item).to_le_bytes()[..if item.len() > 2 { 2 } else { 1 }].to_vec(),
    };
    split(list, ',').flat_map(of_item).collect()
}

/// Code that leaves the bytes' address in HL.
fn constant(bytes: &[u8]) -> String {
    let list: String = bytes.iter().map(|byte| format!("{byte},")).collect();
    format!("ld hl,$+6 | jp $+{} | db {list}0", bytes.len() + 4)
}

fn store(address: u16, bytes: &[u8]) -> String {
    format!("{} | ld de,{address} | ld bc,{} | ldir |", constant(bytes), bytes.len())
}

/// Code for before `prime`, and for after it.
fn input(name: &str, value: &str) -> [String; 2] {
    let early = |code| [code, String::new()];
    let late = |code| [String::new(), code];
    match name {
        "keys" => {
            let keys = bytes(value);
            let pointers = [0xF0 + keys.len() as u8, 0xFB, 0xF0, 0xFB];
            early(format!("di | {} {} ei |", store(0xFBF0, &keys), store(0xF3F8, &pointers)))
        }
        "fcb" => {
            let address = number("fcb").unwrap();
            [store(address, &[&[0], &bytes(value)[..], &[0; 25]].concat()), format!("ld de,{address} |")]
        }
        _ if name.starts_with('[') => early(store(number(&name[1..name.len() - 1]).unwrap(), &bytes(value))),
        _ if value.starts_with('"') => {
            late(format!("push hl | {} | ex (sp),hl | pop {name} |", constant(&bytes(value))))
        }
        _ => late(format!("ld {name},{} |", number(value).map_or(value.into(), |it| it.to_string()))),
    }
}

struct Expectation {
    name: String,
    /// An operand for `LD HL`.
    address: String,
    bytes: Vec<u8>,
    mask: u8,
}

fn expectation(name: &str, value: &str) -> Expectation {
    let offsets =
        [("shadows", 2), ("a", 11), ("c", 12), ("b", 13), ("e", 14), ("d", 15), ("l", 16), ("h", 17)];
    let pairs = [("bc", 12), ("de", 14), ("hl", 16), ("ix", 18), ("iy", 20)];
    let find = |table: &[(&str, u16)], name| table.iter().find(|it| it.0 == name).map(|it| DUMP + it.1);
    let flag =
        |offset: u16, mask| ((DUMP + offset).to_string(), vec![if value == "1" { mask } else { 0 }], mask);
    let inner = name.trim_matches(['[', ']']);
    let (address, bytes, mask) = match (name, find(&pairs, inner)) {
        ("carry", _) => flag(10, 0x01),
        ("zero", _) => flag(10, 0x40),
        ("interrupts", _) => flag(0, 0x04),
        (_, Some(at)) if inner == name => (at.to_string(), number(value).unwrap().to_le_bytes().into(), 0xFF),
        (_, Some(at)) => (format!("({at})"), bytes(value), 0xFF),
        _ => (find(&offsets, name).or(number(inner)).expect(name).to_string(), bytes(value), 0xFF),
    };
    Expectation { name: name.into(), address, bytes, mask }
}

fn compile_line(line: &str) -> (String, Vec<Expectation>) {
    let words: Vec<_> = split(line, ' ').collect();
    let arrow = words.iter().position(|&word| word == "->").unwrap_or(words.len());
    let [inputs, mut outputs] = [&words[1..arrow], &words[arrow..]]
        .map(|words| words.iter().filter_map(|word| word.split_once('=')).collect::<Vec<_>>());
    if let Some(at) = outputs.iter().position(|output| output.0 == "la") {
        let value = outputs.remove(at).1;
        outputs.extend([("a", value), ("l", value), ("b", "0"), ("h", "0")]);
    }
    let function = number(words[0]);
    let given = |list: &[(&str, &str)], name| list.iter().any(|it| it.0 == name);
    if function.is_some_and(|it| it != GIVES_IX_AND_IY) || words.contains(&"kept") {
        for (name, primed) in KEPT {
            if !given(&outputs, name) {
                outputs.push(*inputs.iter().find(|it| it.0 == name).unwrap_or(&(name, primed)));
            }
        }
    }
    outputs.extend(function.map(|_| ("interrupts", "1")));
    if function >= Some(0x40) {
        let fails = given(&outputs, "a");
        outputs.extend(if fails { &[("zero", "0")][..] } else { &[("a", "0"), ("zero", "1")] });
    }

    let (early, late): (String, String) =
        inputs.iter().map(|(name, value)| input(name, value).into()).unzip();
    let call = function.map_or(words[0].trim_matches(['{', '}']).into(), |it| format!("ld c,{it} | call 5"));
    let expected: Vec<_> = outputs.into_iter().map(|(name, value)| expectation(name, value)).collect();
    let notes: String = expected
        .iter()
        .map(|it| format!("ld hl,{} | ld bc,{} | call note |", it.address, it.bytes.len()))
        .collect();
    (format!("{early} call prime | {late} {call} | call dump | {notes}"), expected)
}

/// 720 KB, with these files in a row.
fn image(files: &[(&[u8; 11], &[u8])]) -> Vec<u8> {
    let mut image = vec![0; 720 << 10];
    let mut put = |at: usize, bytes: &[u8]| image[at..][..bytes.len()].copy_from_slice(bytes);
    put(0, &bytes(r#"EB,FE,90,"TESTDISK",0200,02,0001,02,0070,05A0,F9,0003,0009,0002"#));
    let mut links = vec![0xFF9, 0xFFF];
    for (index, (name, content)) in files.iter().enumerate() {
        let first = links.len();
        put(7 * 512 + 32 * index, &name[..]);
        put(7 * 512 + 32 * index + 26, &(first as u16).to_le_bytes());
        put(7 * 512 + 32 * index + 28, &(content.len() as u32).to_le_bytes());
        put((14 + 2 * (first - 2)) * 512, content);
        links.extend((first as u32 + 1..).take(content.len().div_ceil(1024) - 1).chain([0xFFF]));
    }
    links.push(0);
    for (index, pair) in links.chunks_exact(2).enumerate() {
        for fat in [1, 4] {
            put(fat * 512 + 3 * index, &(pair[0] | pair[1] << 12).to_le_bytes()[..3]);
        }
    }
    image
}

#[derive(Clone, Copy, Debug)]
enum Medium {
    Folder,
    /// The program is started as `T b:one.x Two`.
    Disk,
}

fn wait_until_finished(core: &mut Core) -> bool {
    (0..1500).any(|_| {
        core.run(1);
        core.results(1) == [FINISHED]
    })
}

/// A line that starts with `:` is code that lies apart, and one with `#` is a remark.
#[track_caller]
fn check_on(machine: &str, medium: Medium, script: &str) -> Core {
    let lines = script.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let (routines, lines): (Vec<_>, Vec<_>) = lines.partition(|line| line.starts_with(':'));
    let (code, expected): (String, Vec<_>) = lines.iter().map(|line| compile_line(line)).unzip();
    let routines: String = routines.iter().map(|line| format!("{} |", &line[1..])).collect();
    let program =
        assemble(&format!("org 100h | {code} poke 0C100h,{FINISHED} | jr $ | {routines} {ROUTINES}"));

    let folder = tempfile::tempdir().unwrap();
    let (name, content) = match medium {
        Medium::Folder => ("t.com", program),
        Medium::Disk => ("t.dsk", image(&[(b"AUTOEXECBAT", b"T b:one.x Two"), (b"T       COM", &program)])),
    };
    let path = folder.path().join(name);
    std::fs::write(&path, &content).unwrap();
    let mut core = start(path.to_str().unwrap(), &content, &[("franky_machine", machine)]);
    let has_finished = wait_until_finished(&mut core);

    let mut results = core.results(0x2000).into_iter().skip(1);
    let mut faults = Vec::new();
    for (line, expected) in lines.iter().zip(expected) {
        for Expectation { name, bytes, mask, .. } in expected {
            let found: Vec<_> = results.by_ref().take(bytes.len()).map(|byte| byte & mask).collect();
            if found != bytes && faults.len() < 12 {
                faults.push(format!("{line}\n    {name} is {found:02X?}, not {bytes:02X?}"));
            }
        }
    }
    assert!(
        has_finished && faults.is_empty(),
        "{machine}, {medium:?}, finished: {has_finished}\n{}",
        faults.join("\n")
    );
    core
}

#[track_caller]
fn check(script: &str) -> [Core; 2] {
    [check_on("msx2", Medium::Folder, script), check_on("msx1", Medium::Disk, script)]
}

#[track_caller]
fn assert_shows(core: &mut Core, text: &str) {
    let screen = String::from_utf8_lossy(&core.memory(RETRO_MEMORY_VIDEO_RAM)[..40 * 24]).into_owned();
    assert!(screen.contains(text), "{screen}");
}

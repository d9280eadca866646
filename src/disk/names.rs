//! From a host's names to a disk's, and back.

use std::collections::HashSet;

use super::Name;

const STEM: usize = 8;
const PUNCTUATION: &[u8] = b"!#$%&'()-@^_`{}~";
const DEVICES: [&[u8]; 5] = [b"CON", b"NUL", b"AUX", b"PRN", b"LST"];

/// The name that a file gets, unless another in its folder has that already.
/// One that does not fit ends in a hash, not a count, so it stays the same when others come and go.
pub fn short_name(long: &str) -> Name {
    fitting(long).unwrap_or_else(|| generated(long, 0))
}

/// For one directory, in the same order. The first `favoured` choose first, then those that fit.
pub fn short_names(longs: &[&str], favoured: usize) -> Vec<Name> {
    let mut order: Vec<usize> = (0..longs.len()).collect();
    order.sort_by_cached_key(|&index| (index >= favoured, fitting(longs[index]).is_none(), longs[index]));
    let mut taken = HashSet::new();
    let mut names = vec![Name::default(); longs.len()];
    for index in order {
        let (mut name, mut attempt) = (short_name(longs[index]), 0);
        while !taken.insert(name) {
            attempt += 1;
            name = generated(longs[index], attempt);
        }
        names[index] = name;
    }
    names
}

fn is_allowed(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || PUNCTUATION.contains(&byte)
}

fn padded(stem: &[u8], ending: &[u8]) -> Name {
    let mut name = [b' '; 11];
    name[..stem.len()].copy_from_slice(stem);
    name[STEM..][..ending.len()].copy_from_slice(ending);
    name.map(|byte| byte.to_ascii_uppercase())
}

fn fitting(long: &str) -> Option<Name> {
    let (stem, ending) = long.split_once('.').unwrap_or((long, ""));
    let fits = (1..=STEM).contains(&stem.len())
        && ending.len() <= 3
        && stem.bytes().chain(ending.bytes()).all(is_allowed)
        && !DEVICES.iter().any(|device| device.eq_ignore_ascii_case(stem.as_bytes()));
    fits.then(|| padded(stem.as_bytes(), ending.as_bytes()))
}

fn generated(long: &str, attempt: u32) -> Name {
    const DIGITS: &[u8; 36] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ";
    let plain = plain(long);
    let (stem, ending) = plain.rsplit_once('.').unwrap_or((&plain, ""));
    let allowed =
        |text: &str, most| text.bytes().filter(|&it| is_allowed(it)).take(most).collect::<Vec<u8>>();
    // Thousands of names can start alike, and two digits would run out.
    let digits = if attempt < 4 { 2 } else { 4 };
    let mut short = allowed(stem, STEM - 1 - digits);
    short.push(b'~');
    let mut hash = crc32fast::hash(plain.as_bytes()).wrapping_add(attempt);
    for _ in 0..digits {
        short.push(DIGITS[hash as usize % DIGITS.len()]);
        hash /= DIGITS.len() as u32;
    }
    padded(&short, &allowed(ending, 3))
}

/// In capitals and without accents, which some hosts store apart from their letters.
pub fn plain(long: &str) -> String {
    let is_accent = |letter: &char| matches!(letter, '\u{300}'..='\u{36F}' | '\u{3099}' | '\u{309A}');
    long.chars().filter(|letter| !is_accent(letter)).map(|it| unaccented(it).to_ascii_uppercase()).collect()
}

fn unaccented(letter: char) -> char {
    // From U+00C0, with a dash for those that are letters of their own.
    const LATIN: &[u8; 192] = b"\
        AAAAAA-CEEEEIIII-NOOOOO--UUUUY--AAAAAA-CEEEEIIII-NOOOOO--UUUUY-Y\
        AAAAAACCCCCCCCDD--EEEEEEEEEEGGGGGGGGHH--IIIIIIIII---JJKK-LLLLLL-\
        ---NNNNNN---OOOOOO--RRRRRRSSSSSSSSTTTT--UUUUUUUUUUUUWWYYYZZZZZZ-";
    const VOICED: &str = "がぎぐげござじずぜぞだぢづでどばびぶべぼガギグゲゴザジズゼゾダヂヅデドバビブベボ";
    const HALF_VOICED: &str = "ぱぴぷぺぽパピプペポ";
    let before = |steps| char::from_u32(u32::from(letter) - steps).unwrap_or(letter);
    match letter {
        '\0'..='\u{BF}' => letter,
        '\u{C0}'..='\u{17F}' => match LATIN[letter as usize - 0xC0] {
            b'-' => letter,
            base => base.into(),
        },
        'ヴ' => 'ウ',
        _ if VOICED.contains(letter) => before(1),
        _ if HALF_VOICED.contains(letter) => before(2),
        _ => letter,
    }
}

/// One harmless step of a path on any host, whatever its bytes. Those that could harm become `%2F`.
pub fn host_name(name: &Name) -> String {
    let trimmed = |part: &[u8]| part.iter().rposition(|&byte| byte != b' ').map_or(0, |last| last + 1);
    let (stem, ending) = name.split_at(STEM);
    let (stem, ending) = (&stem[..trimmed(stem).max(1)], &ending[..trimmed(ending)]);
    let escape = |byte: u8| format!("%{byte:02X}");
    let shown = |part: &[u8]| -> String {
        part.iter()
            .map(|&it| if is_allowed(it) && it != b'%' { char::from(it).into() } else { escape(it) })
            .collect()
    };
    let stem = if is_windows_device(stem) { escape(stem[0]) + &shown(&stem[1..]) } else { shown(stem) };
    if ending.is_empty() { stem } else { format!("{stem}.{}", shown(ending)) }
}

fn is_windows_device(stem: &[u8]) -> bool {
    matches!(
        &stem.to_ascii_uppercase()[..],
        b"CON"
            | b"NUL"
            | b"AUX"
            | b"PRN"
            | b"CONIN$"
            | b"CONOUT$"
            | [b'C', b'O', b'M', b'0'..=b'9']
            | [b'L', b'P', b'T', b'0'..=b'9']
    )
}

pub fn host_path(path: &[Name]) -> String {
    path.iter().map(host_name).collect::<Vec<_>>().join("/")
}

/// As DOS writes it.
pub fn written_length(name: &Name) -> usize {
    name.iter().filter(|&&byte| byte != b' ').count() + usize::from(name[STEM] != b' ')
}

/// The first few of many names, for a message.
pub fn some_of(names: &[String]) -> String {
    const SHOWN: usize = 3;
    match names.split_at_checked(SHOWN) {
        Some((first, rest)) if !rest.is_empty() => format!("{} and {} more", first.join(", "), rest.len()),
        _ => names.join(", "),
    }
}

//! What goes into slot 2.

use crate::support::*;

pub const TWO_CARTRIDGES: u32 = 1;
pub const SECOND_SAVE_RAM: u32 = 0x100;

const PAGE_2_TO_SLOT_2: &str = "send 0A8h,0E4h";
/// What follows runs in RAM, and may use no label.
const IN_RAM_WITH_PAGES_1_AND_2_IN_SLOT_2: &str =
    "ld hl,moved | ld de,0D000h | ld bc,800h | ldir | jp 0D000h | moved: send 0A8h,0E8h";
const OPEN_PAC: &str = "poke 5FFEh,4Dh | poke 5FFFh,69h";

fn with(device: &str, body: &str) -> Core {
    start("a.rom", &msx_program(body), &[("franky_slot_2", device)])
}

fn peek(addresses: &str) -> String {
    addresses.split(' ').map(|address| format!("ld a,({address}) | report")).collect::<Vec<_>>().join("|")
}

fn square_wave(address: &str) -> String {
    format!("ld hl,{address} | rept 16 | ld (hl),7Fh | inc hl | endm | rept 16 | ld (hl),80h | inc hl | endm")
}

fn sound(core: Core) -> Vec<i16> {
    core.after(60).host.sound.clone()
}

fn loudness(samples: &[i16]) -> f64 {
    let samples = &samples[samples.len() / 2..];
    (samples.iter().map(|&sample| f64::from(sample).powi(2)).sum::<f64>() / samples.len() as f64).sqrt()
}

/// A period of 253 on the SCC, and of 254 on the SN76489.
const HERTZ: f64 = 111_861.0 / 254.0;

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_scc_answers_a_search_and_plays_as_loud_as_a_games_own() {
    let body = format!(
        "poke 9800h,5 | {0} | poke 9000h,3Fh | {1} | {0} | poke 9880h,253 | poke 988Fh,1",
        peek("9800h"),
        square_wave("9800h")
    );
    let in_slot_2 = format!("{PAGE_2_TO_SLOT_2} | {body}");
    assert_eq!(with("auto", &in_slot_2).after(1).results(2), [0xFF, 0xFF]);
    let own = msx_program(&format!("send 0A8h,0D4h | {body}"));
    let own = loudness(&sound(start("a.rom", &own, &[("franky_mapper", "konami-scc")])));
    for device in ["scc", "scc+"] {
        assert_eq!(with(device, &in_slot_2).after(1).results(2), [0xFF, 0x7F]);
        let sound = sound(with(device, &in_slot_2));
        assert_pitch(&sound, HERTZ);
        assert!((loudness(&sound) / own - 1.0).abs() < 0.01);
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_sound_cartridge_has_ram_and_a_fifth_wave() {
    let body = format!(
        "{IN_RAM_WITH_PAGES_1_AND_2_IN_SLOT_2} | poke 5000h,15 | poke 4000h,1 | {}
         poke 0BFFEh,1 | poke 4000h,2 | poke 6000h,3 | poke 5000h,4 | {}
         poke 0BFFFh,10h | poke 0A000h,5 | {} | poke 0BFFEh,20h | poke 7000h,15 | {}
         poke 9000h,3Fh | poke 9800h,6 | poke 0B000h,80h | poke 0B860h,0 | {} | {}
         poke 0B8A8h,253 | poke 0B8AFh,10h | poke 0B8C0h,40h | poke 0B880h,7 | {}",
        peek("4000h"),
        peek("4000h 6000h 5000h"),
        peek("0A000h"),
        peek("6000h"),
        square_wave("0B880h"),
        peek("0B800h 0B860h"),
        peek("0B880h"),
    );
    let mut core = with("scc+", &body).after(3);
    assert_eq!(core.results(9), [0xFF, 2, 0xFF, 4, 5, 2, 0xFF, 0, 0x7F]);
    assert_pitch(&sound(core), HERTZ);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_fm_pac_opens_to_its_key_and_plays_the_one_ym2413() {
    let body = format!(
        "{IN_RAM_WITH_PAGES_1_AND_2_IN_SLOT_2} | {} | {OPEN_PAC} | poke 5FFDh,7 | {}
         poke 7FF6h,11h | {OPEN_PAC} | {} | poke 7FF6h,1 | {OPEN_PAC} | {}",
        peek("4018h 4019h 401Ah 401Bh 401Ch"),
        peek("4000h 5FFDh 5FFEh"),
        peek("4000h"),
        peek("4000h 7FF6h"),
    );
    let mut core = with("fm-pac", &body);
    assert_eq!(core.memory(RETRO_MEMORY_SAVE_RAM), [0xFF; 8190]);
    core.memory(RETRO_MEMORY_SAVE_RAM)[0] = 9;
    core.run(3);
    assert_eq!(core.results(11), *b"PAC2O\x09\x07\x4DA\x09\x01");
    assert_eq!(core.memory(RETRO_MEMORY_SAVE_RAM)[8189], 7);

    let alone = loudness(&sound(with("none", &fm_note("7Ch", "7Dh"))));
    for note in [fm_note("7Ch", "7Dh"), fm_note("7FF4h", "7FF5h").replace("send", "poke")] {
        let sound =
            sound(with("fm-pac", &format!("{IN_RAM_WITH_PAGES_1_AND_2_IN_SLOT_2} | poke 7FF6h,1 | {note}")));
        assert!(alone > 100.0 && (loudness(&sound) / alone - 1.0).abs() < 0.01);
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn beside_a_battery_of_the_contents_own_the_fm_pac_has_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let rom =
        msx_program(&format!("{IN_RAM_WITH_PAGES_1_AND_2_IN_SLOT_2} | {OPEN_PAC} | ld hl,4001h | dec (hl)"));
    let play = || {
        let options = [("franky_slot_2", "fm-pac"), ("franky_mapper", "ascii8-sram")];
        let mut core = start(folder.path().join("a.rom").to_str().unwrap(), &rom, &options).after(3);
        assert_eq!(core.memory(RETRO_MEMORY_SAVE_RAM), [0xFF; 0x2000]);
        core
    };
    let file = |name: &str| std::fs::read(folder.path().join(name)).unwrap();
    drop(play());
    let core = play().after(300);
    assert_eq!((file("a.pac").len(), &file("a.pac")[..18]), (8206, &b"PAC2 BACKUP DATA\xFF\xFD"[..]));
    assert_eq!(file("a.pac.old")[17], 0xFE);
    drop(core);

    std::fs::write(folder.path().join("a.pac"), "other").unwrap();
    play().assert_told(&["a.pac", "move it away"]);
    assert_eq!(file("a.pac"), b"other");
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_musical_mapper_has_a_megabyte_and_registers_in_its_slot() {
    let body = format!(
        "{PAGE_2_TO_SLOT_2} | send 0FEh,63 | poke 8000h,1 | send 0FEh,31 | poke 8000h,2 | send 0FEh,127 | {0}
         send 3Ch,80h | {1} | poke 81FEh,31 | {0} | poke 803Ch,24h | send 0FEh,63 | poke 8000h,3 | {0} | {2}",
        peek("8000h"),
        peek("803Ch 80FEh"),
        peek("803Ch"),
    );
    assert_eq!(with("mmm", &body).after(1).results(6), [1, 0x80, 0xFF, 2, 2, 0xFF]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_musical_mappers_chip_plays_once_it_is_let_through_and_as_loud_as_the_cards() {
    const OPEN: &str = "send 3Ch,80h | poke 803Ch,40h";
    let play = |open: &str, port: &str, period: u16| {
        let (low, high) = (0x80 | period & 15, period >> 4);
        sound(with(
            "mmm",
            &format!(
                "{PAGE_2_TO_SLOT_2} | {open} | send {port},{low} | send {port},{high} | send {port},90h"
            ),
        ))
    };
    assert!(loudness(&play("", "3Fh", 254)) < 1.0);
    assert_pitch(&play(OPEN, "3Fh", 254), HERTZ);
    assert!((loudness(&play(OPEN, "3Fh", 254)) / loudness(&play("", "49h", 254)) - 1.0).abs() < 0.05);
    // TI's chip takes a period of 0 for 1,024.
    assert_pitch(&play(OPEN, "3Fh", 0), 111_861.0 / 1024.0);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn msx_music_and_the_main_ram_are_in_slot_3_beside_every_device() {
    let rom = msx_program("ld a,87h | ld hl,4018h | call 0Ch | report | in a,(0A8h) | report");
    for machine in MACHINES {
        for device in ["scc", "scc+", "fm-pac", "mmm"] {
            let core = start("a.rom", &rom, &[("franky_slot_2", device), ("franky_machine", machine)]);
            assert_eq!(core.after(1).results(2), [b'A', 0xF4], "{machine} {device}");
        }
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_state_with_another_slot_2_is_adopted_if_it_fits() {
    let body = format!(
        "{PAGE_2_TO_SLOT_2} | poke 9000h,3Fh | {} | poke 9880h,253 | poke 988Fh,1
         send 3Ch,80h | poke 803Ch,40h | send 3Fh,90h",
        square_wave("9800h")
    );
    let devices = ["none", "scc", "scc+", "fm-pac", "mmm"];
    for saved in devices {
        let mut core = with(saved, &body).after(3);
        let state = core.save();
        let sound = core.play(0..3)[1];
        for built in devices {
            let mut core = with(built, &body);
            let size = core.state_size();
            let fits = saved == built || saved == "none" || (saved == "scc" && built != "none");
            assert_eq!(core.restore(&state), fits, "{saved} on {built}");
            if fits {
                assert_eq!((core.play(0..3)[1], core.state_size()), (sound, size), "{saved} on {built}");
            } else {
                core.assert_told(&[&format!("franky_slot_2 = {saved}:")]);
            }
        }
    }
}

/// Adds one to the sixth byte of its battery, and returns to the BIOS.
fn saving_cartridge(slots: &str) -> Vec<u8> {
    let body = format!(
        "in a,(0A8h) | push af | send 0A8h,{slots} | poke 7800h,10h | ld (6800h),a | ld (7000h),a
         ld hl,8005h | inc (hl) | pop af | out (0A8h),a | ret"
    );
    with_banks(msx_program(&body), 8)
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn two_cartridges_both_start_with_their_own_batteries_on_the_better_machine() {
    let (first, second) = (saving_cartridge("0D4h"), saving_cartridge("0E8h"));
    let mut core = Core::open(&library(), Host::with_options([]));
    assert!(core.load_special(TWO_CARTRIDGES, &[(c"a.rom", &first), (c"b (MSX2).rom", &second)]));
    assert_eq!(core.memory(RETRO_MEMORY_VIDEO_RAM).len(), 0x20000);
    core.memory(RETRO_MEMORY_SAVE_RAM)[5] = 10;
    core.memory(SECOND_SAVE_RAM)[5] = 20;
    core.run(30);
    let saves = |core: &mut Core| [RETRO_MEMORY_SAVE_RAM, SECOND_SAVE_RAM].map(|kind| core.memory(kind)[5]);
    assert_eq!(saves(&mut core), [11, 21]);
    let state = core.save();
    core.reset();
    core.run(30);
    assert_eq!(saves(&mut core), [12, 22]);
    assert!(core.restore(&state));
    assert_eq!(saves(&mut core), [11, 21]);
    assert!(!start("a.rom", &first, &[("franky_machine", "msx2+")]).restore(&state));
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn basic_is_asked_for_only_if_both_cartridges_return() {
    let (returns, stays) = (msx_program("ret"), msx_program(""));
    for (first, second, warnings) in [(&returns, &stays, 0), (&stays, &returns, 0), (&returns, &returns, 1)] {
        let mut core = Core::open(&library(), Host::with_options([]));
        assert!(core.load_special(TWO_CARTRIDGES, &[(c"a.rom", first), (c"b.rom", second)]));
        core.run(30);
        let messages = &core.host.messages;
        assert_eq!(messages.iter().filter(|text| text.contains("needs BASIC")).count(), warnings);
    }
}

#[test]
fn a_bad_second_file_is_refused_with_its_cause() {
    let cases: [(_, &[u8], _); 4] = [
        (c"b.rom", b"", "empty"),
        (c"b.rom", b"PK\x03\x04 and so on", "zip"),
        (c"b.sms", SEGA_DEMO, "give an MSX cartridge"),
        (c"b.com", b"\xC9", "MSX-DOS program"),
    ];
    let mut core = Core::open(&library(), Host::with_options([]));
    for (name, file, cause) in cases {
        assert!(!core.load_special(TWO_CARTRIDGES, &[(c"a.rom", MSX_DEMO), (name, file)]));
        core.assert_told(&["slot 2", cause]);
    }
    assert!(!core.load_special(TWO_CARTRIDGES, &[(c"a.sms", SEGA_DEMO), (c"b.rom", MSX_DEMO)]));
    core.assert_told(&["no second slot"]);
}

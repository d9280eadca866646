//! Every cartridge starts as it should: the BIOS, the console, the boot, and what it saves.

use crate::support::*;

/// Starts the cartridge in slot 1 at once. Its byte at 2000h is 42.
fn folder_with_bios(locale: u8) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let bios = assemble(&format!(
        "org 0 | send 0A8h,0F4h | ld hl,(4002h) | jp (hl) | ds 2Bh-$ | db {locale} | ds 8000h-$,42"
    ));
    std::fs::write(folder.path().join("MSX.ROM"), bios).unwrap();
    folder
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_cartridge_that_needs_basic_takes_the_users_bios_or_says_what_to_put_where() {
    let tell_bios = "ld a,(2000h) | report";
    let starts_from_hook = format!(
        "{tell_bios} | cp 42 | jr z,$ | ld hl,hook | ld de,0FEDAh | ld bc,5 | ldir | ret
 hook: rst 30h | db 1 | dw game | game: ret"
    );
    let calls_basic = format!("{tell_bios} | cp 42 | jr z,$ | ld iy,0 | ld ix,4601h | call 1Ch");
    let calls_calbas = format!("{tell_bios} | cp 42 | jr z,$ | ld ix,4601h | call 159h");
    let empty = tempfile::tempdir().unwrap();
    for body in [&starts_from_hook, &calls_basic, &calls_calbas] {
        let rom = msx_program(body);
        start_in(&empty, &rom, &[]).after(5).assert_told(&[
            "BASIC",
            "MSX.ROM",
            empty.path().to_str().unwrap(),
        ]);
        let mut core = start_in(&folder_with_bios(0), &rom, &[]).after(5);
        assert!(core.results(1) == [42] && core.host.messages.is_empty());
    }
    assert_ne!(start_in(&folder_with_bios(0), &msx_program(tell_bios), &[]).after(5).results(1), [42]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_late_call_of_basic_is_noticed() {
    let rom = msx_program("ld b,200 | ei | wait: halt | djnz wait | ld ix,4601h | call 159h");
    let mut core = start("a.rom", &rom, &[]).after(150);
    assert!(core.host.messages.is_empty());
    core.run(60);
    core.assert_told(&["BASIC", "MSX.ROM"]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_50_hz_system_bios_makes_the_automatic_region_pal() {
    let cases = [
        (0x91, "auto", RETRO_REGION_PAL),
        (0x11, "auto", RETRO_REGION_NTSC),
        (0x91, "ntsc", RETRO_REGION_NTSC),
    ];
    for (locale, option, region) in cases {
        let options = [("franky_bios", "system"), ("franky_region", option)];
        assert_eq!(start_in(&folder_with_bios(locale), &msx_program("nop"), &options).region(), region);
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn fast_boot_leaves_the_machine_as_a_slow_one_does() {
    let rom = msx_program(
        "ld a,r | report | ld hl,0 | count: inc hl | in a,(99h) | rla | jr nc,count
         ld a,l | report | ld a,h | report | in a,(48h) | report | ld a,(0FC9Eh) | report",
    );
    for region in ["ntsc", "pal"] {
        let [fast, slow] = ["on", "off"].map(|fast_boot| {
            let mut core =
                start("a.rom", &rom, &[("franky_fast_boot", fast_boot), ("franky_region", region)])
                    .after(300);
            core.memory(RETRO_MEMORY_SYSTEM_RAM).to_vec()
        });
        assert!(fast == slow && fast[0x101..0x103] != [0, 0]);
    }
}

#[test]
#[ignore = "needs the package pasmo"]
fn the_console_goes_by_the_option_and_then_the_name() {
    let rom = sega_program("send 3Fh,0F5h | in a,(0DDh) | and 0C0h | report", "");
    let cases = [
        ("a.sms", "auto", 0xC0),
        ("a (Japan).sms", "auto", 0x00),
        ("a (Japan).sms", "export", 0xC0),
        ("a (Europe).sms", "japan", 0x00),
    ];
    for (name, console, pins) in cases {
        assert_eq!(start(name, &rom, &[("franky_console", console)]).after(1).results(1), [pins], "{name}");
    }
}

#[test]
#[ignore = "needs the package pasmo"]
fn a_title_that_needs_it_finds_f0_in_ram() {
    let mut rom = sega_program("ld a,(0D234h) | report", "");
    assert_eq!(start("a.sms", &rom, &[]).after(1).results(1), [0]);
    // The last four bytes can give a file any CRC-32: here that of Alibaba and 40 Thieves.
    let end = rom.len() - 4;
    let unshift = |crc: u32, _| if crc >> 31 != 0 { (crc ^ 0xEDB8_8320) << 1 | 1 } else { crc << 1 };
    let patch = (0..32).fold(!0x08BF_3DE3, unshift) ^ !crc32fast::hash(&rom[..end]);
    rom[end..].copy_from_slice(&patch.to_le_bytes());
    assert_eq!(start("a.sms", &rom, &[]).after(1).results(1), [0xF0]);
}

#[test]
#[ignore = "needs the package pasmo"]
fn periodic_noise_has_15_steps_on_an_sg1000_and_16_on_a_master_system() {
    let rom = sega_program("send 7Fh,0E0h | send 7Fh,0F0h", "");
    for (system, steps) in [("sg-1000", 15.0), ("sc-3000", 15.0), ("master-system", 16.0)] {
        let sound = &start("a.bin", &rom, &[("franky_system", system)]).after(60).host.sound;
        let second_half = &sound[sound.len() / 2..];
        let pulses = second_half.windows(2).filter(|pair| pair[0] < 2000 && pair[1] >= 2000).count();
        let hertz = pulses as f64 * 48_000.0 / second_half.len() as f64;
        assert!((hertz - 3_579_545.0 / 512.0 / steps).abs() < 3.0, "{system}: {hertz}");
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_flash_save_comes_back_from_the_battery_file_and_from_a_state() {
    let rom = with_banks(
        msx_program(
            "send 0A8h,0D4h | poke 7000h,3 | ld a,(8001h) | report
             poke 8AAAh,0AAh | poke 8555h,55h | poke 8AAAh,0A0h | poke 8001h,1 | ld a,(8001h) | report",
        ),
        4,
    );
    let load = || start("a [ASCII16-X].rom", &rom, &[]);
    let mut first = load().after(2);
    assert_eq!(first.results(2), [3, 1]);
    let mut second = load();
    second.memory(RETRO_MEMORY_SAVE_RAM).copy_from_slice(first.memory(RETRO_MEMORY_SAVE_RAM));
    assert_eq!(second.after(2).results(2), [1, 1]);
    let mut third = load();
    assert!(third.restore(&first.save()));
    third.reset();
    assert_eq!(third.after(2).results(2), [1, 1]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_synthesizers_dac_is_heard() {
    let rom = msx_program("xor a | again: ld (4000h),a | cpl | ld b,249 | djnz $ | jr again");
    let core = start("a.rom", &rom, &[("franky_mapper", "synthesizer")]).after(60);
    assert_pitch(&core.host.sound, 3_579_545.0 / (2.0 * (14.0 * 249.0 - 5.0 + 40.0)));
}

#[test]
#[ignore = "needs the package pasmo"]
fn a_game_that_has_yet_to_save_shows_its_battery_to_an_autosave() {
    let rom = with_banks(
        sega_program("wait: in a,(0DCh) | inc a | jr z,wait | poke 0FFFCh,8 | poke 8000h,7", ""),
        4,
    );
    let mut core = start("a.sms", &rom, &[]).after(10);
    let address = core.memory_address(RETRO_MEMORY_SAVE_RAM);
    assert_eq!(core.memory(RETRO_MEMORY_SAVE_RAM), [0xFF; 0x8000]);
    core.tap(B);
    assert_eq!(
        (core.memory_address(RETRO_MEMORY_SAVE_RAM), core.memory(RETRO_MEMORY_SAVE_RAM)[0]),
        (address, 7)
    );
}

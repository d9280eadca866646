//! What a frontend gets from an MSX2: rates, sizes, what is drawn over the picture, memory and states.

use crate::support::*;

const RED: u32 = 0xFF0000;
const GREEN: u32 = 0x00FF00;
const BLUE: u32 = 0x0000FF;

/// Colours 1, 2 and 3.
const PALETTE: &str = "v9938 16,1 | irp byte,7,0,70h,0,0,7 | send 9Ah,byte | endm";

/// Register 9.
const TALL: u8 = 0x80;
const INTERLACED: u8 = 0x0C;
const AT_50_HZ: u8 = 0x02;

/// Red and green pixels in turn, in a blue border. The second page starts with green.
fn screen_7(register_9: u8, rest: &str) -> Vec<u8> {
    let page = if register_9 & INTERLACED != 0 { 0x3F } else { 0x1F };
    msx_program(&format!(
        "fill macro page,value | v9938 17,36 | irp byte,0,0,0,page,0,2,212,0,value,0,0C0h | send 9Bh,byte | endm
         v9938 15,2 | in a,(99h) | rra | jr c,$-3 | v9938 15,0 | endm
         {PALETTE} | v9938 0,0Ah | v9938 2,{page} | v9938 7,1 | v9938 8,0Ah | v9938 9,{register_9}
         ld b,0 | djnz $ | fill 0,23h | fill 1,32h | {rest}"
    ))
}

const FILLED: usize = 30;

fn jiffies(core: &mut Core) -> u16 {
    u16::from_le_bytes(*core.memory(RETRO_MEMORY_SYSTEM_RAM)[0x3C9E..].first_chunk().unwrap())
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_pad_read_in_the_frame_interrupt_shows_in_the_same_frame() {
    for (register_9, adjust, reroute) in [
        (0, 0, "off"),
        (TALL, 0, "off"),
        (TALL | AT_50_HZ, 0, "off"),
        (TALL, 0x70, "off"),
        (AT_50_HZ, 0x80, "off"),
        (0, 0, "all"),
    ] {
        let rom = msx_program(&format!(
            "v9938 1,20h | v9938 9,{register_9} | v9938 18,{adjust} | poke 0FD9Fh,0C3h | ld hl,hook | ld (0FDA0h),hl | ei | jr $
             hook: send 0A0h,14 | in a,(0A2h) | rra | sbc a,a | out (99h),a | send 99h,87h | ret"
        ));
        let mut core = start("a.mx2", &rom, &[("franky_reroute", reroute)]).after(5);
        for (pad, colour) in [(UP, 0), (0, 0xFFFFFF), (UP, 0), (UP, 0), (0, 0xFFFFFF)] {
            core.host.pads[0] = pad;
            core.run(1);
            assert_eq!(
                [20, 170].map(|y| core.host.pixel(0, y)),
                [colour; 2],
                "{register_9} {adjust} {reroute}"
            );
        }
    }
}

/// Runs at 50 Hz while Up is held.
const RATE_BY_PAD: &str =
    "again: send 0A0h,14 | in a,(0A2h) | cpl | and 1 | rlca | out (99h),a | send 99h,89h | jr again";

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_new_rate_is_told_only_once_it_has_held() {
    let mut core = start("a.mx2", &msx_program(RATE_BY_PAD), &[]);
    for pad in [UP, 0].repeat(5) {
        core.host.pads[0] = pad;
        core.run(5);
        core.host.sound.clear();
        core.run(20);
        let lines = if pad == UP { 313.0 } else { 262.0 };
        assert!((core.host.sound.len() as f64 - 20.0 * lines * 228.0 * 48_000.0 / 3_579_545.0).abs() < 2.0);
    }
    assert!(core.host.rate_changes.is_empty());
    for (pad, region, fps) in [(UP, RETRO_REGION_PAL, 50.1590), (0, RETRO_REGION_NTSC, 59.9227)] {
        core.host.pads[0] = pad;
        core.run(200);
        let [told] = std::mem::take(&mut core.host.rate_changes)[..] else { panic!("one change") };
        assert!((told - fps).abs() < 1e-4 && core.region() == region);
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_rate_of_the_bios_or_of_a_state_of_another_region_is_told_at_once() {
    let rom = msx_program("nop");
    let state = start("a.mx2", &rom, &[("franky_region", "pal")]).after(5).save();
    let mut core = start("a.mx2", &rom, &[]).after(5);
    assert!(core.restore(&state));
    core.run(1);
    assert_eq!((core.region(), core.host.rate_changes.len()), (RETRO_REGION_PAL, 1));

    let folder = tempfile::tempdir().unwrap();
    let bios = assemble(
        "org 0 | v9938 9,2 | wait: djnz $ | dec c | jr nz,wait | send 0A8h,0F4h | ld hl,(4002h) | jp (hl) | ds 8000h-$",
    );
    std::fs::write(folder.path().join("MSX2.ROM"), bios).unwrap();
    std::fs::write(folder.path().join("MSX2EXT.ROM"), [0; 0x4000]).unwrap();
    let options = [("franky_machine", "msx2"), ("franky_bios", "system"), ("franky_region", "ntsc")];
    let mut core = start_in(&folder, &rom, &options);
    assert_eq!(core.region(), RETRO_REGION_PAL);
    assert!(core.after(100).host.rate_changes.is_empty());
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_card_paces_the_frame_from_when_its_display_is_on_whichever_screen_is_shown() {
    let card_on = "ei | wait: send 0A0h,14 | in a,(0A2h) | rra | jr c,wait | register 7,9 | register 1,40h";
    for (region, register_9, interrupts, fps) in
        [("ntsc", TALL | AT_50_HZ, 600 * 262 / 313, 59.9227), ("pal", TALL, 600 * 313 / 262, 50.1590)]
    {
        let rom = screen_7(register_9, card_on);
        let [mut both, mut msx] = ["both", "msx"].map(|screen| {
            start("a.mx2", &rom, &[("franky_region", region), ("franky_screen", screen)]).after(100)
        });
        for core in [&mut both, &mut msx] {
            for expected in [600, interrupts] {
                let before = jiffies(core);
                core.run(600);
                assert!((jiffies(core) - before).abs_diff(expected as u16) <= 1, "{region}");
                core.tap(UP);
            }
            assert!(core.host.rate_changes.len() == 2 && (core.av_info().timing.fps - fps).abs() < 1e-4);
        }
        assert!(both.save() == msx.save());

        // The card's 256 by 192 are doubled across, and centred beside the 512 by 212.
        let card = |y| vec![if (10..202).contains(&y) { RED } else { 0 }; 512];
        let expected: Vec<_> = (0..212).flat_map(|y| [[RED, GREEN].repeat(256), card(y)].concat()).collect();
        for _ in 0..20 {
            both.run(1);
            assert!(both.host.size == (1024, 212) && both.host.pixels == expected, "{region}");
        }
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_change_of_size_keeps_the_shape_and_restarts_nothing() {
    let steps =
        [(0x06, 0), (0x06, TALL), (0x0A, TALL), (0x0A, TALL | INTERLACED), (0x0E, INTERLACED), (0x08, 0)];
    let sizes = [(256, 192), (256, 212), (512, 212), (512, 424), (256, 384), (512, 192)];
    let body = steps
        .map(|(mode, lines)| format!("v9938 0,{mode} | v9938 9,{lines} | ei | rept 10 | halt | endm | di"));
    let mut core = start("a.mx2", &msx_program(&body.join("|")), &[]);
    let most = core.av_info().geometry;
    core.run(5);
    for ((_, register_9), size) in steps.into_iter().zip(sizes) {
        let told = core.host.geometries.last().copied().unwrap_or(most);
        assert_eq!((core.host.size, (told.base_width as usize, told.base_height as usize)), (size, size));
        let lines = if register_9 & TALL != 0 { 212.0 } else { 192.0 };
        assert!((told.aspect_ratio - 256.0 / lines * 8.0 / 7.0).abs() < 1e-4, "{size:?}");
        assert_eq!((told.max_width, told.max_height), (most.max_width, most.max_height));
        core.run(10);
    }
    assert!(core.host.rate_changes.is_empty());
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn borders_and_aspect_hold_at_512_pixels_and_interlaced() {
    for (register_9, down) in [(TALL, 1), (TALL | INTERLACED, 2)] {
        let mut core = start("a.mx2", &screen_7(register_9, ""), &[]).after(FILLED);
        // The picture starts on line 32 and at dot 63; the border on line 16 and at dot 50.
        for (key, value, (dots, lines), (left, top), aspect) in [
            ("franky_border", "top-bottom", (256, 243), (0, 16), 256.0 / 243.0 * 8.0 / 7.0),
            ("franky_border", "full", (284, 243), (13, 16), 284.0 / 243.0 * 8.0 / 7.0),
            ("franky_aspect", "4:3", (284, 243), (13, 16), 4.0 / 3.0),
            ("franky_border", "signal", (342, 262), (63, 32), 4.0 / 3.0),
            ("franky_aspect", "square", (342, 262), (63, 32), 342.0 / 262.0),
            ("franky_screen", "both", (684, 262), (63, 32), 684.0 / 262.0),
        ] {
            core.set_option(key, value);
            core.run(3);
            let geometry = core.av_info().geometry;
            assert_eq!(core.host.size, (2 * dots, down * lines), "{value}");
            assert!((geometry.aspect_ratio - aspect).abs() < 1e-4, "{value}");
            assert!(geometry.max_width >= geometry.base_width && geometry.max_height >= 2 * 313);
            let (x, y) = (2 * left, down * top);
            let second_row = if down == 2 { GREEN } else { RED };
            let places = [(x, y - 1), (x, y), (x + 511, y), (x, y + 1), (x, y + down * 212)];
            assert_eq!(
                places.map(|(x, y)| core.host.pixel(x, y)),
                [BLUE, RED, GREEN, second_row, BLUE],
                "{value}"
            );
            assert!(left == 0 || [x - 1, x + 512].map(|x| core.host.pixel(x, y)) == [BLUE; 2], "{value}");
        }
        assert!(core.host.rate_changes.is_empty());
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn without_the_sprite_limit_a_ninth_sprite_is_drawn_and_still_reported() {
    let rom = screen_7(
        TALL,
        "write_to macro page | v9938 14,3 | send 99h,0 | send 99h,40h+page | endm
         repeat_byte macro count,value | ld b,count | ld a,value | out (98h),a | djnz $-2 | endm
         v9938 1,40h | v9938 5,0F7h | v9938 11,1 | v9938 6,1Eh
         write_to 30h | repeat_byte 8,0FFh | write_to 38h | repeat_byte 160,1
         write_to 3Ah | rept 10,number | send 98h,50 | send 98h,16*number | send 98h,0 | send 98h,0 | endm | send 98h,0D8h
         v9938 8,8 | again: in a,(99h) | bit 6,a | jr z,again | and 1Fh | report",
    );
    let [mut limited, mut free] =
        ["on", "off"].map(|limit| start("a.mx2", &rom, &[("franky_sprite_limit", limit)]).after(FILLED));
    let drawn = |core: &Core| (0..10).filter(|number| core.host.pixel(32 * number, 53) == BLUE).count();
    assert_eq!((drawn(&limited), drawn(&free), free.results(1)[0]), (8, 10, 8));
    assert!(limited.save() == free.save());
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_keyboard_and_captions_keep_their_size_at_512_pixels_and_interlaced() {
    // The bad cheat brings a caption.
    let covered = |rom: &[u8]| {
        let mut core = start("a.mx2", rom, &[("franky_messages", "picture")]).after(FILLED);
        core.set_cheats(&["nonsense"]);
        core.tap(SELECT);
        core
    };
    let narrow = covered(&screen_7(TALL, "v9938 0,6 | v9938 1,0"));
    let lettered = narrow.host.pixels.iter().enumerate().filter(|&(_, &pixel)| pixel != BLUE);
    let lettered: Vec<_> = lettered.map(|(at, &pixel)| (at % 256, at / 256, pixel)).collect();
    assert!(
        lettered[0].1 == 0 && lettered[lettered.len() - 1].1 == 211 && narrow.host.pixel(128, 100) == BLUE
    );
    for (register_9, down) in [(TALL, 1), (TALL | INTERLACED, 2)] {
        let wide = covered(&screen_7(register_9, ""));
        for &(x, y, pixel) in &lettered {
            assert_eq!(
                [wide.host.pixel(2 * x, down * y), wide.host.pixel(2 * x + 1, down * (y + 1) - 1)],
                [pixel; 2]
            );
        }
        let uncovered = wide.host.pixels.iter().filter(|pixel| [RED, GREEN].contains(pixel)).count();
        assert_eq!(uncovered, (256 * 212 - lettered.len()) * 2 * down);
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn cheats_and_memory_maps_reach_all_of_the_ram() {
    let rom = screen_7(
        TALL,
        "send 0FEh,31 | poke 8005h,99 | again: ld a,(0C200h) | ld (0C100h),a | ld a,(0FFF0h) | ld (0C101h),a | jr again",
    );
    let mut core = start("a.mx2", &rom, &[]).after(FILLED);
    core.set_cheats(&["C200:12+FFF0:34"]);
    core.run(1);
    assert_eq!(core.results(2), [0x12, 0x34]);
    assert_eq!(core.memory(RETRO_MEMORY_SYSTEM_RAM)[31 * 0x4000 + 5], 99);
    let ram = core.memory_address(RETRO_MEMORY_SYSTEM_RAM).cast_const();
    let blocks: Vec<_> = (0..8).map(|n| ((n + 1) << 16, 1 << 16, ram.wrapping_add(n << 16))).collect();
    assert_eq!(core.host.memory_map, blocks);

    assert_eq!(core.memory(RETRO_MEMORY_VIDEO_RAM).len(), 128 << 10);
    core.memory(RETRO_MEMORY_VIDEO_RAM).fill(0x11);
    assert!(core.after(1).host.pixels.iter().all(|&pixel| pixel == BLUE));
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn rewinding_leaves_no_trace_while_the_two_chips_run_at_different_rates() {
    let rom = screen_7(TALL | INTERLACED, &format!("register 1,40h | {RATE_BY_PAD}"));
    let mut core = start("a.mx2", &rom, &[("franky_screen", "both")]).after(FILLED);
    core.host.pads[0] = UP;
    let states: Vec<_> = (0..20).map(|_| (core.run(1), core.save()).1).collect();
    for pair in states.windows(2).rev() {
        assert!(core.restore(&pair[0]));
        core.run(1);
        assert!(core.save() == pair[1]);
    }
}

#[test]
#[ignore = "needs the package cbios"]
fn a_state_of_an_earlier_machine_is_adopted_and_kept_through_a_reset() {
    for (saved_on, machine) in [("msx1", "msx2"), ("msx1", "msx2+"), ("msx2", "msx2+")] {
        let [mut host, mut guest] = [saved_on, machine]
            .map(|machine| start("a.rom", MSX_DEMO, &[("franky_machine", machine)]).after(60));
        let size = guest.state_size();
        assert!(guest.restore(&host.save()) && guest.state_size() == size);
        assert_eq!(host.play(600..650)[..2], guest.play(600..650)[..2], "{saved_on} on {machine}");
        [&mut host, &mut guest].into_iter().for_each(Core::reset);
        assert_eq!(host.play(600..650)[1], guest.play(600..650)[1], "{saved_on} on {machine}");
        assert!(Sections::of(&host.save()) == Sections::of(&guest.save()));
    }
}

#[test]
#[ignore = "needs the package cbios"]
fn a_state_of_a_later_machine_is_refused_by_the_options_name() {
    for (saved_on, machine) in [("msx2", "msx1"), ("msx2+", "msx1"), ("msx2+", "msx2")] {
        let [mut host, mut guest] = [saved_on, machine].map(|machine| {
            start("a.rom", MSX_DEMO, &[("franky_machine", machine), ("franky_ram", "512")]).after(5)
        });
        let own = guest.save();
        assert!(!guest.restore(&host.save()) && guest.save() == own, "{saved_on} on {machine}");
        guest.assert_told(&[&format!("franky_machine = {saved_on}:")]);
    }
}

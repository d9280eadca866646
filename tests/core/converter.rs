//! Converted programs, loaded as plain MSX cartridges. Each has to report what its original does.

use franky_libretro::{Conversion, Method, Verdict};

use crate::support::*;

const LOADING_FRAMES: usize = 200;

fn convert(name: &str, rom: &[u8], method: Method) -> Conversion {
    franky_libretro::convert(rom, Some(name.as_ref()), method).unwrap()
}

/// Sega's RAM is in the segment after the program's banks.
fn results(core: &mut Core, rom: &[u8], count: usize) -> Vec<u8> {
    core.memory(RETRO_MEMORY_SYSTEM_RAM)[rom.len().next_multiple_of(0x4000) + 0x100..][..count].to_vec()
}

#[track_caller]
fn assert_reports_with(name: &str, rom: &[u8], pads: [u16; 2], expected: &[u8]) -> Conversion {
    let mut direct = start(name, rom, &[]);
    direct.host.pads = pads;
    assert_eq!(direct.after(30).results(expected.len()), expected, "the original");
    let conversion = convert(name, rom, Method::Trace);
    for slot in ["3", "3-2"] {
        let mut core = start("game.rom", conversion.cartridge(), &[("franky_ram_slot", slot)]);
        core.host.pads = pads;
        assert_eq!(results(&mut core.after(LOADING_FRAMES), rom, expected.len()), expected, "slot {slot}");
    }
    conversion
}

#[track_caller]
fn assert_reports(body: &str, routines: &str, expected: &[u8]) -> Conversion {
    let conversion =
        assert_reports_with("a.sms", &with_banks(sega_program(body, routines), 8), [0; 2], expected);
    assert_eq!(conversion.problems(), [""; 0]);
    conversion
}

const READ_VRAM_0: &str = "send CONTROL,0 | send CONTROL,0 | rept 3 | in a,(0BEh) | report | endm";

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn ports_in_c_are_changed_where_they_are_loaded_or_translated_at_run_time() {
    let loaded = "ld l,0BFh | ld c,l | xor a | out (c),a | ld a,40h | out (c),a | dec c | push bc | ld c,0 | pop bc | ld hl,bytes | ld b,3 | otir";
    let conversion = assert_reports(&format!("{loaded} | {READ_VRAM_0}"), "bytes: db 1,2,3", &[1, 2, 3]);
    assert!(conversion.changes().all(|(what, _)| !what.contains("run time")));
    let computed = "ld a,(port) | cpl | ld c,a | ld de,4000h | out (c),e | out (c),d | inc c | ld hl,bytes | ld b,3 | otir
                    dec c | out (c),e | out (c),e | inc c | ld hl,0C100h | ini | inc iy | in h,(c) | ld a,h | report | in a,(c) | report | ld a,c | report";
    assert_reports(computed, "port: db 42h | bytes: db 4,5,6", &[4, 5, 6, 0xBE]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_v_counter_and_the_status_are_read() {
    assert_reports(
        "wait: in a,(7Eh) | cp 99 | jr nz,wait | report | register 1,20h | ei | halt | di",
        "interrupt: and 80h | report | ret",
        &[99, 0x80],
    );
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_light_phasers_loop_sees_every_line() {
    let body = "ld b,0 | ld c,10 | start: in a,(7Eh) | cp c | jr nz,start
                again: in a,(0DDh) | and 40h | jr nz,dark | in a,(7Fh)
                dark: in a,(7Eh) | cp c | jr z,again | ld c,a | inc b | cp 110 | jr c,again | ld a,b | report";
    assert_reports_with("a.sms", &sega_program(body, ""), [0; 2], &[100]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn banks_are_switched_directly_through_pointers_and_by_block_moves() {
    let ways = [
        "poke 0FFFFh,83h",
        "ld hl,0FFFFh | ld (hl),4",
        "ld hl,0FFFFh | inc (hl)",
        "ld de,0FFFFh | ld a,6 | ld (de),a",
        "ld ix,0 | ld (ix-1),7",
        "ld hl,0201h | ld (0FFFEh),hl",
        "ld hl,banks | ld de,0FFFCh | ld bc,4 | ldir",
        "ld hl,banks+5 | ld de,0FFFFh | ld bc,2 | lddr",
        "ld hl,banks+3 | ld de,0FFFFh | ldi",
    ];
    assert_reports(
        &ways.map(|way| format!("{way} | ld a,(8000h) | report")).join("|"),
        "banks: db 0,0,1,5,1,3",
        &[3, 4, 5, 6, 7, 2, 5, 3, 5],
    );
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn bank_registers_read_back_and_ffff_never_reaches_the_sub_slot_register() {
    let body = "poke 0FFFFh,0 | poke 0FFFEh,6 | ld a,(0FFFFh) | report | ld hl,0FFFEh | ld a,(hl) | report | ld a,(0DFFEh) | report | ld a,(4000h) | report
                poke 0DFFEh,3 | ld a,(4000h) | report";
    assert_reports(body, "", &[0, 6, 6, 6, 6]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_first_kib_stays_when_bank_0_is_switched() {
    assert_reports(
        "poke 0FFFDh,5 | ld a,(400h) | report | ld a,(3FFh) | report | poke 0FFFDh,0 | ld a,(400h) | report",
        "",
        &[5, 0xFF, 0xFF],
    );
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_ram_mirror_is_folded_for_addresses_pointers_blocks_and_the_stack() {
    let body = "poke 0E010h,1 | ld a,(0C010h) | report | ld hl,0F011h | ld (hl),2 | set 2,(hl) | ld a,(0D011h) | report | ld a,1 | add a,(hl) | report
                ld sp,0FF00h | ld bc,0808h | push bc | ld a,(0DEFFh) | report
                ld hl,0DF80h | ld (hl),9 | ld de,0DF81h | ld bc,0A0h | ldir | ld a,(0C020h) | report | ld a,(0C021h) | report | ld a,d | report | ld a,l | report";
    assert_reports(body, "", &[1, 6, 7, 8, 9, 0, 0xE0, 0x20]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn writes_to_rom_and_to_the_msxs_ports_do_no_harm() {
    let body = "poke 8000h,9 | ld hl,8001h | ld (hl),9 | ld hl,0 | ld de,8002h | ld bc,300 | ldir | send 0FFh,1 | send 0FDh,0
                irp address,8000h,8001h,8002h,8100h | ld a,(address) | report | endm";
    assert_reports(&format!("poke 0FFFFh,2 | {body}"), "", &[2; 4]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn ports_3e_and_3f_and_fm_detection_answer_as_on_a_console() {
    let body = "ld a,(0C000h) | report | irp value,0F5h,55h | send 3Fh,value | in a,(0DDh) | and 0C0h | report | endm
                send 3Eh,0AFh | send 0F2h,1 | scf | in a,(0F2h) | adc a,0 | report | send 3Eh,0ABh";
    let conversion =
        assert_reports(&format!("{body} | {}", fm_note("0F0h", "0F1h")), "", &[0xAB, 0xC0, 0, 2]);
    assert_pitch(&start("a.rom", conversion.cartridge(), &[]).after(300).host.sound, 439.99);
    let mut without = start("a.rom", conversion.cartridge(), &[("franky_fm", "off")]).after(LOADING_FRAMES);
    assert_eq!(results(&mut without, &[0; 0x20000], 4)[3], 0);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn cartridge_ram_is_the_battery_or_else_spare_segments() {
    let rom = crate::sega::saving_program();
    let conversion = assert_reports_with("a.sms", &rom, [0; 2], &[0xFF, 0xFF]);
    for (name, file, loader) in [("a.rom", conversion.cartridge(), "direct"), ("a.sms", &rom, "converter")] {
        let mut core = start(name, file, &[("franky_sega_loader", loader)]);
        core.memory(RETRO_MEMORY_SAVE_RAM)[1] = 40;
        core.run(LOADING_FRAMES);
        let battery = core.memory(RETRO_MEMORY_SAVE_RAM);
        assert_eq!((battery.len(), battery[0], battery[1], battery[0x4001]), (0x8000, 0xFF, 41, 0));
    }
    let body = "poke 0FFFFh,3 | irp control,8,12 | poke 0FFFCh,control | poke 8000h,control | endm
                irp control,8,12,0 | poke 0FFFCh,control | ld a,(8000h) | report | endm";
    let conversion = assert_reports(body, "", &[8, 12, 3]);
    let mut core =
        start("a.rom", conversion.cartridge(), &[("franky_mapper", "ascii8")]).after(LOADING_FRAMES);
    assert_eq!(results(&mut core, &[0; 0x20000], 3), [8, 12, 3]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn both_pads_and_the_cursor_keys_are_read() {
    let rom = sega_program(
        "again: ld iy,0C100h | in a,(0DCh) | cpl | report | ld c,0DDh | in a,(c) | cpl | report | jr again",
        "",
    );
    let conversion = assert_reports_with("a.sms", &rom, [LEFT | A, UP | RIGHT | B], &[0x64, 0x06]);
    let mut core = start("a.rom", conversion.cartridge(), &[]).after(LOADING_FRAMES);
    for (key, lines) in [(273, 1), (274, 2), (276, 4), (275, 8), (32, 16), (308, 32)] {
        core.host.keys = [key].into();
        core.run(1);
        assert_eq!(results(&mut core, &rom, 2), [lines, 0], "key {key}");
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn f1_is_pause_whether_or_not_the_interrupt_handler_reads_the_pad() {
    for handler in ["interrupt: ret", "interrupt: in a,(0DCh) | ret"] {
        let rom = sega_program("register 1,20h | ei", &format!("{handler} | pause: inc (iy+0) | ret"));
        let mut core = start("a.sms", &rom, &[("franky_sega_loader", "converter")]).after(LOADING_FRAMES);
        for (keys, pad) in [(&[282][..], 0), (&[282], 0), (&[], 0), (&[], START)] {
            (core.host.keys, core.host.pads[0]) = (keys.iter().copied().collect(), pad);
            core.run(3);
        }
        assert_eq!(core.results(1), [2]);
    }
}

/// The program counts frames of play at C100h, and Pause flips C101h.
#[track_caller]
fn assert_pauses_and_plays_at_full_pace(body: &str, routines: &str) {
    let rom = sega_program(body, routines);
    let mut core = start("a.sms", &rom, &[("franky_sega_loader", "converter")]).after(LOADING_FRAMES);
    for frames_of_play in [100, 0, 100, 0, 100] {
        let before = core.results(1)[0];
        core.run(100);
        assert_eq!(core.results(1)[0].wrapping_sub(before), frames_of_play, "{body}");
        for pad in [START, 0] {
            core.host.pads[0] = pad;
            core.run(3);
        }
    }
}

const FLIP: &str = "pause: ld a,(0C101h) | cpl | ld (0C101h),a | ret";
const PLAY: &str = "in a,(0DCh) | inc (iy+0)";
const AWAIT_FRAME: &str = "in a,(CONTROL) | rla | jr nc,$-3";

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_game_that_stops_reading_the_pad_comes_back_from_pause() {
    let skip = "ld a,(0C101h) | or a | jr nz,again";
    let games = [
        format!("register 1,20h | ei | again: halt | {skip}"),
        format!("register 1,20h | ei | again: halt | ld b,60 | djnz $ | in a,(7Eh) | {skip}"),
        format!("again: {AWAIT_FRAME} | {skip}"),
        format!("again: {AWAIT_FRAME} | ld hl,0C101h | still: bit 0,(hl) | jr nz,still"),
        format!("again: {AWAIT_FRAME} | ld a,(0C101h) | or a | jr z,play | halt | play:"),
    ];
    for game in games {
        assert_pauses_and_plays_at_full_pace(&format!("{game} | {PLAY} | jr again"), FLIP);
    }
    let waits_in_handler =
        "pause: ld a,(0C101h) | cpl | ld (0C101h),a | still: ld a,(0C101h) | or a | jr nz,still | ret";
    assert_pauses_and_plays_at_full_pace(
        &format!("again: {AWAIT_FRAME} | {PLAY} | jr again"),
        waits_in_handler,
    );
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn no_poll_overruns_the_line_that_a_program_waits_for_after_its_interrupt() {
    let body =
        "register 1,20h | ei | again: halt | rept 10 | nop | endm | in a,(7Eh) | cp 0C1h | jr nz,again";
    let body = format!("{body} | ld b,60 | djnz $ | ld a,(0C101h) | or a | jr nz,again | {PLAY} | jr again");
    assert_pauses_and_plays_at_full_pace(&body, FLIP);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn data_is_left_alone_and_code_that_never_ran_is_still_converted() {
    // No script holds both buttons of pad 2, and only a computed jump leads to the routine.
    let body = "ld hl,data | ld b,5 | next: ld a,(hl) | report | inc hl | djnz next
                in a,(0DDh) | and 0Ch | jr nz,$ | ld hl,hidden | jp (hl) | hidden: send CONTROL,0 | send CONTROL,40h | send 0BEh,7 | poke 0FFFFh,5
                ld a,(8000h) | report | send CONTROL,0 | send CONTROL,0 | in a,(0BEh) | report";
    let rom = with_banks(sega_program(body, "data: db 0D3h,0BEh,32h,0FFh,0FFh"), 8);
    assert_reports_with("a.sms", &rom, [0, A | B], &[0xD3, 0xBE, 0x32, 0xFF, 0xFF, 5, 7]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn code_that_is_copied_to_ram_and_a_restart_through_0_still_work() {
    let body = "ld hl,0C0F0h | inc (hl) | ld a,(hl) | cp 2 | jp nz,0 | report
                ld hl,routine | ld de,0C803h | ld bc,16 | ldir | call 0C803h | report";
    assert_reports(body, "routine: ld hl,0FFFFh | ld (hl),6 | ld a,(8000h) | ret", &[2, 6]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn sg1000_programs_and_other_16_kb_mappers_convert() {
    let rom = sega_program(
        &format!(
            "send CONTROL,0 | send CONTROL,40h | send 0BEh,5 | {READ_VRAM_0} | send 0DFh,92h | poke 2000h,9 | ld a,(2000h) | report"
        ),
        "",
    );
    assert_reports_with("a.sg", &rom, [0; 2], &[5, 0, 0, 9]);
    for register in ["8000h", "0A000h"] {
        assert_reports_with(
            "a.sms",
            &with_banks(sega_program(&format!("poke {register},5 | ld a,(9000h) | report"), ""), 8),
            [0; 2],
            &[5],
        );
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_table_method_changes_patterns_wherever_they_are() {
    let body = "poke 0FFFFh,5 | ld a,(8000h) | report | in a,(0DCh) | report | ld a,(data+1) | report | ld c,0BEh | ld a,c | report";
    let rom = with_banks(sega_program(body, "data: db 0D3h,0F0h"), 8);
    let mut core = start("a.rom", convert("a.sms", &rom, Method::Table).cartridge(), &[]);
    core.host.pads[0] = B;
    assert_eq!(results(&mut core.after(LOADING_FRAMES), &rom, 4), [5, 0xEF, 0x7C, 0x88]);
}

fn msx_screen_text(core: Core) -> String {
    String::from_utf8_lossy(&core.after(30).memory(RETRO_MEMORY_VIDEO_RAM)[..200]).into()
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_loader_says_when_ram_or_the_card_is_missing() {
    let conversion = convert("a.sms", &with_banks(sega_program("poke 0FFFFh,2", ""), 16), Method::Trace);
    assert_eq!(conversion.ram_kib(), 512);
    let text = msx_screen_text(start("a.rom", conversion.cartridge(), &[("franky_ram", "256")]));
    assert!(text.contains("Not enough memory") && text.contains("512 KB"), "{text}");
    // The card cannot be pulled out, so the loader is made to look at a port where nothing answers.
    let mut cartridge = conversion.cartridge().to_vec();
    (1..0x400).for_each(|at| cartridge[at] += u8::from(cartridge[at - 1..=at] == [0xDB, 0x48]) * 2);
    assert!(msx_screen_text(start("a.rom", &cartridge, &[])).contains("No Franky card"));
}

#[test]
fn conversion_is_deterministic_and_the_demo_survives_it() {
    let [first, second] = [(); 2].map(|()| convert("demo.sms", SEGA_DEMO, Method::Trace));
    assert!(first.cartridge() == second.cartridge());
    let [direct, converted] = ["direct", "converter"]
        .map(|loader| start("a.sms", SEGA_DEMO, &[("franky_sega_loader", loader)]).after(200));
    assert!(
        direct.host.pixels[..64 * 256] == converted.host.pixels[..64 * 256] && direct.host.pixel(60, 20) != 0
    );
}

/// Runs `access` often enough to be worth a detour, with HL at each of these in turn.
fn busy_loop(addresses: &str, access: &str) -> String {
    format!(
        "ld b,200 | again: irp address,{addresses} | ld hl,address | call busy | endm | djnz again | jr done | busy: {access} | ret | done:"
    )
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn busy_accesses_take_short_ways_to_ram_its_mirror_rom_and_the_bank_registers() {
    let reports = "irp address,0C010h,0C011h,0DF12h,8000h | ld a,(address) | report | endm | ld a,h | report";
    let body = busy_loop("0C010h,0E011h,0FF12h,8000h,0FFFFh", "inc (hl) | nop");
    let conversion =
        assert_reports(&format!("{body} | poke 0FFFFh,2 | {reports}"), "", &[200, 200, 200, 2, 0xFF]);
    assert!(conversion.changes().any(|(what, _)| what.contains("busiest")));

    let body = busy_loop("0C010h,0E010h", "ld (hl),h | ld a,(hl) | ld h,(hl)");
    assert_reports(&format!("{body} | report | ld a,h | report"), "", &[0xE0, 0xE0]);
    let body = busy_loop("0C110h,0DFFFh,0E111h", "push hl | pop ix | inc (ix+1)");
    let reports = "irp address,0C111h,0C000h,0C112h | ld a,(address) | report | endm";
    assert_reports(&format!("poke 0C000h,0 | {body} | {reports}"), "", &[200; 3]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_detour_leaves_the_target_of_a_computed_jump_in_place() {
    let access = "in a,(0DCh) | middle: inc e | nop";
    let body = format!(
        "ld e,0 | {} | ld hl,back | push hl | ld hl,middle | jp (hl) | back: ld a,e | report",
        busy_loop("0,0", access)
    );
    assert_reports(&body, "", &[145]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn unrolled_loops_run_in_few_stubs_from_wherever_they_are_entered() {
    let body = "send CONTROL,0 | send CONTROL,40h | ld a,(port) | cpl | ld c,a | ld hl,bytes | ld b,0 | call outs | call outs+2*97
                ld a,b | report | ld a,c | report | send CONTROL,99 | send CONTROL,0 | rept 5 | in a,(0BEh) | report | endm
                ld hl,bytes | ld de,0FFC0h | ld bc,9 | call moves | ld a,c | report | call moves+2*5 | ld a,0 | jp pe,$+4 | inc a | report
                ld a,(0DFC8h) | report | ld a,e | report";
    let routines = "outs: rept 100 | outi | endm | ret | moves: rept 7 | ldi | endm | ret
                    port: db 41h | bytes: rept 110,number,1 | db number | endm";
    assert_reports(body, routines, &[153, 0xBE, 100, 101, 102, 103, 0, 2, 1, 9, 0xC9]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn hooks_that_differ_only_in_their_page_are_told_apart() {
    let body = "ld hl,0E010h | ld (hl),5 | call 1000h | call 1100h | call 1100h | call 1200h | report";
    let routines = "ds 1000h-$ | inc (hl) | ret | ds 1100h-$ | dec (hl) | ret | ds 1200h-$ | ld a,(hl) | ret";
    assert_reports(body, routines, &[4]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn code_runs_in_the_ram_mirror_however_it_is_reached() {
    let copy = "ld hl,routine | ld de,0E800h | ld bc,16 | ldir | ld e,0";
    let ways = [
        "call 0E800h",
        "xor a | call z,0E800h",
        "ld hl,$+7 | push hl | jp 0E800h",
        "ld hl,$+8 | push hl | ld hl,0E800h | jp (hl)",
        "ld hl,$+10 | push hl | ld ix,0E800h | jp (ix)",
        "ld hl,$+11 | push hl | ld hl,0E800h | push hl | xor a | ret nz | ret z",
    ];
    let routine =
        "routine: inc e | ld a,e | ld hl,0FFFFh | ld (hl),a | call 0E80Ah | ret | ld a,(8001h) | ret";
    let body = ways.map(|way| format!("{way} | report")).join("|");
    assert_reports(&format!("{copy} | inc e | {body}"), routine, &[2, 3, 4, 5, 6, 7]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_stack_that_is_set_through_hl_leaves_the_mirror_with_all_pointers_to_it() {
    let body = "ld hl,0FFC0h | ld sp,hl | ld bc,0708h | push bc | ld hl,0 | add hl,sp | ld a,(hl) | report | ld a,(0DFBFh) | report";
    let conversion = assert_reports(body, "", &[8, 7]);
    assert!(conversion.changes().all(|(what, _)| !what.contains("pointer")));
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn code_that_is_unpacked_at_run_time_is_changed_before_it_runs() {
    let code = assemble(
        "CONTROL equ 0BFh | org 0C800h | ld hl,0FF00h | ld sp,hl | send CONTROL,0 | send CONTROL,40h | ld c,0BEh | ld a,3 | out (c),a
         poke 0FFFFh,5 | ld hl,0E010h | ld (hl),4 | call far | ld a,(0C010h) | report | ld a,(8000h) | report
         in a,(0DDh) | and 0Fh | cp 6 | jr nz,$ | poke 0FFFFh,1 | ld a,(0BFFFh) | add a,8 | report | jr $
         ds 200 | far: send CONTROL,0 | send CONTROL,0 | in a,(0BEh) | report | ret"
    );
    let packed: Vec<String> = code.iter().map(|byte| (!byte).to_string()).collect();
    let unpack = format!(
        "ld hl,packed | ld de,0C800h | ld bc,{} | next: ld a,(hl) | cpl | ld (de),a | inc de | cpi | jp pe,next",
        code.len()
    );
    for entry in ["jp 0C800h", "ld hl,0C800h | jp (hl)", "ld hl,0C800h | push hl | ret"] {
        let rom = sega_program(&format!("{unpack} | {entry}"), &format!("packed: db {}", packed.join(",")));
        let conversion = assert_reports_with("a.sms", &with_banks(rom, 8), [0, LEFT | A], &[3, 4, 5, 9]);
        assert_eq!(conversion.problems(), [""; 0]);
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_light_phasers_loop_that_misses_lines_still_comes_to_its_end() {
    // Each frame starts the loop at the same moment, so a steady pace misses the same lines for ever.
    for delay in 8..16 {
        let body = format!(
            "register 1,20h | ei | again: halt | top: in a,(7Eh) | or a | jr nz,top
             look: call light | ld b,{delay} | djnz $ | in a,(7Eh) | cp 100 | jr c,look | jr nz,again | inc (iy+0) | jr again"
        );
        let rom = sega_program(&body, "ds 1000h-$ | light: in a,(0DDh) | cp 0BFh | ret");
        let mut core = start("a.sms", &rom, &[("franky_sega_loader", "converter")]).after(LOADING_FRAMES);
        let before = core.results(1)[0];
        core.run(100);
        assert!(core.results(1)[0].wrapping_sub(before) >= 10, "delay {delay}");
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_block_move_may_clear_the_stack_with_the_rest_of_the_ram() {
    for clear in [
        "ld hl,0C000h | ld de,0C001h | ld bc,2000h | ldir",
        "ld hl,0E000h | ld de,0DFFFh | ld bc,2000h | lddr",
    ] {
        let body = format!(
            "poke 0D000h,1 | poke 0C000h,0 | {clear} | ld a,(0D000h) | inc a | report | ld a,(0DFEFh) | report"
        );
        assert_reports(&body, "", &[1, 0]);
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn an_address_in_the_mirror_is_changed_where_nothing_but_one_access_sees_it() {
    let passing = "push hl | ld hl,0FF80h | ld (hl),7 | pop hl | ld de,0FF80h | ld a,(de) | ld de,0 | report";
    assert!(assert_reports(passing, "", &[7]).changes().all(|(what, _)| !what.contains("pointer")));
    assert_reports("ld hl,0FF80h | ld (hl),7 | ld a,h | report | ld a,(0DF80h) | report", "", &[0xFF, 7]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn pause_does_nothing_to_a_program_that_it_would_crash() {
    // Its start runs through 0066h, and counts how often it does.
    let rom = assemble(
        "di | ld sp,0DFF0h | ds 66h-$ | ld hl,0C100h | inc (hl) | again: in a,(0DCh) | jr again | ds 8000h-$",
    );
    let mut core = start("a.sms", &rom, &[("franky_sega_loader", "converter")]).after(LOADING_FRAMES);
    core.tap(START);
    assert_eq!(core.results(1), [1]);
    assert!(convert("a.sms", &rom, Method::Trace).verify().is_good());
}

/// Register 8 scrolls stripes by a pixel, in each frame that `work` leaves time for.
fn moving_program(work: &str, routines: &str) -> Vec<u8> {
    let tile = "send CONTROL,1 | send CONTROL,0C0h | send 0BEh,3Fh | send CONTROL,0 | send CONTROL,40h | send 0BEh,80h";
    let scroll = "inc e | ld a,e | out (CONTROL),a | send CONTROL,88h";
    sega_program(
        &format!("register 0,4 | {tile} | register 1,60h | ei | again: halt | {scroll} | {work} | jr again"),
        routines,
    )
}

fn verdict_on(work: &str, routines: &str) -> (Verdict, String) {
    let verdict = convert("a.sms", &moving_program(work, routines), Method::Trace).verify();
    (verdict, verdict.faults().collect::<Vec<_>>().join("; "))
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_verdict_tells_slowness_by_wait_states_from_slowness_by_stubs() {
    let (verdict, faults) = verdict_on("in a,(0DCh)", "");
    assert!(verdict.is_good() && verdict.pace == Some(100), "{faults}");

    // 26 cycles a turn fill 0.96 of a frame, and 30 on an MSX fill 1.1.
    let (verdict, faults) = verdict_on("ld bc,2200 | busy: dec bc | ld a,b | or c | jr nz,busy", "");
    assert_eq!((verdict.pace, verdict.pace_with_wait_states, faults.as_str()), (Some(50), Some(50), ""));
    assert!(!verdict.is_good());

    let (verdict, faults) = verdict_on("ld b,150 | busy: in a,(0DCh) | nop | djnz busy", "");
    assert_eq!((verdict.pace, verdict.pace_with_wait_states), (Some(50), Some(100)));
    assert!(faults.contains("slower than"), "{faults}");
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_verdict_finds_what_the_trace_has_missed() {
    // It counts frames since the last Pause. Only the verdict's script lets that come to 2,304.
    let late = "ld hl,(0C110h) | inc hl | ld (0C110h),hl | ld a,h | cp 9 | ld hl,(where) | call nc,go";
    let pause = "pause: xor a | ld (0C111h),a | ret";
    for (code, fault) in
        [("out (0BDh),a", "port"), ("ld hl,4000h | ld (hl),a", "ROM"), ("di | jr $", "Pause")]
    {
        let routines = format!("{pause} | go: jp (hl) | where: dw hidden | db 0FFh | hidden: {code} | ret");
        let (verdict, faults) = verdict_on(late, &routines);
        assert!(!verdict.is_good() && faults.contains(fault), "{code}: {faults}");
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_restart_is_not_taken_for_a_hook() {
    // Each leaves a return address on the stack that looks like that of the pad read at 1000h.
    let count = "ld hl,0C0F0h | inc (hl) | ld a,(hl) | cp 3 | jp c,restart | report | call 1000h | report";
    for restart in ["rst 0 | nop", "ld hl,1001h | push hl | jp 0"] {
        let routines = format!("ds 1000h-$ | in a,(0DCh) | ret | ds 1100h-$ | restart: {restart} | ret");
        assert_reports(count, &routines, &[3, 0xFF]);
    }
}

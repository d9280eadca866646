//! Banks, cartridge RAM, and the RAM mirror.

use super::*;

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
fn a_stack_that_is_set_through_hl_leaves_the_mirror_with_all_pointers_to_it() {
    let body = "ld hl,0FFC0h | ld sp,hl | ld bc,0708h | push bc | ld hl,0 | add hl,sp | ld a,(hl) | report | ld a,(0DFBFh) | report";
    let conversion = assert_reports(body, "", &[8, 7]);
    assert!(conversion.changes().all(|(what, _)| !what.contains("pointer")));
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

//! Finding the code: among data, in RAM, or by the table of patterns.

use super::*;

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
fn the_table_method_changes_patterns_wherever_they_are() {
    let body = "poke 0FFFFh,5 | ld a,(8000h) | report | in a,(0DCh) | report | ld a,(data+1) | report | ld c,0BEh | ld a,c | report";
    let rom = with_banks(sega_program(body, "data: db 0D3h,0F0h"), 8);
    let mut core = start("a.rom", convert("a.sms", &rom, Method::Table).cartridge(), &[]);
    core.host.pads[0] = B;
    assert_eq!(results(&mut core.after(LOADING_FRAMES), &rom, 4), [5, 0xEF, 0x7C, 0x88]);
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

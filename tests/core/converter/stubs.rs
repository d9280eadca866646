//! The ways from a changed instruction to its stub.

use super::*;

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
fn a_restart_is_not_taken_for_a_hook() {
    // Each leaves a return address on the stack that looks like that of the pad read at 1000h.
    let count = "ld hl,0C0F0h | inc (hl) | ld a,(hl) | cp 3 | jp c,restart | report | call 1000h | report";
    for restart in ["rst 0 | nop", "ld hl,1001h | push hl | jp 0"] {
        let routines = format!("ds 1000h-$ | in a,(0DCh) | ret | ds 1100h-$ | restart: {restart} | ret");
        assert_reports(count, &routines, &[3, 0xFF]);
    }
}

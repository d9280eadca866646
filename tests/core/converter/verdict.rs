//! The verdict on a conversion.

use franky_libretro::Verdict;

use super::*;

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

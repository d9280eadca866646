//! How programs start and end, and their routines for aborts and disk errors.

use super::*;

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_program_starts_with_its_arguments_in_page_zero() {
    check_on(
        "msx2",
        Medium::Disk,
        r#"
        {} -> [0]=C3 [5]=C3,06 [37]=FF,C3 [F313]=22 interrupts=1
        {} -> [5C]=02,"ONE     X  " [6C]=00,"TWO        " [80]=0C," b:one.x Two",00
        {ld a,(7) | cp 0DBh} -> carry=0
        6B hl="PARAMETERS" de=buf b=FF -> [buf]=" b:one.x Two",00
        "#,
    );
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_child_inherits_handles_and_ends_with_a_code() {
    check(
        r#"
        : ended: ld sp,(stack) | ret
        : end_with: ld (stack),sp | call 5 | jr $
        : stack: dw 0
        : fork: ld c,60h | call 5 | ld hl,parent | ld (hl),b | ret
        : join: ld a,(parent) | ld b,a | ld c,61h | jp 5
        : parent: db 0
        {ld (1),hl} hl=ended
        43 de="T.COM" a=4 -> b=5
        43 de="T.COM" a=0 -> b=6
        {call fork} -> a=0
        46 b=6 -> a=C2
        48 b=5 de=buf hl=3
        45 b=5
        {call end_with} b=2A c=62
        {call join} -> a=0 b=2A c=0 kept
        46 b=6
        4A b=5 a=1 -> hl=3
        {call fork | ld bc,7700h | call end_with | call join} -> a=0 b=0 c=0
        : changes_code: inc a | ld b,9 | ret
        60
        63 de=changes_code
        {call end_with} b=2A c=62
        {call join} -> b=2B c=9
        61 b=7F -> a=C5
        61 b=0
        46 b=5 -> a=C2
        46 b=4
        "#,
    );
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_abort_routine_sees_every_end() {
    check(
        r#"
        : go_on: pop hl | ret
        63 de=go_on
        {call 5} b=55 c=62 -> a=55 b=0 kept
        {call 5} b=55 c=0 -> a=0 b=0
        {call 5} c=1 keys=03 -> a=9E b=0 kept
        {call 5} c=0B keys=03 -> a=9E
        {call 5} c=2 [FC9B]=03 -> a=9F
        "#,
    );
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_error_routine_chooses_between_retry_and_abort() {
    check_on(
        "msx2",
        Medium::Disk,
        r#"
        : go_on: pop hl | ret
        : retries_twice: ld (8000h),a | ld a,b | ld (8001h),a | ld bc,70h | xor a | call 5 | ld a,b | ld (8002h),a
        : ld hl,8003h | dec (hl) | ld a,2 | ret nz | dec a | ret
        45 b=1
        44 de="OUT" -> b=1
        63 de=go_on
        64 de=retries_twice
        {call 5} c=2F de=5A0 h=1 [buf]=FF,FF,FF,03 -> a=9D b=F9 [buf]=F9,01,00,00 kept
        70 a=0 -> b=2
        64 de=0
        2F de=5A0 h=1 -> a=F9
        "#,
    );
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_shell_explains_a_code_after_putting_the_machine_in_order() {
    let program = assemble(
        "org 100h | ld a,2 | ld ix,5Fh | ld iy,(0FCC0h) | call 1Ch | xor a | ld h,40h | call 24h | ld bc,0D762h | jp 5",
    );
    let folder = tempfile::tempdir().unwrap();
    let mut core = start(folder.path().join("t.com").to_str().unwrap(), &program, &[]).after(400);
    assert_shows(&mut core, "*** File not found");
}

//! The slot routines of page zero, and the mapper support routines.

use super::*;

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn slots_are_read_written_called_and_enabled() {
    check(
        r#"
        : ram: ld a,(0F341h) | ret
        : disk: ld a,(0F348h) | ret
        : adds: inc a | inc bc | inc de | inc hl | ret
        {call disk | call 0Ch} hl=4001 -> a=42 hl=4001
        {ld a,(0FCC1h) | call 0Ch} hl=6 -> a=98
        {call ram | call 0Ch} hl=5 -> a=C3
        {call disk | ld h,40h | call 24h} [4000]="xy" -> [4000]="AB"
        {call ram | call 14h} hl=4000 e=7A -> hl=4000 [4000]="AB"
        {call ram | call 0Ch} hl=4000 -> a=7A
        0C -> [4000]="AB"
        {call ram | ld h,40h | call 24h} -> [4000]="zy"
        {call 0F368h} -> [4000]="AB"
        {call 0F36Bh} -> [4000]="zy"
        # The BIOS's DCOMPR compares HL with DE.
        {ei | ld iy,(0FCC0h) | call 1Ch} ix=20 hl=5 de=6 -> carry=1 hl=5 de=6 interrupts=1
        {rst 30h | db 0 | dw 20h} hl=6 de=6 -> carry=0 zero=1
        {ld iy,(0F340h) | call 1Ch} ix=adds a=1 bc=2 de=3 hl=4 -> a=2 bc=3 de=4 hl=5
        "#,
    );
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn sub_slots_are_switched_and_the_bios_table_stays_true() {
    check_on(
        "msx2",
        Medium::Folder,
        r#"
        {} -> [F341]=8B,8B,8B,8B [FCC8]=AA
        {call 0Ch} a=83 hl=0 -> a=43 [FCC8]=AA [FFFF]=55
        {call 24h} a=87 h=40 -> [4000]="AB" [FCC8]=A6 [FFFF]=59
        09 de="text$" -> [4000]="AB" [FCC8]=A6 [FFFF]=59
        {call 24h} a=8B h=40 -> [FCC8]=AA
        "#,
    );
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn interrupts_reach_the_bios_through_a_jump_that_programs_may_take() {
    check(
        r#"
        : counts: push hl | ld hl,8000h | inc (hl) | pop hl | chain: jp 0
        {di | ld hl,(39h) | ld (chain+1),hl | ld hl,counts | ld (39h),hl} [buf]=00
        {ei | halt | halt | halt | di} [FC9E]=0000 bc=1234 -> bc=1234 [buf]=03 [FC9E]=0003 kept
        "#,
    );
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn segments_are_allocated_paged_and_called() {
    check_on(
        "msx2",
        Medium::Folder,
        r#"
        : table: ds 48
        {call 0FFCAh} a=0 de=0501 bc=1234 hl=5678 -> a=0 de=0501 bc=1234 hl=5678 [FB20]=01
        {call 0FFCAh | ld b,a | ld a,(0F344h) | sub b | inc hl} de=0401 -> a=0 [hl]=20,1C,04,00,00,00,00,00
        {call 0FFCAh} de=0402 -> a=20 c=1C de=0402
        {call 0FFCAh | ld de,table | ld bc,48 | ldir} de=0402
        {call table} a=0 b=0 de=1234 hl=5678 -> carry=0 a=4 b=0 de=1234 hl=5678 kept
        {call table} a=1 b=0 -> carry=0 a=1F
        {ld a,(0F344h) | or 20h | ld b,a | xor a | call table | ld c,a | ld a,(0F344h) | sub b} -> c=5 a=0
        {call table} a=0 b=1 -> carry=1
        {call 0FFCAh | inc hl} de=0401 -> [hl]=20,19,05,02
        {call table+3} a=5 -> carry=0 kept
        {call table+3} a=5 -> carry=1
        {call table+3} a=20 -> carry=1
        {call table+9} a=4 hl=C010 e=3C bc=1234 -> hl=C010 e=3C bc=1234 interrupts=0 kept
        {call table+9} a=4 hl=11 e=C9
        {ei | call table+6} a=4 hl=4010 -> a=3C hl=4010 interrupts=0 kept
        {call table+0Ch} iy=0400 ix=4010 a=7 bc=1 de=2 hl=3 -> a=8 bc=1 de=2 hl=3
        {call table+0Fh | db 4 | dw 8010h} a=8 -> a=9
        {call table+1Bh} -> a=3
        {call table+21h} -> a=2
        {call table+27h} -> a=1
        {call table+2Ah | call table+2Dh} a=4 -> a=0
        {call table+18h} a=3 -> a=3 kept
        {call table+1Eh | call table+21h} a=4 -> a=4 [4010]=3C,C9
        {call table+12h} a=2 h=40 -> a=2 h=40 kept
        {call table+15h} h=7F -> a=2
        {call table+24h} a=4 -> [8010]=3C,C9
        {call table+15h} h=80 -> a=4
        # A transfer goes to the segment that is paged in.
        6B hl="PROGRAM" de=buf b=FF -> [buf]="A:" [8010]=3C
        {call table+24h | ld a,4 | call table+6} a=1 hl=0 -> a=41
        # A child's segments are freed with it; its parent's and the system's are not.
        {ld c,60h | call 5 | push bc | more: xor a | ld b,a | call table | jr nc,more | pop bc | ld c,61h | call 5}
        {call 0FFCAh | inc hl} de=0401 -> [hl]=20,1A,05,01
        "#,
    );
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_call_takes_eight_bytes_of_a_stack_that_the_bios_hides() {
    check(
        r#"
        : low_stack: ld (stack),sp | ld sp,3F10h | call 5 | ld sp,(stack) | ret
        : stack: dw 0
        {call low_stack} c=9 de=buf [buf]=0C,0C,0C,0C,"$" [3F04]="kept" -> [3F04]="kept" kept
        "#,
    );
}

//! Functions 01h to 0Bh and 70h, the console as a file, and the CP/M jumps.

use super::*;

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn keys_are_read_and_only_some_are_echoed() {
    let script = r#"
        0B -> la=0
        06 e=FF -> la=0
        02 e=3C
        0B keys="abcd",03,"e" -> la=FF
        01 -> la=61
        08 -> la=62
        06 e=FF -> la=63
        07 -> la=64
        07 -> la=03
        01 -> la=65
        03 -> la=1A
        04 e=78
        05 e=79
        06 e=2D
        09 de="text>$not"
        "#;
    for mut core in check(script) {
        assert_shows(&mut core, "<ae-text> ");
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_line_is_edited_and_kept_within_its_room() {
    let script = r#"
        0A de=buf [buf]=05,00,"......" keys="abx",08,"c",0D -> [buf]=05,03,"abc",0D,".."
        0A de=buf [buf]=02,00,"..." keys="wxyz",0D -> [buf]=02,02,"wx."
        48 b=0 de=buf hl=3 keys="line",0D -> hl=3 [buf]="lin"
        48 b=0 de=buf hl=20 -> hl=3 [buf]="e",0D,0A
        48 b=0 de=buf hl=20 keys=1A,"x",0D -> a=C7 hl=0
        4B b=0 a=0 -> de=E3
        4B b=0 a=2 -> e=0
        4B b=0 a=1 de=0
        4B b=0 a=2 keys=03,0D,1A -> e=FF
        48 b=0 de=buf hl=3 -> hl=3 [buf]=03,0D,1A
        4B b=0 a=0 -> de=83
        4B b=1 a=4 -> d=18 e=28
        49 b=1 de="by handle" hl=9 -> hl=9
        0F fcb="CON        " -> la=0
        15 de=fcb [80]=", by block",1A -> la=0
        "#;
    for mut core in check(script) {
        assert_shows(&mut core, "by handle, by block ");
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn standard_handles_can_be_redirected() {
    let script = r#"
        70 a=0 -> b=0
        45 b=1
        44 de="OUT" -> b=1
        70 a=0 -> b=2
        09 de="to $"
        70 a=1 b=0 -> b=2
        09 de="on screen$"
        70 a=1 b=2 -> b=0
        02 e=66
        45 b=0
        43 de="OUT" -> b=0
        70 a=0 -> b=3
        0B -> la=FF
        08 -> la=74
        07 -> la=6F
        06 e=FF -> la=20
        08 -> la=66
        63 de=go_on
        : go_on: pop hl | ret
        {ld c,8 | call 5} -> a=9B b=C7
        "#;
    for mut core in check(script) {
        assert_shows(&mut core, "on screen");
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_cpm_jumps_lead_to_the_console() {
    let script = r#"
        : bios: ld hl,(1) | ld l,a | jp (hl)
        {ld hl,(1)} -> l=03
        {call bios} a=06 -> a=0
        {call bios} a=06 keys="k" -> a=FF
        {call bios} a=09 -> a=6B
        {call bios} a=0C c=7B
        {call bios} a=0F c=70
        {call bios} a=12 c=70
        {call bios} a=15 -> a=1A
        {ld a,18h | more: push af | call bios | pop af | add a,3 | cp 33h | jr nz,more} -> a=33
        {call bios} a=0C c=7D
        "#;
    for mut core in check(script) {
        assert_shows(&mut core, "{}");
    }
}

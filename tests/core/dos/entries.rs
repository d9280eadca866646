//! The functions that take a path or a file info block.

use super::*;

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn entries_are_made_and_found() {
    check(
        r#"
        2B hl=7C6 d=3 e=4 -> a=0
        2D h=C l=22 d=0 -> a=0
        42 de="SUB" b=10 ix=fib2 -> [fib2]=FF,"SUB",00 [fib2+E]=10
        42 de=fib2 hl="one.txt" ix=fib -> [fib]=FF,"ONE.TXT",00 [fib+E]=20,6440,1464,0000,0000,0000,01
        42 de="SUB\*.BAK" b=2 ix=fib -> [fib+1]="ONE.BAK",00 [fib+E]=22
        42 de="SUB\ONE.TXT" b=80 ix=fib -> a=CB [fib+1]="ONE.TXT",00
        42 de="SUB\?????X" ix=fib -> a=DA
        40 de=fib hl="*.*" ix=fib2 -> a=CF
        40 de="a:\sub\" ix=fib -> [fib+1]="ONE.TXT",00
        5E de=buf -> [buf]="SUB\ONE.TXT",00 hl=buf+4
        43 de=fib -> b=5
        41 ix=fib -> a=D7
        40 de="S*" ix=fib -> a=D7
        40 de="S*" b=10 ix=fib
        40 de=fib hl="" b=12 ix=fib -> [fib+1]=".",00
        41 ix=fib -> [fib+1]="..",00
        41 ix=fib -> [fib+1]="ONE.TXT",00
        41 ix=fib -> [fib+1]="ONE.BAK",00
        5E de=buf -> [buf]="SUB\ONE.BAK",00
        40 de="CON" ix=fib -> [fib+1]="CON",00 [fib+E]=80
        40 de="NONE\*" ix=fib -> a=D6
        40 de="" b=8 ix=fib -> a=D7
        42 de="MY DISK" b=8 ix=fib
        40 de="SUB\X" b=8 ix=fib -> [fib+1]="MY DISK" [fib+E]=08
        43 de=fib -> a=CF
        "#,
    );
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn entries_are_renamed_moved_and_deleted() {
    check(
        r#"
        44 de="D" b=10
        44 de="D\E" b=10
        44 de="XYZ" -> b=5
        4D de="XYZ" -> a=CA
        4E de="XYZ" hl="Q" -> a=CA
        4F de="XYZ" hl="D" -> a=CA
        50 de="XYZ" a=1 l=0 -> a=CA
        51 de="XYZ" a=1 -> a=CA
        45 b=5
        4E de="XYZ" hl="????A" -> a=DA
        4E de="XYZ" hl="D\Q" -> a=DA
        4E de="XYZ" hl="D" -> a=D3
        4E de="XYZ" hl="?Q*.R"
        50 de="XQZ.R" a=0 -> l=20
        50 de="XQZ.R" a=1 l=7 -> l=7
        50 de="D" a=1 l=11 -> a=CF
        50 de="D" a=1 l=12 -> l=12
        51 de="XQZ.R" a=1 ix=FFFF hl=1234 -> de=FFFF hl=1234
        4F de="XQZ.R" hl="D\E"
        51 de="D\E\XQZ.R" a=0 -> de=FFFF hl=1234
        4F de="D" hl="D\E" -> a=D2
        4F de="D\E" hl="NONE" -> a=D6
        4F de="D\E" hl="\"
        44 de="D\E" b=10
        4F de="D\E" hl="\" -> a=D3
        4F de="E\.." hl="D" -> a=CE
        4E de="E\." hl="Q" -> a=CE
        4D de="E\." -> a=CE
        4D de="E" -> a=D0
        4D de="E\XQZ.R" -> a=D1
        4D de="E\*.R" -> a=DA
        50 de="E\XQZ.R" a=1 l=0
        4D de="E\XQZ.R"
        4D de="E"
        4D de="E" -> a=D7
        4D de="CON"
        4E de="CON" hl="Q"
        "#,
    );
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_current_directory_is_at_most_63_letters_deep() {
    check(
        r#"
        59 b=0 de=buf [buf]=FF -> [buf]=00
        59 b=2 de=buf -> a=DB
        5A de="T.COM" -> a=D6
        5A de=".." -> a=D6
        : name: db "ABCDEFGH.IJK",0
        {deeper: ld de,name | ld bc,1044h | xor a | call 5 | ld de,name | ld c,5Ah | call z,5 | jr z,deeper} -> a=D8
        5A de="..\.\.."
        59 b=1 de=buf -> [buf]="ABCDEFGH.IJK\ABCDEFGH.IJK",00
        5A de="A:\"
        59 b=0 de=buf -> [buf]=00
        "#,
    );
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn paths_names_and_letters_are_parsed() {
    check(
        r#"
        5B de=buf [buf]="A:\XYZ\P.Q /F",00 -> de=buf+A hl=buf+7 b=1F c=1
        5B de=buf [buf]="c:",00 -> de=buf+2 hl=buf+2 b=04 c=3
        5B de=buf [buf]="x\",00 -> de=buf+2 hl=buf+2 b=03 c=1
        5B de="*" -> b=29
        5B de=buf b=10 [buf]="B:my.disk 1",00 -> de=buf+B hl=buf+2 b=0D c=2
        5C de=fib hl=buf [fib]="toolongname.t*,",00 -> de=fib+E hl=buf b=38 [buf]="TOOLONGNT??"
        5C de=".." hl=buf -> b=C8 [buf]="..         "
        5C de="/" hl=buf -> b=0 [buf]="           "
        5D d=0 e=61 -> d=0 e=41
        5D d=1 e=61 -> d=1 e=61
        5D d=0 e=20 -> d=10
        5D d=18 e=20 -> d=08
        "#,
    );
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_full_root_and_a_full_disk_have_their_own_codes() {
    check_on(
        "msx2",
        Medium::Disk,
        r#"
        : name: db "AA",0
        : next: ld hl,name | inc (hl) | ld a,(hl) | cp "Z" | ret nz | ld (hl),"A" | inc hl | inc (hl) | ret
        44 de="F" -> b=5
        44 de="D" b=10
        {more: call next | ld de,name | ld bc,42h | call 5 | jr z,more} ix=fib -> a=D5
        {fill: ld de,0 | ld hl,400h | ld bc,549h | call 5 | jr z,fill} -> a=D4 hl=0
        1B e=0 -> hl=0
        44 de="D\E" b=10 -> a=D4
        "#,
    );
}

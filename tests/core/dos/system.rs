//! Drives, the clock, settings, environment items and error texts.

use super::*;

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn drives_and_settings_are_kept() {
    check(
        r#"
        0C -> la=22
        6F -> bc=0220 de=0220
        {ld c,6Fh | call 0F37Dh} -> a=0 bc=0220 kept
        1C -> la=0
        65 -> b=DC
        71 -> a=DC
        18 -> hl=1
        0E e=0 -> la=1
        19 -> la=0
        6A b=3 d=FF -> d=3
        6A b=3 d=1 -> d=1
        0E e=2 -> [4]=02
        19 -> la=2
        50 de="C:T.COM"
        0E e=0
        6A b=3 d=0 -> d=3
        6A b=2 d=1
        6A b=0 d=0
        50 de="B:T.COM" -> a=DB
        6A b=9 d=1 -> a=DB
        57 -> de=80
        1A de=1234
        57 -> de=1234
        0D
        57 -> de=80
        58 -> b=0
        2E e=1
        58 -> b=FF
        6E a=0 b=FF -> b=0
        6E a=1 b=FF -> b=FF
        6E a=0 -> b=FF
        5F b=FF d=FF
        5F b=2 -> a=DB
        69 b=7 -> b=7
        69 b=0 -> b=7
        68 b=FF -> b=0
        68 b=4 -> a=DE
        68 b=0 -> b=0
        66 b=DC de=buf -> b=0 [buf]="Invalid MSX-DOS call",00
        66 b=2D de=buf -> b=2D [buf]="User error 45",00
        66 b=40 de=buf -> b=40 [buf]="System error 64",00
        "#,
    );
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn only_real_dates_and_times_are_taken() {
    check(
        r#"
        2B hl=7C0 d=2 e=1D -> a=0
        2B hl=7C1 d=2 e=1D -> a=FF
        65 -> b=BE
        2B hl=7BB d=1 e=1 -> a=FF
        2B hl=820 d=1 e=1 -> a=FF
        2B hl=7C0 d=D e=1 -> a=FF
        2B hl=7C0 d=4 e=1F -> a=FF
        # 29 February 1984 was a Wednesday, and 31 December 2079 will be a Sunday.
        2A -> hl=7C0 d=2 e=1D a=3
        2B hl=81F d=C e=1F -> a=0
        2A -> hl=81F d=C e=1F a=0
        2D h=17 l=3B d=1E -> a=0
        2D h=18 -> a=FF
        65 -> b=BD
        2D l=3C -> a=FF
        2D d=3C -> a=FF
        2C -> h=17 l=3B d=1E e=0
        "#,
    );
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn environment_items_are_set_listed_and_removed() {
    check(
        r#"
        6B hl="program" de=buf b=FF -> de=buf [buf]="A:\T.COM",00
        6B hl="NONE" de=buf b=FF -> [buf]=00
        6C hl="one" de="Value"
        6C hl="two" de="2"
        6D de=1 hl=buf b=FF -> hl=buf [buf]="TWO",00
        6D de=2 hl=buf b=FF -> [buf]="ONE",00
        6D de=63 hl=buf b=FF -> [buf]=00
        6B hl="ONE" de=buf b=6 -> [buf]="Value",00
        6B hl="ONE" de=buf b=3 [buf]="...." -> a=BF [buf]="Val."
        6C hl="TWO" de=""
        6D de=1 hl=buf b=FF -> [buf]="ONE",00
        6C hl="A B" de="x" -> a=C0
        6B hl="" de=buf b=FF -> a=C0
        {ldir} hl=buf de=buf+1 bc=FF [buf]="x"
        6C hl="LONG" de=buf -> a=BF
        "#,
    );
}

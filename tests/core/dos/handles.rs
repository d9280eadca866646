//! The functions that take a handle.

use super::*;

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn files_are_written_sought_and_read() {
    check(
        r#"
        43 de="F" -> a=D7
        44 de="F" -> b=5
        49 b=5 de="0123456789" hl=A -> hl=A
        46 b=5
        4A b=5 a=1 de=FFFF hl=FFFC -> de=0 hl=6
        47 b=5 -> b=6
        48 b=6 de=buf hl=2 -> hl=2 [buf]="67"
        4B b=5 a=0 -> de=0
        4B b=5 a=2 -> e=FF
        48 b=5 de=buf hl=9 -> hl=2 [buf]="89"
        48 b=5 de=buf hl=9 -> a=C7 hl=0
        4B b=5 a=0 -> de=40
        4B b=5 a=2 -> e=0
        4B b=5 a=3 -> e=FF
        4B b=5 a=4 -> de=0
        4B b=5 a=1 -> a=C1
        4B b=5 a=5 -> a=B8
        4A b=5 a=3 -> a=B8
        4A b=5 a=0 de=1 hl=0 -> de=1 hl=0
        49 b=5 de="!" hl=1 -> hl=1
        4A b=5 a=0 de=7000 -> de=7000
        49 b=5 de="!" hl=1 -> a=D4 hl=0
        4A b=5 a=2 -> de=1 hl=1
        49 b=5 de=F000 hl=1001 -> a=C9
        4C b=5 de="\F" -> b=FF
        4C b=5 de="T.COM" -> b=0
        4C b=1 de="CON" -> b=0
        45 b=5
        45 b=5 -> a=C2
        46 b=5 -> a=C2
        45 b=40 -> a=C3
        43 de="F" a=1 -> b=5
        49 b=5 de=buf hl=1 -> a=C6
        43 de="F" a=2 -> b=7
        48 b=7 de=buf hl=1 -> a=C6
        43 de="NUL" -> b=8
        49 b=8 de=buf hl=5 -> hl=5
        48 b=8 de=buf hl=5 -> a=C7
        4B b=8 a=0 -> de=E0
        {more: ld bc,47h | call 5 | jr z,more} -> a=C4
        45 b=3F
        43 de="F" -> b=3F
        43 de="F" -> a=C4
        "#,
    );
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn creating_replaces_only_what_it_may() {
    check(
        r#"
        44 de="D" b=10 -> b=FF
        44 de="D" -> a=CC
        43 de="D" -> a=CC
        44 de="F" b=8 -> a=CF
        44 de="F" -> b=5
        49 b=5 de=buf hl=1
        44 de="F" -> a=CA
        45 b=5
        44 de="F" b=80 -> a=CB
        44 de="F" b=10 -> a=CB
        44 de="F" b=1 -> b=5
        4A b=5 a=2 -> hl=0
        45 b=5
        44 de="F" -> a=D1
        43 de="F" -> b=5
        49 b=5 de=buf hl=1 -> a=D1
        42 de="S" b=4 ix=fib
        44 de="S" -> a=CD
        44 de="A*" -> a=DA
        44 de="NONE\F" -> a=D6
        44 de="B:F" -> a=DB
        44 de="D*\F" -> a=D9
        "#,
    );
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn an_entry_is_changed_through_its_handle() {
    check(
        r#"
        44 de="D" b=10
        44 de="F" -> b=5
        49 b=5 de="abc" hl=3
        47 b=5 -> b=6
        53 b=5 hl="G"
        54 b=5 hl="D"
        4C b=6 de="D\G" -> b=FF
        55 b=5 a=1 l=2 -> l=2
        55 b=6 a=0 -> l=2
        55 b=5 a=1 l=10 -> a=CF
        56 b=5 a=1 ix=1234 hl=5678 -> de=1234 hl=5678
        56 b=6 a=0 -> de=1234 hl=5678
        4A b=6 a=1 -> hl=3
        43 de="D\G" -> b=7
        53 b=5 hl="H" -> a=CA
        54 b=5 hl="\" -> a=CA
        55 b=5 a=1 l=0 -> a=CA
        56 b=5 a=1 -> a=CA
        52 b=7 -> a=CA
        45 b=7 -> a=C2
        47 b=5 -> b=7
        52 b=5
        43 de="D\G" -> a=D7
        # Its copies can only be closed, ensured or deleted.
        48 b=6 de=buf hl=1 -> a=BA
        4A b=6 a=0 -> a=BA
        47 b=6 -> a=BA
        46 b=6
        45 b=6
        52 b=7
        45 b=7 -> a=C2
        "#,
    );
}

//! The functions that take a file control block.

use super::*;

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn records_are_written_and_read_in_order_and_at_random() {
    check(
        r#"
        0F fcb="DATA    BIN" -> la=FF
        65 -> b=D7
        16 fcb="DA?A    BIN" -> la=FF
        65 -> b=DA
        16 fcb="data    bin" -> la=0 [fcb]=00,"DATA    BIN",00,20,00,00,0000,0000
        1A de=buf
        15 de=fcb [buf]="zero" -> la=0 [fcb+F]=01,0080,0000 [fcb+20]=01
        15 de=fcb [buf]="one." -> la=0
        24 de=fcb [fcb+24]=77 -> [fcb+21]=02,00,00,77
        22 de=fcb [fcb+21]=81 [buf]="far." -> la=0 [fcb+C]=01 [fcb+F]=02,4100,0000 [fcb+20]=01,81,00,00
        28 de=fcb [fcb+21]=A0 -> la=0
        10 de=fcb -> la=0
        23 fcb="DATA    BIN" [fcb+24]=77 -> la=0 [fcb+21]=A1,00,00,77
        23 fcb="NONE       " -> la=FF
        0F fcb="D???????B??" -> la=0 [fcb+1]="DATA    BIN" [fcb+E]=00,80,5080,0000
        14 de=fcb -> la=0 [buf]="zero"
        14 de=fcb -> la=0 [buf]="one." [fcb+20]=02
        14 de=fcb [fcb+20]=7F -> la=0 [fcb+C]=01 [fcb+F]=21 [fcb+20]=00
        21 de=fcb [fcb+21]=81 -> la=0 [buf]="far." [fcb+20]=01,81
        21 de=fcb [fcb+21]=98 -> la=0 [buf]=0000,0000
        21 de=fcb [fcb+21]=A1 -> la=1
        14 de=fcb -> la=1
        65 -> b=C7
        22 de=fcb [fcb+21]=FF,FF,FF -> la=1
        65 -> b=D4
        # The extent has to exist, and with one the file is not made anew.
        0F fcb="DATA    BIN" [fcb+C]=02 -> la=FF
        16 fcb="DATA    BIN" [fcb+C]=01 -> la=0 [fcb+F]=21,5080
        16 fcb="DATA    BIN" -> la=0 [fcb+10]=0000
        0F fcb="DATA    BIN" [fcb]=02 -> la=FF
        65 -> b=DB
        10 de=fcb -> la=FF
        "#,
    );
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn blocks_have_any_record_size() {
    check(
        r#"
        16 fcb="BLOCK      " -> la=0
        1A de=buf
        26 de=fcb hl=A [fcb+E]=0001 [buf]="0123456789" -> a=0 [fcb+10]=000A,0000 [fcb+20]=00,000A,0000
        27 de=fcb hl=5 [fcb+E]=0004 [fcb+21]=01 [buf]="........." -> a=1 hl=2 [buf]="456789",00,00,"." [fcb+21]=03
        27 de=fcb hl=1 -> a=1 hl=0
        27 de=fcb hl=1 [fcb+21]=00,00,00,01 -> a=1 hl=0
        27 de=fcb hl=1 [fcb+E]=0040 -> a=0 hl=1 [buf]="0123" [fcb+21]=01,00,00,01
        26 de=fcb hl=0 [fcb+E]=0001 [fcb+21]=0003,0000 -> a=0 [fcb+10]=0003
        26 de=fcb hl=0 [fcb+21]=1234 -> a=0
        40 de="BLOCK" ix=fib -> [fib+15]=1234,0000
        26 de=fcb hl=8001 -> a=1
        65 -> b=C9
        50 de="BLOCK" a=1 l=1
        26 de=fcb hl=1 -> a=1
        65 -> b=D1
        "#,
    );
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn patterns_find_rename_and_delete_plain_files_only() {
    check(
        r#"
        16 fcb="A1      X  " -> la=0
        15 de=fcb -> la=0
        16 fcb="A2      X  " -> la=0
        42 de="A3.X" b=2 ix=fib
        42 de="A4.X" b=4 ix=fib
        42 de="A5.X" b=10 ix=fib
        1A de=buf
        11 fcb="A?      X  " -> la=0 [buf]=01,"A1      X  ",00,20,00,01 [buf+1D]=0080,0000 [fcb+1]="A?"
        12 -> la=0 [buf+1]="A2"
        12 -> la=FF [buf+1]="A2"
        0F fcb="A3      X  " -> la=0
        0F fcb="A4      X  " -> la=FF
        0F fcb="A5      X  " -> la=FF
        17 fcb="A?      X  " [fcb+11]="B???????Y  " -> la=0
        17 fcb="B1      Y  " [fcb+11]="B2      Y  " -> la=FF
        65 -> b=D3
        17 fcb="A?      X  " [fcb+11]="C???????Y  " -> la=FF
        50 de="B1.Y" a=1 l=1
        13 fcb="B?      Y  " -> la=0
        13 fcb="B?      Y  " -> la=FF
        50 de="B2.Y" -> a=D7
        13 fcb="A?      X  " -> la=FF
        65 -> b=D7
        "#,
    );
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_file_that_is_not_here_is_opened_where_append_says() {
    check(
        r#"
        44 de="LIB" b=10
        44 de="LIB\HELP" -> b=5
        49 b=5 de="found" hl=5
        0F fcb="HELP       " -> la=FF
        6C hl="APPEND" de="A:\LIB"
        0F fcb="HELP       " -> la=0 [fcb]=01
        14 de=fcb -> la=0 [80]="found",00
        0F fcb="NONE       " -> la=FF
        65 -> b=D7
        "#,
    );
}

//! The disk as sectors: its figures, the driver's entries, formatting and the boot sector.

use super::*;

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn functions_give_the_figures_and_move_sectors() {
    check_on(
        "msx2",
        Medium::Disk,
        r#"
        1B e=1 -> a=2 bc=200 de=2C9 [ix]=00,F9,0200 [iy]=F9,FF,FF
        1B e=2 -> a=FF
        31 de=buf l=0 -> a=0 de=buf [buf]=01,0200,02,0001,02,0070,05A0,F9,03,0007,000E,02CB,00,FFFF,FFFF,0000
        31 de=buf l=2 -> a=DB
        1A de=buf
        2F de=0 h=2 l=0 -> a=0 [buf+3]="TESTDISK" [buf+200]=F9
        30 de=59E h=2 l=0 -> a=0
        2F de=59F h=1 l=0 -> a=0 [buf]=F9
        2F de=0 h=1 l=1 -> a=DB
        30 de=5A0 h=1 l=0 -> a=F9
        67 b=1 a=0 -> hl=0
        67 b=2 a=0 -> a=DB
        67 b=1 a=FF
        2F de=0 h=1 -> a=0 [buf+20]="VOL_ID"
        50 de="T.COM"
        67 b=1 a=1 hl=buf de=1000
        50 de="T.COM" -> a=D7
        1B e=0 -> de=2C9 hl=2C9
        "#,
    );
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_folder_cannot_be_formatted() {
    check_on(
        "msx2",
        Medium::Folder,
        r#"
        67 b=0 a=0 -> a=F0
        67 b=0 a=1 -> a=F0
        "#,
    );
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_disk_rom_has_the_drivers_entries() {
    for machine in ["msx1", "msx2"] {
        check_on(
            machine,
            Medium::Disk,
            r#"
        : driver: ld iy,(0F347h) | jp 1Ch
        {call driver} ix=4010 b=2 c=F9 de=0 hl=4000 -> carry=0 [4003]="TESTDISK" [4200]=F9
        {scf | call driver} ix=4010 b=2 c=F9 de=59F hl=4000 -> carry=1 a=8 b=1
        {call 0FFA7h} b=1 c=F9 de=59F hl=buf -> carry=0 [buf+3]="TESTDISK"
        {ld iy,(0FCC0h) | call 1Ch} ix=144 b=1 c=F9 de=1 hl=buf -> carry=0 [buf]=F9
        {call driver} ix=4010 a=1 b=1 hl=buf -> carry=1 a=2
        {call driver} ix=4013 c=F9 hl=buf -> carry=0 b=1
        {call driver} ix=4016 b=F9 c=F9 hl=buf [buf]=77 -> [buf]=77,F9,0200,0F,04,01,02,0001,02,70,000E,02CA,03,0007
        {call driver} ix=4019 hl=1 -> hl=0
        {call driver} ix=401F
        {call driver} ix=4029
        {call driver} ix=401C a=1 d=0 hl=buf bc=1000 -> carry=0
        50 de="T.COM" -> a=D7
        "#,
        );
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_boot_sector_is_called_twice_and_can_load_a_file() {
    // Each call notes SP, the carry, A, HL, DE, IFF2, and a byte of pages 0 and 1.
    let sector = assemble(
        "org 0C01Eh | ld iy,0C101h | jr nc,first | ld iy,0C10Dh
         first: ld (sp_was),sp | push af | ld bc,(sp_was) | ld (iy+0),c | ld (iy+1),b | pop bc | push bc
         ld a,c | and 1 | ld (iy+2),a | ld (iy+3),b | ld (iy+4),l | ld (iy+5),h | ld (iy+6),e | ld (iy+7),d
         ld a,i | push af | pop bc | ld a,c | and 4 | ld (iy+8),a
         ld a,(0) | ld (iy+9),a | ld a,(4000h) | ld (iy+10),a | ld (iy+11),0 | pop af | ret nc
         ld de,block | ld c,0Fh | call 0F37Dh | ld de,100h | ld c,1Ah | call 0F37Dh
         ld hl,1 | ld (block+14),hl | ld hl,3F00h | ld de,block | ld c,27h | call 0F37Dh | jp 100h
         sp_was: dw 0 | block: db 0,\"GAME    BIN\" | ds 25",
    );
    let game = assemble(&format!("org 100h | poke 0C100h,{FINISHED} | jr $"));
    let mut disk = image(&[(b"GAME    BIN", &game)]);
    disk[0x1E..][..sector.len()].copy_from_slice(&sector);
    for machine in MACHINES {
        let mut core = start("boot.dsk", &disk, &[("franky_machine", machine)]);
        assert!(wait_until_finished(&mut core));
        assert_eq!(core.results(13)[1..], bytes("C1FC,00,00,F323,F368,04,F3,41,00"));
        assert_eq!(core.results(25)[13..], bytes("C1FE,01,00,F323,F368,00,C3,41,00"));
    }
}

//! Tapes on the user's own BIOS, for which a small program stands in.

use tempfile::TempDir;

use crate::own_roms::host_in;
use crate::support::*;

const NO_FAST_BOOT: Pairs = &[("franky_fast_boot", "off")];
/// From 9000h to 9001h, starting at 9000h.
const CODE: &[u8] = b"\x00\x90\x01\x90\x00\x90\xAA\xBB";

fn tape_of(kind: u8, block: &[u8]) -> Vec<u8> {
    let mark = b"\x1F\xA6\xDE\xBA\xCC\x13\x7D\x74";
    [mark, &[kind; 10][..], b"NAME  ", mark, block].concat()
}

/// Its own tape routines would halt. `result` reports A and the carry.
fn bios_that_runs(body: &str) -> TempDir {
    let rom = assemble(&format!(
        "org 0 | di | jp main | ds 0E1h-$ | rept 7 | jp tape | endm | tape: ds 32,76h
         result: report | carry: sbc a,a | report | ret
         main: send 0A8h,0C0h | ld sp,0F000h | ld iy,0C100h | {body} | jr $ | ds 8000h-$"
    ));
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("MSX.ROM"), rom).unwrap();
    folder
}

fn play(folder: &TempDir, tape: &[u8]) -> Core {
    start_on(host_in(folder, NO_FAST_BOOT), "a.cas", tape)
}

#[test]
#[ignore = "needs the package pasmo"]
fn the_entries_read_blocks_and_fail_at_the_end() {
    let folder = bios_that_runs(
        "call 0E1h | call carry | call 0E4h | call result | scf | call 0E7h | call carry
         call 0E1h | ld b,8 | read: call 0E4h | djnz read | call result
         call 0E4h | call carry | call 0E1h | call carry",
    );
    let mut core = play(&folder, &tape_of(0xD0, CODE)).after(2);
    assert_eq!(core.results(8), [0, 0xD0, 0, 0, 0xBB, 0, 0xFF, 0xFF]);
    core.assert_told(&["end of the tape"]);
}

#[test]
#[ignore = "needs the package pasmo"]
fn a_write_fails_and_the_user_is_told() {
    let folder = bios_that_runs("xor a | call 0EAh | call carry | xor a | call 0EDh | call carry");
    let mut core = play(&folder, &tape_of(0xD0, CODE)).after(2);
    assert_eq!(core.results(2), [0xFF, 0xFF]);
    core.assert_told(&["nothing was saved"]);
}

#[test]
#[ignore = "needs the package pasmo"]
fn the_command_is_typed_once_when_basic_is_ready() {
    let folder = bios_that_runs(
        "ld hl,0FBF0h | ld (0F3F8h),hl | ld (0F3FAh),hl | ld bc,10000 | wait: dec bc | ld a,b | or c | jr nz,wait
         ld a,(0FBF0h) | report | ld hl,0FFFFh | ld (0F41Ch),hl | poke 0F3DEh,0FFh
         idle: ld hl,(0F3FAh) | ld a,(0F3F8h) | cp l | jr z,idle
         ld a,(hl) | report | inc hl | ld (0F3FAh),hl | jr idle",
    );
    for (kind, command) in [(0xEA, "RUN\"CAS:\"\r"), (0xD0, "BLOAD\"CAS:\",R\r"), (0xD3, "CLOAD\rRUN\r")] {
        let typed = play(&folder, &tape_of(kind, CODE)).after(20).results(command.len() + 2);
        assert_eq!(typed, format!("\0{command}\0").as_bytes());
    }
}

#[test]
#[ignore = "needs the package pasmo"]
fn a_state_has_the_position_and_a_reset_rewinds() {
    let folder = bios_that_runs(
        "call 0E1h | call 0E1h | next: call 0E4h | report | ld bc,2500 | wait: dec bc | ld a,b | or c | jr nz,wait | jr next",
    );
    let mut core = play(&folder, &tape_of(0xD0, CODE)).after(3);
    let state = core.save();
    core.run(12);
    assert!(core.restore(&state));
    core.run(12);
    assert_eq!(core.results(8), CODE);
    core.reset();
    assert_eq!(core.after(12).results(8), CODE);
}

#[test]
#[ignore = "needs the package pasmo"]
fn a_cut_tape_brings_a_warning() {
    let folder = bios_that_runs("nop");
    for (kind, block) in [(0xD0, CODE), (0xEA, b"10 END\r\n\x1A"), (0xD3, b"\x07\x80\x0A\x00\x81\0\0\0")] {
        let tape = tape_of(kind, block);
        assert_eq!(play(&folder, &tape).after(1).host.messages, [""; 0]);
        for length in [12, 24, 34, tape.len() - 1] {
            play(&folder, &tape[..length]).after(1).assert_told(&["cut short"]);
        }
    }
}

#[test]
fn a_foreign_file_or_a_missing_bios_is_named() {
    let folder = tempfile::tempdir().unwrap();
    for (file, words) in [(tape_of(0xD0, CODE), "MSX.ROM is not in"), (b"FUJI\0\0\0\0".into(), "no MSX tape")]
    {
        let mut core = Core::open(&library(), host_in(&folder, &[]));
        assert!(!core.load(Some(b"a.cas"), Some(&file)));
        core.assert_told(&[words]);
    }
}

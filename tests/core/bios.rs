//! What is mended in C-BIOS. Addresses and codes are those of the MSX2 Technical Handbook.

use crate::support::*;

const NAMES: &str = "
    RDVRM equ 4Ah | INITXT equ 6Ch | INIT32 equ 6Fh | CHGET equ 9Fh | CHPUT equ 0A2h | INLIN equ 0B1h
    BEEP equ 0C0h | CLS equ 0C3h | POSIT equ 0C6h
    LINL40 equ 0F3AEh | LINL32 equ 0F3AFh | CSRY equ 0F3DCh | CSRX equ 0F3DDh | TRGFLG equ 0F3E8h
    SCNCNT equ 0F3F6h | INTFLG equ 0FC9Bh | CSRSW equ 0FCA9h | CAPST equ 0FCABh";

/// libretro's key codes.
const SHIFT: u32 = 304;
const CTRL: u32 = 306;
const GRAPH: u32 = 308;
const CODE: u32 = 307;
const CAPS: u32 = 301;
const STOP: u32 = 280;
const SELECT_KEY: u32 = 279;
const HOME: u32 = 278;
const INSERT: u32 = 277;
const DELETE: u32 = 127;

/// Stops in the frame in which the cartridge begins. SCNCNT spares the wait for the first scan of the keys.
fn started(machine: &str, body: &str) -> Core {
    let rom = msx_program(&format!("{NAMES} | poke SCNCNT,1 | poke 0C0FFh,42 | ei | {body}"));
    let mut core = start("a.rom", &rom, &[("franky_machine", machine)]);
    core.plug(2, RETRO_DEVICE_KEYBOARD);
    for _ in 0..400 {
        if core.memory(RETRO_MEMORY_SYSTEM_RAM)[0xFF] == 42 {
            return core;
        }
        core.run(1);
    }
    panic!("the cartridge has not started on the {machine}");
}

fn hold(core: &mut Core, keys: &[u32], frames: usize) {
    core.host.keys = keys.iter().copied().collect();
    core.run(frames);
    core.host.keys.clear();
    core.run(4);
}

fn print(text: &str) -> String {
    text.bytes().map(|code| format!("ld a,{code} | call CHPUT")).collect::<Vec<_>>().join("|")
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn trgflg_shows_the_space_bar_and_four_triggers() {
    for machine in MACHINES {
        let body = "ld a,(TRGFLG) | ld (0C101h),a | again: halt | ld a,(TRGFLG) | ld (0C100h),a | jr again";
        let mut core = started(machine, body).after(5);
        assert_eq!(core.results(2), [0xF1, 0xF1], "{machine}: after the first scan, and before");
        for (pads, flags) in [([B, 0], 0xE1), ([A, 0], 0xD1), ([0, B], 0xB1), ([UP, A], 0x71)] {
            core.host.pads = pads;
            core.run(5);
            assert_eq!(core.results(1), [flags], "{machine}");
        }
        (core.host.pads, core.host.keys) = ([0, 0], [32].into());
        assert_eq!(core.after(5).results(1), [0xF0], "{machine}");
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_interrupt_keeps_the_joystick_that_a_program_chose() {
    let body = "irp choice,8Fh,0CFh,0BAh
        di | send 0A0h,15 | send 0A1h,choice | ei | rept 6 | halt | endm
        in a,(0A2h) | cpl | report | send 0A0h,15 | in a,(0A2h) | report | endm";
    for machine in MACHINES {
        let mut core = started(machine, body);
        core.host.pads = [UP, DOWN];
        assert_eq!(core.after(20).results(6), [1, 0x8F, 2, 0xCF, 0, 0xBA], "{machine}");
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn keys_give_their_codes_with_every_modifier() {
    let [a, c, z, one, two, bracket] = b"acz12[".map(u32::from);
    let strokes: [(&[u32], &[u8]); 24] = [
        (&[a], b"a"),
        (&[SHIFT, a], b"A"),
        (&[CTRL, c], &[0x03]),
        (&[CTRL, SHIFT, z], &[0x1A]),
        (&[CTRL, bracket], &[0x1B]),
        (&[CTRL, SHIFT, two], &[0x00]),
        (&[CTRL, 13], &[0x0D]),
        (&[CAPS], &[]),
        (&[z], b"Z"),
        (&[one], b"1"),
        (&[CAPS], &[]),
        (&[z], b"z"),
        (&[GRAPH, one], &[0xAC]),
        (&[GRAPH, SHIFT, two], &[0xFD]),
        (&[GRAPH, SHIFT, one], &[]),
        (&[GRAPH, z], &[0x01, 0x4F]),
        (&[CODE, a], &[0x84]),
        (&[CODE, SHIFT, a], &[0x8E]),
        (&[HOME], &[0x0B]),
        (&[SHIFT, HOME], &[0x0C]),
        (&[INSERT], &[0x12]),
        (&[DELETE], &[0x7F]),
        (&[SELECT_KEY], &[0x18]),
        (&[32], b" "),
    ];
    let codes = strokes.map(|(_, codes)| codes).concat();
    for machine in MACHINES {
        let mut core = started(machine, "again: call CHGET | report | jr again");
        strokes.iter().for_each(|(keys, _)| hold(&mut core, keys, 4));
        assert_eq!(core.results(codes.len()), codes, "{machine}");
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn caps_and_stop_act_once_however_long_they_are_held() {
    // Reports INTFLG whenever it is set, and CAPST with the lamp whenever it changes.
    let body = "ld b,0 | again: halt | ld a,(INTFLG) | or a | jr z,caps | report | poke INTFLG,0
        caps: ld a,(CAPST) | cp b | jr z,again | ld b,a | report | in a,(0AAh) | and 40h | report | jr again";
    for machine in MACHINES {
        let mut core = started(machine, body);
        for keys in [&[CAPS][..], &[STOP], &[CTRL, STOP], &[CAPS]] {
            hold(&mut core, keys, 30);
        }
        assert_eq!(core.results(7), [0xFF, 0, 4, 3, 0, 0x40, 0], "{machine}");
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn other_keys_still_repeat() {
    for machine in MACHINES {
        // One of each row from 5 to 10 but that of the modifiers.
        for (key, code) in [(122, b'z'), (13, 13), (32, b' '), (256, b'0'), (265, b'9')] {
            let mut core = started(machine, "again: call CHGET | report | jr again");
            hold(&mut core, &[key], 30);
            assert_eq!(core.results(3), [code; 3], "{machine}");
        }
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn ctrl_c_ends_inlin_and_del_does_not() {
    for machine in MACHINES {
        let mut core = started(machine, "poke 0C100h,0 | call INLIN | ld a,1 | adc a,0 | report");
        hold(&mut core, &[DELETE], 4);
        assert_eq!(core.results(1), [0], "{machine}");
        hold(&mut core, &[CTRL, b'c'.into()], 4);
        assert_eq!(core.results(1), [2], "{machine}");
    }
}

/// Each machine with each width it has: code that sets the mode, and the size of a character.
fn text_modes() -> impl Iterator<Item = (&'static str, &'static str, usize)> {
    let modes = [
        ("poke LINL32,32 | call INIT32", 8 * 8),
        ("poke LINL40,40 | call INITXT", 6 * 8),
        ("poke LINL40,80 | call INITXT", 6 * 8),
    ];
    MACHINES.into_iter().flat_map(move |machine| {
        modes
            .into_iter()
            .take(if machine == "msx1" { 2 } else { 3 })
            .map(move |(mode, size)| (machine, mode, size))
    })
}

/// The picture after each step. The steps are ended by Return, and between them the BIOS is not called.
fn pictures<const N: usize>(machine: &str, mode: &str, steps: [&str; N]) -> [Vec<u32>; N] {
    let body = steps.map(|step| format!("{step} | call pause")).join("|");
    let row_7 = "halt | ld a,(0FBECh) | rla";
    let pause = format!("pause: {row_7} | jr c,pause | held: {row_7} | jr nc,held | jp 156h");
    let mut core = started(machine, &format!("{mode} | {body} | jr $ | {pause}")).after(20);
    steps.map(|_| {
        core.run(3);
        let picture = core.host.pixels.clone();
        hold(&mut core, &[13], 4);
        picture
    })
}

fn differences(one: &[u32], other: &[u32]) -> usize {
    one.iter().zip(other).filter(|(one, other)| one != other).count()
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_cursor_inverts_its_character_and_leaves_no_trace() {
    let [text, on, off, underline] = ["AB\x08", "\x1By5", "\x1Bx5", "\x1By4"].map(print);
    let steps = [
        &text,
        "poke 0F313h,22h | call CHGET",
        "",
        &on,
        "call CHGET",
        "ld hl,0305h | call POSIT",
        &off,
        &format!("ld hl,0201h | call POSIT | poke CSRSW,0FFh | {underline}"),
        &format!("xor a | call CLS | {off} | {text}"),
    ];
    for (machine, mode, size) in text_modes() {
        let seen = pictures(machine, mode, steps);
        let changed = seen.each_ref().map(|picture| differences(picture, &seen[0]));
        assert_eq!(changed, [0, size, 0, size, size, size, 0, size / 4, 0], "{machine}: {mode}");
        assert!(seen[1] == seen[3] && seen[3] == seen[4] && seen[4] != seen[5], "{machine}: {mode}");
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn chget_posit_and_beep_keep_the_registers() {
    let body = "poke CSRSW,1 | ld bc,0102h | ld de,0304h | ld hl,0506h | call CHGET | report
        call POSIT | ld a,7 | call CHPUT | irp part,b,c,d,e,h,l | ld a,part | report | endm";
    for machine in MACHINES {
        let mut core = started(machine, body).after(2);
        hold(&mut core, &[13], 6);
        assert_eq!(core.results(7), [13, 1, 2, 3, 4, 5, 6], "{machine}");
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn character_7fh_rubs_out_to_the_left() {
    let place = "ld a,(CSRX) | report | ld a,(CSRY) | report";
    let [in_line, at_home, at_margin] = ["ABC\x08\x7F", "\x0B\x7F", "\x1BY ?Z\x7F"].map(print);
    let body = format!(
        "poke LINL32,32 | call INIT32 | {in_line} | {place} | {at_home} | {place} | {at_margin} | {place}
         irp column,0,1,2,31 | ld hl,1800h+column | call RDVRM | report | endm"
    );
    for machine in MACHINES {
        let results = started(machine, &body).after(20).results(10);
        assert_eq!((&results[..6], &results[6..]), (&[2, 1, 1, 1, 32, 1][..], &b"A C "[..]), "{machine}");
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn beep_and_character_07h_sound_briefly() {
    for machine in MACHINES {
        for call in ["call BEEP", &print("\x07")] {
            let mut core = started(machine, &format!("rept 10 | halt | endm | {call}")).after(5);
            core.host.sound.clear();
            core.run(30);
            let sound = &core.host.sound;
            let edges: Vec<_> = (2..sound.len()).filter(|&n| sound[n].abs_diff(sound[n - 2]) > 100).collect();
            let beep = &sound[edges[0]..edges[edges.len() - 1]];
            assert!((1700..2300).contains(&beep.len()), "{machine}: {} samples", beep.len());
            assert!((pitch(beep) - 1316.0).abs() < 5.0, "{machine}: {} Hz", pitch(beep));
        }
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_call_of_basic_slides_past_the_mends_to_its_report() {
    // From RAM, since the slide goes on into the cartridge's page.
    let body = "ld b,200 | wait: halt | djnz wait | ld hl,caller | ld de,0C200h | ld bc,16 | ldir | jp 0C200h
        caller: in a,(0A8h) | and 0F0h | out (0A8h),a | call 3B00h";
    for machine in MACHINES {
        started(machine, body).after(220).assert_told(&["BASIC", "franky_bios"]);
    }
}

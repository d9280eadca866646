//! MSX-MUSIC's FM BIOS, called as a game calls it, and held to the MSX Datapack.

use std::ops::Range;

use crate::support::*;

const END: u8 = 0xFF;
const REST: u8 = 0x00;
const A3: u8 = 0x22;
const A4: u8 = 0x2E;
const A5: u8 = 0x3A;
const LEGATO_OFF: u8 = 0x84;
const LEGATO_ON: u8 = 0x85;
const Q: u8 = 0x86;
/// Full volume, and the user's voice at C800h: a sine that starts and stops at once.
const SINE: &[u8] = &[0x60, 0x83, 0x00, 0xC8];
/// The same at C808h, but it fades while the key is held, and at C810h, but it never fades.
const PLUCKED: &[u8] = &[0x60, 0x83, 0x08, 0xC8];
const ENDLESS: &[u8] = &[0x60, 0x83, 0x10, 0xC8];

/// The song goes to RAM, as the FM BIOS takes the cartridge's page. `bios` calls slot 2 through CALSLT.
/// `direct` calls the entry set by `aim` with that slot switched in, so no other code sees the registers.
fn cartridge(song: &[u8], body: &str) -> Vec<u8> {
    let song: String = song.iter().map(|byte| format!("db {byte} |")).collect();
    msx_program(&format!(
        "WRTOPL equ 4110h | INIOPL equ 4113h | MSTART equ 4116h | MSTOP equ 4119h
         RDDATA equ 411Ch | OPLDRV equ 411Fh | TSTBGM equ 4122h
         WORK equ 0C400h | direct equ 0C818h | SONG equ 0C900h
         bios macro entry | push iy | ld iy,200h | ld ix,entry | call 1Ch | pop iy | endm
         aim macro entry | ld hl,entry | ld (direct+called+1-switch),hl | endm
         ld hl,in_ram | ld de,0C800h | ld bc,begin-in_ram | ldir | jp begin
         in_ram: db 20h,21h,3Fh,0,0,0F0h,0,0Fh, 20h,21h,3Fh,0,0,0F8h,0,0FFh, 20h,21h,3Fh,0,0,0F0h,0,0
         switch: push af | send 0A8h,0F8h | pop af | called: call 0 | push af | send 0A8h,0F4h | pop af | ret
         hook: rst 30h | db 2 | dw OPLDRV | ret
         ds in_ram+100h-$ | {song}
         begin: | {body}"
    ))
}

/// Plays from H.TIMI.
fn play(times: u8) -> String {
    format!(
        "ld hl,WORK | bios INIOPL | di | ld hl,hook | ld de,0FD9Fh | ld bc,5 | ldir | ei | halt
         ld hl,SONG | ld a,{times} | bios MSTART | ei"
    )
}

/// Nine tracks are melody; of seven, the first is rhythm. An empty one is not used.
fn song(tracks: &[Vec<u8>]) -> Vec<u8> {
    let (mut header, mut data) = (Vec::new(), Vec::new());
    for track in tracks {
        let offset = if track.is_empty() { 0 } else { 2 * tracks.len() + data.len() };
        header.extend((offset as u16).to_le_bytes());
        data.extend(track);
    }
    [header, data].concat()
}

fn track(voice: &[u8], events: &[u8]) -> Vec<u8> {
    [voice, events, &[END]].concat()
}

fn first_of(count: usize, first: Vec<u8>) -> Vec<Vec<u8>> {
    [vec![first], vec![vec![]; count - 1]].concat()
}

fn solo(voice: &[u8], events: &[u8]) -> Vec<u8> {
    song(&first_of(9, track(voice, events)))
}

fn drums(events: &[u8]) -> Vec<u8> {
    song(&first_of(7, track(&[], events)))
}

/// The sound from the first that is heard, in steps of one interrupt.
struct Recording(Vec<i16>);

impl Recording {
    const STEP: f64 = 48_000.0 * 262.0 * 228.0 / 3_579_545.0;

    fn of(rom: &[u8], steps: usize) -> Self {
        let sound = std::mem::take(&mut start("a.rom", rom, &[]).after(steps + 8).host.sound);
        let first = sound.iter().position(|sample| sample.abs() > 20).expect("a sound");
        Self(sound[first..].into())
    }

    fn once(song: &[u8], steps: usize) -> Self {
        Self::of(&cartridge(song, &play(1)), steps)
    }

    fn between(&self, from: f64, to: f64) -> &[i16] {
        &self.0[(from * Self::STEP) as usize..(to * Self::STEP) as usize]
    }

    fn during(&self, steps: Range<usize>) -> &[i16] {
        self.between(steps.start as f64, steps.end as f64 - 0.2)
    }

    /// From peak to peak, clear of the step's edges.
    fn level(&self, step: usize) -> f64 {
        let samples = self.between(step as f64 + 0.4, step as f64 + 0.8);
        f64::from(*samples.iter().max().unwrap()) - f64::from(*samples.iter().min().unwrap())
    }

    /// `#` for each step that is within 20 dB of the first, and `.` for the others.
    fn pattern(&self, steps: usize) -> String {
        (0..steps).map(|step| if self.level(step) > self.level(0) / 10.0 { '#' } else { '.' }).collect()
    }

    /// To four cents, as F has nine bits.
    #[track_caller]
    fn assert_note(&self, steps: Range<usize>, note: u8) {
        let expected = 440.0 * 2_f64.powf((f64::from(note) - f64::from(A4)) / 12.0);
        let heard = pitch(self.during(steps));
        assert!((1200.0 * (heard / expected).log2()).abs() < 4.0, "{note:02X}h: {heard} Hz, not {expected}");
    }
}

fn decibels(ratio: f64) -> f64 {
    20.0 * ratio.log10()
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn wrtopl_writes_the_chips_registers() {
    let writes = [(0, 0x20), (1, 0x21), (2, 0x3F), (5, 0xF0), (0x30, 0), (0x10, 0x22), (0x20, 0x19)]
        .map(|(register, value)| format!("ld a,{register} | ld e,{value} | bios WRTOPL"));
    let rom = cartridge(&[], &format!("ld hl,WORK | bios INIOPL | {}", writes.join("|")));
    assert_pitch(&start("a.rom", &rom, &[]).after(60).host.sound, 439.99);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn iniopl_silences_the_chip_and_keeps_the_work_areas_address_in_sltwrk() {
    // Slot 2, page 1.
    let body = format!(
        "{} | ei | ld b,10 | wait: halt | djnz wait | ld hl,WORK+2 | bios INIOPL
         ld hl,(0FD09h+2*32+2) | ld a,l | report | ld a,h | report",
        fm_note("7Ch", "7Dh")
    );
    let rom = cartridge(&[], &body);
    assert_eq!(start("a.rom", &rom, &[]).after(15).results(2), [0x02, 0xC4]);
    let sound = Recording::of(&rom, 40);
    assert!(sound.level(5) > 1000.0 && sound.level(39) < 4.0, "{}", sound.level(39));
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn notes_are_in_equal_temperament_and_those_above_the_chips_range_an_octave_down() {
    let notes: Vec<u8> = (0x01..=0x5F).flat_map(|note| [note, 24]).collect();
    let sound = Recording::once(&solo(SINE, &notes), 0x5F * 24);
    for (index, note) in (0x01..=0x5F).enumerate() {
        sound.assert_note(index * 24..(index + 1) * 24, if note > 0x5B { note - 12 } else { note });
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn every_melody_track_of_both_headers_has_a_channel_of_its_own() {
    for (rhythm, channels) in [(vec![], 9), (vec![vec![END]], 6)] {
        // They take turns, then play one chord.
        let melody = (0..channels)
            .map(|n| track(SINE, &[REST, 1 + 10 * n, A4 + n, 10, REST, 10 * (channels - n), A4 + n, 60]));
        let sound = Recording::once(&song(&rhythm.into_iter().chain(melody).collect::<Vec<_>>()), 170);
        (0..usize::from(channels)).for_each(|n| sound.assert_note(10 * n..10 * n + 10, A4 + n as u8));
        let power = |steps| {
            let samples = sound.during(steps);
            samples.iter().map(|&sample| f64::from(sample).powi(2)).sum::<f64>() / samples.len() as f64
        };
        let chord = 10 * usize::from(channels) + 10;
        let voices = power(chord..chord + 60) / power(1..10);
        assert!((voices - f64::from(channels)).abs() < 0.5, "{voices} of {channels}");
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn lengths_count_interrupts_and_ffh_adds_the_next_byte() {
    let events = [A4, 3, REST, 2, A4, 0xFF, 0xFF, 5, REST, 0xFF, 0, A4, 1];
    let expected = ["###..", &"#".repeat(515), &".".repeat(255), "#..."].concat();
    assert_eq!(Recording::once(&solo(SINE, &events), 780).pattern(expected.len()), expected);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn q_sounds_that_many_eighths_of_a_note_unless_legato_is_on() {
    let mut events: Vec<u8> = (1..=8).flat_map(|eighths| [Q, eighths, A4, 16]).collect();
    events.extend([Q, 4, A4, 0xFF, 65, LEGATO_ON, A4, 8, REST, 2, LEGATO_OFF, A4, 8]);
    let gated = |held: usize, length: usize| "#".repeat(held) + &".".repeat(length - held);
    let mut expected: String = (1..=8).map(|eighths| gated(2 * eighths, 16)).collect();
    expected.extend([gated(160, 320), gated(8, 10), gated(4, 8)]);
    assert_eq!(Recording::once(&solo(SINE, &events), 470).pattern(expected.len()), expected);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn each_note_is_struck_anew_unless_legato_is_on() {
    let second_strike = |legato| {
        let sound = Recording::once(&solo(PLUCKED, &[legato, A4, 20, A4, 20]), 30);
        decibels(sound.level(21) / sound.level(1))
    };
    assert!(second_strike(LEGATO_OFF).abs() < 3.0 && second_strike(LEGATO_ON) < -30.0);
    Recording::once(&solo(SINE, &[LEGATO_ON, A4, 10, A5, 10]), 20).assert_note(10..20, A5);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn sustain_lets_a_released_note_ring() {
    let events = [0x81, A4, 2, REST, 4, 0x80, A4, 2, REST, 4];
    assert_eq!(Recording::once(&solo(SINE, &events), 12).pattern(12), "########....");
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_step_of_volume_takes_off_three_decibels() {
    let sound = Recording::once(&solo(SINE, &[A4, 4, 0x61, A4, 4, 0x64, A4, 4, 0x68, A4, 4]), 16);
    for (step, expected) in [(6, -3.0), (10, -12.0), (14, -24.0)] {
        let heard = decibels(sound.level(step) / sound.level(2));
        assert!((heard - expected).abs() < 1.0, "{heard} dB, not {expected}");
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_starred_rom_voices_sound_as_the_chips_instruments_do() {
    let starred = [2, 10, 0, 3, 4, 5, 6, 9, 48, 24, 14, 16, 23, 33, 12];
    let envelope = |voice: &[u8]| {
        let sound = Recording::once(&solo(voice, &[0x62, A5, 20]), 20);
        [3, 9, 18].map(|step| sound.level(step))
    };
    for (instrument, voice) in (0x71..).zip(starred) {
        let (built_in, loaded) = (envelope(&[instrument]), envelope(&[0x82, voice]));
        let alike = built_in.iter().zip(loaded).all(|(one, other)| decibels(one / other).abs() < 1.5);
        assert!(alike, "voice {voice}: {loaded:?}, not {built_in:?}");
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn every_rom_voice_is_heard_but_the_last_which_is_silence() {
    let events: Vec<u8> = (0..64).flat_map(|voice| [0x82, voice, A4, 20]).collect();
    let sound = Recording::once(&solo(&[0x60], &events), 64 * 20);
    let is_heard = |voice: usize| (1..20).any(|step| sound.level(20 * voice + step) > 200.0);
    assert_eq!((0..64).filter(|&voice| !is_heard(voice)).collect::<Vec<_>>(), [63]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn rddata_copies_eight_bytes_of_the_table_at_4c00h() {
    for voice in [0, 33, 63] {
        let body = format!(
            "poke 0C108h,55h | ld hl,0C100h | ld a,{voice} | bios RDDATA | ld iy,0C109h | ld hl,4C00h+8*{voice}
             rept 8 | ld a,2 | call 0Ch | report | inc hl | endm"
        );
        let results = start("a.rom", &cartridge(&[], &body), &[]).after(2).results(17);
        assert_eq!((&results[..8], results[8]), (&results[9..], 0x55));
        assert_ne!(results[..8], [results[0]; 8]);
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_song_is_played_as_many_times_as_asked_without_a_gap() {
    let song = solo(SINE, &[A4, 2, REST, 3]);
    for (times, heard) in [(1, 1), (3, 3), (254, 254), (0, 260)] {
        let expected = "##...".repeat(heard) + &".....".repeat(260 - heard);
        assert_eq!(Recording::of(&cartridge(&song, &play(times)), 1300).pattern(1300), expected, "{times}");
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn tstbgm_says_0_once_the_longest_track_has_ended() {
    let mut tracks = first_of(9, track(SINE, &[A4, 1]));
    tracks[8] = track(SINE, &[A3, 3]);
    let body = format!(
        "ld hl,WORK | bios INIOPL | bios TSTBGM | report | ld hl,SONG | ld a,2 | bios MSTART
         ld b,9 | again: push bc | bios TSTBGM | report | bios OPLDRV | pop bc | djnz again
         {} | bios TSTBGM | report | bios MSTOP | bios TSTBGM | report",
        play(0)
    );
    let results = start("a.rom", &cartridge(&song(&tracks), &body), &[]).after(10).results(12);
    assert_eq!(results.iter().map(|&a| a.min(1)).collect::<Vec<_>>(), [0, 1, 1, 1, 1, 1, 1, 1, 0, 0, 1, 0]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn mstop_ends_drums_and_even_a_voice_that_never_fades() {
    let mut tracks = first_of(7, track(&[], &[0x3F, 4]));
    tracks[6] = track(ENDLESS, &[A4, 4]);
    let body = format!("{} | ld b,10 | wait: halt | djnz wait | bios MSTOP | ei", play(0));
    let sound = Recording::of(&cartridge(&song(&tracks), &body), 60);
    assert!(sound.level(8) > 1000.0);
    assert_eq!(sound.pattern(60)[11..], ".".repeat(49));
    assert!(sound.level(59) < 4.0, "{}", sound.level(59));
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn mstart_replaces_the_song_that_plays() {
    let mut tracks = first_of(7, track(&[], &[0x3F, 2]));
    tracks[2] = track(SINE, &[Q, 1, A3, 8]);
    let (old, mut tracks) = (song(&tracks), first_of(9, vec![END]));
    tracks[8] = track(SINE, &[A5, 60]);
    let body = format!(
        "{} | ld b,5 | wait: halt | djnz wait | ld hl,SONG+{} | ld a,1 | bios MSTART | ei",
        play(0),
        old.len()
    );
    Recording::of(&cartridge(&[old, song(&tracks)].concat(), &body), 60).assert_note(10..60, A5);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn each_drum_is_struck_on_time_and_has_its_own_volume() {
    for drum in [0x10, 0x08, 0x04, 0x02, 0x01] {
        let (strike, own, others) = (0x20 | drum, 0xA0 | drum, 0xBF ^ drum);
        // The length is 255 + 5, and 20h strikes nothing.
        let events = [0xBF, 0, strike, 0xFF, 5, others, 15, strike, 40, 0x20, 60, own, 4, strike, 40];
        let sound = Recording::once(&drums(&events), 370);
        let loudness = |step: usize| {
            let samples = sound.during(step..step + 3);
            samples.iter().map(|&sample| f64::from(sample).powi(2)).sum::<f64>().sqrt()
        };
        for (step, expected) in [(260, 0.0), (360, -12.0)] {
            let heard = decibels(loudness(step) / loudness(0));
            assert!((heard - expected).abs() < 2.0, "drum {drum}: {heard} dB, not {expected}");
            assert!(loudness(step - 3) < loudness(step) / 10.0, "drum {drum} is early");
        }
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn wrtopl_rddata_opldrv_and_tstbgm_keep_the_registers() {
    let mut tracks = first_of(7, track(&[], &[0xBF, 2, 0x3F, 4]));
    tracks[1] = track(SINE, &[0x82, 1, Q, 4, A4, 4]);
    let pairs = [0x1234, 0x5678, 0x2ABC, 0xC6F0, 0x1357, 0x2468, 0x3142, 0x5364, 0x7586, 0x97A8_u16];
    let words = pairs.map(|pair| pair.to_string()).join(",");
    // How many bytes may change: none, F, or F and A.
    for (entry, free) in [("WRTOPL", 0), ("OPLDRV", 0), ("RDDATA", 1), ("TSTBGM", 2)] {
        let body = format!(
            "ld hl,WORK | bios INIOPL | ld hl,SONG | ld a,1 | bios MSTART | di | aim {entry} | ld sp,values
             pop af | pop bc | pop de | pop hl | pop ix | pop iy
             exx | ex af,af' | pop af | pop bc | pop de | pop hl | exx | ex af,af'
             ld sp,0D000h | call direct | ld sp,0C114h
             exx | ex af,af' | push hl | push de | push bc | push af | exx | ex af,af'
             push iy | push ix | push hl | push de | push bc | push af | jr $ | values: dw {words}"
        );
        let results = start("a.rom", &cartridge(&song(&tracks), &body), &[]).after(3).results(20);
        assert_eq!(results[free..], pairs.map(u16::to_le_bytes).concat()[free..], "{entry}");
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn only_iniopl_mstart_and_mstop_enable_interrupts_and_none_disables_them() {
    // The MSX's video chip is told not to interrupt, so that LD A,I shows the true state.
    let mut body = "send 99h,0 | send 99h,81h | in a,(99h)".to_string();
    for entry in ["INIOPL", "MSTART", "OPLDRV", "TSTBGM", "WRTOPL", "RDDATA", "MSTOP"] {
        let address = if entry == "MSTART" { "SONG" } else { "WORK" };
        for before in ["di", "ei"] {
            body += &format!(
                "| aim {entry} | ld hl,{address} | ld a,1 | {before} | push iy | call direct | pop iy
                 ld a,i | push af | pop bc | ld a,c | and 4 | report"
            );
        }
    }
    let results = start("a.rom", &cartridge(&solo(SINE, &[A4, 9]), &body), &[]).after(4).results(14);
    assert_eq!(results, [4, 4, 4, 4, 0, 4, 0, 4, 0, 4, 0, 4, 4, 4]);
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn a_song_needs_no_more_than_160_bytes_of_work_area_and_32_of_stack() {
    let melody = track(SINE, &[0x82, 1, 0x81, Q, 4, A4, 2, REST, 1]);
    for tracks in [vec![melody.clone(); 9], [vec![track(&[], &[0xBF, 2, 0x3F, 2])], vec![melody; 6]].concat()]
    {
        // The stack is at C600h on the way into an entry.
        let body = "send 99h,0 | send 99h,81h | in a,(99h)
             ld hl,0C300h | ld de,0C301h | ld bc,2FFh | ld (hl),55h | ldir | ld sp,0C602h
             aim INIOPL | ld hl,WORK | call direct | aim MSTART | ld hl,SONG | ld a,2 | call direct
             aim OPLDRV | rept 8 | call direct | endm | aim MSTOP | call direct | poke 0C100h,1";
        let ram = start("a.rom", &cartridge(&song(&tracks), body), &[]).after(8).results(0x500);
        let mut outside = ram[0x200..0x300].iter().chain(&ram[0x300 + 160..0x500 - 32]);
        assert!(ram[0] == 1 && outside.all(|&byte| byte == 0x55));
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn calls_before_iniopl_an_empty_song_and_unused_codes_do_no_harm() {
    let body = format!(
        "bios OPLDRV | ld hl,SONG | bios MSTART | bios TSTBGM | inc a | report | bios MSTOP
         {} | halt | halt | ld a,2 | report",
        play(0)
    );
    assert_eq!(start("a.rom", &cartridge(&solo(&[], &[]), &body), &[]).after(8).results(2), [1, 2]);
    let events = [0x87, A4, 2, 0xFE, REST, 0, REST, 1, A4, 0, A4, 1];
    assert_eq!(Recording::once(&solo(SINE, &events), 6).pattern(6), "##.#..");
}

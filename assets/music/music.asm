; MSX-MUSIC's ROM: the signature by which programs find the YM2413, and the FM BIOS of the
; MSX Datapack. It may use 160 bytes of work area and 32 of stack. There is no BASIC extension.

EXPTBL          equ 0FCC1h
SLTTBL          equ 0FCC5h
SLTWRK          equ 0FD09h
PRIMARY_SLOTS   equ 0A8h
FM_SELECT       equ 7Ch
FM_DATA         equ 7Dh

; The chip's registers. The last three are the first of nine, one for each channel.
R_RHYTHM        equ 0Eh
R_PITCH         equ 10h
R_KEY           equ 20h
R_VOICE         equ 30h         ; instrument and attenuation

DRUMS_ON        equ 20h         ; in R_RHYTHM
KEY_BIT         equ 4           ; in R_KEY
SUSTAIN_BIT     equ 5
; No attenuation is total, and the user's instrument may never fade. The oboe fades fast.
HUSHED          equ 6Fh
PIANO           equ 30h

; The work area, at IY.
PLAYING         equ 0
TIMES           equ 1           ; still to play; 0 for ever
SONG            equ 2
TRACK_COUNT     equ 4
DRUM_LEVELS     equ 5           ; bass drum, snare, tom, cymbal, hi-hat
TRACKS          equ 10

; A track, at IX. Times are in calls of OPLDRV.
FLAGS           equ 0
CHANNEL         equ 1
NEXT            equ 2           ; the address of the next event
WAIT            equ 4           ; the time until then
GATE            equ 6           ; the time until the key is released; 0 if it is not to be
EIGHTHS         equ 8           ; Q, with 0 for all eight
KEY             equ 9           ; copies of R_KEY and R_VOICE, which cannot be read
VOICE           equ 10
TRACK_SIZE      equ 11
WORK_SIZE       equ TRACKS+9*TRACK_SIZE

ACTIVE_BIT      equ 0           ; in FLAGS
LEGATO_BIT      equ 1
DRUMS_BIT       equ 2

RHYTHM_HEADER   equ 0Eh         ; the first offset of a song with drums
END_OF_TRACK    equ 0FFh

; The gaps hold RET, so that a call to an undocumented address returns.
gap_to  macro address
        ds address-$,0C9h
        endm

        org 4000h
        db "AB"
        ds 22
        db "APRLOPLL"

        gap_to 4110h
        jp wrtopl
        jp iniopl
        jp mstart
        jp mstop
        jp rddata
        jp opldrv
        jp tstbgm

; Writes E to register A, and changes no register. The chip needs 12 cycles after the number
; and 84 after the value, of which the next call is a part.
wrtopl: out (FM_SELECT),a
        push af
        ld a,e
        out (FM_DATA),a
        ex (sp),hl
        ex (sp),hl
        pop af
        ret

; HL is the work area.
iniopl: di
        ex de,hl
        call find_slot_work
        ld (hl),e
        inc hl
        ld (hl),d
        ex de,hl
        ld bc,WORK_SIZE*256
clear:  ld (hl),c
        inc hl
        djnz clear
        call hush
        ld e,0
        ld a,R_PITCH
        call fill_channels
        xor a
        ld b,8
        call fill
        ei
        ret

; HL is the song, and A how many times to play it.
mstart: di
        ld c,a
        push hl
        call find_work
        pop hl
        jr z,enable
        ld (iy+PLAYING),1
        ld (iy+TIMES),c
        ld (iy+SONG),l
        ld (iy+SONG+1),h
        call hush
        ld a,(hl)
        cp RHYTHM_HEADER
        ld (iy+TRACK_COUNT),9
        ld c,0
        jr nz,set_up
        ld (iy+TRACK_COUNT),7
        dec c                   ; the drums' track comes before that of channel 0
        call set_up_drums
set_up: call first_track
set_up_next:
        call set_up_track
        inc c
        call next_track
        djnz set_up_next
        call rewind
enable: ei
        ret

mstop:  di
        call find_work
        jr z,stopped
        ld (iy+PLAYING),0
stopped:
        call hush
        ei
        ret

; Copies voice A to HL.
rddata: push af
        push bc
        push de
        push hl
        ex de,hl
        call find_voice
        ld bc,8
        ldir
        pop hl
        pop de
        pop bc
        pop af
        ret

opldrv: push af
        push bc
        push de
        push hl
        push ix
        push iy
        call is_playing
        call nz,play_song
        pop iy
        pop ix
        pop hl
        pop de
        pop bc
        pop af
        ret

tstbgm: push hl
        push iy
        call is_playing
        pop iy
        pop hl
        ret

; A is 0, and Z set, unless a song plays. IY is the work area. Changes HL.
is_playing:
        call find_work
        ret z
        ld a,(iy+PLAYING)
        or a
        ret

; IY is the work area; before INIOPL, A is 0 and Z set. Changes HL.
find_work:
        call find_slot_work
        ld a,(hl)
        inc hl
        ld h,(hl)
        ld l,a
        push hl
        pop iy
        or h
        ret

; HL is this page's word of SLTWRK, which has 32 bytes a slot, 8 a sub-slot and 2 a page.
find_slot_work:
        in a,(PRIMARY_SLOTS)
        rrca
        rrca
        and 3
        ld hl,EXPTBL
        call add_to_hl
        rrca
        rrca
        rrca
        bit 7,(hl)
        jr z,slot_known
        rept SLTTBL-EXPTBL
        inc hl
        endm
        ld h,(hl)
        ld l,a
        ld a,h
        and 0Ch
        add a,a
        or l
slot_known:
        ld hl,SLTWRK+2

; Adds A to HL, and keeps A.
add_to_hl:
        push de
        ld e,a
        ld d,0
        add hl,de
        pop de
        ret

; HL is voice A of the table. Changes BC.
find_voice:
        and 63
        ld l,a
        ld h,0
        add hl,hl
        add hl,hl
        add hl,hl
        ld bc,voices
        add hl,bc
        ret

; Ends every sound. Changes A, B and E.
hush:   ld e,HUSHED
        ld a,R_VOICE
        call fill_channels
        ld e,0
        ld a,R_RHYTHM
        call wrtopl
        ld a,R_KEY

; Writes E to nine registers from A on, or with `fill` to B of them.
fill_channels:
        ld b,9
fill:   call wrtopl
        inc a
        djnz fill
        ret

; IX is the first track, and B their number. These two change DE.
first_track:
        ld b,(iy+TRACK_COUNT)
        push iy
        pop ix
        ld de,TRACKS
        add ix,de
        ret

next_track:
        ld de,TRACK_SIZE
        add ix,de
        ret

; C is the track's channel, or FFh for the drums.
set_up_track:
        ld (ix+FLAGS),1 shl DRUMS_BIT
        bit 7,c
        ret nz
        xor a
        ld (ix+FLAGS),a
        ld (ix+CHANNEL),c
        ld (ix+EIGHTHS),a
        ld (ix+KEY),a
        ld (ix+VOICE),PIANO
        ret

; Keeps C.
set_up_drums:
        ld hl,drum_settings
        ld b,(drum_settings_end-drum_settings)/2
drum_setting:
        ld a,(hl)
        inc hl
        ld e,(hl)
        inc hl
        call wrtopl
        djnz drum_setting
        ld de,1F00h
        jp set_drum_levels

; The pitches are those that Yamaha recommends.
drum_settings:
        db R_PITCH+6,20h, R_PITCH+7,50h, R_PITCH+8,0C0h
        db R_KEY+6,05h, R_KEY+7,05h, R_KEY+8,01h
        db R_RHYTHM,DRUMS_ON
drum_settings_end:

; Puts every track at its start. A track whose offset is 0 is not used.
rewind: ld l,(iy+SONG)
        ld h,(iy+SONG+1)
        call first_track
rewind_track:
        ld e,(hl)
        inc hl
        ld d,(hl)
        inc hl
        ld a,d
        or e
        jr z,rewound
        set ACTIVE_BIT,(ix+FLAGS)
        ld a,e
        add a,(iy+SONG)
        ld (ix+NEXT),a
        ld a,d
        adc a,(iy+SONG+1)
        ld (ix+NEXT+1),a
        xor a
        ld (ix+WAIT),1
        ld (ix+WAIT+1),a
        ld (ix+GATE),a
        ld (ix+GATE+1),a
rewound:
        call next_track
        djnz rewind_track
        ret

; One step of the song. A repeat starts in the step in which the last track ends.
play_song:
        call play_tracks
        ret nz
        ld a,(iy+TIMES)
        or a
        jr z,repeat
        dec (iy+TIMES)
        jr nz,repeat
        ld (iy+PLAYING),0
        ret
repeat: call rewind

; Z if all have ended.
play_tracks:
        call first_track
        ld c,0
play_next:
        push bc
        bit ACTIVE_BIT,(ix+FLAGS)
        call nz,play_track
        pop bc
        ld a,(ix+FLAGS)
        or c
        ld c,a
        call next_track
        djnz play_next
        bit ACTIVE_BIT,c
        ret

play_track:
        ld l,(ix+GATE)
        ld h,(ix+GATE+1)
        ld a,h
        or l
        jr z,count_wait
        dec hl
        ld (ix+GATE),l
        ld (ix+GATE+1),h
        ld a,h
        or l
        call z,release
count_wait:
        ld e,(ix+WAIT)
        ld d,(ix+WAIT+1)
        dec de
        ld l,(ix+NEXT)
        ld h,(ix+NEXT+1)
until_wait:
        ld a,d
        or e
        jr nz,waiting
        ld a,(hl)
        inc hl
        cp END_OF_TRACK
        jr z,end_track
        call play_event
        jr c,until_wait
        ld de,0
        jr until_wait
waiting:
        ld (ix+WAIT),e
        ld (ix+WAIT+1),d
        ld (ix+NEXT),l
        ld (ix+NEXT+1),h
        ret

end_track:
        res ACTIVE_BIT,(ix+FLAGS)
        bit DRUMS_BIT,(ix+FLAGS)
        jr z,release
release_drums:
        ld e,DRUMS_ON
        ld a,R_RHYTHM
        jp wrtopl

release:
        res KEY_BIT,(ix+KEY)
write_key:
        ld e,(ix+KEY)
        ld a,R_KEY

; Writes E to this track's register of the nine from A on. Clears the carry.
write_channel:
        add a,(ix+CHANNEL)
        jp wrtopl

; Plays event A, and moves HL past its operands. Sets the carry if it has a length, which is then in DE.
play_event:
        bit DRUMS_BIT,(ix+FLAGS)
        jp nz,drum_event
        or a
        jr z,rest
        cp 60h
        jr c,play_note
        cp 70h
        jr c,volume
        sub 80h
        jr c,instrument
        jr z,sustain_off
        dec a
        jr z,sustain_on
        dec a
        jr z,rom_voice
        dec a
        jr z,user_voice
        dec a
        jr z,legato_off
        dec a
        jr z,legato_on
        dec a
        ret nz                  ; 87h to FEh mean nothing
        ld a,(hl)
        inc hl
        and 7
        ld (ix+EIGHTHS),a
        ret

legato_off:
        res LEGATO_BIT,(ix+FLAGS)
        ret

legato_on:
        set LEGATO_BIT,(ix+FLAGS)
        ret

sustain_off:
        res SUSTAIN_BIT,(ix+KEY)
        jr write_key

sustain_on:
        set SUSTAIN_BIT,(ix+KEY)
        jr write_key

rest:   call release
        jp read_length

volume: ld e,0F0h
        and 0Fh
        jr change_voice

rom_voice:
        ld a,(hl)
        inc hl
        push hl
        call find_voice
        jr load_voice

user_voice:
        ld e,(hl)
        inc hl
        ld d,(hl)
        inc hl
        push hl
        ex de,hl
load_voice:
        xor a
load_register:
        ld e,(hl)
        inc hl
        call wrtopl
        inc a
        cp 8
        jr c,load_register
        pop hl
        xor a

instrument:
        ld e,0Fh
        add a,a
        add a,a
        add a,a
        add a,a

; Keeps bits E of the instrument and attenuation, and sets bits A.
change_voice:
        ld d,a
        ld a,(ix+VOICE)
        and e
        or d
        ld (ix+VOICE),a
write_voice:
        ld e,(ix+VOICE)
        ld a,R_VOICE
        jp write_channel

play_note:
        push hl
        call find_pitch
        ld a,R_PITCH
        call write_channel
        call write_voice
        ld a,(ix+KEY)
        and 1 shl SUSTAIN_BIT
        or 1 shl KEY_BIT
        or d
        ld (ix+KEY),a
        call write_key
        pop hl
        call read_length
        push hl
        ld hl,0
        bit LEGATO_BIT,(ix+FLAGS)
        call z,find_gate
        ld (ix+GATE),l
        ld (ix+GATE+1),h
        pop hl
        scf
        ret

; DE is the octave and F of note A, as the chip takes them. Changes B and HL.
find_pitch:
        add a,4                 ; semitones above the g below note 1
        ld b,-1
count_octaves:
        inc b
        sub 12
        jr nc,count_octaves
        add a,12
        ld hl,pitches
        call add_to_hl
        ld e,(hl)
        ld a,b
        cp 8
        jr c,in_range
        dec a                   ; the chip ends at o8 f#
in_range:
        add a,a
        inc a
        ld d,a
        ret

; F less 256, from g to f#: in this range it is at its most exact. F = hertz * 2^19 / 49716 / 2^octave.
pitches:
        db 258-256, 274-256, 290-256, 307-256, 326-256, 345-256
        db 365-256, 387-256, 410-256, 435-256, 460-256, 488-256

; Turns HL from 0 into Q eighths of length DE, rounded down but at least 1. Changes A and B.
find_gate:
        ld a,(ix+EIGHTHS)
        dec a
        and 7
        inc a
        ld b,a
        xor a
multiply:
        add hl,de
        adc a,0
        djnz multiply
        ld b,3
divide: rra
        rr h
        rr l
        djnz divide
        ld a,h
        or l
        ret nz
        inc l
        ret

; Bits 4 to 0 of A choose drums, in the order of R_RHYTHM.
drum_event:
        ld d,a
        rla
        jr c,drum_volume
        call release_drums
        ld a,d
        and 1Fh
        or DRUMS_ON
        ld e,a
        ld a,R_RHYTHM
        call wrtopl

; DE is the length at HL, where each FFh adds the next byte. Sets the carry.
read_length:
        ld de,0
add_length:
        ld a,(hl)
        inc hl
        ex de,hl
        call add_to_hl
        ex de,hl
        inc a
        jr z,add_length
        scf
        ret

drum_volume:
        ld a,(hl)
        inc hl
        and 0Fh
        ld e,a

; Gives attenuation E to drums D. Keeps C and HL, and clears the carry.
set_drum_levels:
        irp drum,0,1,2,3,4
        bit 4-drum,d
        jr z,$+5
        ld (iy+DRUM_LEVELS+drum),e
        endm
        ld e,(iy+DRUM_LEVELS)
        ld a,R_VOICE+6
        call wrtopl
        ld a,(iy+DRUM_LEVELS+4)
        ld e,(iy+DRUM_LEVELS+1)
        ld d,R_VOICE+7
        call write_halves
        ld a,(iy+DRUM_LEVELS+2)
        ld e,(iy+DRUM_LEVELS+3)
        inc d

; Writes A to the high half of register D, and E to the low.
write_halves:
        add a,a
        add a,a
        add a,a
        add a,a
        or e
        ld e,a
        ld a,d
        jp wrtopl

; The 64 voices, as registers 0 to 7. Those with a star are the chip's own instruments and drums.
; The others are made for this ROM, to suit their names.
        gap_to 4C00h
voices:
        db 013h,001h,099h,000h,0F2h,0C4h,011h,023h      ;  0 Piano 1 *
        db 001h,001h,05Ch,004h,0F3h,0F2h,034h,024h      ;  1 Piano 2
        db 071h,061h,01Eh,017h,0D0h,078h,000h,017h      ;  2 Violin *
        db 031h,061h,00Eh,007h,0A8h,064h,070h,027h      ;  3 Flute 1 *
        db 032h,021h,01Eh,006h,0E0h,076h,000h,028h      ;  4 Clarinet *
        db 031h,022h,016h,005h,0E0h,071h,000h,018h      ;  5 Oboe *
        db 021h,061h,01Dh,007h,082h,081h,010h,007h      ;  6 Trumpet *
        db 024h,021h,022h,002h,0B0h,090h,006h,006h      ;  7 Pipe organ 1
        db 005h,001h,01Ah,000h,0F9h,0F6h,088h,056h      ;  8 Xylophone
        db 023h,021h,02Dh,014h,0A2h,072h,000h,007h      ;  9 Organ *
        db 013h,041h,01Ah,00Dh,0D8h,0F7h,023h,013h      ; 10 Guitar *
        db 013h,011h,010h,005h,0F3h,0F3h,024h,034h      ; 11 Santoor 1
        db 061h,041h,089h,003h,0F1h,0E4h,040h,013h      ; 12 Electric bass *
        db 003h,001h,00Eh,005h,0F2h,0F3h,025h,036h      ; 13 Clavichord 1
        db 013h,001h,083h,011h,0FAh,0E4h,010h,004h      ; 14 Harpsichord 1 *
        db 005h,001h,00Ch,014h,0F2h,0F3h,013h,025h      ; 15 Harpsichord 2
        db 017h,0C1h,024h,007h,0F8h,0F8h,022h,012h      ; 16 Vibraphone *
        db 013h,001h,014h,003h,0F6h,0F4h,045h,034h      ; 17 Koto 1
        db 000h,000h,012h,006h,0F8h,0F5h,086h,045h      ; 18 Taiko
        db 0A0h,0A0h,006h,007h,0F0h,0F0h,008h,008h      ; 19 Engine 1
        db 0E7h,0E1h,014h,002h,050h,070h,005h,005h      ; 20 UFO
        db 007h,002h,018h,000h,0F3h,0F3h,033h,033h      ; 21 Synthesizer bell
        db 007h,002h,012h,002h,0F2h,0F2h,022h,022h      ; 22 Chime
        db 061h,050h,00Ch,005h,0C2h,0F5h,020h,042h      ; 23 Synthesizer bass *
        db 041h,061h,00Bh,018h,085h,0F7h,071h,007h      ; 24 Synthesizer *
        db 002h,001h,00Ah,005h,0F9h,0F7h,0A8h,067h      ; 25 Synthesizer percussion
        db 00Ch,001h,006h,007h,0F8h,0F8h,078h,088h      ; 26 Synthesizer rhythm
        db 003h,002h,014h,002h,0F7h,0F6h,066h,056h      ; 27 Harmonic drum
        db 007h,005h,016h,001h,0F7h,0F8h,047h,046h      ; 28 Cowbell
        db 02Fh,00Fh,000h,007h,0F0h,0F8h,00Ah,0A9h      ; 29 Closed hi-hat
        db 02Eh,001h,000h,007h,0F0h,0F8h,008h,087h      ; 30 Snare drum
        db 001h,001h,018h,00Fh,0DFh,0F8h,06Ah,06Dh      ; 31 Bass drum *
        db 011h,001h,018h,003h,0F4h,0F2h,043h,023h      ; 32 Piano 3
        db 001h,001h,055h,003h,0C9h,095h,003h,002h      ; 33 Wood bass *
        db 014h,011h,012h,004h,0F4h,0F3h,024h,033h      ; 34 Santoor 2
        db 021h,021h,016h,006h,072h,090h,016h,007h      ; 35 Brass
        db 061h,061h,028h,005h,080h,070h,006h,007h      ; 36 Flute 2
        db 002h,001h,00Ah,006h,0F3h,0F3h,026h,036h      ; 37 Clavichord 2
        db 005h,001h,010h,00Dh,0F3h,0F4h,025h,026h      ; 38 Clavichord 3
        db 015h,001h,018h,002h,0F7h,0F4h,054h,033h      ; 39 Koto 2
        db 022h,021h,01Ah,003h,0A0h,0A0h,005h,005h      ; 40 Pipe organ 2
        db 001h,001h,020h,002h,0F3h,0F2h,043h,033h      ; 41 PohdsPLA
        db 00Bh,081h,02Ah,000h,0F5h,0F2h,064h,033h      ; 42 PohdsPRA
        db 021h,020h,018h,004h,090h,080h,004h,004h      ; 43 Church organ L
        db 026h,022h,020h,003h,090h,080h,004h,004h      ; 44 Church organ R
        db 061h,061h,014h,006h,090h,060h,005h,006h      ; 45 Synthesizer violin
        db 023h,0A1h,01Eh,001h,0F6h,0F0h,028h,008h      ; 46 Synthesizer organ
        db 021h,061h,010h,007h,083h,0B0h,026h,007h      ; 47 Synthesizer brass
        db 061h,061h,01Bh,006h,064h,065h,010h,017h      ; 48 Tuba *
        db 003h,001h,00Ch,00Bh,0F6h,0F5h,036h,045h      ; 49 Shamisen
        db 0C7h,042h,016h,001h,062h,0A2h,033h,023h      ; 50 Magical
        db 0A1h,061h,012h,004h,030h,050h,003h,005h      ; 51 Huwawa
        db 062h,0E1h,01Ch,002h,040h,050h,004h,004h      ; 52 Wander flat
        db 021h,021h,006h,00Eh,0F1h,0F1h,017h,017h      ; 53 Hard rock
        db 02Ah,020h,004h,007h,0F0h,0F0h,009h,009h      ; 54 Machine
        db 0EAh,0E0h,004h,007h,0F0h,0F0h,009h,009h      ; 55 Machine V
        db 042h,021h,00Ch,000h,066h,0F0h,088h,009h      ; 56 Comic
        db 044h,042h,008h,002h,057h,0F5h,0A8h,047h      ; 57 SE comic
        db 04Dh,003h,002h,004h,0F6h,0F5h,0F6h,066h      ; 58 SE laser
        db 02Fh,021h,000h,007h,0F0h,0F0h,006h,006h      ; 59 SE noise
        db 0CBh,086h,01Ah,000h,0F3h,0F3h,033h,034h      ; 60 SE star 1
        db 0CFh,0C8h,014h,001h,082h,0B3h,023h,034h      ; 61 SE star 2
        db 0E1h,0A0h,002h,00Fh,0F0h,0F0h,007h,007h      ; 62 Engine 2
        db 000h,000h,03Fh,000h,000h,000h,0FFh,0FFh      ; 63 Silence

        gap_to 8000h

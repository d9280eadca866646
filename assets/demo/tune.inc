; Eight bars in A minor: a melody, an arpeggio, a bass and a hi-hat. Each note fades by itself.

FRAMES_A_STEP   equ 9

; Periods: 3,579,545 / (32 * frequency).
A2 equ 1017
C3 equ 855
E3 equ 679
F3 equ 641
G3 equ 571
G4 equ 285
GS4 equ 269
A4 equ 254
B4 equ 226
C5 equ 214
D5 equ 190
E5 equ 170
F5 equ 160
G5 equ 143
A5 equ 127
HOLD equ 0

melody: dw A4,HOLD,C5,E5,A5,HOLD,G5,E5,  F5,HOLD,HOLD,C5,A4,HOLD,C5,F5
        dw E5,HOLD,G5,E5,C5,HOLD,D5,E5,  D5,HOLD,HOLD,B4,G4,HOLD,B4,D5
        dw C5,HOLD,E5,C5,A4,HOLD,B4,C5,  A4,HOLD,C5,F5,A5,HOLD,G5,F5
        dw G5,HOLD,D5,B4,D5,HOLD,F5,D5,  E5,HOLD,HOLD,B4,GS4,HOLD,B4,HOLD
roots:  dw A2,F3,C3,G3,A2,F3,G3,E3

play_tune:
        ld hl,tune_tick
        dec (hl)
        call m,play_step
        ld hl,volumes
        ld bc,4*256+90h
next_volume:
        ld a,(hl)               ; in quarters of an attenuation step
        rrca
        rrca
        and 0Fh
        or c
        out (PSG),a
        ld a,b                  ; the hi-hat dies away fastest
        dec a
        ld a,2
        jr nz,fade
        ld a,12
fade:   add a,(hl)
        cp 60
        jr c,faded
        ld a,60
faded:  ld (hl),a
        inc hl
        ld a,c
        add a,20h
        ld c,a
        djnz next_volume
        ret

play_step:
        ld (hl),FRAMES_A_STEP-1
        inc hl
        ld a,(hl)
        inc (hl)
        and 63
        ld b,a
        ld hl,melody
        call look_up
        ld a,d
        or e
        ld hl,volumes
        ld c,80h
        ld a,4
        call nz,play_note

        ld a,b
        rrca
        rrca
        rrca
        and 7
        ld hl,roots
        call look_up
        ld hl,volumes+1
        ld c,0A0h
        ld a,12
        bit 0,b
        call z,play_note

        ; The root an octave up and two octaves up, by turns.
        srl d
        rr e
        bit 0,b
        jr z,octave_found
        srl d
        rr e
octave_found:
        inc hl
        ld c,0C0h
        ld a,24
        call play_note

        ld a,0E4h               ; white noise
        out (PSG),a
        inc hl
        ld (hl),28
        ld a,b
        and 3
        cp 2
        ret nz
        ld (hl),8
        ret

; DE = word A of the table at HL.
look_up:
        ld e,a
        ld d,0
        add hl,de
        add hl,de
        ld e,(hl)
        inc hl
        ld d,(hl)
        ret

; Period DE on the channel that C latches, with the attenuation A into (HL).
play_note:
        ld (hl),a
        ld a,e
        and 0Fh
        or c
        out (PSG),a
        ld a,e
        and 0F0h
        or d
        rrca
        rrca
        rrca
        rrca
        out (PSG),a
        ret

; The demo as an MSX cartridge for the Franky card.

COUNTER         equ 48h
PSG             equ 49h
DATA            equ 88h
CONTROL         equ 89h

WRTVDP          equ 0047h
INITXT          equ 006Ch
WRTPSG          equ 0093h
RDPSG           equ 0096h
CHPUT           equ 00A2h
SNSMAT          equ 0141h
RG1SAV          equ 0F3E0h
H_KEYI          equ 0FD9Ah

        org 4000h
        db "AB"
        dw start
        ds 12

start:  call INITXT
        call find_card
        ld hl,no_card
        jr z,give_up
        ld hl,look_left
        call print

        ; Only the card is to interrupt.
        ld a,(RG1SAV)
        and 0DFh
        ld b,a
        ld c,1
        call WRTVDP
        di

        ; The BIOS calls H.KEYI on every interrupt, with all registers saved. H.TIMI will not do:
        ; it follows the MSX's own video chip.
        ld a,0C3h
        ld (H_KEYI),a
        ld hl,interrupt
        ld (H_KEYI+1),hl
        im 1
        jp demo

give_up:
        call print
        jr $

print:  ld a,(hl)
        or a
        ret z
        call CHPUT
        inc hl
        jr print

look_left:      db "This is the MSX's own screen.",13,10,13,10,"The demo is on the Franky's.",0
no_card:        db "This demo needs a Franky card.",0

; Z if the V counter stands still.
find_card:
        in a,(COUNTER)
        ld c,a
        ld b,0
counting:
        in a,(COUNTER)
        cp c
        ret nz
        djnz counting
        ret

; Joystick 1 or the cursor keys. Bits 0 to 3 of A: up, down, left, right; 0 is pressed.
read_pad:
        ld a,15
        ld e,8Fh
        call WRTPSG
        ld a,14
        call RDPSG
        ld e,a
        ld a,8
        call SNSMAT             ; right, down, up, left in bits 7 to 4
        rlca
        jr c,not_right
        res 3,e
not_right:
        rlca
        jr c,not_down
        res 1,e
not_down:
        rlca
        jr c,not_up
        res 0,e
not_up: rlca
        ld a,e
        ret c
        res 2,a
        ret

subtitle:       db "MSX + SEGA VIDEO AND SOUND",0

        include "demo.inc"
        ds 6000h-$,0FFh

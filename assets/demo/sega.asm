; The demo as a Master System cartridge, for builds without an MSX BIOS.

COUNTER         equ 7Eh
PSG             equ 7Fh
DATA            equ 0BEh
CONTROL         equ 0BFh

        org 0
        di
        im 1
        ld sp,0DFF0h
        jp demo

        ds 38h-$
        push af
        push bc
        push de
        push hl
        call interrupt
        pop hl
        pop de
        pop bc
        pop af
        ei
        ret

        ds 66h-$
        retn

read_pad:
        in a,(0DCh)
        ret

subtitle:       db "THE CHIPS, WITHOUT THE MSX",0

        include "demo.inc"
        ds 7FF0h-$,0FFh
        db "TMR SEGA",0,0,0,0,0,0,0,4Ch

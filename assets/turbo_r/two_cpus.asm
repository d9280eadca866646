; For tests: a cartridge that goes through the turbo R's three modes for ever, from RAM. In each it
; draws a bar of the border's colour, so that the picture shows the time that the CPU has taken.

CHGCPU  equ 0180h

        org 4000h
        db "AB"
        dw start
        ds 12
start:  ld hl,code
        ld de,0C000h
        ld bc,code_end-code
        ldir
        jp 0C000h

code:   ld e,0
next_mode:
        ld a,e
        call CHGCPU
        di
        ld a,e
        add a,4
        out (99h),a
        ld a,87h
        out (99h),a
        ei
        ld bc,1500
work:   ld a,c
        db 0EDh,0C1h            ; MULUB A,B
        ld a,l
        out (98h),a
        out (0A4h),a
        dec bc
        ld a,b
        or c
        jr nz,work
        halt
        inc e
        ld a,e
        cp 3
        jr c,next_mode
        jr code
code_end:

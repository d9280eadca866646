; A Master System program that looks different on the 315-5124 and the 315-5246. From the top:
; the three levels of blue; eight zoomed sprites; rows that the older chip's address mask replaces.

DATA            equ 0BEh
CONTROL         equ 0BFh
NAMES           equ 3800h
SPRITES         equ 3F00h
BALL            equ 8           ; tiles 0 to 7 are plain, in the colour of their number

write_to macro address
        ld a,low address
        out (CONTROL),a
        ld a,40h+(high address)
        out (CONTROL),a
        endm

        org 0
        di
        ld sp,0DFF0h
        ld hl,registers
        ld bc,256*(colours-registers)+CONTROL
        otir
        ld bc,32*256+DATA
        otir

        write_to 0
        ld d,0
tile:   ld e,8
row:    ld h,d
        ld b,4
plane:  rr h
        sbc a,a
        out (DATA),a
        djnz plane
        dec e
        jr nz,row
        inc d
        bit 3,d
        jr z,tile

        ld hl,ball
        ld b,8
ball_row:
        ld a,(hl)
        inc hl
        out (DATA),a
        xor a
        rept 3
        out (DATA),a
        endm
        djnz ball_row

        write_to NAMES
        ld hl,bands
        rept 3
        call draw_band
        endm

        write_to SPRITES
        ld b,8
        ld a,87
top:    out (DATA),a
        djnz top
        ld a,0D0h
        out (DATA),a
        write_to SPRITES+80h
        ld a,8
        ld bc,8*256+DATA
        ld e,BALL
left:   out (c),a
        out (c),e
        add a,32
        djnz left

        ld a,41h                ; display on, sprites zoomed
        out (CONTROL),a
        ld a,81h
        out (CONTROL),a
        jr $

; Eight rows of four blocks, whose tiles are at HL. Moves HL past them.
draw_band:
        ld d,8
band_row:
        push hl
        ld e,4
block:  ld b,8
cell:   ld a,(hl)
        out (DATA),a
        xor a
        out (DATA),a
        djnz cell
        inc hl
        dec e
        jr nz,block
        pop hl
        dec d
        jr nz,band_row
        ld e,4
        add hl,de
        ret

; Bit 0 of register 2 is clear. The last pair points at the palette.
registers:
        db 04h,80h, 00h,81h, 0FEh,82h, 0FFh,83h, 0FFh,84h, 0FFh,85h, 0FBh,86h, 02h,87h
        db 00h,88h, 00h,89h, 00h,0C0h
colours:
        db 00h,10h,20h,30h,15h,01h,02h,03h
        ds 8
        db 00h,0Fh,08h          ; the sprites' colour, then the border's
        ds 13
ball:   db 3Ch,7Eh,0FFh,0FFh,0FFh,0FFh,7Eh,3Ch
bands:  db 0,1,2,3, 4,4,4,4, 0,5,6,7

; An MSX2+ cartridge that shows four screen modes at once, split by the line interrupt. From the top:
; SCREEN 5, 7, 8 and 12. Commands draw the bars, the fan and the labels, and sprites cross them all.

DATA            equ 98h
CONTROL         equ 99h
PALETTE         equ 9Ah
INDIRECT        equ 9Bh

FONT            equ 0004h
CHGMOD          equ 005Fh

LINE            equ 70h
LMMV            equ 80h
HMMV            equ 0C0h
EXCLUSIVE_OR    equ 3
LEFTWARDS       equ 4
UPWARDS         equ 8

; The lines between two bands are black in every mode, which hides the change.
BAND            equ 54
HEIGHT          equ 50
FAN             equ 38
BALLS           equ 12
CUBE            equ 256*(2*BAND+1)
HUES            equ 256*3*BAND

; Registers 36 to 46, for the next command.
to_x            equ 0C000h
to_y            equ 0C002h
width           equ 0C004h
depth           equ 0C006h
colour          equ 0C008h
direction       equ 0C009h
operation       equ 0C00Ah
frames          equ 0C00Bh
ray             equ 0C00Ch

register macro number,value
        ld a,value
        out (CONTROL),a
        ld a,80h+number
        out (CONTROL),a
        endm

write_to macro address
        register 14,address shr 14
        ld a,low address
        out (CONTROL),a
        ld a,40h+((high address) and 3Fh)
        out (CONTROL),a
        endm

; Takes bits 3 to 1 of register 0, and register 25.
mode macro bits,yjk
        ld de,256*(10h+bits)+yjk
        call set_mode
        endm

label macro band,text,ink,pixel_width
        ld hl,band*BAND
        ld ix,text
        ld de,256*ink+pixel_width
        call draw_label
        endm

        org 4000h
        db "AB"
        dw start
        ds 12

start:  ld a,5
        call CHGMOD
        di
        register 1,02h          ; display off, sprites of 16 by 16
        register 7,0
        register 8,08h
        register 16,0
        ld hl,colours
        ld bc,32*256+PALETTE
        otir

        mode 0Eh,0
        ld hl,clearing
        call run_command
        call wait_for_command
        write_to 0E000h
        call send_ball
        write_to 0F800h
        call send_stripes
        call draw_cube
        label 2,screen_8,0FFh,1

        call draw_hues
        label 3,screen_12,0F8h,1

        mode 0Ah,0
        ld b,128
fan:    push bc
        call draw_ray
        pop bc
        djnz fan
        label 1,screen_7,15,2

        mode 06h,0
        write_to 7800h
        call send_ball
        write_to 7400h
        call send_stripes
        call draw_bars
        label 0,screen_5,15,1
        register 1,42h

; SCREEN 7 and up interleave the video RAM, so they need sprite tables of their own.
frame:  write_to 7600h
        call place_balls
        register 5,0EFh
        register 11,0
        register 6,0Fh
        ld b,HEIGHT
        call wait_for_line
        register 5,0F7h
        register 11,1
        register 6,1Ch
        mode 0Ah,0
        call draw_ray
        ld b,BAND+HEIGHT
        call wait_for_line
        mode 0Eh,0
        ld b,2*BAND+HEIGHT
        call wait_for_line
        mode 0Eh,08h
        ld hl,unseen
        call run_command
        ld b,212
        call wait_for_line
        ld hl,frames
        inc (hl)
        write_to 0FA00h
        call place_balls
        mode 06h,0
        jp frame

; The chip takes a new mode as the next line begins.
set_mode:
        register 0,d
        register 25,e
        ld b,18
        djnz $
        ret

wait_for_line:
        register 19,b
        register 15,1
        in a,(CONTROL)
above:  in a,(CONTROL)
        rra
        jr nc,above
        ret

wait_for_command:
        register 15,2
busy:   in a,(CONTROL)
        rra
        jr c,busy
        ret

run_prepared:
        ld hl,to_x
run_command:
        call wait_for_command
        register 17,36
        ld bc,11*256+INDIRECT
        otir
        ret

prepare:
        ld de,to_x
        ld bc,11
        ldir
        ret

draw_bars:
        ld hl,first_bar
        call prepare
bar:    call run_prepared
        ld hl,to_x
        ld a,(hl)
        add a,18
        ld (hl),a
        ld hl,colour
        ld a,(hl)
        add a,11h
        ld (hl),a
        inc a
        jr nz,bar
        ret

; One of 128 lines from the middle of the band's lower edge: to the right, then to the left.
; The colours change with each round.
draw_ray:
        ld hl,first_ray
        call prepare
        ld hl,ray
        inc (hl)
        ld c,(hl)
        ld a,c
        and 3Fh
        ld e,a
        bit 6,c
        jr z,rightwards
        ld a,UPWARDS+LEFTWARDS
        ld (direction),a
rightwards:
        ld a,e
        cp 13
        jr nc,upper_edge
        add a,a
        add a,e
        ld (depth),a
        jr choose_colour
upper_edge:
        ld a,63
        sub e
        ld b,a
        add a,a
        add a,a
        add a,b
        ld (width),a
        cp FAN
        jr nc,choose_colour
        ld (depth),a            ; the long side is now the upright one
        ld a,FAN
        ld (width),a
        ld hl,direction
        inc (hl)
choose_colour:
        ld a,c
        rlca
        and 1
        add a,e
        srl a
wrap:   sub 14
        jr nc,wrap
        add a,15
        ld (colour),a
        jp run_prepared

; All 256 colours: green by the line, red and blue by the column.
draw_cube:
        write_to CUBE
        ld d,0
cube_rows:
        ld c,6
cube_row:
        ld b,0
cube_pixel:
        xor a
        sub b
        rrca
        rrca
        rrca
        and 1Fh
        or d
        out (DATA),a
        djnz cube_pixel
        dec c
        jr nz,cube_row
        ld a,d
        add a,20h
        ld d,a
        jr nc,cube_rows
        ret

; Y rises by the line, and J and K go once round the hues.
draw_hues:
        write_to HUES
        ld c,0
hue_row:
        ld a,c
        add a,8
        and 3Eh
        add a,a
        add a,a
        ld d,a
        ld b,64
hue:    ld a,b
        call send_chroma
        ld a,b
        add a,16
        call send_chroma
        djnz hue
        inc c
        ld a,c
        cp HEIGHT
        jr nz,hue_row
        ret

; Two pixels with the Y in D, and a triangle wave of A in their low bits.
send_chroma:
        and 3Fh
        cp 32
        jr c,rising
        xor 3Fh
rising: sub 16
        ld e,a
        and 7
        or d
        out (DATA),a
        ld a,e
        rrca
        rrca
        rrca
        and 7
        or d
        out (DATA),a
        ret

; Writes the text at IX on a black plate at line HL, in colour D, with pixels E wide.
draw_label:
        push de
        push hl
        ld hl,plate
        call prepare
        pop hl
        ld (to_y),hl
        pop de
        ld a,e
        dec a
        jr z,narrow
        ld a,120
        ld (width),a
narrow: call run_prepared
        ld a,d
        ld (colour),a
        ld a,e
        ld (width),a
        add a,a
        ld (to_x),a
        ld a,1
        ld (depth),a
        ld hl,to_y
        inc (hl)
        inc (hl)
letter: ld a,(ix+0)
        or a
        jp z,wait_for_command
        inc ix
        ld l,a
        ld h,0
        add hl,hl
        add hl,hl
        add hl,hl
        ld bc,(FONT)
        add hl,bc
        push hl
        pop iy
        ld d,6
column: ld hl,(to_y)
        push hl
        push iy
        ld a,8
dot:    push af
        ld a,(iy+0)
        inc iy
        ld b,d
        rra
        rra
shift:  rra
        djnz shift
        call c,run_prepared
        ld hl,to_y
        inc (hl)
        pop af
        dec a
        jr nz,dot
        pop iy
        pop hl
        ld (to_y),hl
        ld hl,to_x
        ld a,(hl)
        add a,e
        ld (hl),a
        dec d
        jr nz,column
        jr letter

send_ball:
        ld hl,ball
        ld bc,32*256+DATA
        otir
        ret

send_stripes:
        ld d,BALLS
next_stripes:
        ld hl,stripes
        ld bc,16*256+DATA
        otir
        dec d
        jr nz,next_stripes
        ret

; Three to a band, each at its own phase of one bounce.
place_balls:
        ld a,(frames)
        ld e,a
        ld d,0
next_band:
        ld b,3
next_ball:
        ld a,e
        and 1Fh
        ld hl,bounce
        add a,l
        ld l,a
        adc a,h
        sub l
        ld h,a
        ld a,(hl)
        add a,d
        out (DATA),a
        ld a,e
        out (DATA),a
        add a,79
        ld e,a
        xor a
        out (DATA),a
        nop
        out (DATA),a
        djnz next_ball
        ld a,d
        add a,BAND
        ld d,a
        cp 4*BAND               ; which is also the Y that ends the list
        jr nz,next_band
        out (DATA),a
        ret

clearing:       dw 0,0,256,256
                db 0,0,HMMV
first_bar:      dw 2,0,18,HEIGHT
                db 11h,0,HMMV
first_ray:      dw 256,BAND+HEIGHT-1,255,FAN
                db 0,UPWARDS,LINE
plate:          dw 0,0,60,11
                db 0,0,LMMV
; It outlasts the picture, so that every saved state is in the middle of a command.
unseen:         dw 0,213,256,3
                db 0FFh,0,LMMV+EXCLUSIVE_OR

screen_5:       db "SCREEN 5",0
screen_7:       db "SCREEN 7",0
screen_8:       db "SCREEN 8",0
screen_12:      db "SCREEN 12",0

; As 0GRB: black, a rainbow, white.
colours:        dw 000h,070h,270h,470h,670h,750h,620h,602h,605h,407h,207h,027h,056h,073h,072h,777h
ball:           db 07h,1Fh,3Fh,7Fh,7Fh,0FFh,0FFh,0FFh,0FFh,0FFh,0FFh,7Fh,7Fh,3Fh,1Fh,07h
                db 0E0h,0F8h,0FCh,0FEh,0FEh,0FFh,0FFh,0FFh,0FFh,0FFh,0FFh,0FEh,0FEh,0FCh,0F8h,0E0h
stripes:        db 15,15,15,15,15,15,11,10,10,11,15,15,15,15,15,15
bounce:         db 33,30,28,25,23,21,20,18,17,15,14,13,12,12,11,11
                db 11,11,11,12,12,13,14,15,17,18,20,21,23,25,28,30

        ds 6000h-$,0FFh

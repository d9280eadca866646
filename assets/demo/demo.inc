; The demo itself. The file that includes it names the ports and calls `interrupt`.

NAMES           equ 3800h
SPRITE_YS       equ 3F00h
SPRITE_XS       equ 3F80h

; The first line of each band that scrolls by itself.
SPLIT_LINE      equ 97
SEA_LINE        equ 128
STATUS_LINE     equ 176
SEA_LINES       equ STATUS_LINE-SEA_LINE

TRAIL           equ 6           ; sparks behind the ship

; RAM
heights         equ 0C000h      ; of the skyline, for each x
path            equ 0C100h      ; the ship's last 128 places, as y and x
sea_scroll      equ 0C200h      ; for each line, a position in 256ths of a pixel
frame           equ 0C280h
frame_is_over   equ 0C282h
ship            equ 0C283h      ; y, x
next_tile       equ 0C285h
dice            equ 0C287h
tune_tick       equ 0C288h
tune_step       equ 0C289h
volumes         equ 0C28Ah
RAM_END         equ 0C290h

demo:   ld hl,heights
        ld de,heights+1
        ld bc,RAM_END-heights-1
        ld (hl),0
        ldir
        ld hl,path
        ld de,104*256+80
        ld (ship),de
fill_path:
        ld (hl),e
        inc l
        ld (hl),d
        inc l
        jr nz,fill_path

        call detect
        push de
        ld hl,registers
        ld b,REGISTER_BYTES
        ld c,CONTROL
        otir
        call draw_scene
        pop de
        call draw_status
        call place_sprites
        in a,(CONTROL)
        ld hl,81E2h             ; display and frame interrupt on
        call write_control

main_loop:
        ei
        halt
        ld hl,frame_is_over
        bit 0,(hl)
        jr z,main_loop
        ld (hl),0
        call steer
        call place_sprites
        call move_sea
        call play_tune
        jr main_loop

; Mode 4 with the line interrupt and the left column blanked; 8 x 16 sprites from tile 0.
registers:
        db 36h,80h, 82h,81h, 0FFh,82h, 0FFh,83h, 0FFh,84h, 0FFh,85h, 0FBh,86h
        db 0,87h, 0,88h, 0,89h, SPLIT_LINE,8Ah
REGISTER_BYTES  equ $-registers

; Sends HL to the control port: 4000h + address to write VRAM, 8000h + 100h * register + value.
write_control:
        ld a,l
        out (CONTROL),a
        ld a,h
        out (CONTROL),a
        ret

; Asks for 224 lines, which only the 315-5246 has, and watches one frame.
; D = the V counter at the frame flag, C1h or E1h. E = the low byte of the lines in a frame.
detect: in a,(CONTROL)
        ld hl,8006h
        call write_control
        ld hl,8190h
        call write_control
        call count_lines
        call count_lines
count_lines:
        ld e,0
        in a,(COUNTER)
        ld d,a
watching:
        in a,(CONTROL)
        ld b,a
        in a,(COUNTER)
        cp d
        jr z,same_line
        ld d,a
        inc e
same_line:
        bit 7,b
        jr z,watching
        ret

; Reading the status tells which interrupt it is, and releases it.
interrupt:
        in a,(CONTROL)
        rlca
        jr nc,raster_split
        ld hl,(frame)
        inc hl
        ld (frame),hl
        ld a,1
        ld (frame_is_over),a
        ret

; The scroll register is latched as each line begins, so a value is written during the line before.
raster_split:
        ld hl,(frame)
        rept 2
        srl h
        rr l
        endm
        xor a
        sub l
        call set_scroll
        ld hl,sea_scroll+1
        ld b,SEA_LINE-1
next_line:
        in a,(COUNTER)
        cp b
        jr c,next_line
        ld a,(hl)               ; the entry after the sea's is 0, for the status line
        call set_scroll
        inc hl
        inc hl
        inc b
        ld a,b
        cp STATUS_LINE
        jr c,next_line
        ret

set_scroll:
        out (CONTROL),a
        ld a,88h
        out (CONTROL),a
        ret

; Nearer lines move faster.
move_sea:
        ld hl,sea_scroll
        ld de,-64
        ld b,SEA_LINES
next_wave:
        ld a,(hl)
        add a,e
        ld (hl),a
        inc hl
        ld a,(hl)
        adc a,d
        ld (hl),a
        inc hl
        ex de,hl
        push bc
        ld bc,-14
        add hl,bc
        pop bc
        ex de,hl
        djnz next_wave
        ret

steer:  call read_pad
        ld hl,ship
        ld de,160
        call steer_axis
        inc hl
        ld de,8*256+240
; Takes two bits from A, and moves (HL) between D and E.
steer_axis:
        ld c,a
        ld a,(hl)
        rr c
        jr c,not_less
        cp d
        jr z,not_less
        sub 2
not_less:
        rr c
        jr c,not_more
        cp e
        jr z,not_more
        add a,2
not_more:
        ld (hl),a
        ld a,c
        ret

; Notes where the ship is, and puts the sparks where it was.
place_sprites:
        ld a,(frame)
        add a,a
        ld l,a
        ld h,high path
        ld de,(ship)
        and 7Eh                 ; bob up and down
        cp 40h
        jr c,sinking
        xor 7Eh
sinking:
        rrca
        rrca
        rrca
        and 7
        add a,e
        ld (hl),a
        inc l
        ld (hl),d
        dec l
        ex de,hl

        ld hl,4000h+SPRITE_YS
        call write_control
        push de
        ld a,(de)
        out (DATA),a
        ld b,TRAIL+1
next_y: ld a,(de)
        out (DATA),a
        call look_back
        djnz next_y
        ld a,0D0h               ; ends the list
        out (DATA),a
        pop de

        ld hl,4000h+SPRITE_XS
        call write_control
        inc e
        ld a,(de)
        ld c,0
        call put_sprite
        ld a,(de)
        add a,8
        ld c,2
        call put_sprite
        ld h,0                  ; how far the spark has fallen behind
        ld b,TRAIL
next_x: call look_back
        ld a,h
        add a,8
        ld h,a
        ld c,4
        cp 32
        jr c,still_bright
        ld c,6
still_bright:
        ld a,(de)
        sub h
        jr nc,on_screen
        xor a                   ; under the blanked column
on_screen:
        call put_sprite
        djnz next_x
        ret

look_back:
        ld a,e
        sub 6
        ld e,a
        ret

; X in A, tile in C. The BIOS's key scan can push the last sprite into the picture, so the jump
; keeps the two writes 26 cycles apart.
put_sprite:
        out (DATA),a
        ld a,c
        jp put_byte

        include "scene.inc"
        include "tune.inc"
        include "art.inc"

; Draws the picture, while the display is off and VRAM takes writes at any speed.

FONT_TILE       equ 8
BLANK_TILE      equ FONT_TILE+':'-FIRST_LETTER
STAR_TILE       equ FONT_TILE+FONT_ROWS/8

draw_scene:
        ld hl,0C000h            ; colour RAM
        call write_control
        ld hl,palette
        ld bc,32*256+DATA
        otir

        ld hl,4000h
        call write_control
        call load_sprites
        ld hl,font
        ld bc,FONT_ROWS
next_font_row:
        ld a,c                  ; white above, cyan below
        dec a
        and 4
        ld de,WHITE*256+BLACK
        jr nz,font_coloured
        ld d,CYAN
font_coloured:
        ld a,(hl)
        call put_row
        cpi
        jp pe,next_font_row
        ld de,GREY*256+BLACK
        ld a,10h
        ld b,8
next_star_row:
        call put_row
        xor a
        djnz next_star_row
        ld hl,STAR_TILE+1
        ld (next_tile),hl

        ld hl,4000h+NAMES
        call write_control
        ld bc,32*28
clear_names:
        ld a,BLANK_TILE
        call put_name
        cpi
        jp pe,clear_names

        call draw_stars
        call plot_skyline
        ld ix,logo_row
        ld de,2*256+3
        ld bc,5*256+26
        call draw_area
        ld ix,dusk_row
        ld de,11*256
        ld bc,5*256+32
        call draw_area
        ld e,0
        call draw_half_sea
        ld e,16
        call draw_half_sea
        ld de,8*256+3
        ld hl,subtitle
        jp print_at

; From column E. VRAM has room for 448 tiles, so both halves use the same ones.
draw_half_sea:
        xor a
        ld (dice),a
        ld hl,(next_tile)
        push hl
        ld ix,sea_row
        ld d,SEA_LINE/8
        ld bc,SEA_LINES/8*256+16
        call draw_area
        pop hl
        ld (next_tile),hl
        ret

; D and E are as `detect` left them.
draw_status:
        push de
        ld hl,older_chip
        ld a,d
        cp 0D0h
        jr c,chip_named
        ld hl,newer_chip
chip_named:
        ld de,23*256+2
        call print_at
        pop de
        ld hl,ntsc
        ld a,e
        cp low 288
        jr c,standard_named
        ld hl,pal
standard_named:
        ld de,23*256+20
; Prints the text at HL in row D from column E.
print_at:
        call point_at_name
next_letter:
        ld a,(hl)
        inc hl
        or a
        ret z
        add a,FONT_TILE-FIRST_LETTER
        cp FONT_TILE+' '-FIRST_LETTER
        jr nz,letter_found
        ld a,BLANK_TILE
letter_found:
        call put_name
        jr next_letter

older_chip:     db "SEGA 315-5124",0
newer_chip:     db "SEGA 315-5246",0
ntsc:           db "NTSC 60 HZ",0
pal:            db " PAL 50 HZ",0

put_name:
        out (DATA),a
        xor a
put_byte:
        out (DATA),a
        ret

; Row D, column E.
point_at_name:
        push hl
        ld l,d
        call times_32
        ld a,l
        or e
        ld l,a
        add hl,hl
        ld a,h
        add a,high (4000h+NAMES)
        ld h,a
        call write_control
        pop hl
        ret

times_32:
        ld h,0
tile_address:
        rept 5
        add hl,hl
        endm
        ret

draw_stars:
        ld hl,stars
        ld b,STARS
next_star:
        ld e,(hl)
        inc hl
        ld d,(hl)
        inc hl
        call point_at_name
        ld a,STAR_TILE
        call put_name
        djnz next_star
        ret

; One row of a tile: colour D where A has a bit set, and colour E elsewhere. Keeps BC, DE and HL.
put_row:
        push bc
        push de
        ld c,a
        rept 4
        rr e
        sbc a,a
        ld b,a
        rr d
        sbc a,a
        xor b
        and c
        xor b
        out (DATA),a
        endm
        pop de
        pop bc
        ret

load_sprites:
        ld hl,sprite_art
        ld d,SPRITE_ROWS
next_sprite_row:
        ld c,1
next_plane:
        push hl
        ld b,8
next_pixel:
        ld a,(hl)
        inc hl
        and c
        add a,0FFh
        rl e
        djnz next_pixel
        pop hl
        ld a,e
        out (DATA),a
        sla c
        bit 4,c
        jr z,next_plane
        ld c,8
        add hl,bc
        dec d
        jr nz,next_sprite_row
        ret

; Fills B rows of C new tiles, from row D and column E. The routine at IX is given a line of the
; area in B and a column in C, and returns A, D and E for `put_row`.
draw_area:
        ld hl,0
next_area_row:
        push bc
        push de
        ld l,0
next_area_tile:
        push bc
        push de
        push hl
        call point_at_name
        ld b,h
        ld c,l
        call draw_tile
        pop hl
        pop de
        pop bc
        inc l
        inc e
        dec c
        jr nz,next_area_tile
        pop de
        pop bc
        inc d
        ld a,h
        add a,8
        ld h,a
        djnz next_area_row
        ret

draw_tile:
        ld hl,(next_tile)
        ld a,l
        out (DATA),a
        ld a,h
        out (DATA),a
        inc hl
        ld (next_tile),hl
        dec hl
        call tile_address
        set 6,h
        call write_control
next_tile_row:
        push bc
        call ask_for_row
        call put_row
        pop bc
        inc b
        ld a,b
        and 7
        jr nz,next_tile_row
        ret

ask_for_row:
        jp (ix)

; E = entry B of the table at HL.
colour_of_line:
        ld e,b
        push de
        ld d,0
        add hl,de
        pop de
        ld e,(hl)
        ret

logo_row:
        ld hl,logo_colours
        call colour_of_line
        push de
        ld l,b
        call times_32           ; 26 bytes a line
        ld e,b
        ld d,0
        rept 6
        sbc hl,de
        endm
        ld e,c
        add hl,de
        ld de,logo
        add hl,de
        pop de
        ld a,(hl)
        ld d,e
        ld e,BLACK
        ret

dusk_row:
        ld hl,dusk_colours+8
        call colour_of_line
        ld a,c
        add a,a
        add a,a
        add a,a
        ld l,a
        ld h,high heights
        ld a,39
        sub b
        rept 8
        cp (hl)
        rl c
        inc l
        endm
        ld a,c
        ld d,BLACK
        ret

; A glint on about one in four.
sea_row:
        ld hl,glint_colours
        call colour_of_line
        ld d,e
        ld hl,sea_colours
        call colour_of_line
        ld hl,dice
        ld a,(hl)
        add a,a
        add a,a
        add a,(hl)
        add a,b
        inc a
        ld (hl),a
        cp 56
        sbc a,a
        bit 2,(hl)
        ret z
        and 3Ch
        ret

plot_skyline:
        ld hl,ridges
        ld de,heights
        ld ix,4*16
next_ridge:
        ld a,(hl)
        inc hl
        ld c,(hl)
        inc hl
        ld b,0
        bit 7,c
        jr z,next_height
        dec b
next_height:
        add ix,bc
        push af
        push hl
        push ix
        pop hl
        rept 4
        add hl,hl
        endm
        ld a,h
        ld (de),a
        pop hl
        pop af
        inc e
        ret z
        dec a
        jr nz,next_height
        jr next_ridge

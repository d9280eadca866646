; The first bank of a converted cartridge. It finds the card and the mapper RAM, copies the
; program there and starts the runtime. Bank 1 holds the runtime; Sega's ROM starts at bank 2.

        include "layout.inc"

INITXT          equ 006Ch
CHPUT           equ 00A2h

WINDOW          equ 6000h

        org 4000h
        db "AB"
        dw start
        ds 12

        db "ROM_ASC8"           ; names the mapper to emulators and flash tools
        db "FRANKY01"
; Set by the converter.
last_segment:           db 0
battery_bank:           db 0    ; 0 if the program has no use for battery RAM
last_without_battery:   db 0    ; the last segment, should the cartridge turn out to have none
banks:                  db 0
has_copies:             db 0

; IX is this cartridge's slot and IY the mapper's, in the form that loading.inc has.
start:  di
        call find_card
        ld hl,no_card
        jr z,fail
        ld hl,loading
        call show
        call find_fm
        push af
        call find_own_slot
        call find_battery
        push af
        ld hl,last_segment
        jr nz,sized
        ld hl,last_without_battery
sized:  push hl
        call find_mapper
        pop hl
        cp (hl)
        jr c,too_small
        call silence_msx
        call reset_card
        pop hl
        pop de
        ld l,d
        exx                     ; H' = battery, L' = FM

        ; The BIOS's RAM may be a segment that is about to be filled, so move the stack.
        ld a,(banks)
        out (PAGE3),a
        ld sp,0C100h
        ; The search has left page 2 of every expanded slot on its last sub-slot, and the runtime can
        ; reach only the mapper's sub-slot register. So the cartridge's is set now, for its battery RAM.
        push ix
        pop bc
        call select_page2
        push iy
        pop bc
        call select_page2
        call copy_banks
        call copy_runtime
        jp launch

too_small:
        ld a,(hl)
        ld hl,sizes
        ld de,5
pick:   cp 4
        jr c,picked
        srl a
        add hl,de
        jr pick
picked: push hl
        ld hl,no_ram
        call show
        pop hl
        call print
        ld hl,kilobytes
        call print
        jr $

fail:   call show
        jr $

show:   push hl
        call INITXT
        pop hl
print:  ld a,(hl)
        di
        or a
        ret z
        call CHPUT
        inc hl
        jr print

loading:   db "This program shows on the",13,10,"Franky's screen.",13,10,13,10,"Pause: F1",0
no_ram:    db "Not enough memory. This program",13,10,"needs a mapper with ",0
kilobytes: db " KB.",0
sizes:     db "64",0,0,0,"128",0,0,"256",0,0,"512",0,0,"1024",0,"2048",0,"4096",0

find_own_slot:
        in a,(SLOTS)
        call repeat_page1
        ld b,a
        ld de,0FF00h
        call edit_sub_slots
        call repeat_page1
        ld c,a
        push bc
        pop ix
        ret

; Shows slot BC in page 2.
select_page2:
        ld a,c
        and 30h
        ld e,a
        ld d,0CFh
        call edit_sub_slots
        in a,(SLOTS)
        xor b
        and 0CFh
        xor b
        out (SLOTS),a
        ret

; A = the battery RAM's bank number, or 0 with Z. What it holds is kept.
find_battery:
        ld a,(battery_bank)
        or a
        ret z
        ld (BANK_AT_8000),a
        push ix
        pop bc
        call select_page2
        ld hl,8000h
        ld b,(hl)
        inc (hl)
        ld a,(hl)
        ld (hl),b
        ld hl,BANK_AT_8000      ; out of the way of the search for RAM
        ld (hl),0
        sub b
        ret z
        ld a,(battery_bank)
        ret

; IY = the slot with the largest mapper, A = its last segment.
find_mapper:
        ld bc,0
        xor a
try_slot:
        push af
        call select_page2
        call count_segments
        pop af
        cp e
        jr nc,smaller
        ld a,e
        push bc
        pop iy
smaller:
        ld e,a
        ld a,c
        add a,55h
        ld c,a
        jr nc,same_primary
        ld c,0
        ld a,b
        add a,55h
        ld b,a
same_primary:
        ld a,e
        jr nc,try_slot
        ret

; E = the last segment of the mapper in page 2, or 0. Each segment gets its number, from the top
; down, so that the real ones are written last.
count_segments:
        ld hl,8000h
        xor a
marking:
        dec a
        out (PAGE2),a
        ld (hl),a
        jr nz,marking
checking:
        ld e,a
        inc a
        ret z
        out (PAGE2),a
        cp (hl)
        jr z,checking
        ret

copy_banks:
        ld a,(banks)
        ld b,a
next_bank:
        dec b
        ld a,b
        call copy_bank
        ld a,b
        or a
        ret z
        ld a,(has_copies)
        or a
        jr z,next_bank
        ld a,(banks)
        add a,b
        call copy_bank
        push bc
        ld a,2
        ld de,8000h
        ld bc,400h
        call copy_part
        pop bc
        jr next_bank

; Copies Sega's bank B to segment A.
copy_bank:
        out (PAGE2),a
        push bc
        ld a,b
        inc a
        add a,a
        ld de,8000h
        ld bc,2000h
        call copy_part
        inc a
        ld b,20h
        call copy_part
        pop bc
        ret

; Copies BC bytes, a multiple of 16, from the start of bank A to DE.
copy_part:
        ld (BANK_AT_6000),a
        ld hl,WINDOW
        jp copy_quickly

copy_runtime:
        ld a,(banks)
        out (PAGE2),a
        ld a,1
        ld de,BIN+PAGE3_IN_PAGE2
        ld bc,1FF0h
        call copy_part
        push iy
        pop bc
        push ix
        pop de
        ld a,d
        cp b
        jr z,same_slot
        ld e,c
same_slot:
        ld hl,ram_primary+PAGE3_IN_PAGE2
        ld (hl),b
        inc hl
        ld (hl),c
        inc hl
        ld (hl),d
        inc hl
        ld (hl),e
        exx
        ld a,h
        ld (battery+PAGE3_IN_PAGE2),a
        ld a,l
        ld (has_fm+PAGE3_IN_PAGE2),a
        exx
        ret

        include "loading.inc"

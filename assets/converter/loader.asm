; The first bank of a converted cartridge. It finds the card and the mapper RAM, copies the
; program there and starts the runtime. Bank 1 holds the runtime; Sega's ROM starts at bank 2.

        include "layout.inc"

RDSLT           equ 000Ch
WRSLT           equ 0014h
INITXT          equ 006Ch
CHPUT           equ 00A2h
EXPTBL          equ 0FCC1h
RG1SAV          equ 0F3E0h
MSX_CONTROL     equ 99h

WINDOW          equ 6000h
PAGE3_IN_PAGE2  equ -4000h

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

; Slots are held as primary and secondary, each repeated in all four pairs of bits.
; IX is this cartridge's slot and IY the mapper's.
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
no_card:   db "No Franky card was found.",13,10,"Switch off and put it in a slot.",0
no_ram:    db "Not enough memory. This program",13,10,"needs a mapper with ",0
kilobytes: db " KB.",0
sizes:     db "64",0,0,0,"128",0,0,"256",0,0,"512",0,0,"1024",0,"2048",0,"4096",0

; Z if the V counter stands still.
find_card:
        xor a
        out (40h),a             ; no switched device may answer at 48h
        in a,(CARD_CONTROL)
        xor a
        out (CARD_CONTROL),a    ; register 0: with sync
        ld a,80h
        out (CARD_CONTROL),a
        in a,(CARD_COUNTER)
        ld c,a
        ld b,0
counting:
        in a,(CARD_COUNTER)
        cp c
        ret nz
        djnz counting
        ret

; A = FFh if there is a YM2413, else 0. A built-in one is always on; an FM-PAC has to be turned on.
find_fm:
        ld hl,4018h
        call find_signature
        jr z,fm_found
        ld hl,401Ch
        call find_signature
        ld a,0
        ret nz
        ld hl,7FF6h
        ld a,c
        push bc
        call RDSLT
        pop bc
        or 1
        ld e,a
        ld a,c
        call WRSLT
fm_found:
        ld a,0FFh
        ret

; Looks in every slot for the signature, from HL up to 401Fh. Z if found, with the BIOS's slot number in C.
find_signature:
        ld b,16
next_slot:
        push hl
        ld a,b
        dec a
        ld c,a
        and 3
        add a,low EXPTBL
        ld l,a
        ld h,high EXPTBL
        ld a,(hl)
        and 80h
        or c
        ld c,a
        pop hl
        push hl
next_letter:
        push bc
        ld a,c
        call RDSLT
        push hl
        ld bc,signature-4018h
        add hl,bc
        cp (hl)
        pop hl
        pop bc
        jr nz,other
        inc l
        ld a,l
        cp 20h
        jr nz,next_letter
other:  pop hl
        ret z
        djnz next_slot
        ret

signature: db "APRLOPLL"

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

repeat_page1:
        and 0Ch
        ld l,a
        rrca
        rrca
        or l
        ld l,a
        rlca
        rlca
        rlca
        rlca
        or l
        ret

; Sets the sub-slot register of primary slot B to (old AND D) OR E, and returns it. In a slot that
; is not expanded this changes a byte that nobody uses, so there is no need to know which are.
edit_sub_slots:
        in a,(SLOTS)
        ld h,a
        xor b
        and 3Fh
        xor b
        out (SLOTS),a
        ld a,(SUB_SLOTS)
        cpl
        and d
        or e
        ld (SUB_SLOTS),a
        ld l,a
        ld a,h
        out (SLOTS),a
        ld a,l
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

; A Sega interrupt handler never reads the MSX's status, so that chip must not interrupt.
silence_msx:
        ld a,(RG1SAV)
        and 0DFh
        out (MSX_CONTROL),a
        ld a,81h
        out (MSX_CONTROL),a
        xor a                   ; an MSX2's line interrupt
        out (MSX_CONTROL),a
        ld a,80h
        out (MSX_CONTROL),a
        in a,(MSX_CONTROL)
        ret

; Clears the card's memories, and sets its registers as Sega's BIOS does.
reset_card:
        in a,(CARD_CONTROL)
        ld hl,card_setup
        ld b,card_setup_end-card_setup
        ld c,CARD_CONTROL
        otir
        ld de,4000h
        call clear_card
        out (CARD_CONTROL),a
        ld a,0C0h
        out (CARD_CONTROL),a
        ld de,32
clear_card:
        xor a
        out (CARD_DATA),a
        dec de
        ld a,d
        or e
        jr nz,clear_card
        ret

card_setup:
        db 36h,80h, 80h,81h, 0FFh,82h, 0FFh,83h, 0FFh,84h, 0FFh,85h, 0FBh,86h
        db 0,87h, 0,88h, 0,89h, 0FFh,8Ah, 0,40h
card_setup_end:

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
copying:
        rept 16
        ldi
        endm
        jp pe,copying
        ret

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

; Gives page 3 to the mapper, slot BC. The runtime takes the other pages, this one among them.
launch: in a,(SLOTS)
        xor b
        and 3Fh
        xor b
        out (SLOTS),a
        ld a,(SUB_SLOTS)
        cpl
        xor c
        and 3Fh
        xor c
        ld (SUB_SLOTS),a
        ld hl,(ENTRIES)
        jp (hl)

; What the cartridge's loader and that for MSX-DOS both do. Slots are held as primary and secondary,
; each repeated in all four pairs of bits.

RDSLT           equ 000Ch
WRSLT           equ 0014h
RG0SAV          equ 0F3DFh
EXPTBL          equ 0FCC1h
MSX_CONTROL     equ 99h

PAGE3_IN_PAGE2  equ -4000h

no_card: db "No Franky card was found.",13,10,"Switch off and put it in a slot.",0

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

; A Sega interrupt handler never reads the MSX's status, so that chip must not interrupt.
silence_msx:
        ld hl,(RG0SAV)
        res 4,l                 ; an MSX2's line interrupt
        res 5,h
        ld c,MSX_CONTROL
        ld a,80h
        out (c),l
        out (c),a
        inc a
        out (c),h
        out (c),a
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

; Copies BC bytes, a multiple of 16, from HL to DE.
copy_quickly:
        rept 16
        ldi
        endm
        jp pe,copy_quickly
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

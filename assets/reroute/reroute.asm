; REROUTE.COM puts the MSX's own screen on the Franky card, as page 14 of the card's manual describes.
;
; A turbo R copies its BIOS to the last four segments of RAM as it starts, and can run from there.
; This changes the video ports in that copy, and then chooses it. It takes the Z80, since the S1990
; does not slow the R800 down at the card's ports.

DOS     equ 0005h
RDSLT   equ 000Ch
CALSLT  equ 001Ch

VIDEO_PORT equ 0007h
VERSION equ 002Dh
INITXT  equ 006Ch
CHGCPU  equ 0180h

LINL40  equ 0F3AEh
LINLEN  equ 0F3B0h
RG0SAV  equ 0F3DFh
SCRMOD  equ 0FCAFh
EXPTBL  equ 0FCC1h

CARD_COUNTER equ 48h
CARD_DATA    equ 88h
CARD_CONTROL equ 89h
VDP_DATA     equ 98h
VDP_CONTROL  equ 99h
S1990_SELECT equ 0E4h
S1990_DATA   equ 0E5h
PAGE_2       equ 0FEh

Z80_WITH_DRAM equ 20h

bios    macro entry
        ld ix,entry
        ld iy,(EXPTBL-1)
        call CALSLT
        endm

        org 100h
        ld hl,VERSION
        call read_bios
        cp 3
        ld de,no_turbo_r
        jr c,fail
        ld hl,VIDEO_PORT
        call read_bios
        cp CARD_DATA
        ld de,done_already
        jr z,say
        call find_card
        ld de,no_card
        jr z,fail

        ; The copy can be written only in a ROM mode.
        ld a,80h
        bios CHGCPU
        call take_40_columns
        di
        call patch_copy
        call copy_screen
        ld a,6
        out (S1990_SELECT),a
        ld a,Z80_WITH_DRAM
        out (S1990_DATA),a
        ld de,done
say:    ei
        ld c,09h
        jp DOS

fail:   call say
        ld bc,0162h
        call DOS
        rst 0                   ; for MSX-DOS 1, which lacks that function

read_bios:
        ld a,(EXPTBL)
        jp RDSLT

; NZ if the V counter moves.
find_card:
        in a,(CARD_COUNTER)
        ld c,a
        ld b,0
watch:  in a,(CARD_COUNTER)
        cp c
        ret nz
        djnz watch
        ret

; The card has no 80 columns, and only the text mode gives it time for every write.
take_40_columns:
        ld a,(SCRMOD)
        or a
        jr nz,set_mode
        ld a,(LINLEN)
        cp 41
        ret c
set_mode:
        ld a,40
        ld (LINL40),a
        bios INITXT
        ret

; The BIOS, BASIC and the sub-ROM.
patch_copy:
        ld a,0FCh
        call patch_segment
        ld hl,CARD_DATA*101h
        ld (8000h+VIDEO_PORT-1),hl
        ld a,0FDh
        call patch_segment
        ld a,0FEh
        call patch_segment
        ld a,1                  ; where MSX-DOS starts every program
        out (PAGE_2),a
        ret

; Changes 98h and 99h wherever OUT, IN, LD C or LD BC names them.
patch_segment:
        out (PAGE_2),a
        ld hl,8000h
next_byte:
        ld c,(hl)
        inc hl
        bit 6,h
        ret nz
        ld a,(hl)
        and 0FEh
        cp VDP_DATA
        jr nz,next_byte
        ld a,c
        irp opcode,0D3h,0DBh,0Eh
        cp opcode
        jr z,patch_byte
        endm
        dec a
        jr nz,next_byte
patch_byte:
        res 4,(hl)
        jr next_byte

; The card takes over the picture and the interrupt.
copy_screen:
        ld a,(RG0SAV+1)
        and 0DFh
        out (VDP_CONTROL),a
        ld a,81h
        out (VDP_CONTROL),a
        in a,(VDP_CONTROL)
        in a,(CARD_CONTROL)
        ld hl,addresses
        ld bc,4*256+VDP_CONTROL
        otir
        ld bc,4*256+CARD_CONTROL
        otir
        ld bc,1000h
copy_byte:
        in a,(VDP_DATA)
        out (CARD_DATA),a
        dec bc
        ld a,b
        or c
        jr nz,copy_byte

        ld hl,RG0SAV+7
        ld de,shared_bits+7
        ld b,87h
copy_register:
        ld a,(de)
        and (hl)
        out (CARD_CONTROL),a
        ld a,b
        out (CARD_CONTROL),a
        dec hl
        dec de
        dec b
        jp m,copy_register
        ret

; The MSX's chip is to read from 0; the card goes blank, and is to write from 0.
addresses:
        db 0,80h+14, 0,0
        db 0,81h, 0,40h
; Of registers 0 to 7.
shared_bits:
        db 02h,7Bh,0Fh,0FFh,07h,7Fh,07h,0FFh

done:   db "The screen is on the Franky card now,",13,10,"until the next reset.",13,10,"$"
done_already:
        db "The screen is on the card already.",13,10,"$"
no_turbo_r:
        db "This needs a turbo R: only that can",13,10,"run its BIOS from RAM.",13,10,"$"
no_card:
        db "No Franky card answers at port 48h.",13,10,"$"

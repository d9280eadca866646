; The disk ROM. It puts the kernel in page 3 once all cartridges have had their turn, and has the
; driver's entries.

        include "layout.inc"

DOS_VERSION     equ 0F313h
SCNCNT          equ 0F3F6h
DRIVE_TABLE     equ 0FB21h
HAS_EXTBIO      equ 0FB20h
HIMEM           equ 0FC4Ah
H_RUNC          equ 0FECBh
H_PHYD          equ 0FFA7h
H_EXTBIO        equ 0FFCAh
WORK_AREA       equ 0F1C9h      ; up to the BIOS's own

ask     macro request_number
        push af
        ld a,request_number
        jp REQUEST
        endm

        org 4000h
        db "AB"
        dw hook_the_start
        ds 4010h-$
        jp TRANSFER
        jp has_disk_changed
        jp fill_drive_block
        jp offer_no_choice
        jp format_disk
        jp stop_motor
        jp START_BASIC
        ds 4029h-$
        jp stop_motor

has_disk_changed:
        ask DISK_CHANGED
fill_drive_block:
        ask GET_DRIVE_BLOCK
format_disk:
        ask FORMAT
offer_no_choice:
        ld hl,0
stop_motor:
        ret

; This ROM's slot is not expanded.
own_slot:
        in a,(0A8h)
        rrca
        rrca
        and 3
        ret

hook_the_start:
        call own_slot
        ld h,a
        ld l,0F7h               ; RST 30h
        ld (H_RUNC),hl
        ld hl,start_dos
        ld (H_RUNC+2),hl
        ret

start_dos:
        di
        im 1
        ld sp,KERNEL
        ld hl,kernel_code
        ld de,KERNEL
        ld bc,kernel_end-kernel_code
        ldir
        ld hl,WORK_AREA
        ld de,WORK_AREA+1
        ld bc,0F37Fh-WORK_AREA
        ld (hl),0
        ldir
        ld hl,KERNEL
        ld (HIMEM),hl
        ld a,0C9h
        ld (H_RUNC),a
        ld a,22h
        ld (DOS_VERSION),a
        ld a,1
        ld (SCNCNT),a           ; C-BIOS would not look at the keys for two seconds yet
        ld (HAS_EXTBIO),a
        ld (DRIVE_TABLE),a
        call own_slot
        ld (DRIVE_TABLE+1),a
        ld (DISK_SLOT),a
        call ram_slot
        ld (MAPPER_RECORD),a
        ld h,a
        ld l,a
        ld (RAMAD0),hl
        ld (RAMAD0+2),hl

        ld hl,jumps
        ld b,(jumps_end-jumps)/4
place_jump:
        ld e,(hl)
        inc hl
        ld d,(hl)
        inc hl
        ld a,0C3h
        ld (de),a
        inc de
        push bc
        ldi
        ldi
        pop bc
        djnz place_jump
        ask START

; That of page 3.
ram_slot:
        in a,(0A8h)
        rlca
        rlca
        and 3
        ld c,a
        ld b,0
        ld hl,EXPTBL
        add hl,bc
        bit 7,(hl)
        ret z
        ld a,(0FFFFh)
        cpl
        rrca
        rrca
        rrca
        rrca
        and 0Ch
        or c
        or 80h
        ret

; Where a jump goes, and where it leads.
jumps:  dw 0F368h,SHOW_DISK_ROM
        dw 0F36Bh,SHOW_RAM
        dw 0F37Dh,KERNEL+6
        dw H_EXTBIO,EXTBIO
        dw H_PHYD,TRANSFER
jumps_end:

kernel_code:
        incbin "kernel.bin"
kernel_end:

; What makes C-BIOS for the MSX2+ a turbo R's BIOS. src/machine/msx/mends puts this into the
; main ROM, leads the BIOS's jumps to the entries and fills in the links.

BREAKX  equ 00B7h

LAMPS   equ 0FCB1h              ; a copy of the port
HANDED_SP equ 0FFFDh

VDP_DATA    equ 98h
VDP_CONTROL equ 99h
PCM         equ 0A4h
PCM_CONTROL equ 0A5h
LAMP_PORT   equ 0A7h
PPI_KEYS    equ 0A9h
PPI_ROW     equ 0AAh
S1990_SELECT equ 0E4h
S1990_DATA  equ 0E5h

ON_Z80  equ 20h
FROM_ROM equ 40h

        org 3E80h
        jp beyond               ; for calls of BASIC, which slide here over NOPs

        jp change_cpu
        jp get_cpu
        jp play
        jp record
        jp reset
        jp start
c_bios_reset:   jp 0
c_bios_start:   jp 0

; The R800 begins here too, when it is first chosen. Its SP is then as at power-on.
reset:  ld a,6
        out (S1990_SELECT),a
        in a,(S1990_DATA)
        and ON_Z80
        jr nz,c_bios_reset
        ld hl,1
        add hl,sp
        jr nc,c_bios_reset
        im 1
        jr take_over

; Once there is RAM: the Pause key may stop the machine.
start:  call c_bios_start
        ld a,02h
set_lamps:
        ld (LAMPS),a
        out (LAMP_PORT),a
        ret

; CHGCPU. Each CPU has its own registers, so they go through the stack. The CPU that stands does
; so just after the OUT, and goes on from there.
change_cpu:
        di
        irp pair,af,bc,de,hl,ix,iy
        push pair
        endm
        ld c,a
        ld a,i
        push af
        ld a,c
        exx
        ex af,af'
        irp pair,af,bc,de,hl
        push pair
        endm
        ex af,af'
        ld (HANDED_SP),sp
        ld b,a
        and 3
        ld c,ON_Z80+FROM_ROM
        jr z,mode_chosen
        ld c,FROM_ROM
        dec a
        jr z,mode_chosen
        ld c,0
mode_chosen:
        bit 7,b
        jr z,switch
        ld a,(LAMPS)
        and 7Fh
        bit 5,c
        jr nz,lamp_chosen
        or 80h
lamp_chosen:
        call set_lamps
switch: ld a,6
        out (S1990_SELECT),a
        ld a,c
        out (S1990_DATA),a
take_over:
        ld sp,(HANDED_SP)
        irp pair,hl,de,bc,af
        pop pair
        endm
        ex af,af'
        exx
        pop af
        ld i,a
        irp pair,iy,ix,hl,de,bc,af
        pop pair
        endm
        ei
        ret

; GETCPU
get_cpu:
        ld a,6
        out (S1990_SELECT),a
        in a,(S1990_DATA)
        bit 5,a
        jr nz,is_z80
        and FROM_ROM
        ld a,1
        ret nz
        inc a
        ret
is_z80: xor a
        ret

; PCMPLY and PCMREC: BC samples at HL, or with bit 7 of A, D:BC at E:HL of video RAM. Bits 1-0
; are one less than the counter's steps a sample. Carry if Ctrl-Stop ended it.
play:   ld ix,play_from_ram
        ld iy,play_from_vram
        push af
        xor a
        jr stream
record: ld ix,record_to_ram
        ld iy,record_to_vram
        push af
        ld a,40h                ; an address to write to
stream: di
        ex af,af'
        pop af
        or a
        call m,use_vram
        call p,use_ram
        and 3
        ld e,a
        ld a,03h
        out (PCM_CONTROL),a
        in a,(PPI_ROW)
        and 0F0h
        or 7
        out (PPI_ROW),a
        ld a,80h
        out (PCM),a
next_sample:
        ld a,b
        or c
        jr nz,almost_due
        or d
        jr z,ended
        dec d
almost_due:
        in a,(PCM)
        cp e
        jr c,almost_due
not_due:
        in a,(PCM)
        cp e
        jr z,not_due
        call by_ix
        dec bc
        in a,(PPI_KEYS)
        and 10h                 ; Stop
        jr nz,next_sample
        call BREAKX
        di
        jr nc,next_sample
ended:  ei
        ret

by_ix:  jp (ix)

use_ram:
        ld d,0
        ret

; Keeps AF.
use_vram:
        push af
        push iy
        pop ix
        ld a,h
        and 0C0h
        rr e
        rla
        rla
        rla
        out (VDP_CONTROL),a
        ld a,80h+14
        out (VDP_CONTROL),a
        ld a,l
        out (VDP_CONTROL),a
        res 7,h
        res 6,h
        ex af,af'
        or h
        out (VDP_CONTROL),a
        pop af
        ret

play_from_ram:
        ld a,(hl)
        inc hl
        out (PCM),a
        ret
play_from_vram:
        in a,(VDP_DATA)
        out (PCM),a
        ret

; There is no microphone, so all is silence.
record_to_ram:
        ld a,80h
        out (PCM),a
        ld (hl),a
        inc hl
        ret
record_to_vram:
        ld a,80h
        out (PCM),a
        out (VDP_DATA),a
        ret

beyond:
        if $ > 4000h
        .error "a cartridge has page 1 while it calls the BIOS"
        endif

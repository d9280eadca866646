; Stands in for the driver of the user's disk ROM, in which no space is known to be free. Each of that
; ROM's entries is made DI and OUT (SWITCH),A. That shows this code in its place, three bytes further on.

SWITCH          equ 1Eh
REQUEST         equ 1Fh
FRAME           equ 4000h       ; takes the address of the saved registers

entry   macro address,handler
        ds address+3-$
        jp handler
        endm

ask     macro request_number
        push af
        ld a,request_number
        jr serve
        endm

        org 4000h
        entry 4010h,transfer
        entry 4013h,has_disk_changed
        entry 4016h,fill_drive_block
leave:  ei
        out (SWITCH),a          ; the user's ROM goes on at 401Fh, which is made a RET
        entry 401Ch,format_disk

transfer:
        ask 0
has_disk_changed:
        ask 1
fill_drive_block:
        ask 2
format_disk:
        ask 3

; The frame is AF, BC, DE and HL, from its lowest address.
serve:  ex (sp),hl
        push de
        push bc
        push hl
        ld (FRAME),sp
        out (REQUEST),a
        pop af
        pop bc
        pop de
        pop hl
        jr leave

; The part of MSX-DOS that stays in page 3: the way into the service, the slot routines, the
; interrupt path and the mapper support routines.
;
; Only the slot that is in page 3 may be expanded, as on all of Franky's machines. So FFFFh can be
; reached without switching that page away.

        include "layout.inc"

CHPUT           equ 00A2h
PUTPNT          equ 0F3F8h
GETPNT          equ 0F3FAh
INTFLG          equ 0FC9Bh
PRIMARY         equ 0A8h
SECONDARY       equ 0FFFFh
MAPPER          equ 0FCh

ask     macro request
        push af
        ld a,request
        jp ask_service
        endm

        org KERNEL
        ds 6
        jp call_function

        ds CPM_BIOS-$
        jp program_ended
        jp program_ended
        jp console_status
        jp console_in
        jp console_out
        jp do_nothing
        jp do_nothing
        jp reader_in
        rept 9
        jp do_nothing
        endm

        ds STUBS-$
        jp read_slot
        jp write_slot
        jp call_slot
        jp enable_slot
        jp call_far
        jp take_interrupt
        jp abort_came_back
        jp error_came_back
        jp sector_came_back
        jp no_basic
        jp ask_service
        jp extended_bios
        jp disk_rom_to_page_1
        jp ram_to_page_1
        jp transfer_sectors
        di
        ret

        ds MAPPER_ROUTINES-$
        jp allocate_segment
        jp free_segment
        jp read_segment
        jp write_segment
        jp call_segment
        jp call_inline_segment
        jp put_page
        jp get_page
        jp put_page_0
        jp get_page_0
        jp put_page_1
        jp get_page_1
        jp put_page_2
        jp get_page_2
        jp do_nothing
        jp get_page_3

        ds CODE-$

segments:       db 3,2,1,0
request_number: db 0
is_interrupted: db 0
interrupted_sp: dw 0

; The service

call_function:
        ask FUNCTION
transfer_sectors:
        ask SECTORS
abort_came_back:
        ask ABORT_RETURNED
error_came_back:
        ask ERROR_RETURNED

sector_came_back:
        ld a,(RAMAD0)
        ld h,0
        call enable_slot
        ask SECTOR_RETURNED

no_basic:
        ld sp,STACK
        call restore_machine
        ask BASIC

program_ended:
        ld sp,STACK
        call restore_machine
        ask PROGRAM_ENDED

; RAM in every page, with the first segments.
restore_machine:
        di
        im 1
        xor a
        ld (is_interrupted),a
        ld hl,0300h
restore_page:
        ld a,h
        ld h,l
        call put_page
        push af
        ld a,(RAMAD0)
        call enable_slot
        ld a,l
        add a,40h
        ld l,a
        pop af
        ld h,a
        dec h
        jr nz,restore_page
do_nothing:
        ret

ask_service:
        di
        ld (request_number),a
        pop af
        ld (CALLERS_SP),sp
        ld sp,CALLERS_SP
        push iy
        push ix
        push hl
        push de
        push bc
        push af
        ld sp,STACK
        ld a,(request_number)
serve:  out (SERVICE),a
        ei
        ld bc,(DELAY)
pass_time:
        dec bc
        ld a,b
        or c
        jr nz,pass_time
        ld a,(ACTION)
        or a
        jr z,go_back
        dec a
        jr z,print
        dec a
        jr z,call_bios
        dec a
        jr z,idle
        dec a
        jr nz,go_on
        halt
go_on:  di
        ld a,RESUME
        jr serve

go_back:
        di
        ld sp,FRAME
        pop af
        pop bc
        pop de
        pop hl
        pop ix
        pop iy
        ld sp,(CALLERS_SP)
        ei
        ret

; The caller's shadow registers are kept.
print:  ld ix,print_buffer_by_bios
        jr with_bios
idle:   ld ix,idle_in_bios
        jr with_bios
call_bios:
        ld ix,(ARGUMENT)
with_bios:
        exx
        ex af,af'
        push af
        push bc
        push de
        push hl
        call save_slots
        push de
        in a,(PRIMARY)
        and 0FCh
        out (PRIMARY),a
        ld a,(0FCAFh)           ; CHGCLR wants the screen mode
        call jump_ix
        di
        pop de
        call restore_slots
        pop hl
        pop de
        pop bc
        pop af
        ex af,af'
        exx
        jr go_on

print_buffer_by_bios:
        ld hl,PRINT_BUFFER
print_next:
        ld a,(hl)
        or a
        ret z
        push hl
        call CHPUT
        pop hl
        inc hl
        jr print_next

; Until there is a key, Stop or the joystick. Interrupts need no change of slots meanwhile.
idle_in_bios:
        ld hl,GETPNT
        ld de,INTFLG
idle_on:
        ei
        halt
        ld a,(PUTPNT)
        cp (hl)
        ret nz
        in a,(SERVICE)
        ld b,a
        ld a,(de)
        or b
        jr z,idle_on
        ret

console_status:
        ld c,0Bh
        jp call_function
console_in:
        ld c,07h
        jp call_function
console_out:
        ld e,c
        ld c,06h
        jp call_function
reader_in:
        ld a,1Ah
        ret

; Interrupts go to the BIOS, on a stack that stays in view.

take_interrupt:
        push af
        ld a,(is_interrupted)
        or a
        jr nz,interrupted_again
        inc a
        ld (is_interrupted),a
        ld (interrupted_sp),sp
        ld sp,INTERRUPT_STACK
        call interrupt_in_bios
        xor a
        ld (is_interrupted),a
        ld sp,(interrupted_sp)
        pop af
        ei
        ret
interrupted_again:
        call interrupt_in_bios
        pop af
        ei
        ret

interrupt_in_bios:
        in a,(PRIMARY)
        push af
        and 0FCh
        out (PRIMARY),a
        call 0038h
        di
        pop af
        out (PRIMARY),a
        ret

; Slots

; D is the primary register, and E the secondary.
save_slots:
        in a,(PRIMARY)
        ld d,a
        ld a,(SECONDARY)
        cpl
        ld e,a
        ret

restore_slots:
        ld a,(RAMAD0)
        or a
        call m,set_secondary
        ld a,d
        out (PRIMARY),a
        ret

; From E. Keeps all but AF.
set_secondary:
        push hl
        ld a,(RAMAD0)
        and 3
        add a,LOW SLTTBL
        ld l,a
        ld h,HIGH SLTTBL
        ld a,e
        ld (hl),a
        ld (SECONDARY),a
        pop hl
        ret

; The low two bits of A, in the place that the mask in B has.
slot_in_place:
        and 3
        ld e,a
        add a,a
        add a,a
        or e
        ld e,a
        add a,a
        add a,a
        add a,a
        add a,a
        or e
        and b
        ret

; Shows slot A in the page of H. Keeps HL.
enable_slot:
        di
        ld c,a
        ld b,03h
        bit 6,h
        jr z,in_even_page
        ld b,0Ch
in_even_page:
        bit 7,h
        jr z,in_lower_half
        ld a,b
        rlca
        rlca
        rlca
        rlca
        ld b,a
in_lower_half:
        ld a,(RAMAD0)
        xor c
        and 83h
        jr nz,enable_primary
        bit 7,c
        jr z,enable_primary
        ld a,c
        rrca
        rrca
        call slot_in_place
        ld e,a
        ld a,(SECONDARY)
        cpl
        or b
        xor b
        or e
        ld e,a
        call set_secondary
enable_primary:
        ld a,c
        call slot_in_place
        ld e,a
        in a,(PRIMARY)
        or b
        xor b
        or e
        out (PRIMARY),a
        ret

read_slot:
        ld c,a
        call save_slots
        push de
        ld a,c
        call enable_slot
        ld c,(hl)
        pop de
        call restore_slots
        ld a,c
        ld e,c
        ret

write_slot:
        push de
        ld c,a
        ld b,e
        call save_slots
        push de
        push bc
        ld a,c
        call enable_slot
        pop bc
        ld (hl),b
        pop de
        call restore_slots
        pop de
        ret

; IY's high byte and IX come from the three bytes after the caller's call.
take_inline_target macro
        exx
        pop hl
        ld d,(hl)
        inc hl
        push de
        pop iy
        ld e,(hl)
        inc hl
        ld d,(hl)
        inc hl
        push de
        pop ix
        push hl
        exx
        endm

call_far:
        take_inline_target

; Interrupts that were on come on again afterwards.
call_slot:
        exx
        ex af,af'
        ld a,i
        push af
        call save_slots
        push de
        push ix
        pop hl
        push iy
        pop af
        call enable_slot
        ex af,af'
        exx
        call jump_ix
        exx
        ex af,af'
        pop de
        call restore_slots
        pop af
        jp po,stay_as_left
        ei
stay_as_left:
        ex af,af'
        exx
        ret

jump_ix:
        jp (ix)

disk_rom_to_page_1:
        push af
        ld a,(DISK_SLOT)
        jr show_in_page_1
ram_to_page_1:
        push af
        ld a,(RAMAD0+1)
show_in_page_1:
        push bc
        push de
        push hl
        ld h,40h
        call enable_slot
        pop hl
        pop de
        pop bc
        pop af
        ret

; The mapper

extended_bios:
        push af
        ld a,d
        cp 4
        jr nz,not_for_us
        ld a,e
        dec a
        jr z,give_record
        dec a
        jr z,give_routines
not_for_us:
        pop af
        ret
give_record:
        pop af
        ld hl,MAPPER_RECORD
        ld a,(hl)
        ret
give_routines:
        pop af
        ld hl,MAPPER_RECORD
        ld b,(hl)
        inc hl
        ld a,(hl)
        inc hl
        ld c,(hl)
        ld hl,MAPPER_ROUTINES
        ret

allocate_segment:
        ld (SEGMENT),a
        ld a,ALLOCATE
        jr ask_about_segment
free_segment:
        ld (SEGMENT),a
        ld a,FREE
ask_about_segment:
        push af
        ld a,b
        ld (SEGMENT_SLOT),a
        pop af
        out (SERVICE),a
        ld a,(SEGMENT_SLOT)
        ld b,a
        ld a,(SEGMENT_FAILED)
        rra
        ld a,(SEGMENT)
        ret

; Both go through page 2, where the caller has the mapper's slot.
read_segment:
        di
        push hl
        out (MAPPER+2),a
        res 6,h
        set 7,h
        ld l,(hl)
        jr leave_segment
write_segment:
        di
        push hl
        out (MAPPER+2),a
        res 6,h
        set 7,h
        ld (hl),e
leave_segment:
        ld a,(segments+2)
        out (MAPPER+2),a
        ld a,l
        pop hl
        ret

call_inline_segment:
        take_inline_target

call_segment:
        exx
        ex af,af'
        push ix
        pop hl
        call get_page
        push af
        push hl
        push iy
        pop af
        call put_page
        ex af,af'
        exx
        call jump_ix
        exx
        ex af,af'
        pop hl
        pop af
        call put_page
        ex af,af'
        exx
        ret

put_page:
        bit 7,h
        jr nz,put_upper_page
        bit 6,h
        jr nz,put_page_1
put_page_0:
        ld (segments),a
        out (MAPPER),a
        ret
put_page_1:
        ld (segments+1),a
        out (MAPPER+1),a
        ret
put_upper_page:
        bit 6,h
        ret nz
put_page_2:
        ld (segments+2),a
        out (MAPPER+2),a
        ret

get_page:
        bit 7,h
        jr nz,get_upper_page
        bit 6,h
        jr nz,get_page_1
get_page_0:
        ld a,(segments)
        ret
get_page_1:
        ld a,(segments+1)
        ret
get_upper_page:
        bit 6,h
        jr nz,get_page_3
get_page_2:
        ld a,(segments+2)
        ret
get_page_3:
        ld a,(segments+3)
        ret

        if $ > 0F1C9h
        .error "the kernel runs into the disk system's variables"
        endif

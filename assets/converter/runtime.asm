; Stands in for the parts of a Sega console that an MSX lacks. The converter makes stubs that call
; these routines, in place of the instructions that it cannot simply rewrite.
; A routine keeps every register and flag, unless it says otherwise.

        include "layout.inc"

; Where writes to FFFCh-FFFFh land on a Sega as well, and can be read back.
BANK_REGISTERS  equ 0DFFCh
OWN_STACK       equ 0FFF0h
OWN_STACK_SIZE  equ 48
RAM_ENABLED     equ 3
SECOND_RAM_BANK equ 2

; Values for KEYS_SELECT. Row 6 stays selected, so that a look at it takes one instruction.
PAUSE_ROW       equ 56h         ; bit 5 is F1, bit 2 Graph and bit 1 Ctrl
STOP_ROW        equ 57h         ; bit 4
CURSOR_ROW      equ 58h         ; right, down, up, left, -, -, -, Space
F1_KEY          equ 20h
CTRL_KEY        equ 02h

; A = the lines of joystick 1 or 2, which PSG register 15 picks.
read_joystick macro number
        ld a,15
        out (PSG_SELECT),a
        ld a,4Fh+40h*number
        out (PSG_WRITE),a
        ld a,14
        out (PSG_SELECT),a
        in a,(PSG_READ)
        endm

; Turns interrupts off; PE if they were on. Changes AF. An NMOS Z80 says off if an interrupt
; comes during LD A,I, so a no is asked for twice.
hold_interrupts macro
        local were_on
        ld a,i
        jp pe,were_on
        ld a,i
were_on:
        di
        endm

; Takes the flags of `hold_interrupts` from the stack.
release_interrupts macro
        local were_off
        pop af
        jp po,were_off
        ei
were_off:
        endm

        org RUNTIME
        ds ENTRIES-RUNTIME
; In the order of `Routine` in src/convert/runtime.rs.
        dw start, dispatch, reset
        dw select_control, select_slot0, select_slot1, select_slot2
        dw apply_register, skip_if_rom, resolve_read, resolve_write
        dw move_up, move_down, count_down, return_folded, patch_ram
        dw port_in, port_out, translate_port, read_first_port, read_second_port
        dw poll_in_handler, poll_for_a_while, poll_anywhere, halt_for_pause, handler_address, own_vector
        dw call_nmi_handler

control:        db 0            ; bits 3-2 of FFFCh
slot2_segment:  db 0
th_pins:        db 0F0h         ; the top half of port DDh
fm_control:     db 0

start:  ld sp,0DFF0h
        xor a
        call show_cartridge
        ld hl,0C000h
        ld de,0C001h
        ld bc,1FFFh
        ld (hl),l
        ldir
        ld a,(first_ram_byte)
        ld (0C000h),a
        xor a
        call select_slot0
        inc a
        call select_slot1
        inc a
        call select_slot2
        read_joystick 1         ; the table method reads pad 1 straight from the PSG
        ld a,PAUSE_ROW
        out (KEYS_SELECT),a
        ld hl,0                 ; no trace of the loader is left in RAM
        push hl
        push hl
        pop hl
        pop hl
        in a,(CARD_CONTROL)
reset:  ld hl,(reset_address)
        jp (hl)

; RST 0 leads here, in place of an instruction of one or two bytes. The low byte of the return
; address picks a chain of comparisons with the byte at that address. A chain ends in `reset`,
; for a program that really meant to start again.
; Passes on with A = that byte, DE = the return address, and DE, AF and HL on the stack.
dispatch:
        ex (sp),hl
        push af
        push de
        ex de,hl
        ld l,e
        ld h,high HOOKS
        ld a,(hl)
        inc h
        ld h,(hl)
        ld l,a
        ld a,(de)
        jp (hl)

; ---- Banks ----

; A = the segment of bank A. Changes HL.
segment_of macro table
        ld l,a
        ld h,high table
        ld a,(hl)
        endm

; Each of these four takes the register's new value in A.
select_slot0:
        push af
        push hl
        segment_of SLOT0_SEGMENTS
        out (PAGE0),a
        pop hl
        pop af
        ret

select_slot1:
        push hl
        push af
        segment_of SEGMENTS
        out (PAGE1),a
        pop af
        pop hl
        ret

select_slot2:
        push af
        push hl
        segment_of SEGMENTS
        ld (slot2_segment),a
        ld hl,control
        bit RAM_ENABLED,(hl)
        jr nz,slot2_is_ram
        out (PAGE2),a
slot2_is_ram:
        pop hl
        pop af
        ret

select_control:
        push af
        push hl
        ld hl,control_mask
        and (hl)
        ld hl,control
        cp (hl)
        jr z,control_is_set
        ld l,a
        hold_interrupts
        push af
        ld a,l
        ld (control),a
        call map_cartridge_ram
        release_interrupts
control_is_set:
        pop hl
        pop af
        ret

; L = the control bits. Changes AF and HL.
map_cartridge_ram:
        bit RAM_ENABLED,l
        jr nz,ram_is_enabled
        ld a,(slot2_segment)
        out (PAGE2),a
        xor a
        jr show_cartridge
ram_is_enabled:
        ld a,(battery)
        or a
        jr nz,ram_has_battery
        ld a,(spare_segments)
        bit SECOND_RAM_BANK,l
        jr z,spare_found
        ld a,(spare_segments+1)
spare_found:
        out (PAGE2),a
        ret
ram_has_battery:
        bit SECOND_RAM_BANK,l
        jr z,battery_found
        add a,2
battery_found:
        push af
        ld a,3Ch                ; the cartridge's bank registers are in page 1
        call show_cartridge
        pop af
        ld (BANK_AT_8000),a
        inc a
        ld (BANK_AT_A000),a
        ld a,30h

; Shows the cartridge in the pages whose pairs of bits are set in A, and the mapper in the
; others. Changes AF and HL.
show_cartridge:
        push bc
        ld b,a
        ld hl,(ram_primary)
        ld a,(cart_secondary)
        xor h
        and b
        xor h
        ld (SUB_SLOTS),a
        ld a,(cart_primary)
        xor l
        and b
        xor l
        out (SLOTS),a
        pop bc
        ret

; ---- Memory ----

; After a write to Sega's address IX: if that is a bank register, acts on it.
apply_register:
        push af
        ld a,ixh
        inc a
        jr nz,applied
        ld a,ixl
        sub 0FCh
        jr c,applied
        push hl
        ld hl,BANK_REGISTERS
        add a,l
        ld l,a
        call select_by_address
        pop hl
applied:
        pop af
        ret

select_by_address:
        ld a,(hl)
        inc l
        jp z,select_slot2
        inc l
        jp z,select_slot1
        inc l
        jp z,select_slot0
        jp select_control

; Called first in a stub that stores to 8000h-BFFFh: ends the stub unless RAM is there.
skip_if_rom:
        push af
        ld a,(control)
        bit RAM_ENABLED,a
        jr z,skipping
        pop af
        ret
skipping:
        pop af
        inc sp
        inc sp
        ret

; From the high byte of a Sega address in A to that of the MSX's. Both change F.
fold_write:
        cp 0C0h
        jr nc,fold_read
        push hl
        ld hl,rom_mask
        bit 0,(hl)
        jr nz,is_writable
        ld hl,control
        bit 7,a
        jr z,is_rom
        bit RAM_ENABLED,(hl)
        jr nz,is_writable
is_rom: ld a,high BIN
is_writable:
        pop hl
        ret

fold_read:
        cp 0E0h
        ret c
        res 5,a
        ret

; From a Sega address in IX to the MSX's.
resolve_read:
        push af
        ld a,ixh
        call fold_read
        jr resolved
resolve_write:
        push af
        ld a,ixh
        call fold_write
resolved:
        ld ixh,a
        pop af
        ret

; LDIR and LDDR on Sega addresses. They go in runs that stay within 256 bytes, and byte by byte
; near the bank registers.
block_move macro is_down
        local run, shorter, limited, counted
        push ix
        push af
run:    ld a,e                  ; A = one less than the run's length
        cp l
        if is_down
        jr c,shorter
        ld a,l
shorter:
        else
        jr nc,shorter
        ld a,l
shorter:
        cpl
        endif
        inc d
        jr nz,limited
        xor a
limited:
        dec d
        dec bc
        inc b
        djnz counted
        cp c
        jr c,counted
        ld a,c
counted:
        push bc                 ; one less than what is left
        ld c,a
        ld b,0
        push bc
        push hl
        push de
        inc bc
        ld a,h
        call fold_read
        ld h,a
        ld a,d
        call fold_write
        ld d,a
        if is_down
        lddr
        else
        ldir
        endif
        pop ix
        call apply_register
        pop de
        pop bc
        push ix
        pop hl
        rept 2
        scf
        if is_down
        sbc hl,bc
        else
        adc hl,bc
        endif
        ex de,hl
        endm
        ex de,hl
        ex (sp),hl
        or a
        sbc hl,bc
        ld b,h
        ld c,l
        pop hl
        jr nz,run
        pop af
        pop ix
        inc bc
        jp count_down
        endm

; A program that clears all of its RAM clears the stack too. It has interrupts off for that, and
; then nothing else can want the runtime's stack.
on_own_stack macro routine
        local are_off, stack, return
        push af
        hold_interrupts
        jp po,are_off
        ei
        pop af
        jp routine
are_off:
        pop af
        ex (sp),hl
        ld (return+1),hl
        pop hl
        ld (stack+1),sp
        ld sp,OWN_STACK
        call routine
stack:  ld sp,0
return: jp 0
        endm

; Most moves stay clear of ROM and the mirror after all.
move_up:
        push af
        push hl
        ld a,b
        or c
        jr z,move_with_care
        add hl,bc
        jr c,move_with_care
        ld a,h
        cp 0E0h
        jr nc,move_with_care
        ld a,d
        cp 0C0h
        jr c,move_with_care
        ld h,d
        ld l,e
        add hl,bc
        jr c,move_with_care
        ld a,h
        cp 0E0h
        jr nc,move_with_care
        pop hl
        pop af
        ldir
        ret
move_with_care:
        pop hl
        pop af
        on_own_stack move_up_in_runs
move_down:
        on_own_stack move_down_in_runs

move_up_in_runs:
        block_move 0
move_down_in_runs:
        block_move 1

; Decrements BC and sets the flags as LDI does.
count_down:
        push hl
        push de
        ld hl,BIN
        ld de,BIN
        ldi
        pop de
        pop hl
        ret

; Returns to the Sega address on the stack.
return_folded:
        ex (sp),hl
        push af
        ld a,h
        call fold_read
        ld h,a
        pop af
        ex (sp),hl
        ret

; Changes code that has been unpacked, if all of it is there. HL is on the stack, and points to
; a list of an address, the old byte and the new, which ends at address 0.
patch_ram:
        push af
        push de
        push hl
compare_next:
        call next_patch
        jr z,all_there
        ld a,(de)
        cp (hl)
        inc hl
        inc hl
        jr z,compare_next
        pop hl
        jr patched
all_there:
        pop hl
patch_next:
        call next_patch
        jr z,patched
        inc hl
        ld a,(hl)
        ld (de),a
        inc hl
        jr patch_next
patched:
        pop de
        pop af
        pop hl
        ret

next_patch:
        ld e,(hl)
        inc hl
        ld d,(hl)
        inc hl
        inc d
        dec d
        ret

; ---- Ports ----

; From Sega's port in C to the MSX's; 0, where nothing answers, if it has none. A port that is
; translated already stays as it is.
translate_port:
        push af
        ld a,c
        and 0FEh
        cp 7Ch
        jr z,translated
        cp 0F0h
        ld a,c
        jr nz,not_fm
        sub 0F0h-7Ch
        jr port_found
not_fm: ld c,0
        and 0C1h
        jp m,high_port
        cp 40h
        jr c,translated
high_port:
        cp 0C0h
        jr nc,translated
        or 8
port_found:
        ld c,a
translated:
        pop af
        ret

; Writes A to Sega's port C.
port_out:
        push bc
        push af
        ld b,a
        ld a,c
        cp 0F2h
        jr z,set_fm_control
        and 0C1h
        dec a
        jr z,set_io_control
        call translate_port
        inc c
        dec c
        jr z,written
        out (c),b
written:
        pop af
        pop bc
        ret

set_fm_control:
        ld a,b
        and 7
        ld (fm_control),a
        jr written

; Port 3Fh. A TH pin that is an input floats high.
set_io_control:
        ld a,(th_mask)
        and b
        ld b,a
        rrca
        rrca
        rrca
        rrca
        or b
        ld b,a
        and 80h
        bit 1,b
        jr z,th_found
        or 40h
th_found:
        or 30h
        ld (th_pins),a
        jr written

; Reads Sega's port C into A. Changes F.
port_in:
        ld a,c
        cp 0F2h
        jr z,get_fm_control
        cp 0C0h
        jr nc,read_pads
        push bc
        call translate_port
        in a,(c)
        pop bc
        ret

get_fm_control:
        ld a,(has_fm)
        cpl
        or a
        ret nz
        ld a,(fm_control)
        ret

read_pads:
        rrca
        jr c,read_second_port

        include "pads.inc"
        include "pause.inc"

        if $ > OWN_STACK-OWN_STACK_SIZE
        .error The runtime is too long
        endif

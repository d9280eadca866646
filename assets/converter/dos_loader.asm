; The .COM file of a converted program. It reads the .DAT file beside it into the mapper and starts
; the runtime. Ctrl-Stop comes back here, to save cartridge RAM and return to MSX-DOS 2.
;
; The .DAT file has a sector that starts with `identity`, the runtime's 8 KB, and Sega's ROM.
; All of this program stays in page 0, so that the game can have the segments of pages 1 and 2.

        include "layout.inc"

DOS             equ 0005h
CALSLT          equ 001Ch
ENASLT          equ 0024h
DISK_SLOT       equ 0F348h
HAS_EXTBIO      equ 0FB20h
INTFLG          equ 0FC9Bh
SCRMOD          equ 0FCAFh
EXTBIO          equ 0FFCAh

; In the BIOS, and in the disk ROM.
MSX_VERSION     equ 002Dh
CHGMOD          equ 005Fh
CHGCPU          equ 0180h
GETCPU          equ 0183h
MOTORS_OFF      equ 4029h

; Functions and errors of MSX-DOS.
PUT_LETTER      equ 02h
GET_KEY         equ 08h
OPEN            equ 43h
CREATE          equ 44h
CLOSE           equ 45h
READ            equ 48h
WRITE           equ 49h
DELETE          equ 4Dh
RENAME          equ 4Eh
LAST_ITEM       equ 5Bh
TERMINATE       equ 62h
ON_ABORT        equ 63h
ON_DISK_ERROR   equ 64h
EXPLAIN         equ 66h
GET_ITEM        equ 6Bh
VERSION         equ 6Fh
ABORTED         equ 9Dh
END_OF_FILE     equ 0C7h
NOT_FOUND       equ 0D7h

; The mapper support routines.
ALL_SEG         equ 00h
PUT_P2          equ 24h
GET_P0          equ 1Bh
GET_P1          equ 21h
GET_P2          equ 27h
GET_P3          equ 2Dh
ROUTINES_SIZE   equ 30h

FM_SELECT       equ 7Ch
FM_DATA         equ 7Dh

ROUTINES        equ 1800h       ; a copy of their jump table
EXPLANATION     equ 1840h
PATH            equ 1900h       ; of the file in hand
NEW_PATH        equ 1A00h
GIVEN           equ 1B00h       ; for each segment that a cartridge would use, the one that DOS gave
FIRST_KIB       equ 1C00h
BUFFER          equ 2000h
BUFFER_SIZE     equ 2000h
IN_BUFFER       equ BUFFER-BIN
SECTOR_SIZE     equ 200h

ask_dos macro function
        ld c,function
        call DOS
        endm

        org 100h
        jp start

; Set by the converter.
identity:       ds 12           ; a signature, and the CRC-32 of the data
last_segment:   db 0
banks:          db 0
has_copies:     db 0
has_save:       db 0

start:  call check_dos
        call check_card
        call find_own_path
        call open_data
        call take_memory
        ld hl,loading
        call print
        call load_runtime
        call load_banks
        ld a,(has_save)
        or a
        call nz,load_save
        call play
        ld a,(has_save)
        or a
        call nz,store_save
        ld b,0
; DOS takes its segments back by itself.
quit:   ask_dos TERMINATE
        rst 0                   ; DOS 1 has no such function

; ---- What the machine has to have ----

check_dos:
        ask_dos VERSION
        ld hl,no_dos2
        or a
        jp nz,fail
        ld a,b
        cp 2
        jp c,fail
        ld de,on_abort
        ask_dos ON_ABORT
        ld de,on_disk_error
        ask_dos ON_DISK_ERROR
        ret

; With these two a disk error comes back as any other. DOS would offer to ignore it, and a save
; that was not written could then replace a good one.
on_disk_error:
        ld a,1
        ret
on_abort:
        cp ABORTED
        ret nz
        pop hl
        ld a,b
        or a
        ret

check_card:
        di
        call find_card
        ei
        ret nz
        ld hl,no_card
        jp fail

; Fills GIVEN from the first mapper that has room. The runtime cannot use two.
take_memory:
        ld a,(HAS_EXTBIO)
        rrca
        jr nc,no_routines
        xor a
        ld de,0402h
        call EXTBIO
        or a
        jr z,no_routines
        ld de,ROUTINES
        ld bc,ROUTINES_SIZE
        ldir
        xor a
        ld de,0401h
        call EXTBIO
        push hl
        pop ix                  ; 8 bytes a mapper: slot, segments, free segments. DOS's own is first
        ld a,(ix+0)
        ld (dos_slot),a
        ld (game_slot),a
        call ROUTINES+GET_P1
        ld (GIVEN),a
        call ROUTINES+GET_P2
        ld (GIVEN+1),a
        ld (dos_page2),a
        ld a,(ix+2)
        ld (free_segments),a
        ld hl,GIVEN+2
        ld b,0
        ld a,(last_segment)
        dec a
        ret z
        ld c,a
        ld a,(ix+2)
        cp c
        jr nc,allocate
next_mapper:
        ld de,8
        add ix,de
        ld a,(ix+0)
        or a
        jr z,too_small
        ld a,(last_segment)
        cp (ix+2)
        jr nc,next_mapper
        inc a
        ld c,a
        ld a,(ix+0)
        ld (game_slot),a
        ld b,a
        ld hl,GIVEN
; C segments of mapper B, to HL.
allocate:
        push bc
        push hl
        xor a
        call ROUTINES+ALL_SEG
        pop hl
        pop bc
        jr c,too_small
        ld (hl),a
        inc hl
        dec c
        jr nz,allocate
        ret

no_routines:
        ld hl,no_dos2
        jp fail

too_small:
        ld hl,no_ram
        call print
        ld a,(last_segment)
        dec a
        call print_kilobytes
        ld hl,ram_found
        call print
        ld a,(free_segments)
        call print_kilobytes
        ld hl,ram_remedy
        jp fail

; ---- Files ----

; PATH is this program's, and `ending` points just past its dot.
find_own_path:
        ld hl,program_item
        ld de,PATH
        ld b,250
        ask_dos GET_ITEM
        jr nz,no_own_path
        ld de,PATH
        ld b,0
        ask_dos LAST_ITEM
        ld (name),hl
        ld a,(hl)
        or a
        jr z,no_own_path
to_the_dot:
        inc hl
        ld a,(hl)
        cp '.'
        jr z,at_the_dot
        or a
        jr nz,to_the_dot
at_the_dot:
        ld (hl),'.'
        inc hl
        ld (ending),hl
        ret

no_own_path:
        ld hl,no_path
        jp fail

; Gives PATH the ending at HL, and returns it in DE.
name_file:
        ld de,(ending)
        ld bc,4
        ldir
        ld de,PATH
        ret

; Each of these returns the error in A, and Z for none.

; The file with the ending at HL, for reading.
open_file:
        call name_file
        ld a,1
        ask_dos OPEN
keep_handle:
        ld hl,handle
        ld (hl),b
        or a
        ret

close_file:
        ld c,CLOSE
        jr use_handle

; HL bytes to the buffer. Returns in HL how many there were.
read_file:
        ld c,READ
use_buffer:
        ld de,BUFFER
use_handle:
        ld a,(handle)
        ld b,a
        call DOS
        or a
        ret

; As read_file, but the file's end is no error, and any other ends the program.
read_or_fail:
        call read_file
        ret z
        cp END_OF_FILE
        jr nz,unreadable
        ld hl,0
        ret

unreadable:
        ld hl,cannot_read
        call explain
        ld hl,check_disk
        jp fail

; ---- Loading ----

open_data:
        ld hl,data_ending
        call open_file
        jr z,data_is_open
        cp NOT_FOUND
        jr nz,unreadable
        ld hl,no_data
        jp fail_for_file
data_is_open:
        ld hl,SECTOR_SIZE
        call read_data
        ld hl,identity
        ld de,BUFFER
        ld b,last_segment-identity
compare:
        ld a,(de)
        cp (hl)
        jr nz,not_our_data
        inc hl
        inc de
        djnz compare
        ret

read_half_bank:
        ld hl,BUFFER_SIZE
; Exactly HL bytes.
read_data:
        push hl
        call read_or_fail
        pop de
        or a
        sbc hl,de
        ret z
not_our_data:
        ld hl,wrong_data
        jp fail_for_file

load_runtime:
        call read_half_bank
        ld hl,spare_segments+IN_BUFFER
        ld de,spare
        ldi
        ld hl,spare_segments+IN_BUFFER
        ld b,2
        call renumber
        ld hl,SLOT0_SEGMENTS+IN_BUFFER
        call renumber
        ld hl,SEGMENTS+IN_BUFFER
        call renumber
        call find_fm
        ld (has_fm+IN_BUFFER),a
        call prepare_exit
        ei
        ld a,(banks)
        ld de,BIN+PAGE3_IN_PAGE2
        jr store_buffer

; Turns B of a cartridge's segments at HL into ours. 0 is 256.
renumber:
        ld d,high GIVEN
        ld e,(hl)
        ld a,(de)
        ld (hl),a
        inc hl
        djnz renumber
        ret

load_banks:
        xor a
next_bank:
        ld (bank),a
        ld de,8000h
        call load_half_bank
        ld de,8000h+BUFFER_SIZE
        call load_half_bank
        ld a,(bank)
        inc a
        ld hl,banks
        cp (hl)
        jr nz,next_bank
        jp close_file

; To DE in the bank's segment, and in its second copy.
load_half_bank:
        push de
        call read_half_bank
        pop de
        ld a,(bank)
        call store_buffer
        ld a,(has_copies)
        or a
        ret z
        bit 5,d
        call z,lay_in_first_kib
        ld a,(bank)
        or a
        ret z
        ld hl,banks
        add a,(hl)
; Copies the buffer to DE in segment A. Keeps DE.
store_buffer:
        ld hl,BUFFER
; Copies 8 KB from HL to DE, with a cartridge's segment A in page 2. Keeps DE.
copy_with_segment:
        push de
        push hl
        push de
        call given_for
        ld hl,game_slot
        call show_in_page2
        pop de
        pop hl
        ld bc,BUFFER_SIZE
        call copy_quickly
        ld a,(dos_page2)
        ld hl,dos_slot
        call show_in_page2
        pop de
        ei
        ret

; Takes the first KB from bank 0, and gives it to the others.
lay_in_first_kib:
        push de
        ld hl,BUFFER
        ld de,FIRST_KIB
        ld a,(bank)
        or a
        jr z,first_kib_aimed
        ex de,hl
first_kib_aimed:
        ld bc,400h
        ldir
        pop de
        ret

; A = the segment that stands for a cartridge's segment A. Changes HL.
given_for:
        ld h,high GIVEN
        ld l,a
        ld a,(hl)
        ret

; Segment A of the slot at HL.
show_in_page2:
        push hl
        call ROUTINES+PUT_P2
        pop hl
        ld a,(hl)
        ld h,80h
        jp ENASLT

; ---- Playing ----

; Tells the runtime in the buffer its slot, and gives it the way back to page 0 of this program.
; The slots are as they will be at the launch.
prepare_exit:
        di
        ld a,(game_slot)
        rlca
        rlca
        call repeat_page1
        ld b,a
        ld a,(game_slot)
        call repeat_page1
        ld c,a
        ld (game_slots),bc
        ld hl,ram_primary+IN_BUFFER
        rept 2                  ; there is no cartridge
        ld (hl),b
        inc hl
        ld (hl),c
        inc hl
        endm
        ld de,0FF00h
        call edit_sub_slots
        ld (dos_sub_slots),a
        xor c
        and 3Fh
        xor c
        ld (exit_sub_slots+1),a
        in a,(SLOTS)
        ld (dos_slots),a
        xor b
        and 3Fh
        xor b
        ld (exit_slots+1),a
        call ROUTINES+GET_P0
        ld (exit_segment+1),a
        ld hl,exit_code
        ld de,EXIT_CODE+IN_BUFFER
        ld bc,exit_code_end-exit_code
        ldir
        ld hl,EXIT_CODE
        ld (exit_address+IN_BUFFER),hl
        ret

; This runs at EXIT_CODE, and leaves page 3 as it is.
exit_code:
exit_sub_slots:
        ld a,0
        ld (SUB_SLOTS),a
exit_slots:
        ld a,0
        out (SLOTS),a
exit_segment:
        ld a,0
        out (PAGE0),a
        jp come_back
exit_code_end:

; Returns when the user has pressed Ctrl-Stop.
play:   ld ix,MOTORS_OFF        ; the interrupts that would stop them are about to end
        ld iy,(DISK_SLOT-1)
        call CALSLT
        call leave_r800
        call ROUTINES+GET_P3
        ld (dos_page3),a
        di
        in a,(KEYS_SELECT)
        ld (dos_port_c),a
        call silence_msx
        call reset_card
        ld a,(banks)
        call given_for
        ld bc,(game_slots)
        ld (dos_stack),sp
        out (PAGE3),a
        jp launch

come_back:
        ld a,(dos_sub_slots)
        ld (SUB_SLOTS),a
        ld a,(dos_slots)
        out (SLOTS),a
        ld a,(dos_page3)
        out (PAGE3),a
        ld sp,(dos_stack)
        im 1
        call ROUTINES+GET_P1
        out (PAGE1),a
        ld a,(dos_page2)
        out (PAGE2),a
        call silence_card
        call silence_fm
        call await_release
        ld a,(SCRMOD)           ; the BIOS turns its interrupt on again, even if it is rerouted to the card
        ld ix,CHGMOD
        call call_bios
        ld a,(dos_cpu)
        or a
        call nz,change_cpu
        ei
        ret

; A turbo R runs DOS on the R800, which is too fast for the card.
leave_r800:
        ld hl,MSX_VERSION
        ld a,(EXPTBL)
        call RDSLT
        cp 3
        ret c
        ld ix,GETCPU
        call call_bios
        ld (dos_cpu),a
        or a
        ret z
        xor a
change_cpu:
        or 80h                  ; and its lamp
        ld ix,CHGCPU
call_bios:
        ld iy,(EXPTBL-1)
        jp CALSLT

silence_card:
        in a,(CARD_CONTROL)
        ld hl,card_at_rest
        ld bc,4*256+CARD_CONTROL
        otir
        ld bc,4*256+CARD_COUNTER
        otir
        in a,(CARD_CONTROL)
        ret

; No picture and no interrupts, then no sound.
card_at_rest:
        db 06h,80h, 80h,81h
        db 9Fh, 0BFh, 0DFh, 0FFh

; A note that is only let go may ring on, so every channel gets an instrument that ends at once.
silence_fm:
        ld hl,fm_at_rest
next_fm_run:
        ld b,(hl)
        inc b
        dec b
        ret z
        inc hl
        ld c,(hl)
        inc hl
next_fm_register:
        ld a,c
        out (FM_SELECT),a
        inc c
        ld a,(hl)
        out (FM_DATA),a
        rept 4                  ; the chip needs 84 cycles
        ex (sp),hl
        endm
        djnz next_fm_register
        inc hl
        jr next_fm_run

; How many registers, the first, and their value.
fm_at_rest:
        db 2,00h,20h, 2,06h,0FFh, 9,30h,0Fh, 1,0Eh,0, 9,20h,0, 0

; The BIOS must not see Ctrl-Stop, or DOS would end this program before it has saved.
await_release:
        ld a,57h
        out (KEYS_SELECT),a
still_down:
        ld b,0
seems_up:
        in a,(KEYS_READ)
        and 10h
        jr z,still_down
        rept 4                  ; keys bounce
        ex (sp),hl
        endm
        djnz seems_up
        ld a,(dos_port_c)
        out (KEYS_SELECT),a
        xor a
        ld (INTFLG),a
        ret

; ---- Saves ----

; Cartridge RAM is FFh where the file has nothing.
load_save:
        call open_save
        jr z,save_is_open
        cp NOT_FOUND
        jp nz,unreadable
        call adopt_new_save     ; the power may have failed just before this step
        call open_save
        jr z,save_is_open
        ld hl,blank_quarter
        jr for_each_quarter
save_is_open:
        ld hl,load_quarter
        call for_each_quarter
        ld hl,1
        call read_or_fail
        dec l
        jp nz,close_file
        ld hl,wrong_save
        jp fail_for_file

open_save:
        ld hl,save_ending
        jp open_file

; Calls HL for each 8 KB of cartridge RAM, with its segment in A and its address in DE. Stops at an error.
for_each_quarter:
        ld a,(spare)
        ld b,2
next_segment:
        ld c,a
        ld de,8000h
        call visit_quarter
        ret nz
        ld de,8000h+BUFFER_SIZE
        call visit_quarter
        ret nz
        ld a,c
        inc a
        djnz next_segment
        xor a
        ret

visit_quarter:
        push bc
        push hl
        ld a,c
        call jump_hl
        pop hl
        pop bc
        ret
jump_hl:
        jp (hl)

blank_quarter:
        push af
        push de
        call blank_buffer
        jr quarter_is_ready
load_quarter:
        push af
        push de
        call blank_buffer
        ld hl,BUFFER_SIZE
        call read_or_fail
quarter_is_ready:
        pop de
        pop af
        call store_buffer
        xor a
        ret

blank_buffer:
        ld hl,BUFFER
        ld de,BUFFER+1
        ld bc,BUFFER_SIZE-1
        ld (hl),0FFh
        ldir
        ret

write_quarter:
        ex de,hl
        ld de,BUFFER
        call copy_with_segment
        ld hl,BUFFER_SIZE
        ld c,WRITE
        jp use_buffer

; The old save goes only when the new one is whole on the disk.
store_save:
        call write_new_save
        jr nz,not_saved
        ld hl,save_ending
        call delete_file
        jr z,old_save_is_gone
        cp NOT_FOUND
        jr nz,not_saved
old_save_is_gone:
        call adopt_new_save
        ret z
        ld hl,cannot_write
        call explain
        ld hl,kept_as_new
        jp fail

not_saved:
        push af
        ld hl,new_ending
        call delete_file
        ld hl,save_ending
        call name_file
        pop af
        ld hl,cannot_write
        call explain
        ld hl,try_again
        call print
await_answer:
        ask_dos GET_KEY
        or 20h
        cp 'y'
        jr z,store_save
        cp 'n'
        jr nz,await_answer
        ld hl,given_up
        jp fail

write_new_save:
        ld hl,new_ending
        call name_file
        xor a
        ld b,a
        ask_dos CREATE
        call keep_handle
        ret nz
        ld hl,write_quarter
        call for_each_quarter
        jp z,close_file
        push af
        call close_file
        pop af
        ret

delete_file:
        call name_file
        ask_dos DELETE
        or a
        ret

; Renames the .NEW file to .SAV.
adopt_new_save:
        ld hl,new_ending
        call name_file
        ex de,hl
        ld de,NEW_PATH
        ld bc,256
        ldir
        ld hl,save_ending
        call name_file
        ld de,NEW_PATH
        ld hl,(name)
        ask_dos RENAME
        or a
        ret

; ---- Messages ----

; Prints the file in hand, the text at HL, and what DOS calls error A.
explain:
        push af
        call print_for_file
        pop bc
        ld de,EXPLANATION
        ask_dos EXPLAIN
        ld hl,EXPLANATION
        jr print

print_for_file:
        push hl
        ld hl,PATH
        call print
        ld hl,new_line
        call print
        pop hl
print:  ld a,(hl)
        or a
        ret z
        call print_letter
        inc hl
        jr print

; Keeps HL.
print_letter:
        push hl
        ld e,a
        ask_dos PUT_LETTER
        pop hl
        ret

; The size of A segments.
print_kilobytes:
        ld l,a
        ld h,0
        rept 4
        add hl,hl
        endm
print_number:
        ld bc,-10
        ld de,-1
dividing:
        inc de
        add hl,bc
        jr c,dividing
        ld a,l
        add a,'0'+10
        push af
        ex de,hl
        ld a,h
        or l
        call nz,print_number
        pop af
        jr print_letter

fail_for_file:
        call print_for_file
        jr failed
fail:   call print
failed: ld hl,new_line
        call print
        ld b,1
        jp quit

; A screen may have as few as 29 columns.
loading:        db "This program shows on the",13,10,"Franky's screen.",13,10,13,10
                db "Pause: F1",13,10,"Back to DOS: Ctrl-Stop"
new_line:       db 13,10,0
no_dos2:        db "This program needs MSX-DOS 2",13,10,"or Nextor.",0
no_path:        db "PROGRAM is not set. Start",13,10,"this from DOS's prompt.",0
no_ram:         db "Not enough memory.",13,10,"Needed: ",0
ram_found:      db " KB",13,10,"Free: ",0
ram_remedy:     db " KB",13,10,"Remove any RAM disk, or use",13,10,"a larger mapper.",0
no_data:        db "is missing. Copy it there,",13,10,"beside this program.",0
wrong_data:     db "is cut short, or",13,10,"belongs to another program.",13,10,"Copy both files again.",0
wrong_save:     db "is over 32 KB, so it is no",13,10,"save. Rename it.",0
cannot_read:    db "cannot be read:",13,10,0
check_disk:     db 13,10,"Check the disk.",0
cannot_write:   db "cannot be written:",13,10,0
try_again:      db 13,10,"The old save is unchanged.",13,10,"Try again (Y/N)?",13,10,0
given_up:       db "Not saved.",0
kept_as_new:    db 13,10,"The next start will find the",13,10,"save in the .NEW file.",0
program_item:   db "PROGRAM",0
data_ending:    db "DAT",0
save_ending:    db "SAV",0
new_ending:     db "NEW",0

name:           dw 0            ; in PATH
ending:         dw 0
handle:         db 0
bank:           db 0
spare:          db 0            ; a cartridge's first segment for cartridge RAM
free_segments:  db 0
game_slot:      db 0            ; as the BIOS numbers it
game_slots:     dw 0            ; as `launch` takes it

; What DOS has to get back.
dos_slot:       db 0
dos_slots:      db 0
dos_sub_slots:  db 0            ; of the game's primary slot
dos_page2:      db 0
dos_page3:      db 0
dos_stack:      dw 0
dos_port_c:     db 0
dos_cpu:        db 0

        include "loading.inc"

        if $ > ROUTINES
        .error The loader runs into its buffers
        endif

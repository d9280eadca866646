; What C-BIOS lacks of the console and the mouse. src/machine/msx/mends puts this into the main ROM, leads
; C-BIOS's routines to the entries and fills in the links.

DCOMPR  equ 0020h
RDVRM   equ 004Ah
WRTVRM  equ 004Dh
GICINI  equ 0090h
WRTPSG  equ 0093h

DOS_VERSION equ 0F313h
CRTCNT  equ 0F3B1h
CSRY    equ 0F3DCh
TRGFLG  equ 0F3E8h
PUTPNT  equ 0F3F8h
GETPNT  equ 0F3FAh
XSAVE   equ 0FAFEh
YSAVE   equ 0FB00h
OLDKEY  equ 0FBDAh
NEWKEY  equ 0FBE5h
INTFLG  equ 0FC9Bh
CSRSW   equ 0FCA9h
CAPST   equ 0FCABh

PSG_SELECT equ 0A0h
PSG_WRITE  equ 0A1h
PSG_READ   equ 0A2h
PPI_KEYS   equ 0A9h
PPI_ROW    equ 0AAh
PPI_BITS   equ 0ABh

; A row of the keyboard and its bits, which are 0 while pressed.
MODIFIERS equ NEWKEY+6
SHIFT   equ 0
CTRL    equ 1
GRAPH   equ 2
CODE    equ 4

; Keys, as 8 * row + bit.
CAPS    equ 8*6+3
STOP    equ 8*7+4
SELECT  equ 8*7+6
HOME    equ 8*8+1
INSERT  equ 8*8+2
DELETE  equ 8*8+3

        org 3C00h
        jp beyond               ; for calls of BASIC, which slide here over NOPs

; In the order of `Entry`.
        jp start
        jp triggers
        jp read_keys
        jp key
        jp repeat
        jp await_key
        jp uncover
        jp position
        jp rub_out
        jp beep
        jp get_pad

; C-BIOS's own routines, in the order of `Link`.
find_new_keys:  jp 0
put_key:        jp 0            ; A into the key buffer; changes AF and HL
show_if_on:     jp 0            ; the cursor, by CSRSW
show:           jp 0
hide_if_on:     jp 0
hide:           jp 0
cursor_address: jp 0            ; to HL
cursor_left:    jp 0

; In place of LD (CRTCNT),A. Cartridges start before the first scan, and would find all pressed.
start:  ld (CRTCNT),a
        ld a,0F1h
        ld (TRGFLG),a
        ret

; In place of LD (TRGFLG),A, with the space bar in bit 0 and interrupts on. Register 15 is put
; back, because GTSTCK lets interrupts in between choosing a joystick and reading it. Only the
; choice ever changes: an edge on the other pins would step a mouse or a paddle.
triggers:
        ld e,a
        ld c,PSG_SELECT
        ld hl,0E0Fh             ; the registers' numbers
        di
        out (c),l
        in a,(PSG_READ)
        ld d,a
        or 40h
        out (PSG_WRITE),a
        out (c),h
        in a,(PSG_READ)
        and 30h
        rlca
        rlca
        or e
        ld e,a
        out (c),l
        ld a,d
        and 0BFh
        out (PSG_WRITE),a
        out (c),h
        in a,(PSG_READ)
        and 30h
        or e
        ld (TRGFLG),a
        out (c),l
        ld a,d
        out (PSG_WRITE),a
        out (c),h               ; a write that the interrupt cut in two then goes to an input
        ei
        ret

; Unrolled, this saves the time that `triggers` takes: programs that fill their frame notice a
; hundred cycles more.
read_keys:
        ld hl,NEWKEY
        ld c,PPI_KEYS
        in a,(PPI_ROW)
        and 0F0h
        rept 10
        out (PPI_ROW),a
        ini
        inc a
        endm
        out (PPI_ROW),a
        ini
        jp find_new_keys

; A key has gone down in row 11 - C, at bit 8 - B. HL is its place in C-BIOS's table for the
; state of Shift; the tables for Graph and Code follow. Keeps BC, DE and IX.
key:    ld a,12
        sub c
        add a,a
        add a,a
        add a,a
        sub b
        cp 8*6
        jr nc,special
        ld a,(MODIFIERS)
        bit CTRL,a
        jr z,control
        push de
        ld de,2*48
        bit GRAPH,a
        jr z,one_on
        bit CODE,a
        jr nz,chosen
        add hl,de
one_on: add hl,de
chosen: pop de
        ld a,(hl)
        or a
        ret z
        cp ' '
        jr c,graphic
        cp 'a'
        jr c,put
        cp 'z'+1
        jr nc,put
        ld l,a
        ld a,(CAPST)
        or a
        ld a,l
        jr z,put
        sub 'a'-'A'
put:    jp put_key

; These share their numbers with the control codes, so they come behind a header.
graphic:
        push af
        ld a,1
        call put_key
        pop af
        add a,40h
        jr put

control:
        ld a,(hl)
        cp '@'
        jr c,as_in_table
        and 1Fh
        jr put

special:
        cp CAPS
        jr z,caps_lock
        cp STOP
        jr z,stop_key
        cp HOME
        jr z,home_key
        cp SELECT
        jr z,select_key
        cp INSERT
        jr z,insert_key
        cp DELETE
        ld a,7Fh
        jr z,put
as_in_table:
        ld a,(hl)
        or a
        ret z
        jr put

select_key:
        ld a,18h
        jr put

insert_key:
        ld a,12h
        jr put

home_key:
        ld a,(MODIFIERS)
        bit SHIFT,a
        ld a,0Bh
        jr nz,put
        inc a
        jr put

caps_lock:
        ld a,(CAPST)
        cp 1
        sbc a,a
        ld (CAPST),a
        add a,0Dh               ; 0Ch lights the lamp
        out (PPI_BITS),a
        ret

stop_key:
        ld a,(MODIFIERS)
        bit CTRL,a
        ld a,3
        jr z,stopped
        inc a
stopped:
        ld (INTFLG),a
        ret

; C-BIOS repeats keys by forgetting that they are down, in a loop that fills B rows with C. That
; is left the first six, so that Caps and Stop act only once. In place of its LD BC.
repeat: ld a,(NEWKEY+CAPS/8)
        or 0FFh-(1 shl (CAPS mod 8))
        ld (OLDKEY+CAPS/8),a
        ld a,(NEWKEY+STOP/8)
        or 0FFh-(1 shl (STOP mod 8))
        ld (OLDKEY+STOP/8),a
        ld a,0FFh
        ld (OLDKEY+8),a
        ld (OLDKEY+9),a
        ld (OLDKEY+10),a
        ld bc,06FFh
        ret

; In place of CHGET's LD HL,(GETPNT). Changes AF and DE too.
await_key:
        call is_empty
        ret nz
        ld a,(DOS_VERSION)      ; cartridges keep the look that they have under plain C-BIOS
        cp 22h
        jr nz,is_empty
        push bc
        call hide_if_on
        call show
waiting:
        ei
        halt
        call is_empty
        jr z,waiting
        call hide
        call show_if_on
        pop bc
is_empty:
        ld hl,(GETPNT)
        ld de,(PUTPNT)
        jp DCOMPR

; Puts character A back at HL, if the cursor is still there. It is not after CLS or a change of
; mode, or when a program has set CSRSW itself.
uncover:
        push af
        call RDVRM
        inc a
        jr nz,gone
        pop af
        jp WRTVRM
gone:   pop af
        ret

; In place of POSIT's LD (CSRY),HL, which would leave the cursor's picture behind.
position:
        push af
        ld a,(CSRSW)
        or a
        jr z,placed
        push bc
        push de
        push hl
        call hide
        pop hl
        ld (CSRY),hl
        push hl
        call show
        pop hl
        pop de
        pop bc
placed: ld (CSRY),hl
        pop af
        ret

rub_out:
        ld hl,(CSRY)
        ld de,0101h
        rst DCOMPR
        ret z
        call cursor_left
        call cursor_address
        ld a,' '
        jp WRTVRM

; 1316 Hz for 40 ms, counted in cycles since a program may have turned the frame interrupt off.
beep:   push bc
        push de
        ld hl,tone
        ld b,4
setting:
        ld a,(hl)
        inc hl
        ld e,(hl)
        inc hl
        call WRTPSG
        djnz setting
        ld bc,4800
sounding:
        dec bc
        ld a,b
        or c
        jr nz,sounding
        call GICINI
        pop de
        pop bc
        ret

tone:   db 0,85, 1,0, 7,0BEh, 8,7

; GTPAD. 12 and 16 read the mouse in port 1 or 2, and the next two numbers give its steps to the
; right and down. There is no touch pad or light pen, so all else gives 0.
get_pad:
        sub 12
        cp 8
        jr nc,no_pad
        ld c,a
        and 3
        jr z,read_mouse
        dec a
        ld hl,XSAVE
        jr z,give_steps
        dec a
        ld hl,YSAVE
        jr nz,no_pad
give_steps:
        ld a,(hl)
        ret
no_pad: xor a
        ret

read_mouse:
        ld de,1000h             ; pin 8, and the choice of port
        bit 2,c
        jr z,port_chosen
        ld de,2040h
port_chosen:
        di
        ld a,15
        out (PSG_SELECT),a
        in a,(PSG_READ)
        and 0BFh
        or d
        xor d
        or e
        ld e,a
        ld b,20                 ; a mouse takes 100 microseconds over its first half
        call read_steps
        ld (XSAVE),a
        call read_steps
        ld (YSAVE),a
        ei
        ld a,0FFh
        ret

read_steps:
        call read_half
        add a,a
        add a,a
        add a,a
        add a,a
        ld c,a
        call read_half
        or c
        neg
        ret

; Flips the pin in D of register 15, which is in E, and waits B turns.
read_half:
        ld a,15
        out (PSG_SELECT),a
        ld a,e
        xor d
        ld e,a
        out (PSG_WRITE),a
settling:
        djnz settling
        ld b,8
        ld a,14
        out (PSG_SELECT),a
        in a,(PSG_READ)
        and 0Fh
        ret

beyond:
        if $ > 3E80h
        .error "this runs into turbo_r.asm"
        endif

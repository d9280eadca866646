; The runtime's Pause button. An MSX has no NMI, so F1 is polled: with the first pad, in the
; interrupt handler, and where a program waits for Pause with neither.

; For how many frames of play after a pause `poll_for_a_while` stays in the handler.
FRAMES_TO_STAY  equ 30
VECTOR          equ 38h
NMI_HANDLER     equ 66h

pad_was_read:   db 0
frames_left:    db FRAMES_TO_STAY
; The three bytes that the program has at VECTOR. Set by the converter.
own_vector:     ds 3
polling_vector: jp poll_for_a_while

; VECTOR leads here in a program that counts lines. Once that reads the pad it is polled there,
; and gets its vector back until the next Pause, after which it may stop reading the pad.
poll_for_a_while:
        push af
        ld a,(pad_was_read)
        or a
        jr z,poll_keys
        push hl
        ld hl,pad_was_read
        ld (hl),0
        inc hl
        dec (hl)
        inc hl
        call z,set_vector
        pop hl
        jr poll_keys

; VECTOR leads here in all other programs.
poll_in_handler:
        push af
poll_keys:
        in a,(KEYS_READ)
last_keys equ $+1
        cp 0FFh
        call nz,keys_changed
        pop af
; Where the handler's first instructions now are. Set by the converter.
handler_address equ $+1
        jp 0

; Copies three bytes from HL to VECTOR. Changes AF and HL.
set_vector:
        push bc
        push de
        ld de,VECTOR
        ld bc,3
        ldir
        pop de
        pop bc
        ret

poll_anywhere:
        push af
        hold_interrupts
        push af
        in a,(KEYS_READ)
        call keys_changed
        release_interrupts
        pop af
        ret

; In place of a HALT that only Pause may end.
halt_for_pause:
        push af
        hold_interrupts
        jp po,await_release
        pop af
        ei
        halt
        ret
await_release:
        call poll_f1
        jr z,await_release
await_press:
        call poll_f1
        jr nz,await_press
        pop af
        ret

; Z if F1 was down. Changes A.
poll_f1:
        in a,(KEYS_READ)
        push af
        call keys_changed
        pop af
        and F1_KEY
        ret

; Acts on row 6 in A: calls the NMI handler if F1 has gone down. Interrupts must be off. Changes AF.
keys_changed:
        push hl
        ld l,a
        and CTRL_KEY
        call z,poll_exit
        ld a,(last_keys)
        ld h,a
        ld a,l
        or CTRL_KEY             ; so that it stays news while it is down
        ld (last_keys),a
        cpl
        and h
        and F1_KEY
        jr nz,pause
        pop hl
        ret
pause:  ld hl,frames_left
        ld a,(hl)
        ld (hl),FRAMES_TO_STAY
        or a
        ld hl,polling_vector
        call z,set_vector
        pop hl
; The converter puts RET here for a program that has no handler.
call_nmi_handler:
        jp NMI_HANDLER

; Ctrl is down. With Stop it ends the program, if the loader has left a way out. Changes AF.
poll_exit:
        ld a,STOP_ROW
        out (KEYS_SELECT),a
        in a,(KEYS_READ)
        and 10h
        ld a,PAUSE_ROW
        out (KEYS_SELECT),a
        ret nz
        ld a,(exit_address+1)
        or a
        ret z
        ld hl,(exit_address)
        jp (hl)

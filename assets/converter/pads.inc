; The runtime's pads. Programs read them in their tightest places, so each cycle counts here.

; IN A,(DCh): pad 1, and pad 2's up and down.
read_first_port:
        push hl
        push af
        hold_interrupts
        push af
        in a,(KEYS_READ)
        ld hl,last_keys
        cp (hl)
        call nz,keys_changed
        ld a,CURSOR_ROW
        ld (pad_was_read),a
        out (KEYS_SELECT),a
        in a,(KEYS_READ)
        ld l,(hl)
        ld h,a
        and l
        inc a
        ld a,PAUSE_ROW
        out (KEYS_SELECT),a
        call nz,keys_as_lines
        read_joystick 1
        or 0C0h
        and h
        ld h,a
        read_joystick 2
        rrca
        rrca
        or 3Fh
        and h
port_was_read:
        ld h,a
        release_interrupts
        pop af
        ld a,h
        pop hl
        ret

; IN A,(DDh): the rest of pad 2, and the TH pins.
read_second_port:
        push hl
        push af
        hold_interrupts
        push af
        read_joystick 2
        rrca
        rrca
        and 0Fh
        ld hl,th_pins
        or (hl)
        jp port_was_read

; From the cursor row in H and row 6 in L to a joystick's lines in H. Changes AF.
keys_as_lines:
        ld a,h
        rrca
        rrca
        rrca
        rrca
        ld h,a                  ; -, -, -, Space, right, down, up, left
        rrca
        xor h
        and 03h
        xor h
        or 0E4h
        bit 0,h
        jr nz,left_was_read
        res 2,a
left_was_read:
        ld h,a
        bit 2,l                 ; Graph
        ret nz
        res 5,h
        ret

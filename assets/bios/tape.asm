; Takes the place of the tape routines of the user's BIOS. It runs at any address.

FIND            equ 18h         ; read: goes past the next mark; bit 0 is set if there is none
HAS_ENDED       equ 19h         ; read: bit 0
NEXT_BYTE       equ 1Ah
RECORD          equ 18h         ; write

        org 0
tapion: di
        in a,(FIND)
        rra
        ret

        ds 5-$
tapin:  in a,(HAS_ENDED)
        rra
        in a,(NEXT_BYTE)
        ret

        ds 11-$
tapoon: out (RECORD),a          ; and TAPOUT
        scf
        ret

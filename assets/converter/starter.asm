; Stands in for the BIOS in a build that has none: just enough to start a converted cartridge
; in slot 1. Calls do nothing, so there is no text on the MSX's screen and no FM is found.

        org 0
        di
        jp start
        ds 100h-$,0C9h

start:  ld a,0F4h               ; this ROM, the cartridge, RAM, RAM
        out (0A8h),a
        ld a,0AAh               ; sub-slot 2, if the slot is expanded
        ld (0FFFFh),a
        ld sp,0F300h
        ld hl,(4002h)
        jp (hl)

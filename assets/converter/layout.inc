; What the loaders, the runtime and src/convert/runtime.rs agree on.
;
; Mapper segments, as a cartridge has them: Sega's bank n is in segment n. The next segment is
; page 3. Then come second copies of banks 1 and up with the fixed first KB laid in, if the program
; needs them, and then two segments for cartridge RAM, if it needs that and the cartridge has no
; battery RAM. A loader that gets other segments changes the two tables and `spare_segments`.
;
; Page 3: C000h-DFFFh is Sega's RAM. The runtime has what on a Sega is its mirror.

BIN             equ 0E000h      ; 256 bytes that take writes meant for ROM
EXIT_CODE       equ 0F680h      ; 128 bytes that a loader may fill
SLOT0_SEGMENTS  equ 0F700h      ; as SEGMENTS, for page 0, which shows the second copies
SEGMENTS        equ 0F800h      ; the segment for each of the 256 bank numbers
HOOKS           equ 0F900h      ; by the low byte of a return address: 256 low bytes, 256 high
RUNTIME         equ 0FB00h

; Set by the converter.
reset_address   equ RUNTIME+0   ; where the program's first instructions now are
spare_segments  equ RUNTIME+2   ; two, for cartridge RAM
control_mask    equ RUNTIME+4   ; 0Ch if the program uses cartridge RAM, else 0
rom_mask        equ RUNTIME+5   ; FFh if there is RAM among the ROM, so that writes must land
th_mask         equ RUNTIME+6   ; 0Fh for a Japanese console's region test, else FFh
first_ram_byte  equ RUNTIME+7   ; what Sega's BIOS leaves at C000h

; Set by the loader. A slot number is repeated in all four pairs of bits.
ram_primary     equ RUNTIME+8
ram_secondary   equ RUNTIME+9
cart_primary    equ RUNTIME+10
cart_secondary  equ RUNTIME+11  ; as the RAM's primary slot needs it to show the cartridge
battery         equ RUNTIME+12  ; the bank number of the battery RAM; 0 if there is none
has_fm          equ RUNTIME+13
exit_address    equ RUNTIME+14  ; where Ctrl-Stop jumps, with interrupts off; 0 if it does nothing

ENTRIES         equ RUNTIME+16  ; the addresses of the routines; the first is the start

; Ports of the MSX and the card.
PSG_SELECT      equ 0A0h
PSG_WRITE       equ 0A1h
PSG_READ        equ 0A2h
SLOTS           equ 0A8h
KEYS_READ       equ 0A9h
KEYS_SELECT     equ 0AAh
PAGE0           equ 0FCh
PAGE1           equ 0FDh
PAGE2           equ 0FEh
PAGE3           equ 0FFh
SUB_SLOTS       equ 0FFFFh
CARD_COUNTER    equ 48h
CARD_DATA       equ 88h
CARD_CONTROL    equ 89h

; ASCII8 bank registers.
BANK_AT_6000    equ 6800h
BANK_AT_8000    equ 7000h
BANK_AT_A000    equ 7800h

; Where MSX-DOS keeps itself in page 3, and how it talks to its other half in src/dos, whose
; kernel.rs has the same numbers.

SERVICE         equ 1Fh         ; takes a request; reads as the joystick's pressed lines

KERNEL          equ 0E800h      ; free memory ends six bytes on
STACK           equ 0E900h
CPM_BIOS        equ 0E900h
STUBS           equ 0E940h
MAPPER_ROUTINES equ 0E980h
MAPPER_RECORD   equ 0E9B0h      ; slot, segments in all, free, the system's, the user's; then zeros
FRAME           equ 0E9C0h      ; the caller's AF, BC, DE, HL, IX and IY
CALLERS_SP      equ FRAME+12
ACTION          equ 0E9D0h      ; what the service wants done
ARGUMENT        equ 0E9D2h
DELAY           equ 0E9D4h
SEGMENT         equ 0E9D6h      ; to and from the requests for segments
SEGMENT_SLOT    equ 0E9D7h
SEGMENT_FAILED  equ 0E9D8h
DRIVE_BLOCK     equ 0E9E0h
PRINT_BUFFER    equ 0EA00h      ; ends in 0
INTERRUPT_STACK equ 0EB80h
FAT_BUFFER      equ 0EB80h
CODE            equ 0ED80h

; Requests
START           equ 0
FUNCTION        equ 1
RESUME          equ 2
PROGRAM_ENDED   equ 3
ABORT_RETURNED  equ 4
ERROR_RETURNED  equ 5
SECTOR_RETURNED equ 6
BASIC           equ 7
SECTORS         equ 8
DISK_CHANGED    equ 9
GET_DRIVE_BLOCK equ 10
FORMAT          equ 11
ALLOCATE        equ 12
FREE            equ 13

; Stubs
RDSLT           equ STUBS
WRSLT           equ STUBS+3
CALSLT          equ STUBS+6
ENASLT          equ STUBS+9
CALLF           equ STUBS+12
INTERRUPT       equ STUBS+15
ABORT_RETURN    equ STUBS+18
ERROR_RETURN    equ STUBS+21
SECTOR_RETURN   equ STUBS+24
START_BASIC     equ STUBS+27
REQUEST         equ STUBS+30    ; A is the request, and the caller's AF is on the stack
EXTBIO          equ STUBS+33
SHOW_DISK_ROM   equ STUBS+36
SHOW_RAM        equ STUBS+39
TRANSFER        equ STUBS+42
INTERRUPTS_OFF  equ STUBS+45

; The BIOS's and the disk system's variables
RAMAD0          equ 0F341h      ; the slot of RAM, for each page
DISK_SLOT       equ 0F348h
EXPTBL          equ 0FCC1h
SLTTBL          equ 0FCC5h

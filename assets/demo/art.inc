; The demo's pictures. Colours are palette entries, written as the characters 0 to ? (30h to 3Fh).

palette:                        ; --BBGGRR
        db 00h,10h,11h,21h,22h,23h,27h,0Bh, 0Fh,3Fh,3Dh,38h,34h,20h,24h,2Ah
        db 00h,3Fh,2Ah,15h,03h,0Bh,0Fh,38h, 00h,00h,00h,00h,00h,00h,00h,00h

BLACK           equ 0
NIGHT           equ 1
WHITE           equ 9
CYAN            equ 10
GREY            equ 15

; One colour for each line.
logo_colours:   db "<<<;<;;;;:;::::9:99933434454555656676778"
dusk_colours:   db "000100101101111121121222232233334344545556566767"
sea_colours:    db "3232212121111111111=11=1=1==1=========>==>=>=>>>"
glint_colours:  db "87767656565655454545454<4<4<<<<<<;<;<;;;;;;;:;:;"

; The skyline: so many pixels, each so much higher than the last, in 16ths. It ends where it began.
ridges:         db 14,12, 8,-10, 18,14, 12,-12, 6,8, 22,-14, 16,4, 10,16, 14,-8, 12,0
                db 20,13, 9,-14, 7,10, 24,-11, 14,6, 12,12, 10,-6, 6,7, 22,-9

; Column and row of each star.
stars:          db 1,1, 9,0, 15,1, 24,0, 29,2, 2,6, 30,7, 1,9, 12,10, 21,10, 29,10, 18,0
STARS           equ ($-stars)/2

; 8 x 16 sprites: the ship's two halves, a spark and an ember. Colour 0 is clear.
sprite_art:
        db "00000000","00000000","44000000","04100000"
        db "04120000","00112000","03211117","53211111"
        db "65444444","53222222","03321111","00011123"
        db "00112300","04430000","00000000","00000000"
        db "00000000","00000000","00000000","00000000"
        db "00000000","77100000","77711000","11111110"
        db "44444411","22222230","23333000","00000000"
        db "00000000","00000000","00000000","00000000"
        db "00000000","00000000","00000000","00000000"
        db "00000000","00050000","00565000","05616500"
        db "00565000","00050000","00000000","00000000"
        db "00000000","00000000","00000000","00000000"
        db "00000000","00000000","00000000","00000000"
        db "00000000","00000000","00040000","00454000"
        db "00040000","00000000","00000000","00000000"
        db "00000000","00000000","00000000","00000000"
SPRITE_ROWS     equ ($-sprite_art)/8

FIRST_LETTER    equ '+'
font:
        db 00h,18h,18h,7Eh,18h,18h,00h,0   ; +
        db 00h,00h,00h,00h,18h,18h,30h,0   ; ,
        db 00h,00h,00h,7Ch,00h,00h,00h,0   ; -
        db 00h,00h,00h,00h,00h,18h,18h,0   ; .
        db 02h,06h,0Ch,18h,30h,60h,40h,0   ; /
        db 7Ch,0C6h,0CEh,0D6h,0E6h,0C6h,7Ch,0   ; 0
        db 18h,38h,18h,18h,18h,18h,3Ch,0   ; 1
        db 0FCh,06h,06h,7Ch,0C0h,0C0h,0FEh,0   ; 2
        db 0FCh,06h,06h,3Ch,06h,06h,0FCh,0   ; 3
        db 0C6h,0C6h,0C6h,0FEh,06h,06h,06h,0   ; 4
        db 0FEh,0C0h,0C0h,0FCh,06h,06h,0FCh,0   ; 5
        db 7Ch,0C0h,0C0h,0FCh,0C6h,0C6h,7Ch,0   ; 6
        db 0FEh,06h,0Ch,18h,30h,30h,30h,0   ; 7
        db 7Ch,0C6h,0C6h,7Ch,0C6h,0C6h,7Ch,0   ; 8
        db 7Ch,0C6h,0C6h,7Eh,06h,06h,7Ch,0   ; 9
        ds 7*8                  ; colon to at sign
        db 7Ch,0C6h,0C6h,0FEh,0C6h,0C6h,0C6h,0   ; A
        db 0FCh,0C6h,0C6h,0FCh,0C6h,0C6h,0FCh,0   ; B
        db 7Eh,0C0h,0C0h,0C0h,0C0h,0C0h,7Eh,0   ; C
        db 0FCh,0C6h,0C6h,0C6h,0C6h,0C6h,0FCh,0   ; D
        db 0FEh,0C0h,0C0h,0F8h,0C0h,0C0h,0FEh,0   ; E
        db 0FEh,0C0h,0C0h,0F8h,0C0h,0C0h,0C0h,0   ; F
        db 7Eh,0C0h,0C0h,0CEh,0C6h,0C6h,7Eh,0   ; G
        db 0C6h,0C6h,0C6h,0FEh,0C6h,0C6h,0C6h,0   ; H
        db 7Eh,18h,18h,18h,18h,18h,7Eh,0   ; I
        db 06h,06h,06h,06h,06h,0C6h,7Ch,0   ; J
        db 0C6h,0CCh,0D8h,0F0h,0D8h,0CCh,0C6h,0   ; K
        db 0C0h,0C0h,0C0h,0C0h,0C0h,0C0h,0FEh,0   ; L
        db 0C6h,0EEh,0FEh,0D6h,0C6h,0C6h,0C6h,0   ; M
        db 0C6h,0E6h,0F6h,0DEh,0CEh,0C6h,0C6h,0   ; N
        db 7Ch,0C6h,0C6h,0C6h,0C6h,0C6h,7Ch,0   ; O
        db 0FCh,0C6h,0C6h,0FCh,0C0h,0C0h,0C0h,0   ; P
        db 7Ch,0C6h,0C6h,0C6h,0D6h,0CCh,76h,0   ; Q
        db 0FCh,0C6h,0C6h,0FCh,0D8h,0CCh,0C6h,0   ; R
        db 7Eh,0C0h,0C0h,7Ch,06h,06h,0FCh,0   ; S
        db 7Eh,18h,18h,18h,18h,18h,18h,0   ; T
        db 0C6h,0C6h,0C6h,0C6h,0C6h,0C6h,7Ch,0   ; U
        db 0C6h,0C6h,0C6h,0C6h,6Ch,38h,10h,0   ; V
        db 0C6h,0C6h,0C6h,0D6h,0FEh,0EEh,0C6h,0   ; W
        db 0C6h,0C6h,6Ch,38h,6Ch,0C6h,0C6h,0   ; X
        db 66h,66h,66h,3Ch,18h,18h,18h,0   ; Y
        db 0FEh,06h,0Ch,38h,60h,0C0h,0FEh,0   ; Z
FONT_ROWS       equ $-font

; 208 x 40 pixels, one bit each; two of these lines make a row.
logo:
        db 00h,1Fh,0FFh,0FFh,0FEh,3Fh,0FFh,0FFh,80h,00h,3Fh,0FFh,00h
        db 0Fh,0F8h,00h,7Fh,0C3h,0FEh,00h,3Fh,0F8h,0FFh,0C0h,07h,0FEh
        db 00h,1Fh,0FFh,0FFh,0FEh,3Fh,0FFh,0FFh,0C0h,00h,7Fh,0FFh,80h
        db 0Fh,0FCh,00h,7Fh,0C3h,0FEh,00h,7Fh,0F0h,0FFh,0C0h,0Fh,0FCh
        db 00h,3Fh,0FFh,0FFh,0FEh,7Fh,0FFh,0FFh,0E0h,00h,0FFh,0FFh,0C0h
        db 1Fh,0FCh,00h,0FFh,0C7h,0FEh,00h,0FFh,0E0h,7Fh,0E0h,1Fh,0F8h
        db 00h,3Fh,0FFh,0FFh,0FCh,7Fh,0FFh,0FFh,0F0h,01h,0FFh,0FFh,0E0h
        db 1Fh,0FCh,00h,0FFh,87h,0FCh,01h,0FFh,0C0h,7Fh,0E0h,1Fh,0F8h
        db 00h,3Fh,0FFh,0FFh,0FCh,7Fh,0FFh,0FFh,0F0h,07h,0FFh,0FFh,0E0h
        db 1Fh,0FCh,00h,0FFh,87h,0FCh,03h,0FFh,80h,7Fh,0E0h,3Fh,0F0h
        db 00h,3Fh,0FFh,0FFh,0FCh,7Fh,0FFh,0FFh,0F8h,0Fh,0FFh,0FFh,0F0h
        db 1Fh,0FEh,00h,0FFh,87h,0FCh,07h,0FFh,00h,7Fh,0E0h,7Fh,0E0h
        db 00h,7Fh,0FFh,0FFh,0FCh,0FFh,0FFh,0FFh,0FCh,1Fh,0FFh,0FFh,0F8h
        db 3Fh,0FEh,01h,0FFh,8Fh,0FCh,0Fh,0FEh,00h,7Fh,0E0h,7Fh,0E0h
        db 00h,7Fh,0FFh,0FFh,0F8h,0FFh,0FFh,0FFh,0F8h,3Fh,0FFh,0FFh,0FCh
        db 3Fh,0FEh,01h,0FFh,0Fh,0F8h,1Fh,0FCh,00h,3Fh,0E0h,0FFh,0C0h
        db 00h,7Fh,0C0h,00h,00h,0FFh,80h,0Fh,0F8h,7Fh,0F0h,3Fh,0FCh
        db 3Fh,0FEh,01h,0FFh,0Fh,0F8h,3Fh,0F8h,00h,3Fh,0F1h,0FFh,80h
        db 00h,7Fh,0C0h,00h,00h,0FFh,80h,0Fh,0F8h,7Fh,0E0h,1Fh,0FCh
        db 3Fh,0FFh,01h,0FFh,0Fh,0F8h,7Fh,0F0h,00h,3Fh,0F1h,0FFh,00h
        db 00h,0FFh,0C0h,00h,01h,0FFh,00h,1Fh,0F8h,0FFh,0C0h,0Fh,0FCh
        db 7Fh,0FFh,03h,0FFh,1Fh,0F8h,0FFh,0E0h,00h,3Fh,0F3h,0FFh,00h
        db 00h,0FFh,80h,00h,01h,0FFh,00h,1Fh,0F0h,0FFh,80h,0Fh,0F8h
        db 7Fh,0FFh,03h,0FEh,1Fh,0F1h,0FFh,0C0h,00h,3Fh,0F7h,0FEh,00h
        db 00h,0FFh,80h,00h,01h,0FFh,00h,1Fh,0F0h,0FFh,80h,0Fh,0F8h
        db 7Fh,0FFh,83h,0FEh,1Fh,0F3h,0FFh,80h,00h,1Fh,0FFh,0FCh,00h
        db 00h,0FFh,80h,00h,01h,0FFh,00h,1Fh,0F0h,0FFh,80h,0Fh,0F8h
        db 7Fh,0FFh,83h,0FEh,1Fh,0F7h,0FFh,00h,00h,1Fh,0FFh,0FCh,00h
        db 01h,0FFh,80h,00h,03h,0FEh,00h,3Fh,0F1h,0FFh,00h,1Fh,0F8h
        db 0FFh,0FFh,87h,0FEh,3Fh,0FFh,0FEh,00h,00h,1Fh,0FFh,0F8h,00h
        db 01h,0FFh,00h,00h,03h,0FEh,00h,3Fh,0E1h,0FFh,00h,1Fh,0F0h
        db 0FFh,0FFh,87h,0FCh,3Fh,0FFh,0FCh,00h,00h,1Fh,0FFh,0F0h,00h
        db 01h,0FFh,00h,00h,03h,0FEh,00h,3Fh,0E1h,0FFh,00h,1Fh,0F0h
        db 0FFh,0FFh,0C7h,0FCh,3Fh,0FFh,0FCh,00h,00h,1Fh,0FFh,0E0h,00h
        db 01h,0FFh,0FFh,0FCh,03h,0FFh,0FFh,0FFh,0E1h,0FFh,00h,1Fh,0F0h
        db 0FFh,0FFh,0C7h,0FCh,3Fh,0FFh,0F8h,00h,00h,0Fh,0FFh,0E0h,00h
        db 03h,0FFh,0FFh,0FCh,07h,0FFh,0FFh,0FFh,0E3h,0FEh,00h,3Fh,0F1h
        db 0FFh,0FFh,0CFh,0FCh,7Fh,0FFh,0F0h,00h,00h,0Fh,0FFh,0C0h,00h
        db 03h,0FFh,0FFh,0F8h,07h,0FFh,0FFh,0FFh,0C3h,0FFh,0FFh,0FFh,0E1h
        db 0FFh,7Fh,0CFh,0F8h,7Fh,0FFh,0E0h,00h,00h,0Fh,0FFh,80h,00h
        db 03h,0FFh,0FFh,0F8h,07h,0FFh,0FFh,0FFh,83h,0FFh,0FFh,0FFh,0E1h
        db 0FFh,3Fh,0EFh,0F8h,7Fh,0FFh,0C0h,00h,00h,0Fh,0FFh,80h,00h
        db 03h,0FFh,0FFh,0F8h,07h,0FFh,0FFh,0FEh,03h,0FFh,0FFh,0FFh,0E1h
        db 0FFh,3Fh,0EFh,0F8h,7Fh,0FFh,0E0h,00h,00h,0Fh,0FFh,00h,00h
        db 07h,0FFh,0FFh,0F8h,0Fh,0FFh,0FFh,0FCh,07h,0FFh,0FFh,0FFh,0E3h
        db 0FFh,3Fh,0FFh,0F8h,0FFh,0FFh,0E0h,00h,00h,07h,0FEh,00h,00h
        db 07h,0FFh,0FFh,0F0h,0Fh,0FFh,0FFh,0F8h,07h,0FFh,0FFh,0FFh,0C3h
        db 0FEh,3Fh,0FFh,0F0h,0FFh,0FFh,0F0h,00h,00h,07h,0FEh,00h,00h
        db 07h,0FFh,0FFh,0F0h,0Fh,0FFh,0FFh,0F0h,07h,0FFh,0FFh,0FFh,0C3h
        db 0FEh,1Fh,0FFh,0F0h,0FFh,0FFh,0F0h,00h,00h,07h,0FCh,00h,00h
        db 07h,0FCh,00h,00h,0Fh,0F8h,0FFh,0E0h,07h,0FFh,0FFh,0FFh,0C3h
        db 0FEh,1Fh,0FFh,0F0h,0FFh,0FFh,0F8h,00h,00h,07h,0FCh,00h,00h
        db 0Fh,0FCh,00h,00h,1Fh,0F8h,7Fh,0E0h,0Fh,0FFh,0FFh,0FFh,0C7h
        db 0FEh,1Fh,0FFh,0F1h,0FFh,0BFh,0F8h,00h,00h,0Fh,0FCh,00h,00h
        db 0Fh,0F8h,00h,00h,1Fh,0F0h,7Fh,0E0h,0Fh,0F8h,00h,0FFh,87h
        db 0FCh,0Fh,0FFh,0E1h,0FFh,3Fh,0F8h,00h,00h,0Fh,0F8h,00h,00h
        db 0Fh,0F8h,00h,00h,1Fh,0F0h,7Fh,0E0h,0Fh,0F8h,00h,0FFh,87h
        db 0FCh,0Fh,0FFh,0E1h,0FFh,1Fh,0FCh,00h,00h,0Fh,0F8h,00h,00h
        db 0Fh,0F8h,00h,00h,1Fh,0F0h,7Fh,0E0h,0Fh,0F8h,00h,0FFh,87h
        db 0FCh,0Fh,0FFh,0E1h,0FFh,1Fh,0FCh,00h,00h,0Fh,0F8h,00h,00h
        db 1Fh,0F8h,00h,00h,3Fh,0F0h,3Fh,0F0h,1Fh,0F0h,01h,0FFh,8Fh
        db 0FCh,0Fh,0FFh,0E3h,0FFh,0Fh,0FEh,00h,00h,1Fh,0F8h,00h,00h
        db 1Fh,0F0h,00h,00h,3Fh,0E0h,3Fh,0F0h,1Fh,0F0h,01h,0FFh,0Fh
        db 0F8h,07h,0FFh,0C3h,0FEh,0Fh,0FEh,00h,00h,1Fh,0F0h,00h,00h
        db 1Fh,0F0h,00h,00h,3Fh,0E0h,3Fh,0F0h,1Fh,0F0h,01h,0FFh,0Fh
        db 0F8h,07h,0FFh,0C3h,0FEh,07h,0FFh,00h,00h,1Fh,0F0h,00h,00h
        db 1Fh,0F0h,00h,00h,3Fh,0E0h,3Fh,0F0h,1Fh,0F0h,01h,0FFh,0Fh
        db 0F8h,07h,0FFh,0C3h,0FEh,07h,0FFh,00h,00h,1Fh,0F0h,00h,00h
        db 3Fh,0F0h,00h,00h,7Fh,0E0h,1Fh,0F8h,3Fh,0E0h,03h,0FFh,1Fh
        db 0F8h,07h,0FFh,0C7h,0FEh,07h,0FFh,80h,00h,3Fh,0F0h,00h,00h
        db 3Fh,0E0h,00h,00h,7Fh,0C0h,1Fh,0F8h,3Fh,0E0h,03h,0FEh,1Fh
        db 0F0h,03h,0FFh,87h,0FCh,03h,0FFh,80h,00h,3Fh,0E0h,00h,00h
        db 3Fh,0E0h,00h,00h,7Fh,0C0h,1Fh,0F8h,3Fh,0E0h,03h,0FEh,1Fh
        db 0F0h,03h,0FFh,87h,0FCh,03h,0FFh,0C0h,00h,3Fh,0E0h,00h,00h
        db 3Fh,0E0h,00h,00h,7Fh,0C0h,1Fh,0F8h,3Fh,0E0h,03h,0FEh,1Fh
        db 0F0h,03h,0FFh,87h,0FCh,01h,0FFh,0C0h,00h,3Fh,0E0h,00h,00h
        db 7Fh,0E0h,00h,00h,0FFh,0C0h,0Fh,0FCh,7Fh,0C0h,07h,0FEh,3Fh
        db 0F0h,01h,0FFh,8Fh,0FCh,01h,0FFh,0C0h,00h,7Fh,0E0h,00h,00h
        db 7Fh,0C0h,00h,00h,0FFh,80h,0Fh,0FCh,7Fh,0C0h,07h,0FCh,3Fh
        db 0E0h,01h,0FFh,0Fh,0F8h,00h,0FFh,0E0h,00h,7Fh,0C0h,00h,00h

# Sourced by check-dist: sets up a Wine of its own, which downloads nothing and leaves the desktop alone.

scripts/need wine wine64
export WINEPREFIX=$work/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe='
run_wine() { LC_ALL=C.UTF-8 DISPLAY= WAYLAND_DISPLAY= wine "$@"; }
[ -f "$WINEPREFIX/system.reg" ] || run_wine wineboot --init >/dev/null 2>&1

# Rust takes random numbers from this part of Windows 10, which Wine 8 lacks.
random_dll=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
[ -f "$random_dll" ] || x86_64-w64-mingw32-gcc -shared -o "$random_dll" -x c - <<'END'
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) { return RtlGenRandom(data, size); }
END

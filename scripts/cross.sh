# Sourced by dist and check-dist: sets up a toolchain that builds for all of $archs, on Linux against glibc 2.17.

read -ra archs <<<"${ARCHS:-x86_64 aarch64 armv7 windows}"
version=$(sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml | head -n 1)
work=$PWD/target/cross

triple_of() {
  case $1 in
    x86_64 | aarch64) echo "$1-unknown-linux-gnu" ;;
    armv7) echo armv7-unknown-linux-gnueabihf ;;
    windows) echo x86_64-pc-windows-gnu ;;
    *) echo "$1 is not known: ARCHS takes x86_64, aarch64, armv7 and windows." >&2 && return 1 ;;
  esac
}

debian_arch_of() {
  case $1 in x86_64) echo amd64 ;; aarch64) echo arm64 ;; armv7) echo armhf ;; esac
}

core_of() {
  if [ "$1" = windows ]; then echo franky_libretro.dll; else echo franky_libretro.so; fi
}

# program_of ARCH NAME
program_of() {
  if [ "$1" = windows ]; then echo "$2.exe"; else echo "$2"; fi
}

is_wanted() {
  [[ " ${archs[*]} " == *" $1 "* ]]
}

triples=()
for arch in "${archs[@]}"; do triples+=("$(triple_of "$arch")"); done

# Zig is the linker for Linux, as it can link against a glibc older than the machine's.
scripts/need cbios python3 python3-venv zip unzip binutils
if is_wanted windows; then scripts/need gcc-mingw-w64-x86-64-win32; fi
if [ ! -x "$work/tools/bin/cargo-zigbuild" ]; then
  python3 -m venv "$work/tools"
  "$work/tools/bin/pip" install --quiet --disable-pip-version-check 'cargo-zigbuild==0.20.*' 'ziglang==0.14.*'
fi
PATH=$work/tools/bin:$PATH

builds_windows_std=false
if ! RUSTUP_MAX_RETRIES=0 rustup target add "${triples[@]}" >/dev/null 2>&1; then
  # Debian's own Rust, for this build alone.
  packages=(rustc-web cargo-web)
  for arch in "${archs[@]}"; do
    if [ "$arch" = windows ]; then
      # Debian has this standard library only as source.
      packages+=(rust-web-src) builds_windows_std=true
    else
      packages+=("libstd-rust-web-dev:$(debian_arch_of "$arch")")
    fi
  done
  scripts/need "${packages[@]}"
  mkdir -p "$work/debian"
  ln -sf /usr/bin/cargo /usr/bin/rustc "$work/debian"
  PATH=$work/debian:$PATH
  export CARGO=/usr/bin/cargo
fi

# cross ARCH build|rustc ARGUMENT...; the results are in $(built_for ARCH).
cross() {
  local flags triple
  local arguments=(--quiet --locked --release --target-dir "$work" "${@:3}")
  triple=$(triple_of "$1")
  # RUSTFLAGS replaces the project's own flags, so it repeats them.
  flags="$(sed -n 's/^rustflags = "\(.*\)"$/\1/p' .cargo/config.toml) --remap-path-prefix=${CARGO_HOME:-$HOME/.cargo}=cargo"
  [ "$1" != armv7 ] || flags+=" -C target-feature=+neon"
  if [ "$1" != windows ]; then
    RUSTFLAGS=$flags cargo-zigbuild "${2/build/zigbuild}" --target "$triple.2.17" "${arguments[@]}"
  elif $builds_windows_std; then
    build_windows_startup
    RUSTC_BOOTSTRAP=1 RUSTFLAGS="$flags -L target/cross/startup" cargo "$2" -Z build-std --target "$triple" "${arguments[@]}"
  else
    RUSTFLAGS=$flags cargo "$2" --target "$triple" "${arguments[@]}"
  fi
}

# Rust links these two objects into all that is for Windows, but build-std does not make them.
build_windows_startup() {
  local name
  mkdir -p "$work/startup"
  for name in rsbegin rsend; do
    RUSTC_BOOTSTRAP=1 rustc --target "$(triple_of windows)" --emit "obj=$work/startup/$name.o" \
      "$(rustc --print sysroot)/lib/rustlib/src/rust/library/rtstartup/$name.rs"
  done
}

built_for() {
  echo "$work/$(triple_of "$1")/release"
}

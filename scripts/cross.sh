# Sourced by dist and check-dist: sets up a toolchain that builds for all of $archs against glibc 2.17.

read -ra archs <<<"${ARCHS:-x86_64 aarch64 armv7}"
version=$(sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml | head -n 1)
work=$PWD/target/cross

triple_of() {
  case $1 in
    x86_64 | aarch64) echo "$1-unknown-linux-gnu" ;;
    armv7) echo armv7-unknown-linux-gnueabihf ;;
    *) echo "$1 is not known: ARCHS takes x86_64, aarch64 and armv7." >&2 && return 1 ;;
  esac
}

debian_arch_of() {
  case $1 in x86_64) echo amd64 ;; aarch64) echo arm64 ;; armv7) echo armhf ;; esac
}

triples=()
for arch in "${archs[@]}"; do triples+=("$(triple_of "$arch")"); done

# Zig is the linker, as it can link against a glibc older than the machine's.
scripts/need cbios python3 python3-venv zip unzip binutils
if [ ! -x "$work/tools/bin/cargo-zigbuild" ]; then
  python3 -m venv "$work/tools"
  "$work/tools/bin/pip" install --quiet --disable-pip-version-check 'cargo-zigbuild==0.20.*' 'ziglang==0.14.*'
fi
PATH=$work/tools/bin:$PATH

if ! RUSTUP_MAX_RETRIES=0 rustup target add "${triples[@]}" >/dev/null 2>&1; then
  # Debian's own Rust, for this build alone.
  packages=(rustc-web cargo-web)
  for arch in "${archs[@]}"; do packages+=("libstd-rust-web-dev:$(debian_arch_of "$arch")"); done
  scripts/need "${packages[@]}"
  mkdir -p "$work/debian"
  ln -sf /usr/bin/cargo /usr/bin/rustc "$work/debian"
  PATH=$work/debian:$PATH
  export CARGO=/usr/bin/cargo
fi

# cross ARCH SUBCOMMAND ARGUMENT...; the results are in $(built_for ARCH).
cross() {
  local flags="--remap-path-prefix=${CARGO_HOME:-$HOME/.cargo}=cargo"
  [ "$1" != armv7 ] || flags+=" -C target-feature=+neon"
  RUSTFLAGS=$flags cargo-zigbuild "$2" --quiet --locked --release --target "$(triple_of "$1").2.17" --target-dir "$work" "${@:3}"
}

built_for() {
  echo "$work/$(triple_of "$1")/release"
}

# shellcheck shell=bash
# Sourced by the other scripts: moves to the top of the checkout, and installs what they need.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit 2
target=${CARGO_TARGET_DIR:-target}
[[ $target == /* ]] || target=$PWD/$target
# The standard-cell library of the tests and the figures. Without Debian's package, name a copy.
osu018=${MQQSIG_OSU018:-/usr/share/qflow/tech/osu018/osu018_stdcells.lib}

say() {
    echo "== $*" >&2
}

# Whether this machine has what the Debian package $1 provides.
has() {
    case $1 in
    python3-venv) python3 -c 'import ensurepip, venv' 2>/dev/null ;;
    qflow-tech-osu018) [[ -e $osu018 ]] ;;
    opensta) has sta ;;
    gcc-avr) has avr-gcc ;;
    gcc-mingw-w64-x86-64-win32) has x86_64-w64-mingw32-gcc ;;
    wine64) has wine ;;
    *) command -v "$1" >/dev/null ;;
    esac
}

# Never empty, since the Bash of macOS takes an empty array for an unset variable.
as_root=(env)
((EUID == 0)) || as_root=(sudo)

has_apt() {
    has apt-get && has "${as_root[0]}"
}

apt_install() {
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "$@" >&2
}

# How to get what the Debian package $1 provides, on a Mac with Homebrew.
on_macos() {
    case $1 in
    g++ | make) echo "xcode-select --install" ;;
    python3-venv) echo "brew install python" ;;
    iverilog) echo "brew install icarus-verilog" ;;
    curl | verilator | yosys) echo "brew install $1" ;;
    qflow-tech-osu018) echo "name a copy of osu018_stdcells.lib in MQQSIG_OSU018" ;;
    *) echo "mqqsig knows no Homebrew package for it" ;;
    esac
}

# Installs the Debian packages that are missing. Only apt-get needs root.
need_packages() {
    local package missing=()
    for package; do
        has "$package" || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    if ! has_apt; then
        say "missing: ${missing[*]}. Install them with your system's package manager, and run this again. On macOS:"
        for package in "${missing[@]}"; do
            say "  $package: $(on_macos "$package")"
        done
        exit 2
    fi
    say "installing ${missing[*]} with apt-get"
    "${as_root[@]}" apt-get update -qq
    apt_install ca-certificates "${missing[@]}"
}

need_rust() {
    PATH=$PATH:${CARGO_HOME:-$HOME/.cargo}/bin
    has cargo && return
    need_packages curl
    say "installing Rust with rustup, into ${CARGO_HOME:-$HOME/.cargo}"
    curl --proto '=https' --tlsv1.2 -fsS https://sh.rustup.rs | sh -s -- -y --no-modify-path >&2
}

# Sets MQQSIG to a release build, unless it names a binary already.
need_build() {
    need_packages g++
    [[ ${MQQSIG:-} ]] && return
    need_rust
    say "building mqqsig"
    cargo build --locked --release --package mqqsig
    MQQSIG=$target/release/mqqsig
}

# The same, with what `mqqsig setup` needs for the wheels.
need_mqqsig() {
    need_packages g++ python3-venv
    need_build
}

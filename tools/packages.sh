# shellcheck shell=bash
# The Debian packages that each job needs, and how they get installed. The other scripts source this file.

# shellcheck disable=SC2034 # The scripts that source this file read these.
{
  build_packages=(g++ cmake ninja-build antlr4 libantlr4-runtime-dev llvm-14-dev zlib1g-dev
    libboost-program-options-dev libbdd-dev libcadical-dev)
  firmware_packages=(gcc-arm-none-eabi libstdc++-arm-none-eabi-dev libnewlib-arm-none-eabi)
  clang_packages=(clang libclang-rt-14-dev)
  portability_packages=(arduino-core-avr arduino-builder gcc-avr avr-libc simavr gcc-riscv64-unknown-elf
    picolibc-riscv64-unknown-elf qemu-system-misc libx11-dev libstdc++-12-dev-powerpc-cross llvm-14)
  editor_packages=(neovim vim chromium fonts-dejavu-core lcov unzip)
  test_packages=(libgtest-dev libgmock-dev qemu-system-arm berkeley-abc graphviz gtkwave pkg-config make gdb
    "${firmware_packages[@]}" "${clang_packages[@]}" "${portability_packages[@]}" "${editor_packages[@]}")
  lint_packages=(git clang-format clang-tidy shellcheck lua-check)
}

# Installs those of the named packages that are missing.
need_packages() {
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "There is no apt here. Going on in the hope that you have the equivalents of: $*"
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  echo "Installing the missing packages: ${missing[*]}"
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# For the tests of the page and of the extension for VS Code; slc itself needs no Node.
need_node_modules() {
  command -v npm >/dev/null || need_packages nodejs npm
  local folder
  for folder in test/web editors/vscode; do
    [[ $folder/node_modules/.package-lock.json -nt $folder/package-lock.json ]] ||
      npm ci --silent --ignore-scripts --no-audit --no-fund --prefix "$folder"
  done
}

jobs=$(getconf _NPROCESSORS_ONLN)

# configure FOLDER [CMake options]. A folder that is already configured keeps its generator.
configure() {
  local folder=$1 generator=()
  shift
  if [[ ! -f $folder/CMakeCache.txt ]] && command -v ninja >/dev/null; then generator=(-G Ninja); fi
  cmake -S . -B "$folder" --log-level=WARNING "${generator[@]}" "$@"
}

# build FOLDER [targets]
build() {
  local folder=$1
  shift
  cmake --build "$folder" --parallel "$jobs" --target "${@:-all}"
}

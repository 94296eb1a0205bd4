# shellcheck shell=bash
# What the scripts share: the Debian packages for each job, and a way to build. Both keep off standard input
# and output, which belong to the program that is then run.

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")

# Prints the packages of each group that is named.
packages_for() {
  local group
  for group; do
    case $group in
      cli) echo g++ cmake ninja-build pkgconf libisal-dev libpcap-dev libzstd-dev liblz4-dev libwiretap-dev \
        libwsutil-dev libglib2.0-dev libxxhash-dev libfmt-dev libcli11-dev nlohmann-json3-dev ;;
      plugin) echo libwireshark-dev ;;
      gui) echo qt6-base-dev qt6-qpa-plugins libgl-dev fonts-dejavu-core ;;
      tests) echo catch2 libbenchmark-dev tshark tcpdump zstd lz4 jq python3-jsonschema \
        libxml2-utils ;;
      lint) echo clang-format-19 clang-tidy-19 shellcheck ;;
      fuzz) echo clang-19 libclang-rt-19-dev llvm-19 ;;
      deb) echo dpkg-dev file ;;
      *) echo "$group" ;;
    esac
  done
}

# Installs what is missing of these groups or packages.
install_packages() {
  local package missing=() as_root=()
  if ! command -v apt-get >/dev/null; then
    echo "This is not Debian, so nothing is installed; docs/building.md lists what is needed." >&2
    return
  fi
  for package in $(packages_for "$@"); do
    dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -x installed >/dev/null ||
      missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0

  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "Packages are missing, and so is sudo. As root, run: apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}" >&2
  # One unreachable source makes the update fail, though the others may have all that is needed.
  "${as_root[@]}" apt-get -q update </dev/null >&2 || true
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get -q -y -o DPkg::Lock::Timeout=300 install --no-install-recommends "${missing[@]}" </dev/null >&2
}

# build PRESET [TARGET...]. Silent when there is nothing to do.
build() (
  local preset=$1
  local tree=$root/build/$preset
  shift
  exec </dev/null >&2
  cd "$root" && mkdir -p "$tree" || exit
  # Two scripts in one pipeline must not build the same tree at once.
  exec 9<"$tree"
  flock 9
  if ! grep -sqxF "CMAKE_HOME_DIRECTORY:INTERNAL=$root" "$tree/CMakeCache.txt"; then
    cmake --preset "$preset" --fresh || exit
  elif [[ ! -f $tree/build.ninja ]]; then
    cmake --preset "$preset" || exit
  fi
  [[ $(ninja -C "$tree" -n "$@" 2>&1) == *"no work to do"* ]] || ninja -C "$tree" "$@"
)

# shellcheck shell=bash
# What the scripts share: a way to install what a job needs, and a way to build. Both keep off standard input
# and output, which belong to the program that is then run.

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
# The tree in which everything is tested, timed and packaged.
# shellcheck disable=SC2034
preset=${T10PI_PRESET:-default}

# Prints the package, probe and name of all that these jobs need.
needs_of() {
  local job need
  while read -r job need; do
    [[ -z $job || " $* " != *" $job "* ]] || echo "$need"
  done <"$root/scripts/needs.txt"
}

probe_finds() {
  local what=${1#*:}
  case $1 in
    program:*) command -v "$what" ;;
    module:*) pkg-config --exists "$what" ;;
    header:*) printf '#if !__has_include(<%s>)\n#error\n#endif\n' "$what" | "${CXX:-c++}" -E -x c++ - ;;
  esac >/dev/null 2>&1
}

# A probe can miss what CMake will find, so this stops nothing.
name_what_is_missing() {
  local package probe name missing=()
  while read -r package probe name; do
    probe_finds "$probe" || missing+=("$name (in Debian: ${package%%|*})")
  done < <(needs_of "$@")
  ((${#missing[@]} > 0)) || return 0
  echo "There is no apt here, so nothing is installed. These seem to be missing (a library needs its headers):"
  printf '  %s\n' "${missing[@]}"
} >&2

# The first of ALTERNATIVE|... that apt can install, or else the last.
available_package() {
  local package
  for package in ${1//|/ }; do
    [[ $1 == *'|'* && $(apt-cache show "$package" 2>/dev/null) != Package:* ]] || break
  done
  echo "$package"
}

# Installs what is missing for these jobs.
install_packages() {
  local package installed missing=() chosen=() as_root=()
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    name_what_is_missing "$@"
    return
  fi
  installed=$(dpkg-query -W -f '${db:Status-Status} ${Package}\n')
  while read -r package _; do
    grep -qxE "installed (${package//+/[+]})" <<<"$installed" || missing+=("$package")
  done < <(needs_of "$@")
  ((${#missing[@]} > 0)) || return 0

  if ((EUID != 0)) && command -v sudo >/dev/null; then as_root=(sudo); fi
  if ((EUID == 0 || ${#as_root[@]} > 0)); then
    # One unreachable source makes the update fail, though the others may have all that is needed.
    "${as_root[@]}" apt-get -q update </dev/null >&2 || true
  fi
  for package in "${missing[@]}"; do chosen+=("$(available_package "$package")"); done
  if ((EUID != 0 && ${#as_root[@]} == 0)); then
    echo "Packages are missing, and so is sudo. As root, run: apt-get install ${chosen[*]}" >&2
    return 1
  fi
  echo "Installing ${chosen[*]}" >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get -q -y -o DPkg::Lock::Timeout=300 install --no-install-recommends "${chosen[@]}" </dev/null >&2
}

# build PRESET [TARGET or option of ninja...]. Silent when there is nothing to do.
build() (
  local name=$1
  local tree=$root/build/$name
  shift
  exec </dev/null >&2
  cd "$root" && mkdir -p "$tree" || exit
  # Two scripts in one pipeline must not build the same tree at once.
  exec 9<"$tree"
  flock 9
  if ! grep -sqxF "CMAKE_HOME_DIRECTORY:INTERNAL=$root" "$tree/CMakeCache.txt"; then
    cmake --preset "$name" --fresh || exit
  elif [[ ! -f $tree/build.ninja ]] || ! cmp -s CMakePresets.json "$tree/presets.json"; then
    cmake --preset "$name" || exit
  fi
  cp CMakePresets.json "$tree/presets.json"
  [[ $(ninja -C "$tree" -n "$@" 2>&1) == *"no work to do"* ]] ||
    ninja -C "$tree" -j "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" "$@"
)

# programs PRESET PREFIX prints what follows PREFIX in the name of each program that the preset can build.
programs() {
  build "$1" build.ninja
  ninja -C "$root/build/$1" -t targets all | sed -n "s|^bin/$2\([^:]*\):.*|\1|p" | sort
}

# shellcheck shell=bash
# What the scripts in this folder share: installing Debian packages and building djinnc. Dafny is not set up
# here, since djinnc installs it itself. Nothing here reads standard input or writes to standard output.
# Variables that outlive a function start with `djinn_`, because the caller's exported ones must reach the
# user's program unchanged.

djinn_root=$(CDPATH='' cd -P -- "${BASH_SOURCE[0]%/*}/.." && pwd)

say() {
  printf 'djinnc: %s\n' "$*" >&2
}

give_up() {
  say "error: $*"
  exit 3
}

has() {
  command -v "$1" >/dev/null
}

# Runs a command with its output added to $djinn_log. If this script is told to end, the command ends first.
logged() {
  local signal status=0
  "$@" </dev/null >>"$djinn_log" 2>&1 &
  for signal in HUP INT TERM; do
    # shellcheck disable=SC2064 # the process and the signal are meant as they are now
    trap "kill $! 2>/dev/null; wait; trap - $signal; kill -$signal $$" "$signal"
  done
  wait $! || status=$?
  trap - HUP INT TERM
  return "$status"
}

# ---- Packages

has_library() {
  [[ $(/sbin/ldconfig -p 2>/dev/null) == *"$1 "* ]]
}

is_present() {
  case $1 in
  gcc) has "${CC:-cc}" ;;
  libc6-dev) echo '#include <stdio.h>' | "${CC:-cc}" -E - >/dev/null 2>&1 ;;
  binutils) has objcopy ;;
  graphviz) has dot ;;
  groff-base) has groff ;;
  libmemcached-tools) has memccapable ;;
  libsqlite3-0) has_library libsqlite3.so.0 ;;
  zlib1g) has_library libz.so.1 ;;
  nutcracker) has nutcracker || has /usr/sbin/nutcracker ;;
  ninja-build) has ninja ;;
  z3) [[ -n ${DJINN_Z3-} ]] || has z3 ;;
  libcjson-dev | libevent-dev | libffi-dev | libxxhash-dev | nettle-dev) pkg-config --exists "${1%-dev}" 2>/dev/null ;;
  libgmp-dev) pkg-config --exists gmp 2>/dev/null ;;
  *) has "$1" ;;
  esac
}

# Installs those of the named Debian packages whose contents cannot be found.
ensure_packages() {
  local package missing=() as_root=()
  for package; do
    is_present "$package" || missing+=("$package")
  done
  ((${#missing[@]})) || return 0

  local advice="these Debian packages are needed: ${missing[*]}"
  has apt-get || give_up "$advice"$'\n'"Install this system's equivalents, and try again."
  advice+=$'\n'"Install them, and try again:"$'\n'"  sudo apt-get install ${missing[*]}"
  if [[ $(id -u) != 0 ]]; then
    as_root=(sudo -n)
    sudo -n true </dev/null >/dev/null 2>&1 || give_up "$advice"
  fi

  say "installing ${missing[*]}"
  as_root+=(env DEBIAN_FRONTEND=noninteractive)
  local install=("${as_root[@]}" apt-get install -y --no-install-recommends -o DPkg::Lock::Timeout=600)
  # Another user may hold the lock on the package lists, and the lists that are there may do.
  logged "${as_root[@]}" apt-get update || true
  if ! logged "${install[@]}" "${missing[@]}"; then
    # After an interrupted installation, apt refuses to work until this has been run.
    logged "${as_root[@]}" dpkg --configure -a || true
    logged "${install[@]}" "${missing[@]}" || give_up "$(tail -n 10 "$djinn_log")"$'\n'"$advice"
  fi
}

# ---- Building

# The stamp holds the checkout's path, and dates from just before the last build that succeeded.
is_current() {
  local built_from changed
  [[ -x $1/djinnc && -r $1/stamp ]] && IFS= read -r built_from <"$1/stamp" || return
  [[ $built_from == "$djinn_root" ]] || return
  changed=$(exec find "$djinn_root"/{CMakeLists.txt,cmake,docs,drivers,io,runtime,translator} \
    -cnewer "$1/stamp" -print -quit 2>&1)
  [[ -z $changed ]]
}

# Sets djinn_build to the folder for a kind of build: in the checkout if that will do, else the user's own.
choose_folder() {
  djinn_build=$djinn_root/build/$1
  local nearest=$djinn_build data=${XDG_DATA_HOME-} checksum
  until [[ -e $nearest ]]; do
    nearest=${nearest%/*}
  done
  # Root could write in anyone's checkout, but would leave files there that its owner cannot remove.
  if [[ -w $nearest && -O $nearest ]] || is_current "$djinn_build"; then
    return
  fi
  [[ $data == /* ]] || data=~/.local/share
  checksum=$(cksum <<<"$djinn_root")
  djinn_build=${DJINN_TOOLS:-$data/djinn}/build-${checksum%% *}/$1
}

# Takes the lock on $djinn_build, which lasts until `unlock` or until this script and its children have ended.
lock() {
  if ! mkdir -p "$djinn_build" 2>/dev/null || [[ ! -w $djinn_build ]]; then
    give_up "cannot write in $djinn_build. Set DJINN_TOOLS to a folder that you can write to."
  fi
  exec {djinn_lock}<"$djinn_build"
  flock -n "$djinn_lock" || {
    say "waiting for another build in $djinn_build"
    flock "$djinn_lock"
  }
  djinn_log=$djinn_build/setup.log
  : >"$djinn_log"
}

unlock() {
  exec {djinn_lock}<&-
}

build_failed() {
  give_up "the build failed. This is the end of $djinn_log:"$'\n'"$(tail -n 40 "$djinn_log")"
}

# Usage: build TARGET [CMAKE_OPTION...], under the lock.
build() {
  local target=$1 configured_for=
  shift
  rm -f "$djinn_build/stamp"
  printf '%s\n' "$djinn_root" >"$djinn_build/stamp.new"
  # CMake cannot go on from a configuration that was cut short, or that was made for another path.
  [[ ! -r $djinn_build/configured ]] || IFS= read -r configured_for <"$djinn_build/configured"
  if [[ $configured_for != "$djinn_root" ]]; then
    rm -rf "$djinn_build"/{CMakeCache.txt,CMakeFiles,build.ninja}
  fi
  rm -f "$djinn_build/configured"
  logged cmake -S "$djinn_root" -B "$djinn_build" -G Ninja "$@" || build_failed
  printf '%s\n' "$djinn_root" >"$djinn_build/configured"
  logged ninja -C "$djinn_build" "$target" || build_failed
  mv "$djinn_build/stamp.new" "$djinn_build/stamp"
}

djinn_packages=(binutils cmake gcc libc6-dev libcjson-dev libevent-dev libffi-dev libgmp-dev libxxhash-dev
  nettle-dev ninja-build pkg-config z3)

# Leaves an up-to-date djinnc in $djinn_build. If there is one already, this takes a few milliseconds.
ensure_djinnc() {
  choose_folder release
  if is_present z3 && is_current "$djinn_build"; then
    return
  fi
  lock
  ensure_packages "${djinn_packages[@]}"
  if ! is_current "$djinn_build"; then
    say "building in $djinn_build"
    # A newer compiler's new warning must not keep a user from the tool.
    build djinnc -DDJINN_WERROR=OFF
  fi
  unlock
}

# shellcheck shell=bash
# What the scripts in this folder share. It is sourced, not run.

# shellcheck disable=SC2034 # The scripts that source this file use it.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# Prints the comment that opens the calling script.
usage() {
  sed -n '2,/^[^#]/s/^# \{0,1\}//p' "$0"
}

usage_error() {
  usage >&2
  exit 2
}

die() {
  echo "${0##*/}: $*" >&2
  exit 1
}

# Runs a command, and shows its output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1) || {
    printf '%s\n' "$output" >&2
    return 1
  }
}

# configure SOURCE_DIR BUILD_DIR [CMAKE_OPTION...]
configure() {
  local launcher=
  # With these settings, ccache knows the sources again in another clone.
  ! type -P ccache >/dev/null || launcher="env;CCACHE_BASEDIR=$1;CCACHE_NOHASHDIR=1;ccache"
  quietly cmake -S "$1" -B "$2" -G Ninja "-DCMAKE_CXX_COMPILER_LAUNCHER=$launcher" "${@:3}"
}

if [[ ${1-} == --help || ${1-} == -h ]]; then
  usage
  exit 0
fi

# shellcheck shell=bash
# _mk2ninja_list_targets PROGRAM [OPTION...]
# Prints the makefile's targets, one to a line. Both bash and zsh run this text.
# Even with -n, make runs the recipes that remake makefiles. So the first makefile is one whose
# recipe ends the run, after which -p still prints the rules.
_mk2ninja_list_targets() {
  # shellcheck disable=SC2016 # These references are for make.
  MAKEFLAGS='' GNUMAKEFLAGS='' "$@" -npq -E '-include .completing' \
    -E '.completing: .EXTRA_PREREQS =' -E '.completing: ; $(error stop)' </dev/null 2>/dev/null |
    awk '
      /^# Files/ { in_files = 1 }
      /^# Not a target/ { skip = 1 }
      /^$/ { skip = 0 }
      /^#  / && in_files && !skip++ && rule !~ /^\.[^\/]*:/ { sub(/::?( .*)?$/, "", rule); print rule }
      { rule = $0 }
    '
}

# shellcheck shell=bash
# Completion for mk2ninja and mk2ninja-make. It works without the bash-completion package too.

# _mk2ninja_targets PROGRAM [OPTION...]
# Even with -n, make runs the recipes that remake makefiles. So the first makefile is one whose
# recipe ends the run, after which -p still prints the rules.
_mk2ninja_targets() {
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

_mk2ninja() {
  local program=${1/#\~\//$HOME/} current=$2 option=$3 choices='' i word
  local command=("$program")
  [[ $program == *make ]] || command+=(--run)

  # Bash splits `--file=x` into three words.
  [[ $option != = ]] || option=${COMP_WORDS[COMP_CWORD - 2]}
  COMPREPLY=()

  case $option in
    -C | --directory | -I | --include-dir)
      compopt -o dirnames
      return
      ;;
    -f | --file | --makefile | -o | --old-file | --assume-old | -W | --what-if | --new-file | --assume-new | --output)
      compopt -o default
      return
      ;;
    -E | --eval | --fallback | --stable-shell) return ;;
    --jobserver-style) choices='pipe fifo' ;;
  esac

  if [[ -z $choices && ($3 == = || ${COMP_WORDS[COMP_CWORD]} == =) ]]; then
    case $option in
      --debug) choices='all basic implicit jobs makefile none print verbose why' ;;
      --output-sync) choices='line target recurse none' ;;
      --shuffle) choices='random reverse none' ;;
      --explain | --graph) ;;
      -*) return ;;
      *)
        compopt -o default
        return
        ;;
    esac
  elif [[ $current == -* ]]; then
    choices=$("$program" --help 2>/dev/null | grep -oE -- '--[a-z][a-z-]*=?' | sort -u)
  fi

  if [[ -n $choices ]]; then
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$current")
    [[ ${COMPREPLY[0]-} != *= ]] || compopt -o nospace
    return
  fi

  for ((i = 1; i < COMP_CWORD - 1; i++)); do
    option=${COMP_WORDS[i]} word=${COMP_WORDS[i + 1]}
    [[ $word != = ]] || word=${COMP_WORDS[i + 2]}
    case $option in
      -[CfI] | --directory | --file | --makefile | --include-dir) command+=("$option" "${word/#\~\//$HOME/}") ;;
    esac
  done
  for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    [[ $word != -[CfI]?* ]] || command+=("$word")
  done
  # Not compgen, which would expand a `$(...)` in a target's name.
  while IFS= read -r word; do
    [[ $word != "$current"* ]] || COMPREPLY+=("$(printf %q "$word")")
  done < <(_mk2ninja_targets "${command[@]}")
}

complete -F _mk2ninja mk2ninja mk2ninja-make

#compdef mk2ninja mk2ninja-make

# Even with -n, make runs the recipes that remake makefiles. So the first makefile is one whose
# recipe ends the run, after which -p still prints the rules.
_mk2ninja_targets() {
  local option value expl
  local -a call=($program) targets
  [[ $service == *make ]] || call+=(--run)
  for option in -C --directory -f --file -I --include-dir; do
    for value in ${(0)opt_args[$option]}; do
      call+=($option ${${(Q)value}/#\~\//$HOME/})
    done
  done
  targets=(${(f)"$(
    MAKEFLAGS= GNUMAKEFLAGS= $call -npq -E '-include .completing' \
      -E '.completing: .EXTRA_PREREQS =' -E '.completing: ; $(error stop)' </dev/null 2>/dev/null |
      awk '
        /^# Files/ { in_files = 1 }
        /^# Not a target/ { skip = 1 }
        /^$/ { skip = 0 }
        /^#  / && in_files && !skip++ && rule !~ /^\.[^\/]*:/ { sub(/::?( .*)?$/, "", rule); print rule }
        { rule = $0 }
      '
  )"})
  _wanted targets expl target compadd -a targets
}

_mk2ninja_operands() {
  if compset -P 1 '*='; then
    _files
  else
    _mk2ninja_targets
  fi
}

_mk2ninja() {
  local program=${${(Q)words[1]}/#\~\//$HOME/}
  local -A opt_args
  local -a options_of_both=(
    '--ordered[run phony prerequisites left to right]'
    '--saved[with --run: add the saved variables]'
    '--progress[show a status line]'
    '--no-reuse[run even what would change nothing]'
    '--verify-reuse[run every step, and fail if skipping was wrong]'
    '--stats[print where the time went, and what ran]'
    '(-B --always-make)'{-B,--always-make}'[remake every target]'
    '-d[explain every decision]'
    '(-e --environment-overrides)'{-e,--environment-overrides}'[the environment beats the makefile]'
    '(-h --help)'{-h,--help}'[print this text]'
    '(-i --ignore-errors)'{-i,--ignore-errors}'[go on when a command fails]'
    '(-k --keep-going)'{-k,--keep-going}'[after a failure, make what still can be]'
    '(-L --check-symlink-times)'{-L,--check-symlink-times}'[count the times of links too]'
    '(-n --just-print)'{-n,--just-print}'[print commands, do not run them]'
    '(-p --print-data-base)'{-p,--print-data-base}'[print all rules and variables]'
    '(-q --question)'{-q,--question}'[exit with 1 if there is work to do]'
    '(-r --no-builtin-rules)'{-r,--no-builtin-rules}'[no built-in rules]'
    '(-R --no-builtin-variables)'{-R,--no-builtin-variables}'[no built-in rules or variables]'
    '(-s --silent)'{-s,--silent}'[do not print commands]'
    '(-S --no-keep-going)'{-S,--no-keep-going}'[cancel -k]'
    '(-t --touch)'{-t,--touch}'[touch targets in place of making them]'
    '(-v --version)'{-v,--version}'[print the version]'
    '(-w --print-directory)'{-w,--print-directory}'[announce the directory]'
    '*'{-C+,--directory=}'[change to a directory first]:directory:_directories'
    '*'{-E+,--eval=}'[read text as makefile lines]:makefile text: '
    '*'{-f+,--file=}'[read a makefile]:file:_files'
    '*'{-I+,--include-dir=}'[look for includes in a directory]:directory:_directories'
    '(-j --jobs)'{-j-,--jobs=-}'[run this many jobs at once]::number: '
    '(-l --load-average)'{-l-,--load-average=-}'[start no more jobs at this load]::number: '
    '*'{-o+,--old-file=}'[never remake a file]:file:_files'
    '(-O --output-sync)'{-O-,--output-sync=-}'[group output]::grouping:(line target recurse none)'
    '*'{-W+,--what-if=}'[act as if a file had just changed]:file:_files'
    '--debug=-[explain some decisions]::topics:_sequence compadd - all basic implicit jobs makefile none print verbose why'
    '--jobserver-style=[pipe or fifo]:style:(pipe fifo)'
    '--trace[say why each recipe runs]'
    '--no-print-directory[cancel -w]'
    '--warn-undefined-variables[warn of undefined variables]'
    '--no-silent[cancel -s]'
    '--shuffle=-[reorder]::order:(random reverse none)'
  )
  local -a own_options=(
    '(--explain --graph --track-commands)--run[build now, as make would]'
    '(--run)--explain=[say what falls back to the executor, and why]::target:_mk2ninja_targets'
    '(--run)--graph=[print the graph as Graphviz text]::target:_mk2ninja_targets'
    '(--run)--track-commands[also rebuild when a command changes]'
    '--audit[build serially, and learn the order for -j]'
    '--show[print the saved call]'
    '--compdb[also keep compile_commands.json]'
    '--output=[write another file in place of build.ninja]:manifest:_files'
    '--force[overwrite a manifest that is not ours]'
    '*--fallback=[send matching targets to the executor]:regular expression: '
    '*--stable-shell=[do not repeat matching shell commands]:regular expression: '
  )
  [[ $service == *make ]] && own_options=()
  _arguments -0 -s -S $options_of_both $own_options '*:target:_mk2ninja_operands'
}

_mk2ninja "$@"

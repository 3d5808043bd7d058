# shellcheck shell=bash
# Completion for djinnc, in bash, and in zsh after bashcompinit. Commands and options are read from its help.

_djinnc_words() {
  local word
  while IFS= read -r word; do
    COMPREPLY+=("$word")
  done < <(compgen "$@")
}

# Files with this ending, and the folders that may lead to one.
_djinnc_files() {
  compopt -o filenames 2>/dev/null
  _djinnc_words -f -X "!*$1" -- "$2"
  [[ -z $1 ]] || _djinnc_words -d -- "$2"
}

_djinnc() {
  local djinnc=${COMP_WORDS[0]} command=${COMP_WORDS[1]} word=${COMP_WORDS[COMP_CWORD]}
  local previous=${COMP_WORDS[COMP_CWORD - 1]} before=" ${COMP_WORDS[*]:1:COMP_CWORD-1} "
  COMPREPLY=()
  if ((COMP_CWORD == 1)); then
    _djinnc_words -W "$("$djinnc" --help | sed -n 's/^  \([-a-z]\{1,\}\)  .*/\1/p')" -- "$word"
    return
  fi
  [[ $before != *" -- "* ]] || previous=-o
  case $previous in
  --backend) _djinnc_words -W "c dotnet" -- "$word" ;;
  --agent) _djinnc_words -W "claude codex" -- "$word" ;;
  -o | --link | --record | --replay) _djinnc_files "" "$word" ;;
  --only | --rounds | --jobs | --time-limit | --agent-command | --workload) ;;
  *)
    if [[ $word == -* ]]; then
      _djinnc_words -W "--help $("$djinnc" "$command" --help 2>/dev/null | sed -n 's/^  \(--*[a-z][-a-z]*\) .*/\1/p')" -- "$word"
    elif [[ $before != *".djinn "* ]]; then
      _djinnc_files .djinn "$word"
    elif [[ $command == merge ]]; then
      _djinnc_files .dfy "$word"
    fi
    ;;
  esac
}

complete -F _djinnc djinnc

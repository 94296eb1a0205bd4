# Bash completion for t10pi.
# shellcheck shell=bash

_t10pi() {
  local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} command=${COMP_WORDS[1]}
  local words options
  COMPREPLY=()

  # Bash splits --format=json into three words.
  if [[ $current == = ]]; then
    current=
  elif [[ $previous == = ]]; then
    previous=${COMP_WORDS[COMP_CWORD - 2]}
  fi

  case $command in
    check) options='--format --junit --allow-empty --strict --max-findings --verbose --jobs --color' ;;
    commands) options='--failed --format --color' ;;
    show) options='--command --frame --verbose --color' ;;
    extract) options='--command --frame' ;;
  esac
  options+=' --help --output --join --ledger-memory'
  options+=' --type --block-length --intervals-per-block --ato --tape-method --lun'

  case $previous in
    --format) if [[ $command == check ]]; then words='text json csv junit'; else words='text json'; fi ;;
    --color) words='auto always never' ;;
    --type) words='1 2 3' ;;
    --ato) words='0 1' ;;
    --tape-method) words='rs-crc crc32c' ;;
    --block-length) words='512 4096' ;;
    --intervals-per-block | --lun | --max-findings | --jobs | -j | --ledger-memory | --command | --frame) return ;;
    *)
      if ((COMP_CWORD == 1)); then
        words='check commands show extract --help --version'
      elif [[ $current == -* ]]; then
        words=$options
      else
        # Captures are told by their content, so any file may be one.
        compopt -o default 2>/dev/null
        return 0
      fi
      ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -F _t10pi t10pi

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

  local format='--type --block-length --intervals-per-block --metadata-length --guard-bits --pi-first --tape-method'
  local engine="$format --ato --lun --compare-data --ledger-memory"
  local report='--format --junit --allow-empty --strict --max-findings --verbose --color' formats='text json'
  case $command in
    log) options='--format --block-length --verbose --color' ;;
    blocks) options="$report $format --pi-file --first-lba --show" formats+=' csv junit' ;;
    commands) options="$engine --join --failed --lba --format --color" ;;
    compare) options="$engine --verbose --format --color" ;;
    redact) options="$engine --join --format" ;;
    show) options="$engine --join --command --frame --lba --no-history --verbose --color" ;;
    extract) options="$engine --join --command --frame --redact" ;;
    *) options="$report $engine --join --jobs --log" formats+=' csv junit' ;;
  esac
  options+=' --help --output'

  case $previous in
    --format) words=$formats ;;
    --color) words='auto always never' ;;
    --type) words='1 2 3' ;;
    --ato) words='0 1' ;;
    --tape-method) words='rs-crc crc32c' ;;
    --block-length) words='512 4096' ;;
    --metadata-length) words='8 16 64' ;;
    --guard-bits) words='16 32 64' ;;
    --intervals-per-block | --lun | --max-findings | --jobs | -j | --ledger-memory) return ;;
    --command | --frame | --lba | --first-lba | --show) return ;;
    *)
      if ((COMP_CWORD == 1)); then
        words='check log blocks commands show compare extract redact --help --version'
        # A word that starts no command is a file to check.
        compopt -o default 2>/dev/null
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

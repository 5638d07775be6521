# Bash completion for paneld(8) and panelctl(1). The words come from the programs' own tables.
# shellcheck shell=bash disable=SC2154 # _init_completion sets cur, prev, words, cword and split

_paneld_words() {
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -W "$*" -- "$cur")
}

_paneld_ask() { paneld --complete "$1" 2>/dev/null; }

_paneld_modes() {
    local i panel=''
    for ((i = 1; i < ${#words[@]}; i++)); do
        [[ ${words[i]} == --panel ]] && panel=${words[i + 1]-}
        [[ ${words[i]} == --panel=* ]] && panel=${words[i]#*=}
    done
    _paneld_words auto "$(panelctl check "$panel" 2>/dev/null | awk '$3 == "x" { print $1 }')"
}

# _paneld_offer KIND [WORD...]: KIND is what the help calls a value.
_paneld_offer() {
    case $1 in
    PANEL) _filedir conf; _paneld_words "$(_paneld_ask panels)" ;;
    MODE) _paneld_modes ;;
    SOURCE) _filedir; _paneld_words "$(_paneld_ask patterns)" ;;
    OUTPUT) _paneld_words usb virtual file: null ;;
    FILE) _filedir ;;
    COLOUR) _paneld_words red green blue ;;
    SETTING) _paneld_words "$(_paneld_ask settings)" ;;
    VALUE) _paneld_value "--$prev" || _paneld_words true false ;;
    *) _paneld_words "${@:2}" ;;
    esac
    return 0
}

# _paneld_value OPTION: false if it takes no value.
_paneld_value() {
    local offer
    mapfile -t offer < <(_paneld_ask "$1")
    [[ ${#offer[@]} -gt 0 ]] && _paneld_offer "${offer[@]}"
}

_paneld_finish() {
    [[ ${#COMPREPLY[@]} -eq 1 && ${COMPREPLY[0]} == *[:=] ]] && compopt -o nospace
    __ltrim_colon_completions "$cur"
}

_paneld() {
    local cur prev words cword split
    _init_completion -s -n : || return
    if [[ $prev == --* ]] && { _paneld_value "$prev" || $split; }; then
        :
    elif [[ $cur == -* ]]; then
        _paneld_words --help --help-all --version "$(_paneld_ask options)"
    else
        _paneld_offer SOURCE
    fi
    _paneld_finish
}

# _panelctl_read COMMAND: its usage, into the caller's `takes` (by option) and `operands`.
_panelctl_read() {
    local name usage option='\[(--[a-z-]+) ?([A-Z]*)\]'
    while read -r name usage; do
        [[ $name == "$1" ]] || continue
        while [[ $usage =~ $option ]]; do
            takes[${BASH_REMATCH[1]}]=${BASH_REMATCH[2]}
            usage=${usage/"${BASH_REMATCH[0]}"/}
        done
        read -ra operands <<<"${usage//[][]/}"
    done < <(panelctl --complete 2>/dev/null)
}

_panelctl() {
    local cur prev words cword split i given=0 operands=()
    local -A takes=([--help]='' [--version]='' [--socket]=FILE)
    _init_completion -s -n : || return
    for ((i = 1; i < cword; i++)); do
        [[ ${words[i]} == --* || ${takes[${words[i - 1]}]-} ]] && continue
        ((given++)) || _panelctl_read "${words[i]}"
    done
    if [[ ${takes[$prev]-} ]]; then
        _paneld_offer "${takes[$prev]}"
    elif [[ $cur == -* ]]; then
        _paneld_words "${!takes[@]}"
    elif ((given == 0)); then
        _paneld_words "$(panelctl --complete 2>/dev/null | cut -d ' ' -f 1)"
    else
        _paneld_offer "${operands[given - 1]-}"
    fi
    _paneld_finish
}

complete -F _paneld paneld
complete -F _panelctl panelctl

# Bash completion for fadelink. The executable works out the candidates from its own tables.
# shellcheck shell=bash

_fadelink() {
    local candidate typed=$2
    COMPREPLY=()
    while IFS= read -r candidate; do
        if [[ $candidate == / ]]; then
            compopt -o filenames 2>/dev/null
            mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -f -- "${typed//\\ / }")
        else
            [[ $candidate != *= ]] || compopt -o nospace 2>/dev/null
            COMPREPLY+=("$candidate")
        fi
    done < <("${1/#\~/$HOME}" --complete "${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null)
}

complete -F _fadelink fadelink

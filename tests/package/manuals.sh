#!/usr/bin/env bash
# Each option that a program takes is in its --help, man page and completions, and in docs/commands.md.
# shellcheck source=tests/package/support.sh
source "$(dirname "$0")/support.sh"
require mandoc zsh
PATH=$BUILD/bin:$PATH
made=$BUILD/scripts/packaging

# Prints what bash offers for the last word.
complete_line() {
    COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)) COMPREPLY=()
    "_${1//-/_}" "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}" || true
    echo "${COMPREPLY[@]}"
}

# The options that the parser itself knows: it lists them when it refuses one.
accepted_options() {
    { "$@" --no-such-option 2>&1 || true; } | sed -n 's/.*(known: \(.*\))$/\1/p' | tr -d ,
}

for program in brdf-factorize brdf-render; do
    mandoc -T lint -W error "$made/$program.1"
    mandoc -T ascii -O width=300 "$made/$program.1" | sed 's/.\x08//g' >"$program.txt"
    zsh -n "$made/$program.zsh"
    # shellcheck source=/dev/null
    source "$made/$program.bash"
    for option in $(accepted_options "$program"); do
        grep -qE -- "^ +(-., )?$option( |\$)" <("$program" --help) || fail "$program --help lacks $option"
    done
done

for command in brdf-render brdf-factorize 'brdf-factorize '{eval,info,compare,tis,parameters,plan,batch,export}; do
    read -ra words <<<"$command"
    "${words[@]}" --help >usage
    grep -qi '^examples:' usage || fail "$command --help has no examples"
    accepted=" $(accepted_options "${words[@]}") "
    offered=" $(complete_line "${words[@]}" --) "
    mapfile -t described < <(sed -nE 's/^ +(-., )?(--[a-z-]+).*/\2/p' usage)
    ((${#described[@]} > 2))
    for option in "${described[@]}"; do
        [[ $accepted == *" $option "* ]] || fail "$command does not take $option"
        [[ $offered == *" $option "* ]] || fail "bash does not complete $command $option"
        grep -qF -- " $option'" "$made/${words[0]}.zsh" || fail "zsh does not complete $command $option"
        grep -qE -- "^ +(-., )?$option( |\$)" "${words[0]}.txt" || fail "the man page lacks $command $option"
    done
    for option in $accepted; do
        grep -qE -- "\`(-., )?${option}[\` ]" "$PROJECT/docs/commands.md" || fail "docs/commands.md lacks $option"
    done
done

touch bath.csv
[[ $(complete_line brdf-factorize bat | xargs -n 1 | sort | xargs) == 'batch bath.csv' ]]
[[ $(complete_line brdf-factorize a.csv --layout c) == 'classic compact' ]]
[[ $(complete_line brdf-factorize export a --to gl) == 'gltf glsl' ]]
[[ $(complete_line brdf-factorize plan a.csv --unit p) == percent ]]
[[ $(complete_line brdf-render a --kernel sc) == scalar ]]
[[ -z $(complete_line brdf-render a -o '') ]]

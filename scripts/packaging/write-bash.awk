# Turns the rows of read-help.awk into a bash completion. Where it offers nothing, bash offers files.
$1 != "" && !($1 in options) { commands = commands " " $1; options[$1] = "" }
$2 == "option" { options[$1] = options[$1] " " $4 }
$2 == "option" && $6 != "" {
    values = values sprintf("    %s:%s%s) words='%s' ;;\n", $1, $4, $5 == "" ? "" : " | " $1 ":" $5, $7)
}

END {
    handler = "_" program
    gsub(/-/, "_", handler)
    print handler "() {"
    print "    local current=$2 command= words="
    print "    ((COMP_CWORD > 1)) && [[ '" commands " ' == *\" ${COMP_WORDS[1]} \"* ]] && command=${COMP_WORDS[1]}"
    print "    case $command:$3 in"
    printf "%s", values
    print "    *)"
    print "        case $command:$current in"
    for (command in options)
        print "        " command ":-*) words='" options[command] "' ;;"
    print "        *)"
    print "            ((COMP_CWORD == 1)) && [[ -n $(compgen -W '" commands "' -- \"$current\") ]] || return 0"
    print "            compopt -o filenames 2>/dev/null"
    print "            mapfile -t COMPREPLY < <(compgen -W '" commands "' -f -- \"$current\")"
    print "            return"
    print "            ;;"
    print "        esac"
    print "        ;;"
    print "    esac"
    print "    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$current\")"
    print "}"
    print "complete -o default -F " handler " " program
}

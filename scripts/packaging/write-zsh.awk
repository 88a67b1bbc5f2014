# Turns the rows of read-help.awk into a zsh completion.
function quoted(text) {
    gsub(/[][\\]/, "", text)
    gsub(/'/, "'\"'\"'", text)
    return "'" text "'"
}

function specification(name,    action) {
    action = $7 != "" ? "(" $7 ")" : $6 ~ /DIR|FILE|PATH|OUT|SOURCE/ ? "_files" : " "
    return " \\\n        " name "'['" quoted($3) "']'" ($6 == "" ? "" : quoted(":value:" action))
}

$1 != "" && !($1 in options) { commands = commands " " $1; options[$1] = "" }
$2 == "option" { options[$1] = options[$1] specification($4) ($5 == "" ? "" : specification($5)) }

END {
    print "#compdef " program
    print "case $((CURRENT > 2)):$words[2] in"
    for (command in options)
        if (command != "")
            print "1:" command ")\n    shift words\n    ((CURRENT--))\n    _arguments '*:file:_files'" options[command] "\n    ;;"
    first = commands == "" ? "" : " '1: :{_alternative \"commands:command:(" commands ")\" files:file:_files}'"
    print "*)\n    _arguments" first " '*:file:_files'" options[""] "\n    ;;\nesac"
}

# Turns the rows of read-help.awk into a man page, in place of the line @HELP@ of the file `frame`.
function roff(text,    k, letter, result) {
    for (k = 1; k <= length(text); k++) {
        letter = substr(text, k, 1)
        result = result (letter == "\\" ? "\\e" : letter == "-" ? "\\-" : letter == "'" ? "\\(aq" : letter)
    }
    return "\\&" result
}

function emit(text) {
    body = body text "\n"
}

function flush_repeats() {
    if (repeats != "")
        emit(".PP\nAs above:" repeats ".")
    repeats = ""
}

$2 == "option" && $1 == "" { described[$4, $3] = 1 }
$2 == "option" && $1 != "" && ($4, $3) in described {
    repeats = repeats (repeats == "" ? " " : ", ") "\\fB" roff($4) "\\fR"
    next
}
{
    if ($2 != "option")
        flush_repeats()
    previous = $1 == command ? kind : ""
    command = $1
    kind = $2
}
previous == "example" && kind != "example" || previous == "" && in_example { emit(".EE"); in_example = 0 }
kind == "usage" && previous == "" { emit(command == "" ? ".SH SYNOPSIS" : ".SH THE " toupper(command) " COMMAND") }
kind == "usage" { emit((previous == kind ? ".br\n" : "") "\\fB" roff($3) "\\fR") }
kind == "text" && previous == "usage" && command == "" { emit(".SH DESCRIPTION\n" roff($3)); next }
kind == "text" { emit(".PP\n" roff($3)) }
kind == "heading" { emit(command == "" ? ".SH " toupper($3) : ".SS " toupper(substr($3, 1, 1)) substr($3, 2)) }
kind == "example" && !in_example { emit(".EX"); in_example = 1 }
kind == "example" { emit(roff($3)) }
kind == "term" { emit(".TP\n\\fB" roff($4) "\\fR\n" roff($3)) }
kind == "option" {
    emit(".TP\n\\fB" roff(($5 == "" ? "" : $5 ", ") $4) "\\fR" ($6 == "" ? "" : " \\fI" roff($6) "\\fR"))
    emit(roff($3))
}

END {
    flush_repeats()
    if (in_example)
        emit(".EE")
    while ((getline line <frame) > 0) {
        sub(/@VERSION@/, version, line)
        printf "%s", line == "@HELP@" ? body : line "\n"
    }
}

#!/usr/bin/env bash
# Runs the commands that README.md shows, and follows the links between the manual's pages.
# shellcheck source=tests/package/support.sh
source "$(dirname "$0")/support.sh"

grep -q scripts/demo "$PROJECT/README.md"
BRDF_BUILD_DIR=$BUILD quietly "$PROJECT/scripts/demo"
check_picture "$(sed -n 's/^The picture is *//p' .log)"

# Left out: what clones, builds, installs or starts these tests. paint.csv stands for the reader's measurement.
PATH=$BUILD/bin:$PATH "$PROJECT/docs/examples/simulate-measurement.sh" ggx:ax=0.2,ay=0.2,kd=0.3 >paint.csv
code_blocks sh "$PROJECT/README.md" | grep -vE '^(scripts/|git |cd |cmake |sudo )' | run_as_shown

for page in "$PROJECT"/README.md "$PROJECT"/docs/*.md; do
    { grep -oE '\]\([^)#: ]+[)#]' "$page" || true; } | sed 's/^..//; s/.$//' | while read -r target; do
        [[ -e ${page%/*}/$target ]] || echo "$page links to $target, which is not there"
    done
done >broken
[[ ! -s broken ]] || fail "$(cat broken)"

#!/usr/bin/env bash
# Runs the commands that the manual shows, in a folder that looks like a built checkout.
# shellcheck source=tests/package/support.sh
source "$(dirname "$0")/support.sh"
require parallel

# All of a page's ```sh blocks.
shell_blocks() {
    awk '/^```/ { inside = $0 == "```sh"; next } inside' "$1"
}

run_page() (
    mkdir "$1" && cd "$1"
    ln -s "$BUILD" build
    ln -s "$PROJECT"/{data,docs,scripts} .
    cat >commands
    grep -q brdf- commands || fail "$1 shows no commands"
    HOME=$PWD PATH=$BUILD/bin:$PATH quietly bash -euxo pipefail commands </dev/null
)

shell_blocks "$PROJECT/docs/tutorial.md" | run_page tutorial
check_picture tutorial/paint.png

echo "The recipes for many machines, with two small sources."
mkdir -p recipes/measurements && cd recipes
export PATH=$BUILD/bin:$PATH HOME=$PWD
"$PROJECT/docs/examples/simulate-measurement.sh" lambert >measurements/a.csv
"$PROJECT/docs/examples/simulate-measurement.sh" oren-nayar >measurements/b.csv
recipe=$(shell_blocks "$PROJECT/docs/batch.md" | grep '^parallel -j')
quietly bash -c "$recipe"
for task in 1 2; do
    SLURM_ARRAY_TASK_ID=$task SLURM_ARRAY_TASK_MAX=2 quietly "$PROJECT/docs/examples/slurm-array.sh" measurements -o array
done
diff -r -x .batch -x summary.csv materials array
[[ $(grep -c ,ok, materials/summary.csv) == 2 ]]

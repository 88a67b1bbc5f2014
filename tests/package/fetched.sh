#!/usr/bin/env bash
# One build from a git URL, through FetchContent: the examples link to it, and its installed programs work once
# the clone and the build are gone. It is also the build without the optional libraries.
# shellcheck source=tests/package/support.sh
source "$(dirname "$0")/support.sh"
require git

# A repository of the checkout as it stands, so that uncommitted work is tested too.
git init --quiet --bare --initial-branch main brdf.git
snapshot=(git -C "$PROJECT" --git-dir "$scratch/brdf.git" --work-tree .)
"${snapshot[@]}" add --all
"${snapshot[@]}" -c user.name=test -c user.email= -c commit.gpgsign=false commit --quiet --message snapshot

quietly cmake -S "$PROJECT/docs/examples" -B build -G Ninja -DBRDF_GIT_URL="file://$scratch/brdf.git" \
    -DBRDF_INSTALL=ON -DBRDF_WERROR=ON -DBRDF_WITH_{ZIP,DRACO,OPENEXR,JPEG}=OFF
quietly cmake --build build
build/fit lambert | check_fit
quietly cmake --install build --prefix "$scratch/prefix"
rm -rf build brdf.git
check_main_job "$scratch/prefix"

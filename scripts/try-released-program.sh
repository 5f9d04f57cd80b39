#!/usr/bin/env bash
# Compiles the sample of an earlier release against that release's packages, and runs it on today's without compiling again.
#   try-released-program.sh [COMMIT]    by default that of release 0.1.0
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
commit=${1:-389fbd0}
work=$(mktemp -d)

# Versions of their own keep any package that was built earlier out of it.
old=0.0.0-old.$(date +%s)
new=0.0.0-new.$(date +%s)
trap 'rm -rf "$work" "${NUGET_PACKAGES:-$HOME/.nuget/packages}"/cica*/{"$old","$new"}' EXIT

git clone --quiet --no-checkout "$root" "$work/released"
git -C "$work/released" checkout --quiet "$commit"
cd "$work"
dotnet new console -o program --no-restore > /dev/null
cp released/samples/Cica.Sample/Program.cs program/

# Builds the sample against the libraries of one source tree.
build_against() {
    local source=$1 version=$2 output=$3
    local quick=(-p:Precompile=false -p:RunAnalyzers=false -p:PackageVersion="$version" --verbosity quiet)
    for project in "$source"/src/Cica.*; do
        [ "${project##*.}" = Cli ] || dotnet pack "$project" -o artifacts "${quick[@]}"
    done
    for package in $(ls artifacts | sed -nE "s/^(Cica\.(Client|Reports))\.$version\.nupkg$/\1/p"); do
        dotnet add program package "$package" --version "$version" --no-restore > /dev/null
    done
    dotnet build program -o "$output" -p:RestoreAdditionalProjectSources="$work/artifacts" --verbosity quiet
}

build_against "$work/released" "$old" as-released
build_against "$root" "$new" upgraded
cp as-released/program.dll upgraded/
diff <(dotnet as-released/program.dll 2> /dev/null) <(dotnet upgraded/program.dll 2> /dev/null)
dotnet upgraded/program.dll 2> /dev/null

#!/usr/bin/env bash
# Packs the tool and the libraries, and tries them outside the checkout as a new user would: the precompiled tool, the
# portable one, and the sample as a new console project.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)

# A version of its own keeps any package that was built earlier out of it.
version=0.0.0-try.$(date +%s)
trap 'rm -rf "$work" "${NUGET_PACKAGES:-$HOME/.nuget/packages}"/cica*/"$version"' EXIT

# Packing would precompile Orleans again. What the build has precompiled is taken if it is still up to date.
built=$root/src/Cica.Cli/obj/Release/net10.0
platform=$(dotnet msbuild "$root/src/Cica.Cli" -getProperty:NETCoreSdkPortableRuntimeIdentifier)
[ ! -d "$built/R2R" ] || { mkdir -p "$built/$platform" && cp -a "$built/R2R" "$built/$platform"; }

dotnet pack "$root" -o "$work/artifacts" -p:PackageVersion="$version" --verbosity quiet
cd "$work"

dotnet tool install cica --version "$version" --tool-path bin --source artifacts
bin/cica --version
bin/cica demo --quiet | tail -n 6
test -s cica-demo/report.html

unzip -q "artifacts/cica.any.$version.nupkg" -d portable
dotnet portable/tools/*/any/cica.dll fit cica-demo/study/subjects -q 5 -r 3 --starts 3 --quiet --out portable-result

dotnet new console -o program --no-restore
cp "$root/samples/Cica.Sample/Program.cs" program/
dotnet add program package Cica.Client --version "$version" --no-restore > /dev/null
dotnet run --project program -p:RestoreAdditionalProjectSources="$work/artifacts" 2>&1 | tail -n 1

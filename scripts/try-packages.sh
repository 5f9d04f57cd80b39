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
real=$root/../shared/data/cni2019-adhd
[ ! -d "$real" ] || bin/cica fit "$real" -q 10 -r 3 --quiet --out real-result | grep -F 64355.77

unzip -q "artifacts/cica.any.$version.nupkg" -d portable
dotnet portable/tools/*/any/cica.dll fit cica-demo/study/subjects -q 5 -r 3 --starts 3 --quiet --out portable-result

dotnet new console -o program --no-restore
cp "$root/samples/Cica.Sample/Program.cs" program/
for package in Cica.Client Cica.Reports; do
  dotnet add program package "$package" --version "$version" --no-restore > /dev/null
done
dotnet build program -o sample -p:RestoreAdditionalProjectSources="$work/artifacts" --verbosity quiet

# One subject of each of the demo's three clusters is new to the sample's model.
cp -r cica-demo/study/subjects scans
mkdir new-scans
mv scans/sub-{01,09,17}* new-scans
dotnet sample/program.dll scans new-scans library-result | tee placed.tsv
test -s library-result/report.html
test "$(tail -n +2 placed.tsv | cut -f 2 | sort -u | wc -l)" -eq 3

# The tool opens the library's folder, and the library opens the tool's and the first release's.
bin/cica predict library-result new-scans --quiet --out placed
dotnet sample/program.dll scans new-scans cica-demo
released=$root/tests/Cica.Cli.Tests/Promises/v1
dotnet sample/program.dll "$released/scans" "$released/scans" "$released/results/fit"

# The packages share internals, so each must ask for the very version of the others.
unzip -p "artifacts/Cica.Client.$version.nupkg" '*.nuspec' | grep -F "id=\"Cica.Grains\" version=\"[$version]\""

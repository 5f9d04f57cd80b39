#!/usr/bin/env bash
# Lays out the C# code: CSharpier at the version in .config/dotnet-tools.json, and then the SDK's whitespace rules, which
# have the last word where the two differ. With --check, it changes nothing and fails if it would have.
set -euo pipefail
cd "$(dirname "$0")/.."
dotnet tool restore >/dev/null

sources() { find src tests samples \( -name bin -o -name obj -o -name node_modules \) -prune -o -name '*.cs' -print0; }

lay_out() {
    sources | xargs -0 dotnet csharpier format --no-cache --log-level Error
    dotnet format whitespace --folder --exclude '**/obj/' '**/bin/'
}

if [ "${1:-}" != --check ]; then
    lay_out
    exit
fi

copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT
sources | xargs -0 cp --parents -t "$copy" .editorconfig global.json .config/dotnet-tools.json
(cd "$copy" && lay_out)
if ! sources | xargs -0 -I{} diff -u {} "$copy/{}"; then
    echo "The layout differs. Run scripts/format.sh." >&2
    exit 1
fi

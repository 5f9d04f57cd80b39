#!/bin/sh
# Makes docs/images/report.png from the demo's report. Needs Chromium.
set -eu
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
dotnet run --project src/Cica.Cli -- demo --quiet --out "$scratch/demo" >/dev/null

# Chromium's sandbox cannot start as root.
sandbox=$([ "$(id -u)" != 0 ] || echo --no-sandbox)
chromium --headless $sandbox --disable-gpu --disable-background-networking --disable-component-update --no-first-run --hide-scrollbars \
    --user-data-dir="$scratch/profile" --window-size=1200,1050 --screenshot=docs/images/report.png "file://$scratch/demo/report.html" 2>/dev/null

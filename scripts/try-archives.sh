#!/usr/bin/env bash
# Runs the two Linux archives from make-archives.sh, on Debian for x64. It needs the folder shared, and qemu-user with
# libc6, libstdc++6 and libssl3 for arm64. Set QEMU_LD_PREFIX if those are not installed in the usual places.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
example=$root/../shared/reference/cica/paper-example/subjects
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
(cd "$root/artifacts" && sha256sum --check SHA256SUMS)
for platform in linux-x64 linux-arm64; do
    mkdir "$work/$platform"
    tar -xzf "$root"/artifacts/cica-*-$platform.tar.gz -C "$work/$platform" --strip-components 1
done
cd "$work"

# A mount of its own hides the installed .NET from one command.
installed=$(dirname "$(readlink -f "$(command -v dotnet)")")
without_dotnet() {
    unshare --map-root-user --mount sh -c 'mount -t tmpfs none "$0" && exec env -i "$@"' "$installed" HOME="$work" "$@"
}

# The emulator cannot follow the runtime's double mapping of code.
on_arm() { DOTNET_EnableWriteXorExecute=0 HOME=$work qemu-aarch64 "$@"; }

echo "== x64, without .NET"
without_dotnet linux-x64/bin/cica demo --quiet | tail -n 6
without_dotnet linux-x64/bin/cica fit "$root/../shared/data/cni2019-adhd" -q 10 -r 3 --quiet --out cni | grep -F 64355.77
without_dotnet linux-x64/bin/cica fit "$example" -q 5 -r 4 --quiet --out x64 | grep -F 22649.43514

echo "== arm64, emulated: the paper's example"
on_arm linux-arm64/bin/cica fit "$example" -q 5 -r 4 --quiet --out arm64 | grep -F 22649.43514
diff <(cut -f 1,2 x64/Q5_R4/partition.tsv) <(cut -f 1,2 arm64/Q5_R4/partition.tsv)

echo "== arm64, emulated: the kernels against their scalar twins"
dotnet publish "$root/tests/Cica.Numerics.Tests" --runtime linux-arm64 --self-contained -p:RunAnalyzers=false --output kernels --verbosity quiet
on_arm kernels/Cica.Numerics.Tests -noColor -class '*GemmTests' -class '*SmallKernelTests' -class '*LaneTests' -class '*EigenTests'

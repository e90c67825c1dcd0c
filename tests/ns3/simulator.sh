#!/bin/sh
# A study run by the real manet-cache-sim, from the build folder given, equals the command's own.
set -eu
out=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

cat >study.toml <<'STUDY'
base = "demo"
runs = 2
set.duration = 4
vary.scheme = ["requester", "lacma"]
STUDY
"$out/manet-cache" sweep study.toml --out own >/dev/null
"$out/manet-cache" sweep study.toml --out "a=b, c" --simulator "$out/examples/manet-cache-sim" >/dev/null
cmp own/results.csv "a=b, c/results.csv"
echo "PASS sweep --simulator"

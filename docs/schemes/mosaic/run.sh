#!/bin/sh
# Usage: run.sh FOLDER [STUDY...]
# Runs the studies of docs/schemes/mosaic.md in FOLDER, and rewrites their summaries.
set -eu
here=$(dirname "$0")
out=$1
shift
[ $# -gt 0 ] || set -- pedestrian gateway lacma-network vehicular mechanisms sweeps

shown='metric|requests|success_ratio|p95_delay|mean_hops|link_drops|air_time_per_request'
parts='(query|data|control)_(air_time|messages)|scout\.[a-z_]+|mosaic\.[a-z_]+'
for study; do
    "${MANET_CACHE:-manet-cache}" sweep "$here/$study.toml" --out "$out/$study" ${JOBS:+--jobs "$JOBS"}
    grep -E ",($shown|$parts)," "$out/$study/summary.csv" >"$here/summaries/$study.csv"
done

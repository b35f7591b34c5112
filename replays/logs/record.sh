#!/bin/sh
# Records the example logs for the current version of the model, each with the figures that it
# must give for ever. Those of earlier versions are left alone.
set -eu
cd "$(dirname "$0")"
windmoor() { ${WINDMOOR:-cargo run --quiet --} "$@"; }
to=model-$(sed -n 's/^pub const MODEL_VERSION: u32 = \([0-9]*\);/\1/p' ../../agents/src/lib.rs)
mkdir -p "$to"

for world in swaps logistics; do
    windmoor run $world.ron --record "$to/$world.jsonl.zst" --force --json >"$to/$world.json"
done
windmoor step swaps.ron --years 1 --record "$to/what-if.jsonl.zst" --force --json \
    <what-if.txt >"$to/what-if.json"

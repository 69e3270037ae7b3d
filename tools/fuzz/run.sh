#!/bin/bash
# Builds one fuzzer with Clang, ASan and UBSan, and runs it.
#
#   tools/fuzz/run.sh TARGET [SECONDS [libFuzzer options, folders]]
#
# What it finds goes to build/fuzz/findings/. Once the fault is fixed, move the input to
# testdata/fuzz/TARGET/, where the tests replay it.
set -euo pipefail

target=${1:?name one of the targets in tools/fuzz/targets.h}
seconds=${2:-600}
root=$(cd "$(dirname "$0")/../.." && pwd)
build=$root/build/fuzz

CC=clang CXX=clang++ cmake -S "$root" -B "$build" -DCMAKE_BUILD_TYPE=None -DQCODEC_TESTS=OFF \
  -DQCODEC_SANITIZE=ON -DQCODEC_FUZZ=ON \
  -DCMAKE_CXX_FLAGS="-O1 -gline-tables-only -fsanitize=fuzzer-no-link \
    -fsanitize-ignorelist=$root/tools/fuzz/ignorelist.txt \
    -DFUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION" >/dev/null
cmake --build "$build" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" \
  --target "fuzz_$target" fuzz_seeds

corpus=$build/corpus/$target
mkdir -p "$corpus" "$build/findings"
longest=4096
if [[ $target == qci* || $target == repair ]]; then
  cp "$root"/testdata/golden/*.qci "$corpus"
  "$build/bin/fuzz_seeds" "$corpus" "$root"/testdata/fuzz/structure/sound-*
fi
[[ $target != repair ]] || longest=16384 # A file with parity has at least three sectors.
# With so many counters, libFuzzer's weighing of rare ones takes a fifth of the time.
exec "$build/bin/fuzz_$target" -max_total_time="$seconds" -max_len="$longest" -timeout=25 \
  -entropic=0 -artifact_prefix="$build/findings/$target-" \
  "$corpus" "$root/testdata/fuzz/$target" "${@:3}"

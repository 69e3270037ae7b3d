# Sourced by .ci/run and .ci/release.
# shellcheck shell=bash

set -euo pipefail
source "$(dirname "${BASH_SOURCE[0]}")/../tools/setup.sh"
cd "$root"
export CI=true

# Clang runs a fifth faster with its heap in huge pages.
export GLIBC_TUNABLES=glibc.malloc.hugetlb=1:glibc.malloc.top_pad=$((32 << 20))

# The sizes of whole sets under --best, and of PNG by many writers, take half of the tests' time.
# shellcheck disable=SC2034  # It is for those scripts.
slow_tests='^CorpusSizes\.(Best|Colour)|^CorpusSizesByWriter\.'

stage() { echo "=== $1 (at $SECONDS s)"; }

# side_by_side FIRST SECOND. Each has steps that use one core. The second's output follows the first's.
side_by_side() {
  local log failed=0
  log=$(mktemp)
  "$1" &
  local first=$!
  "$2" >"$log" 2>&1 &
  local second=$!
  wait $first || failed=1
  wait $second || failed=1
  cat "$log"
  rm "$log"
  return $failed
}

#!/bin/bash
# Runs the tests, after installing and building whatever is missing. Arguments go to ctest.

set -euo pipefail
source "$(dirname "$0")/setup.sh"

require_corpus
install_missing "${test_packages[@]}"
configure "$root/build" -DQCODEC_TESTS=ON -DQCODEC_DEV_TOOLS=ON -DQCODEC_PYTHON=ON
build "$root/build"
run_tests "$root/build" "$@"

if grep -A1 ': Skipped$' "$root/build/Testing/Temporary/LastTest.log" | grep -qi corpus; then
  echo "Some tests were skipped for want of the corpus. See docs/corpus.md." >&2
  [[ -z ${CI:-} ]]
fi

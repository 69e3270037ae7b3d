#!/bin/bash
# Runs the tests, after installing and building whatever is missing. Arguments go to ctest.

set -euo pipefail
source "$(dirname "$0")/setup.sh"

install_missing "${test_packages[@]}"
configure "$root/build" -DQCODEC_TESTS=ON -DQCODEC_DEV_TOOLS=ON -DQCODEC_PYTHON=ON
build "$root/build"
ctest --test-dir "$root/build" --parallel "$(nproc)" --output-on-failure --no-tests=error "$@"

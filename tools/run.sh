#!/bin/bash
# Runs qcodec with these arguments, after installing and building whatever is missing.

set -euo pipefail
source "$(dirname "$0")/setup.sh"

# Standard output may carry a file, so the set-up reports on standard error.
if [[ ! -x $root/build/bin/qcodec ]]; then
  install_missing "${program_packages[@]}"
  echo "Building qcodec. This takes a few minutes, once." >&2
  if [[ ! -f $root/build/build.ninja && ! -f $root/build/Makefile ]]; then
    configure "$root/build" -DQCODEC_TESTS=OFF -DQCODEC_DEV_TOOLS=OFF -DQCODEC_PYTHON=OFF >&2
  fi
  build "$root/build" --target qcodec </dev/null >&2
elif ! log=$(build "$root/build" --target qcodec </dev/null 2>&1); then
  echo "$log" >&2
  exit 1
fi

exec "$root/build/bin/qcodec" "$@"

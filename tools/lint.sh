#!/bin/bash
# Checks format, layers and types, and runs the linters on all code, tests too.
# With `--analyse FOLDER...`, runs Clang's static analyser on those folders' sources instead.

set -euo pipefail
source "$(dirname "$0")/setup.sh"
cd "$root"

install_missing "${test_packages[@]}" git clang clang-format clang-22 clang-tidy-22 flake8 \
  mypy python3-matplotlib shellcheck

tidy() {
  run-clang-tidy-22 -hide-progress -quiet -j "$(nproc)" "$@" 2>&1 |
    { grep -vE '^[0-9]+ warnings? generated|^clang-tidy' || true; }
}

if (($#)); then
  if [[ $1 != --analyse || $# == 1 ]]; then
    echo "usage: tools/lint.sh [--analyse FOLDER...]" >&2
    exit 2
  fi
  mapfile -t sources < <(git ls-files -- "${@:2}" | grep '\.cpp$' | grep -vE '_test\.cpp$|/test_')
  if ((${#sources[@]} == 0)); then
    echo "There are no sources in ${*:2}" >&2
    exit 2
  fi
  # The analyser starts only from functions of the main file, so a folder cannot be one unit.
  configure_alone
  tidy -p build-alone -checks='-*,clang-analyzer-*' "${sources[@]}"
  exit
fi

mapfile -t c_files < <(git ls-files '*.c' '*.cpp' '*.h' '*.hpp')
clang-format --dry-run --Werror "${c_files[@]}"
/usr/bin/python3 tools/check_layers.py "${c_files[@]}"
/usr/bin/python3 -m flake8
/usr/bin/python3 -m mypy
git ls-files '*.sh' .ci/run .ci/release | xargs shellcheck --external-sources --source-path=SCRIPTDIR
install_node_modules
npm run --silent --prefix tools/viewer lint

# clang-tidy reads only precompiled headers of its own version.
configure build-lint -DCMAKE_CXX_COMPILER=clang++-22 -DCMAKE_C_COMPILER=clang-22
ninja -C build-lint -t targets all | grep -o '^[^ ]*\.pch' | xargs ninja --quiet -C build-lint
tidy -p build-lint '^(?!.*(_table\.cpp|_pch\.hxx\.cxx)$)'

#!/bin/bash
# Checks format, layers and types, and runs the linters on all code, tests too.

set -euo pipefail
source "$(dirname "$0")/setup.sh"
cd "$root"

install_missing "${test_packages[@]}" git clang clang-format clang-tidy flake8 mypy \
  python3-matplotlib shellcheck

mapfile -t c_files < <(git ls-files '*.c' '*.cpp' '*.h' '*.hpp')
clang-format --dry-run --Werror "${c_files[@]}"
/usr/bin/python3 tools/check_layers.py "${c_files[@]}"
/usr/bin/python3 -m flake8
/usr/bin/python3 -m mypy
git ls-files '*.sh' .ci/run | xargs shellcheck --external-sources --source-path=SCRIPTDIR

configure build-lint -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_C_COMPILER=clang
run-clang-tidy -p build-lint -quiet -j "$(nproc)" '^(?!.*_table\.cpp$)' 2>&1 |
  { grep -vE '^[0-9]+ warnings? generated|^clang-tidy' || true; }

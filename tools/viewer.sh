#!/bin/bash
# Builds the viewer, build-viewer/qcodec-viewer.html, after installing whatever is missing.
#
#   --test      Then runs the quick tests in Chromium.
#   --test-all  Runs all tests in Chromium and in Firefox, the corpus's too, and has the restoring
#               library return the golden files' sources under Node.js.
#
# Further arguments go to pytest.

set -euo pipefail
source "$(dirname "$0")/setup.sh"
cd "$root"

if (($#)) && [[ $1 != --test && $1 != --test-all ]]; then
  echo "usage: tools/viewer.sh [--test | --test-all] [PYTEST ARGUMENT...]" >&2
  exit 2
fi

install_missing cmake ninja-build emscripten libhwy-dev nlohmann-json3-dev

# Only Debian's own Node.js looks here for the modules that Emscripten needs.
export NODE_PATH=/usr/share/nodejs${NODE_PATH:+:$NODE_PATH}

# Emscripten must see these headers, and no others of the system.
mkdir -p build-viewer/include
for header in hwy nlohmann; do
  ln -sfn "/usr/include/$header" "build-viewer/include/$header"
done
fetch_source libzstd "$root/build-viewer/zstd"
flags="-fwasm-exceptions -msimd128 -isystem $root/build-viewer/include"
configure build-viewer -DQCODEC_RESTORE_ONLY=ON -DQCODEC_TESTS=OFF \
  -DCMAKE_TOOLCHAIN_FILE=/usr/share/emscripten/cmake/Modules/Platform/Emscripten.cmake \
  -DCMAKE_CXX_FLAGS="$flags -include $root/tools/viewer/library_gaps.h" \
  -DQCODEC_HIGHWAY="$root/build-viewer/include" -DQCODEC_ZSTD_SOURCE="$root/build-viewer/zstd"
build build-viewer --target decoder
install_node_modules
node tools/viewer/build.js build-viewer
echo "Built $root/build-viewer/qcodec-viewer.html"
(($#)) || exit 0

install_missing "${test_packages[@]}" chromium chromium-driver python3-selenium fonts-liberation2
configure build -DQCODEC_PYTHON=ON
build build --target qcodec_python
run_pytest() { PYTHONPATH=build/python /usr/bin/python3 -B -m pytest -q "$@"; }

if [[ $1 == --test ]]; then
  run_pytest tools/viewer/tests --ignore tools/viewer/tests/corpus_test.py "${@:2}"
else
  install_missing firefox-esr
  build build-viewer --target qcodec-restore
  run_pytest tools/restore
  for browser in chromium firefox; do run_pytest tools/viewer/tests --browser $browser "${@:2}"; done
fi

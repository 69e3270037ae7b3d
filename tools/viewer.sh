#!/bin/bash
# Builds the viewer, build-viewer/qcodec-viewer.html, after installing whatever is missing.
# With --test, then tests it in Chromium against the native decoder, and has the restoring library
# return the golden files' sources in WebAssembly.

set -euo pipefail
source "$(dirname "$0")/setup.sh"
cd "$root"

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
build build-viewer --target decoder qcodec-restore
/usr/bin/python3 tools/viewer/assemble.py build-viewer/bin/decoder.js build-viewer/qcodec-viewer.html
echo "Built $root/build-viewer/qcodec-viewer.html"

if [[ ${1:-} == --test ]]; then
  install_missing "${test_packages[@]}" chromium chromium-driver python3-selenium fonts-dejavu-core
  configure build -DQCODEC_PYTHON=ON
  build build --target qcodec_python
  PYTHONPATH=build/python /usr/bin/python3 -B -m pytest -q tools/viewer/viewer_test.py \
    tools/restore/restore_test.py "${@:2}"
fi

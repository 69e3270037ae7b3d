#!/bin/bash
# Tries every way of getting qcodec, from outside the checkout: the .debs, pkg-config, find_package,
# FetchContent, a wheel and a git URL. The programs and CMake lines are those of docs/library.md.
#
#   tools/check-install.sh [BUILD_FOLDER]
#
# The .debs come from the build folder (default: build), and all else from the last commit. They
# are unpacked in a temporary folder; with QCODEC_CHECK_DPKG=1 they are installed, then removed again.

set -euo pipefail

source=$(cd "$(dirname "$0")/.." && pwd)
build=$(cd "${1:-$source/build}" && pwd)
python=/usr/bin/python3
work=$(mktemp -d)
packages=(qcodec libqcodec1 libqcodec-dev python3-qcodec qcodec-opencv)
installed=''
trap '[[ -z $installed ]] || dpkg --purge "${packages[@]}" >/dev/null; rm -rf "$work"' EXIT
cd "$work"

# pip builds in TMPDIR. With paths relative to that, ccache finds the same objects each time.
export TMPDIR=$work PIP_NO_INDEX=1 PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1
export CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}
if command -v ccache >/dev/null; then
  export CMAKE_CXX_COMPILER_LAUNCHER=ccache CCACHE_BASEDIR=$work CCACHE_NOHASHDIR=1
fi
export CMAKE_ARGS=-DCMAKE_CXX_FLAGS_RELEASE=-DNDEBUG # For pip. Packaging needs no optimising.
unset PYTHONPATH

# Runs a check, and shows its output only if it fails.
check() {
  local start=$SECONDS
  set +e
  (set -ex; "$2") >log 2>&1
  local status=$?
  set -e
  if ((status != 0)); then
    cat log
    echo "FAILED: $1"
    exit 1
  fi
  echo "ok: $1 ($(if [[ -f figure ]]; then echo "$(<figure); "; fi)$((SECONDS - start)) s)"
  rm -f figure
}

# Prints the manual's Nth block in a language.
example() {
  awk -v fence="\`\`\`$1" -v wanted="$2" \
    '/^```/ { inside = $0 == fence && ++seen == wanted; next } inside' "$source/docs/library.md"
}

# Starts a CMake project in a folder, with the manual's Nth way of finding qcodec.
consumer() {
  mkdir "$1"
  example cpp 1 >"$1/example.cpp"
  {
    echo 'cmake_minimum_required(VERSION 3.25)'
    echo 'project(consumer C CXX)'
    echo 'add_executable(example example.cpp)'
    example cmake "$2"
  } >"$1/CMakeLists.txt"
}

make_debs() {
  cmake --build "$build" --target qcodec qcodec_library qcodec_python
  "$source/tools/viewer.sh"
  cpack --config "$build/CPackConfig.cmake" -B deb
  for package in "${packages[@]}"; do dpkg-deb --extract deb/"$package"_*.deb root; done
  test -z "$(groff -man -ww -z root/usr/share/man/man1/qcodec.1 2>&1)"
  test -s root/usr/share/bash-completion/completions/qcodec
  update-mime-database root/usr/share/mime
  grep -F 'image/x-qci:*.qci' root/usr/share/mime/globs2
  if [[ -n $installed ]]; then dpkg --install deb/*.deb; fi
}

# All that the program's package needs, the C library included, going by what is installed here.
weigh_dependencies() {
  local needed kilobytes
  mapfile -t needed < <(for package in qcodec libqcodec1; do
    dpkg-deb --field deb/"$package"_*.deb Depends | tr ',' '\n' | awk '{ print $1 }'
  done | grep -v qcodec)
  mapfile -t needed < <(apt-cache depends --recurse --installed --important "${needed[@]}" |
    grep -E '^[a-z]' | sort -u)
  kilobytes=$(dpkg-query -W -f '${Installed-Size}\n' "${needed[@]}" | awk '{ n += $1 } END { print n }')
  echo "${#needed[@]} packages, $kilobytes KiB" >figure
  ((kilobytes * 1024 < 40 * 1000 * 1000))
}

run_without_opencv() {
  for package in qcodec libqcodec1; do dpkg-deb --extract deb/"$package"_*.deb lean; done
  lean/usr/bin/qcodec encode "$source/testdata/page.tif" -o lean.qci
  lean/usr/bin/qcodec decode lean.qci -o lean.pdf
  lean/usr/bin/qcodec encode lean.pdf --json | grep -F '"stored":false'
  (lean/usr/bin/qcodec heatmap lean.qci 2>&1 || true) | grep 'install the package qcodec-opencv'
}

use_python_package() {
  PYTHONPATH=$prefix/lib/python3/dist-packages $python -B -c \
    'import qcodec; qcodec.decode_file("page.qci", "from-deb.webp")'
}

run_program() {
  local qcodec=$prefix/bin/qcodec
  mkdir -p scans/box
  { printf 'P5\n64 48\n255\n'; head -c 3072 "$source/docs/library.md"; } >scans/box/page.pgm
  "$qcodec" encode scans/box/page.pgm -o page.qci
  "$qcodec" decode page.qci -o scans/page.tif
  "$qcodec" encode --recursive scans -o archive
  "$qcodec" verify --recursive archive
  "$qcodec" decode --recursive archive -o restored
  diff -r scans restored
  "$qcodec" heatmap page.qci -o map.png
  test -s map.png
  "$qcodec" viewer -o viewer.html
  cmp viewer.html "$source/build-viewer/qcodec-viewer.html"
}

use_pkg_config() {
  local flags
  export PKG_CONFIG_PATH LD_LIBRARY_PATH
  PKG_CONFIG_PATH=$(dirname "$(find "$prefix/lib" -name qcodec.pc)")
  LD_LIBRARY_PATH=$(pkg-config --variable=libdir qcodec)
  read -ra flags < <(pkg-config --cflags --libs qcodec)
  example c 1 >example.c
  example cpp 1 >example.cpp
  cc -std=c99 -pedantic -Wall -Wextra -Werror example.c "${flags[@]}" -o from-c
  c++ -std=c++17 -pedantic -Wall -Wextra -Werror example.cpp "${flags[@]}" -o from-cpp
  ./from-c
  ./from-cpp

  # The library exports what the header declares, and nothing else.
  diff <(nm -D --defined-only "$LD_LIBRARY_PATH/libqcodec.so" |
    awk '$2 != "A" { sub(/@.*/, "", $3); print $3 }' | sort) \
    <(grep -oP '^QCODEC_API .*?\Kqcodec_\w+(?=\()' "$prefix/include/qcodec/qcodec.h" | sort)
}

use_find_package() {
  consumer found 1
  example cpp 2 >found/opencv.cpp
  example cpp 3 >found/coders.cpp
  example c 2 >found/tiff.c
  echo 'add_executable(tiff tiff.c)
target_link_libraries(tiff PRIVATE qcodec::tiff)' >>found/CMakeLists.txt
  for part in opencv coders; do
    echo "add_executable($part $part.cpp)"
    echo "target_link_libraries($part PRIVATE qcodec::$part)"
  done >>found/CMakeLists.txt
  cmake -S found -B found/build -DCMAKE_PREFIX_PATH="$prefix"
  cmake --build found/build
  for program in example opencv coders; do found/build/$program; done
  found/build/tiff page.qci | grep 'Image Width: 64'
}

use_fetch_content() {
  consumer fetched 2
  # The folders after the tag lie as pip's do, so that ccache can serve its builds from this one.
  local folders="SOURCE_DIR;$work/fetched/source;BINARY_DIR;$work/fetched/source/build-python"
  folders+=";PATCH_COMMAND;mkdir;-p;build-python" # Cloning removes it.
  cmake -S fetched -B fetched/build -DQCODEC_URL="file://$work/clone" \
    -DQCODEC_TAG="$commit;$folders" -DCMAKE_BUILD_TYPE=Release "$CMAKE_ARGS"
  cmake --build fetched/build
  fetched/build/example
  test -z "$(find fetched -type f \( -name qcodec -o -name '*_test' -o -name '_native*.so' \))"
}

# Installs into a new environment, which sees Debian's NumPy and Pillow, and uses the package.
try_with_pip() {
  $python -m venv --system-site-packages --without-pip "$1"
  "$1/bin/python" -m pip install --no-build-isolation "$2"
  "$1/bin/python" - <<'PYTHON'
import io, pathlib, sys
import numpy, qcodec
from PIL import Image

package = pathlib.Path(qcodec.__file__).parent
assert package.is_relative_to(sys.prefix) and (package / "py.typed").exists()
page = numpy.eye(40, dtype=numpy.uint8)
assert (numpy.asarray(Image.open(io.BytesIO(qcodec.encode(page)))) == page).all()
qcodec.decode_file("page.qci", "page.bmp", force=True)
PYTHON
}

use_wheel() {
  $python -m pip wheel --no-build-isolation --no-deps --wheel-dir wheels ./clone
  try_with_pip from-wheel wheels/qcodec-*.whl
}

use_git_url() {
  try_with_pip from-git "git+file://$work/clone@$commit"
}

prefix=$work/root/usr
if [[ ${QCODEC_CHECK_DPKG:-} == 1 ]]; then
  if dpkg --status qcodec &>/dev/null; then
    echo 'qcodec is installed already, and this check would remove it' >&2
    exit 1
  fi
  installed=yes prefix=/usr
fi
git clone --quiet "$source" clone
commit=$(git -C clone rev-parse HEAD)

check 'CPack makes the .debs' make_debs
check 'the program needs under 40 MB besides' weigh_dependencies
check 'it runs the main job' run_program
check 'and runs without OpenCV' run_without_opencv
check 'the Python package finds its plug-ins' use_python_package
check 'C and C++ programs build with pkg-config' use_pkg_config
check 'CMake finds the package' use_find_package
check 'CMake fetches the library from a git URL' use_fetch_content
check 'pip installs a wheel' use_wheel
check 'pip installs from a git URL' use_git_url

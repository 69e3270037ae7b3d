# Sourced by the other scripts: installs missing Debian packages, and builds.
# shellcheck shell=bash disable=SC2034  # Its variables are for those scripts.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
corpus=${QCODEC_CORPUS:-$root/../shared/corpus}

program_packages=(g++ cmake make ninja-build libhwy-dev libdeflate-dev zlib1g-dev libpng-dev
  libzstd-dev libisal-dev libtiff-dev libjpeg-dev libqpdf-dev libssl-dev libcli11-dev nlohmann-json3-dev
  libopencv-imgcodecs-dev libopencv-imgproc-dev libfuse3-dev fuse3)

test_packages=("${program_packages[@]}" pkgconf libgtest-dev libgmock-dev libjbig-dev
  jbigkit-testdata libcharls-dev libjxl-dev qpdf poppler-utils mupdf-tools pybind11-dev python3-dev
  python3-numpy python3-pil python3-pytest python3-distributed python3-psutil bsdutils acl
  netpbm libtiff-tools imagemagick optipng zopfli ghostscript img2pdf attr strace)

install_missing() {
  if ! command -v dpkg-query >/dev/null; then
    echo "Not a Debian system, so these packages are taken to be there: $*" >&2
    return
  fi
  local package missing=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Abbrev}' "$package" 2>/dev/null) == ?i* ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0

  local as_root=()
  ((EUID == 0)) || as_root=(sudo)
  echo "Installing ${missing[*]}" >&2
  {
    flock 9 # Two scripts may be running, and apt does not wait for its turn.
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
      apt-get install -y -qq --no-install-recommends "${missing[@]}"
  } 9<"$root/tools/setup.sh" </dev/null >&2
}

# private_apt FOLDER [APT-GET ARGUMENT...]. With lists of its own, so that the system's stay as they are.
private_apt() {
  mkdir -p "$1/lists/partial"
  apt-get -qq -o APT::Sandbox::User=root -o Dir::State::Lists="$1/lists" -o Dir::Cache="$1" \
    -o Dir::State::Status=/dev/null -o Debug::NoLocking=1 "${@:2}"
}

# fetch_source PACKAGE FOLDER. Unpacks Debian's source package there, unless that was done before.
fetch_source() {
  [[ ! -d $2 ]] || return 0
  install_missing dpkg-dev
  local work=$2.apt
  mkdir -p "$work"
  # shellcheck disable=SC2016  # These are apt's variables.
  apt-get indextargets --no-release-info --format 'deb-src $(REPO_URI) $(RELEASE) $(COMPONENT)' \
    "Release: $(source /etc/os-release && echo "$VERSION_CODENAME")" 'Component: main' |
    sort -u >"$work/sources.list"
  local only=(-o Dir::Etc::SourceList="$work/sources.list" -o Dir::Etc::SourceParts=/dev/null)
  private_apt "$work" "${only[@]}" update
  (cd "$work" && private_apt "$work" "${only[@]}" source --download-only "$1")
  dpkg-source --no-copy -q --extract "$work/$1"_*.dsc "$2.part"
  mv "$2.part" "$2"
}

# Installs the viewer's packages as its lock file has them, unless that was done since it changed.
install_node_modules() {
  command -v npm >/dev/null || install_missing npm
  local folder=$root/tools/viewer
  {
    flock 9 # Two scripts may be running.
    [[ $folder/node_modules/.package-lock.json -nt $folder/package-lock.json ]] ||
      (cd "$folder" && npm ci --ignore-scripts --no-audit --no-fund --loglevel=error)
  } 9<"$folder/package.json"
}

# configure FOLDER [OPTION...]. A folder keeps the generator that it was made with.
configure() {
  CMAKE_GENERATOR=Ninja cmake -S "$root" -B "$@" --log-level=WARNING \
    ${QCODEC_CORPUS:+"-DQCODEC_CORPUS=$(realpath "$QCODEC_CORPUS")"}
}

# Lists a Clang command for each source file in build-alone/compile_commands.json.
configure_alone() {
  configure "$root/build-alone" -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_C_COMPILER=clang \
    -DCMAKE_UNITY_BUILD=OFF -DCMAKE_DISABLE_PRECOMPILE_HEADERS=ON
}

# build FOLDER [OPTION...]
build() {
  cmake --build "$@" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}"
}

require_corpus() {
  if [[ ! -d $corpus && -n ${CI:-} ]]; then
    echo "In CI the tests need the corpus, and $corpus is not there. See docs/corpus.md." >&2
    exit 1
  fi
}

# run_tests FOLDER [CTEST OPTION...]
run_tests() {
  ctest --test-dir "$@" --parallel "$(nproc)" --output-on-failure --no-tests=error --timeout 900
}

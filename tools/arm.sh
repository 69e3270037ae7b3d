#!/bin/bash
# Cross-builds codec, models and container for 64-bit ARM, and runs their tests under qemu-user.
# Then checks that ARM decodes the golden files, and encodes their pages to the bytes that x86-64 does.

set -euo pipefail
source "$(dirname "$0")/setup.sh"
cd "$root"

install_missing "${test_packages[@]}" g++-aarch64-linux-gnu qemu-user

# ARM's libraries are unpacked here, so that the system gains no second architecture.
sysroot=$root/build-arm/sysroot
if [[ ! -d $sysroot ]]; then
  apt=(private_apt "$root/build-arm/apt" -o APT::Architecture=arm64 -o APT::Architectures=arm64)
  "${apt[@]}" update
  (cd build-arm/apt && "${apt[@]}" download libdeflate-dev libzstd-dev libisal-dev libisal2 libgtest-dev \
    libgmock-dev)
  for package in build-arm/apt/*.deb; do dpkg-deb --extract "$package" "$sysroot.part"; done
  mv "$sysroot.part" "$sysroot"
fi

libraries=$sysroot/usr/lib/aarch64-linux-gnu
export QEMU_LD_PREFIX=/usr/aarch64-linux-gnu
configure build-arm -DQCODEC_CORE_ONLY=ON -DQCODEC_WERROR=ON -DCMAKE_SYSTEM_NAME=Linux \
  -DCMAKE_SYSTEM_PROCESSOR=aarch64 -DCMAKE_C_COMPILER=aarch64-linux-gnu-gcc \
  -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ -DCMAKE_CROSSCOMPILING_EMULATOR=qemu-aarch64 \
  -DCMAKE_CXX_FLAGS_RELEASE="-O2 -DNDEBUG" \
  -DGTest_DIR="$libraries/cmake/GTest" -DQCODEC_DEFLATE="$libraries/libdeflate.a" \
  -DQCODEC_ZSTD="$libraries/libzstd.a" -DQCODEC_ISAL="$libraries/libisal.so"
build build-arm
run_tests build-arm

configure build -DQCODEC_DEV_TOOLS=ON
build build --target qcodec-recode
build/bin/qcodec-recode testdata/golden/*.qci >build-arm/x86-64.txt
qemu-aarch64 build-arm/bin/qcodec-recode testdata/golden/*.qci >build-arm/arm.txt
diff build-arm/x86-64.txt build-arm/arm.txt
echo "ARM and x86-64 agree on $(wc -l <build-arm/arm.txt) codings"

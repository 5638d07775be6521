#!/usr/bin/env bash
# Compares the AVX-512 kernels with C on a processor that has only AVX2, with SIMDe standing in for
# the instructions. Where the processor has them, simd_test runs the real ones.
# shellcheck source=tests/support/lib.sh
source "$(dirname "$0")/../support/lib.sh"

build() {
    local src=$PANELD_SOURCE/src tests=$PANELD_SOURCE/tests
    cc -std=c11 -O2 -mavx2 -DEMULATE_AVX512 -ffp-contract=off -D_GNU_SOURCE -Wno-psabi \
        -I"$src" -I"$tests" "$src"/convert/*.c "$src"/convert/*/*.c "$src"/base/{error,secrets}.c \
        "$tests"/convert/{compare_main,compare,fixtures}.c -lm -o compare
}

if grep -qw avx2 /proc/cpuinfo && [ -f /usr/include/simde/x86/avx512.h ]; then
    check "the converter builds with emulated AVX-512" build
    check "emulated AVX-512 gives the C kernels' bytes and stays inside its planes" \
        ./compare avx512 1000
else
    skip "emulated AVX-512" "needs a processor with AVX2, and libsimde-dev"
fi
summary

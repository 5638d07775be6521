#!/usr/bin/env bash
# Cross-builds the converter for 64-bit ARM, and compares its NEON kernels with C under qemu-user.
# shellcheck source=tests/support/lib.sh
source "$(dirname "$0")/../support/lib.sh"

cross_build() {
    local src=$PANELD_SOURCE/src tests=$PANELD_SOURCE/tests
    aarch64-linux-gnu-gcc -std=c11 -O2 -static -ffp-contract=off -D_GNU_SOURCE \
        -Wall -Wextra -Wconversion -Wshadow ${CI:+-Werror} -I"$src" -I"$tests" \
        "$src"/convert/*.c "$src"/convert/*/*.c "$src"/base/{error,secrets}.c \
        "$tests"/convert/{compare_main,compare,fixtures}.c -lm -o compare
}

if command -v aarch64-linux-gnu-gcc >/dev/null && command -v qemu-aarch64 >/dev/null; then
    check "the converter builds for 64-bit ARM" cross_build
    check "NEON gives the C kernels' bytes and stays inside its planes" \
        qemu-aarch64 ./compare neon 1500
else
    skip "NEON" "needs aarch64-linux-gnu-gcc and qemu-aarch64"
fi
summary

#!/usr/bin/env bash
# clang.sh [FILE...]: the newest clang that Debian has finds nothing to warn about. The files are
# named from the top of the checkout.
# shellcheck source=../support/lib.sh
. "$(dirname "$0")/../support/lib.sh"

clang=${CLANG:-clang-22}
cd "$PANELD_SOURCE" || exit 1
read -ra flags <<<"$(make --silent --no-print-directory -C build print-lint_flags print-warnings | xargs)"

compiles() {
    printf '%s\n' "$@" |
        nice xargs -d '\n' -n 8 -P "$(nproc)" "$clang" -std=c11 -fsyntax-only -Werror \
            -fno-caret-diagnostics "${flags[@]}"
}

refuses_an_enum_times_a_float() {
    echo 'enum { TWO = 2 }; double half(void); double half(void) { return TWO * 0.25; }' \
        >"$scratch/mixed.c"
    { compiles "$scratch/mixed.c" 2>&1 || true; } | grep enum-float-conversion
}

mapfile -t files < <(git ls-files --cached --others --exclude-standard \
    {src,tests,bridge/gateware}/'*.c')
[ "$#" -eq 0 ] || files=("$@")
check "it would refuse an enum mixed with a float" refuses_an_enum_times_a_float
check "$clang has no warning" compiles "${files[@]}"
summary

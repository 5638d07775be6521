#!/usr/bin/env bash
# scripts/lint hands each kind of file to its linter, and fails when that one does.
# shellcheck source=../support/lib.sh
. "$(dirname "$0")/../support/lib.sh"

# lint FILE TEXT [PATH...]: in a small checkout that has that file.
lint() {
    cd "$(mktemp -d -p "$scratch")" || return
    git init --quiet
    cp -r "$PANELD_SOURCE"/{scripts,.flake8,.mypy.ini,.clang-format} .
    mkdir -p docs/develop src/base "$(dirname "$1")"
    # shellcheck disable=SC2016
    printf '%s\n' '| Folder | Holds | Uses |' '|-|-|-|' '| `src/base` | | |' \
        >docs/develop/architecture.md
    printf '%b\n' "$2" >"$1"
    LINT_ONLY="pages includes python shell manuals format" scripts/lint "${3-$1}"
}

# fails WORDS FILE TEXT [PATH]
fails() {
    local said
    if said=$(lint "${@:2}" 2>&1); then return 1; fi
    grep -F -- "$1" <<<"$said"
}

untyped='def twice(x):\n    return 2 * x'
check "a line of 100 columns passes" lint tests/a.py "x = '$(printf '%094d' 0)'"
check "one of 101 fails, in a test too" fails E501 tests/a.py "x = '$(printf '%095d' 0)'"
check "a test needs no types" lint tests/a.py "$untyped"
check "source does" fails no-untyped-def bridge/board/a.py "$untyped"
check "and so does a script with no suffix" \
    fails no-untyped-def examples/a "#!/usr/bin/env python3\n$untyped"
check "a dead link fails" fails "dead link" "docs/my page.md" '[a](b.md)'
check "a folder stands for its files" fails "dead link" docs/a.md '[a](b.md)' docs
check "other files are left alone" lint docs/a.md '[a](b.md)' docs/develop
check "a name that is no file fails" fails "No such file" docs/a.md 'Text' docs/b.md
check "a folder that the tree lacks fails" fails "needs a row" src/new/a.h 'int a;'
check "a careless script fails" fails SC2164 tools/a '#!/bin/sh\ncd a\nls'
check "unformatted C fails" fails clang-format src/base/a.h 'int  a;'
summary

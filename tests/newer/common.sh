# shellcheck shell=bash
# What the tests on newer systems share. What they download stays in build/newer for the next run.
set -euo pipefail
PATH=$PATH:/usr/sbin
top=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
newer=$top/build/newer
mkdir -p "$newer"
cd "$top"
exec 8<"tests/newer/${0##*/}"
flock 8 # an earlier --prepare may still be at work

# give_up REASON
give_up() {
    echo "skipped: $1"
    echo "0 passed, 0 failed, 1 skipped"
    exit 0
}

# The systems are set up side by side, but take turns at their tests, some of which run in real
# time. With --prepare a script stops here.
take_turn() {
    [ "${1-}" != --prepare ] || exit 0
    exec 9>"$newer/turn.lock"
    flock 9
}

#!/usr/bin/env bash
# An hour of sound against picture, on simulated clocks.
SYNC_MINUTES=60 CK_RUN_CASE=long exec "${PANELD_BUILD:-$(dirname "$0")/../../build}/tests/player/sync_test"

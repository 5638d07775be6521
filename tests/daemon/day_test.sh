#!/usr/bin/env bash
# A day of fields on a simulated clock, through the real paneld, the bridge model and the glass
# model. The panel is tiny, so that it takes about a minute.
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"

cat >tiny.conf <<END
base = "$PANELD_SOURCE/tests/daemon/made-up.conf";
glass = { width = 6; rows = 4; };
modes = { sixty = { line_us = 330; hold_lines = 40; }; };
END

# The worst case for DC: one field white and the other black, at the panel's own rate. Matroska
# rounds the timestamps to a millisecond.
ffmpeg -v error -f lavfi -i "nullsrc=s=8x8:r=30000/1001,format=gray,geq='255*mod(Y,2)',setfield=tff" \
    -frames:v 3000 -color_range pc -field_order tt -c:v rawvideo -allow_raw_vfw 1 flicker.mkv

fields=5178822 # 24 hours at 59.94 Hz
stat() { sed -n "s/^  \"$1\": \([-0-9.]*\),\{0,1\}$/\1/p" day.json; }
holds() { awk "BEGIN { print \"$1\"; exit !($1) }"; }
play() { paneld --panel tiny.conf --mode sixty --fit stretch --scan tff --fast --loop --output virtual "$@" flicker.mkv; }

check "a day plays" play --fields "$fields" --stats day.json
check "each field of the source is one of the panel's, to the end" \
    holds "$(stat frames_shown) == $fields && $(stat frames_dropped) == 0"
check "the last picture is the one that is due" \
    holds "($(stat position_s) - ($fields - 1) % 6000 * 1001 / 60000) ^ 2 < 0.002 ^ 2"
check "no counter overflows" \
    holds "$(stat fields) == $fields && $(stat bytes_sent) > 2 ^ 32 && $(stat last_field) == ($fields - 1) % 65536"
check "the glass sees no violation" holds "$(stat timing_violations) == 0"
check "every dot's mean is under 10 mV" holds "$(stat dc_volts) < 0.010"

check "the guard's own figures hold all day" \
    holds "$(stat dc_mv_2s) <= 300 && $(stat dc_mv_10s) <= 80 && $(stat dc_mv_60s) <= 20"
check "and they are the guard's doing" holds "$(stat slips) > $fields / 50"
echo "After a day the worst dot's mean is $(stat dc_volts) V."
summary

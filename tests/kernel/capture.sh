#!/usr/bin/env bash
# However a capture driver lays a frame out in its buffers, the glass shows the same picture, and
# genlock follows its clock.
# shellcheck source=guest.sh
. "$(dirname "$0")/guest.sh"

squares=4 alternating_lines=15 # of vivid's test patterns
no_text=2

# shoot NAME SOURCE-OPTION...: whole frames, one pixel to a dot, so that every row counts.
shoot() {
    paneld --panel acx306ak --mode ntsc --scan progressive --fit none --fast --fields 1 \
        --snapshot "/results/$1.png" "${@:2}"
}

# grab NAME PATTERN FORMAT EXPECTED: the device is still as EXPECTED afterwards, so paneld met
# that layout and did not change it.
grab() {
    v4l2-ctl --set-ctrl "osd_text_mode=$no_text,test_pattern=$2" --set-fmt-video "width=720,$3"
    shoot "$1" /dev/video0
    v4l2-ctl --get-fmt-video | tee /dev/stderr | grep "$4"
}

same() { cmp "/results/$1.png" "/results/$2.png"; }

takes_references() {
    local plain=height=576,field=interlaced
    grab squares $squares $plain,pixelformat=YUYV 'Bytes per Line *: 1440'
    grab lines $alternating_lines $plain,pixelformat=YUYV 'Bytes per Line *: 1440'
    grab nv12 $squares $plain,pixelformat=NV12,bytesperline=720 'Bytes per Line *: 720'
    if same squares lines; then return 1; fi
}

# skips_padding FORMAT BYTES REFERENCE
skips_padding() {
    grab "padded-$1" $squares "height=576,field=interlaced,pixelformat=$1,bytesperline=$2" \
        "Bytes per Line *: $2"
    same "padded-$1" "$3"
}

# weaves FIELD HEIGHT EXPECTED: the squares show fields out of place, and the lines swapped ones.
weaves() {
    grab "$1-squares" $squares "pixelformat=YUYV,field=$1,height=$2" "$3"
    same "$1-squares" squares
    grab "$1-lines" $alternating_lines "pixelformat=YUYV,field=$1,height=$2" "$3"
    same "$1-lines" lines
}

takes_the_multi_planar_calls() {
    modprobe --remove vivid
    load_vivid multiplanar=2
    grab multi-planar $squares height=576,field=interlaced,pixelformat=YUYV,bytesperline=1472 \
        'Video Capture Multiplanar'
    same multi-planar squares
}

# count KEY: how much it grew between the two reports.
count() { echo $(($(value_of "$1" <after) - $(value_of "$1" <before))); }

# The gadget's clock follows the data, so the system's clock stands in for the bridge's. vivid times
# its frames by the kernel's ticks, which gives them 4 ms of jitter. The panel is tiny, because
# the guest takes longer than a field to convert for a real one. Its 74.55 Hz become 75.
locks_to_a_camera() {
    modprobe --remove vivid
    load_vivid multiplanar=1 input_types=0
    paneld --panel /checkout/tests/made-up.conf --mode quick --output null --genlock \
        --input-option video_size=320x180 --input-option framerate=25 /dev/video0 &
    daemon=$!
    trap 'kill "$daemon"' EXIT
    await reports genlock locked
    panelctl status --json | tee before
    sleep 1
    panelctl status --json | tee after /results/genlock
    is "$(value_of genlock <after)" locked
    value_of source_rate_hz <after | grep -E '^(24\.[89]|25\.[01])'
    is "$(count frames_dropped) $(count underruns)" "0 0"
    [ "$(count frames_shown)" -ge 24 ]
    local spare=$(($(count fields) - 3 * $(count frames_shown)))
    [ "${spare#-}" -le 2 ]
}

# The console's frame buffer is the plane that kmsgrab takes.
grabs_the_screen() {
    modprobe virtio_gpu
    udevadm settle
    printf '\e[?25l\e[41m\e[2J\e[25;80H\e[42m  \e[44m  ' >/dev/tty1
    shoot fbdev /dev/fb0
    shoot kmsgrab --input-format kmsgrab -
    same kmsgrab fbdev
    printf '\e[40m\e[2J' >/dev/tty1
    shoot kmsgrab-black --input-format kmsgrab -
    if same kmsgrab kmsgrab-black; then return 1; fi
}

step "vivid appears" load_vivid
step "plain buffers give two different pictures" takes_references
step "padded YUYV" skips_padding YUYV 1536 squares
step "padded UYVY" skips_padding UYVY 1504 squares
step "padded NV12" skips_padding NV12 768 nv12
step "padded planar 4:2:0" skips_padding YU12 832 nv12
step "YV12, which has red before blue" skips_padding YV12 832 nv12
step "the top field before the bottom one" weaves seq_tb 576 'Sequential Top-Bottom'
step "the bottom field before the top one" weaves seq_bt 576 'Sequential Bottom-Top'
step "a buffer for each field" weaves alternate 288 Alternating
step "a multi-planar device" takes_the_multi_planar_calls
step "genlock holds a camera, with three fields for each frame" locks_to_a_camera
step "kmsgrab shows what fbdev shows" grabs_the_screen
summary

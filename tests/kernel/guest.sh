# shellcheck shell=bash disable=SC2154 # the gadget's report sets variables
# A test script sources this first. On the host it boots a guest and runs the script there instead.
# In the guest it makes the gadget, with its cable still unplugged.

[ -e /etc/paneld-guest ] || exec "$(dirname "${BASH_SOURCE[0]}")/run-in-guest" "$0"
# shellcheck source=/dev/null
. /etc/paneld-guest
# shellcheck source=../support/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../support/lib.sh"
PATH=$bindir:$PATH

gadget=/sys/kernel/config/usb_gadget/bridge stand=/run/stand

# await COMMAND...: until it succeeds, or a paneld that this check started has died.
await() {
    local deadline=$((SECONDS + 30))
    until "$@"; do
        if [ "$SECONDS" -ge "$deadline" ] || ! kill -0 "${daemon:-$$}"; then
            echo "gave up waiting for: $*"
            cat "$stand/report"
            return 1
        fi
        sleep 0.3
    done
}

# is GOT EXPECTED
is() {
    [ "$1" = "$2" ] || echo "got '$1', expected '$2'"
    [ "$1" = "$2" ]
}

# Sets state, mode, bars, fields and the rest; see stand.c.
# shellcheck source=/dev/null
look() { . "$stand/report"; }
bridge_is() { look && [ "$state" = "$1" ]; }
fields_reach() { look && [ "$fields" -ge "$1" ]; }
showing() { bridge_is running && [ "$bars" = "$1" ]; }

# picture_is BARS: new fields arrive, and they have those colours across the middle.
picture_is() {
    look
    await fields_reach $((fields + 2))
    await showing "$1"
}

glass_is_unharmed() {
    look
    cat "$stand/report"
    # A field that the bridge evens up after a wait has two neighbouring rows of one polarity.
    is "$violations" "$seams"
    [ "$seams" -le "$rebalanced" ]
    [ "$longest_hold_ms" -le 135 ] # docs/dc.md
}

# photograph NAME: keeps the glass as a PNG among the results.
photograph() {
    : >"$stand/photograph"
    await test ! -e "$stand/photograph"
    cp "$stand/glass.png" "/results/$1.png"
}

# draw_bars COLOURS: prints a PPM with a bar for each initial.
draw_bars() {
    local -A rgb=([K]='0 0 0' [B]='0 0 1' [G]='0 1 0' [C]='0 1 1'
        [R]='1 0 0' [M]='1 0 1' [Y]='1 1 0' [W]='1 1 1')
    local row='' x y
    for ((x = 0; x < 64; x++)); do row+="${rgb[${1:x/8:1}]} "; done
    echo "P3 64 48 1"
    for ((y = 0; y < 48; y++)); do echo "$row"; done
}

value_of() { sed -nE "s/.*\"$1\": *\"?([^\",]*).*/\1/p"; }
# reported KEY: its value in the status of the one paneld.
reported() { panelctl status --json | value_of "$1"; }
reports() { [ "$(reported "$1")" = "$2" ]; }

# load_vivid [PARAMETER...]: one capture node. Its inputs are 0, S-Video, and 1, HDMI, and both
# show colour bars.
load_vivid() {
    modprobe vivid node_types=0x1 num_inputs=2 input_types=0xe "$@"
    await test -e /dev/video0
    udevadm settle
}

# identify VENDOR PRODUCT NAME: without a name it has no strings, like a blank FX2.
identify() {
    echo "0x$1" >"$gadget/idVendor"
    echo "0x$2" >"$gadget/idProduct"
    echo "$3" >"$gadget/strings/0x409/product"
    echo "${3:+GADGET1}" >"$gadget/strings/0x409/serialnumber"
}

plug() {
    [ -n "$(<"$gadget/UDC")" ] || echo dummy_udc.0 >"$gadget/UDC"
    await test -e /sys/bus/usb/devices/1-1:1.0
    udevadm settle
}

unplug() {
    [ -z "$(<"$gadget/UDC")" ] || echo >"$gadget/UDC"
    await test ! -e /sys/bus/usb/devices/1-1
}

make_gadget() {
    modprobe --all dummy_hcd usb_f_fs
    [ -d "${gadget%/*}" ] || mount -t configfs none /sys/kernel/config
    mkdir -p "$stand" /run/functionfs "$gadget"/{strings/0x409,configs/c.1,functions/ffs.bridge}
    identify 1209 0001 "paneld bridge"
    ln -s "$gadget/functions/ffs.bridge" "$gadget/configs/c.1"
    mount -t functionfs bridge /run/functionfs
    gadget /run/functionfs acx306ak "$stand" >/results/gadget 2>&1 &
    await test -e "$stand/report"
}

# step NAME COMMAND...: a check, with its time in the results.
step() {
    local began=$SECONDS
    check "$@"
    echo "$((SECONDS - began)) s: $1" >>/results/times
}

make_gadget

#!/usr/bin/env bash
# Both variants place and route, and still play as the model does on the iCE40's own cells.
# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=../support/lib.sh
. "$(dirname "$0")/../support/lib.sh"
bitstreams=$PANELD_BUILD/bridge/gateware/bitstreams

# meets LOG CLOCK MHZ: the last verdict on a clock is the one after routing.
meets() {
    grep "Max frequency for clock.*$2'" "$1" | tail -n 1 | grep -F "(PASS at $3.00 MHz)"
}

# routes CHIP USB_MHZ
routes() {
    local stem=$bitstreams/paneld-$1
    build_alone bitstreams "bridge/gateware/bitstreams/paneld-$1.bin"
    meets "$stem.nextpnr.log" bridge.clk 48
    meets "$stem.nextpnr.log" usb_clk "$2"
    grep -E '^input hold: [0-9]' "$stem.pads.log"
    iceunpack "$stem.bin" unpacked.asc
    grep -qx '.device 8k' unpacked.asc
}

netlists_play() {
    build_alone bitstreams bridge/gateware/verilated/{netlist-fx2,pads-ft232h}.a
    build_alone gateware tests/gateware/netlist_test
    "$PANELD_BUILD/tests/gateware/netlist_test"
}

# The same routes, with the delay that gives the FT232H's inputs their hold time taken out.
short_hold_is_caught() {
    sed -E '/INTERCONNECT.*hold_delay/s/\([0-9]+:/(0:/' "$bitstreams/paneld-ft232h.sdf" >short.sdf
    if "$PANELD_SOURCE/bridge/gateware/ice40/pad-slack" ft232h short.sdf >slack; then return 1; fi
    grep '^input hold: -' slack
}

check "the FX2 variant meets 48 and 30 MHz, and the chip's timing" routes fx2 30
check "the FT232H variant meets 48 and 60 MHz, and the chip's timing" routes ft232h 60
check "a placement that is short of hold time is refused" short_hold_is_caught
check "the board's netlist, and the FT232H variant's pads, play as the model does" netlists_play
summary

#!/usr/bin/env bash
# The installed unit and udev rules, under real systemd and udev.
# shellcheck source=guest.sh disable=SC2154
. "$(dirname "$0")/guest.sh"

# The dash is one that systemd could take for a slash.
instance=view-finder
unit=paneld@$instance.service config=$sysconfdir/paneld/$instance.conf

property() { systemctl show --value --property "$1" "${2-$unit}"; }
has() { [ "$(property "$1" "${3-$unit}")" = "$2" ]; }
# logged_by UNIT PRIORITY PATTERN: at that priority or a graver one.
logged_by() { journalctl --unit "$1" --priority "$2" | grep "$3"; }
logged() { logged_by "$unit" "$@"; }

# configure SOURCE [SETTING...]
configure() {
    printf '%s\n' 'version = 1; panel = "acx306ak"; output = "usb:GADGET1"; fit = "stretch";' \
        "source = \"$1\";" "${@:2}" >"$config"
}

reload_to() {
    configure "$@"
    systemctl reload "$unit"
}

is_verified() {
    is "$(systemd-analyze verify --man=no "$unit" 2>&1)" ""
}

is_hardened() {
    systemd-analyze security --threshold=25 "$unit" | tee /results/security
}

leaves_strangers_alone() {
    cp "$sysconfdir/paneld/panel.conf.example" "$sysconfdir/paneld/any.conf"
    identify 0403 6014 "Somebody's programmer"
    plug
    rm "$sysconfdir/paneld/any.conf"
    is "$(systemctl list-units --all --no-legend 'paneld@*')" ""
    is "$(stat -c %G /dev/bus/usb/001/002)" root
}

starts_for_a_named_blank_chip() {
    unplug
    sed 's/"usb";/"usb:1-1";/' "$sysconfdir/paneld/panel.conf.example" \
        >"$sysconfdir/paneld/blank.conf"
    identify 04b4 8613 ""
    plug
    # The gadget has no loader. That the request reached it shows that paneld may use the chip.
    await logged_by paneld@blank.service warning "refused a request while its firmware was loading"
    systemctl stop paneld@blank.service
    rm "$sysconfdir/paneld/blank.conf"
}

starts_with_its_bridge() {
    unplug
    identify 1209 0001 "paneld bridge"
    mkdir -p /home/user
    draw_bars RGBWKCMY >/home/user/first.ppm
    configure /home/user/first.ppm
    sed s/GADGET1/GADGET2/ "$config" >"$sysconfdir/paneld/other.conf"
    has ActiveState inactive
    plug
    await has ActiveState active
    picture_is RGBWKCMY
    photograph service
    has ActiveState inactive paneld@other.service
    property StatusText | grep 'acx306ak.*first.ppm'
    is "$(reported source)" /home/user/first.ppm
}

is_unprivileged_and_real_time() {
    local process
    process=/proc/$(property MainPID)
    is "$(stat -c %U "$process")" paneld
    grep -E '^CapBnd:\s+0+$' "$process/status"
    grep -E '^VmLck:\s+[1-9]' "$process/status"
    # Fields 40 and 41 are the priority and the policy, and 1 is SCHED_FIFO.
    sed 's/(.*)/name/' "$process"/task/*/stat | cut -d ' ' -f 40,41 | grep -x '10 1'
}

reloads() {
    local pid
    test ! -e /bin/kill
    pid=$(property MainPID)
    draw_bars YMCKWBGR >/tmp/second.ppm
    reload_to /tmp/second.ppm
    picture_is YMCKWBGR
    reload_to /home/user/first.ppm 'brightnes = 0.1;'
    await logged warning "$instance.conf.*brightnes"
    picture_is YMCKWBGR
    await has ActiveState active
    has MainPID "$pid"
}

# The drivers arrive after the service has started, as they do with a grabber plugged in later.
reaches_its_sources() {
    load_vivid multiplanar=1
    reload_to /dev/video0
    picture_is WYCGMRBK

    httpd -p 127.0.0.1:8080 -h /home/user
    reload_to http://127.0.0.1:8080/first.ppm
    picture_is RGBWKCMY

    modprobe virtio_gpu
    udevadm settle
    head -c $((1280 * 800 * 4)) /dev/zero | tr '\0' '\377' >/dev/fb0 || true
    reload_to /dev/fb0 'input_format = "fbdev";' 'input_option = ["framerate=1"];'
    picture_is WWWWWWWW

    reload_to /home/user/first.ppm
    picture_is RGBWKCMY
    has NRestarts 0
}

# On x86 this scaler writes its own code when it enlarges such a picture.
filters_with_fast_bilinear() {
    reload_to /tmp/second.ppm 'filter = "format=yuv444p,scale=128:96:flags=fast_bilinear";'
    picture_is YMCKWBGR
    reload_to /home/user/first.ppm
    picture_is RGBWKCMY
    has NRestarts 0
}

fed_since() { [ "$(property WatchdogTimestampMonotonic)" -gt "$1" ]; }

outlasts_an_unplug() {
    local pid
    pid=$(property MainPID)
    unplug
    await reports state "no bridge"
    await fed_since "$(property WatchdogTimestampMonotonic)"
    plug
    picture_is RGBWKCMY
    has MainPID "$pid"
}

# comes_back_after SIGNAL RESULT
comes_back_after() {
    local restarts
    restarts=$(property NRestarts)
    kill "-$1" "$(property MainPID)"
    await has NRestarts $((restarts + 1))
    logged warning "Failed with result '$2'"
    await has ActiveState active
    picture_is RGBWKCMY
}

stops_cleanly() {
    systemctl stop "$unit"
    is "$(property ActiveState) $(property Result) $(property ExecMainStatus)" "inactive success 0"
    test ! -e "/run/paneld/$instance"
    await bridge_is off
    glass_is_unharmed
}

# With the lines that docs/service.md gives. The frame buffer is still white.
grabs_the_screen_when_widened() {
    local widening=/run/systemd/system/$unit.d/kmsgrab.conf
    mkdir -p "${widening%/*}"
    printf '%s\n' '[Service]' {CapabilityBoundingSet,AmbientCapabilities}=CAP_SYS_ADMIN >"$widening"
    systemctl daemon-reload
    configure - 'input_format = "kmsgrab";' 'input_option = ["framerate=1"];'
    systemctl start "$unit"
    picture_is WWWWWWWW
    systemctl stop "$unit"
    rm "$widening"
}

# With the lines that docs/service.md gives.
reads_a_closed_home_when_shown() {
    local widening=/run/systemd/system/$unit.d/videos.conf
    mkdir -p /home/you/Videos "${widening%/*}"
    chmod 700 /home/you
    draw_bars CMYKRGBW >/home/you/Videos/third.ppm
    configure /home/you/Videos/third.ppm
    systemctl start "$unit" || true
    await logged warning "third.ppm: permission denied"
    systemctl stop "$unit"
    printf '%s\n' '[Service]' BindReadOnlyPaths=/home/you/Videos:/srv/video >"$widening"
    systemctl daemon-reload
    configure /srv/video/third.ppm
    systemctl start "$unit"
    picture_is CMYKRGBW
    systemctl stop "$unit"
    rm "$widening"
}

# The probe runs in the unit's own sandbox.
gives_up_on_a_bad_file() {
    mkdir -p "/run/systemd/system/$unit.d"
    printf '%s\n' '[Service]' \
        "ExecStartPre=/bin/sh -ec 'true <>/dev/dri/card0; : >/var/lib/paneld/probe'" \
        "ExecStartPre=-/bin/touch /tmp/probe" >"/run/systemd/system/$unit.d/probe.conf"
    systemctl daemon-reload
    configure /home/user/first.ppm 'mode = "secam";'
    systemctl start "$unit" || true
    await has ActiveState failed
    has ExecMainStatus 2
    await logged err secam
}

opens_drm_and_writes_only_its_own() {
    test -e /var/lib/paneld/probe
    test ! -e /tmp/probe
}

step "systemd-analyze verify is clean" is_verified
step "systemd-analyze security gives 2.5 or less" is_hardened
step "an FT232H that nobody named starts nothing" leaves_strangers_alone
step "a blank FX2 on a named port starts its instance" starts_for_a_named_blank_chip
step "udev starts the instance that names the bridge, and no other" starts_with_its_bridge
step "it has no privileges, but real-time priority and locked memory" is_unprivileged_and_real_time
step "it reloads, and a bad file leaves the old settings running" reloads
step "V4L2, the network and the frame buffer work in the sandbox" reaches_its_sources
step "a filter may scale with fast_bilinear" filters_with_fast_bilinear
step "one process outlasts an unplug, and feeds the watchdog meanwhile" outlasts_an_unplug
step "it is restarted after SIGKILL" comes_back_after KILL signal
step "it is restarted after a hang" comes_back_after STOP watchdog
step "it stops cleanly, with the panel off and unharmed" stops_cleanly
step "kmsgrab works with the one capability" grabs_the_screen_when_widened
step "a home folder of mode 0700 is closed, until a part is shown" reads_a_closed_home_when_shown
step "a bad file at the start is logged as an error, and not retried" gives_up_on_a_bad_file
step "the sandbox opens DRM, and writes only in its own folder" opens_drm_and_writes_only_its_own
summary

#!/usr/bin/env bash
# debian13.sh [--prepare]: the quick groups on Debian 13, as an ordinary user. It needs root or sudo.
# shellcheck source=common.sh
. "$(dirname "$0")/common.sh"

suite=trixie
root=$newer/debian13/root
checkout=/home/tester/paneld
as_root=()
[ "$(id -u)" -eq 0 ] || as_root=(sudo)

# shellcheck disable=SC2016 # these are apt's variables
mirror() {
    apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' 'Created-By: Packages' |
        awk '/^(https?|ftp):/ && !found++'
}

# inside USER COMMAND...: the mounts and the processes end with the command.
inside() {
    # shellcheck disable=SC2016
    "${as_root[@]}" unshare --mount --pid --fork --kill-child sh -ec '
        mount --rbind /dev "$0/dev"; mount --rbind /sys "$0/sys"; mount -t proc proc "$0/proc"
        chroot "$0" "$@"' "$root" \
        setpriv --reuid "$1" --regid "$1" --init-groups --reset-env \
        env LANG=C.UTF-8 CI="${CI-}" "${@:2}"
}

# put FILE: from standard input.
put() { "${as_root[@]}" tee "$root/$1" >/dev/null; }

bootstrap() {
    local url proxy=''
    url=$(mirror)
    [ -n "$url" ] || give_up "apt's lists name no Debian mirror; run 'apt-get update'"
    eval "$(apt-config shell proxy Acquire::http::Proxy)"
    proxy=${proxy:-${http_proxy-}}
    "${as_root[@]}" rm -rf --one-file-system "$root"
    mkdir -p "${root%/*}"
    chmod 700 "${root%/*}" # its set-user-ID programs get no updates
    "${as_root[@]}" env http_proxy="$proxy" unshare --mount nice eatmydata \
        debootstrap --variant=minbase --force-check-gpg --include=eatmydata,ca-certificates,sudo \
        "$suite" "$root" "$url" >"$newer/debootstrap.log" ||
        { tail "$newer/debootstrap.log" && exit 1; }
    put etc/hosts </etc/hosts
    [ -z "$proxy" ] || put etc/apt/apt.conf.d/proxy <<<"Acquire::http::Proxy \"$proxy\";"
    printf '#!/bin/sh\nexit 101\n' | put usr/sbin/policy-rc.d
    inside root chmod +x /usr/sbin/policy-rc.d
    inside root useradd --create-home --user-group tester
    put etc/sudoers.d/tester <<<"tester ALL=(ALL) NOPASSWD: ALL"
    put .whole </dev/null
}

# The files keep their times, so a later run builds only what has changed.
copy_checkout() {
    # shellcheck disable=SC2016
    git ls-files -z --cached --others --exclude-standard |
        tar --create --null --files-from - --ignore-failed-read |
        inside tester sh -ec 'mkdir -p "$0"; cd "$0"
            rm -rf bench bridge conf docs python src tests; tar --extract' "$checkout"
}

command -v apt-get >/dev/null || give_up "Debian 13 is made from a Debian system's own mirror"
scripts/install-packages debootstrap
[ -e "$root/.whole" ] || bootstrap
copy_checkout
inside root nice eatmydata "$checkout/scripts/install-packages" build test unit pipeline usb python
inside tester grep -x '13\..*' /etc/debian_version
inside tester nice -n 19 sudo CI="${CI-}" "$checkout/scripts/demo" >/dev/null
if inside root find "$checkout" ! -user tester | grep .; then
    echo "sudo scripts/demo left those files, which the user does not own" >&2
    exit 1
fi
inside tester nice -n 19 "$checkout/scripts/build" test-programs >/dev/null

take_turn "$@"
inside tester TEST_BUILDS=plain TEST_ONLY="${NEWER_ONLY-}" "$checkout/scripts/test"

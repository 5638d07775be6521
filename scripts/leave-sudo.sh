# shellcheck shell=bash
# . scripts/leave-sudo.sh COMMAND...: under sudo, in the user's own checkout, starts the command
# again as that user. Only installing needs root, and root's files would be in the way later.
if [ "$EUID" -eq 0 ] && [ "${SUDO_UID:-0}" -ne 0 ] && [ "$(stat -c %u .)" = "$SUDO_UID" ]; then
    exec setpriv --reuid "$SUDO_UID" --regid "${SUDO_GID:?}" --init-groups \
        env HOME="$(getent passwd "$SUDO_UID" | cut -d : -f 6)" "$@"
fi

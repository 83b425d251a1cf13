#!/bin/sh
# Usage: packages.sh yes|no PURPOSE...
# Names the packages of packages.txt that are missing, and installs them unless told "no".
# APT_LOCK_SECONDS bounds each wait for another apt.
set -eu

# Runs apt-get, again and again while another apt holds a lock. DPkg::Lock::Timeout would wait for
# dpkg's lock only, and not for those of the package lists and the downloads.
apt_get() {
    deadline=
    # The messages are read below, so they must be in English.
    until { complaint=$($as_root env LC_ALL=C DEBIAN_FRONTEND=noninteractive \
        apt-get "$@" 2>&1 >&3); } 3>&1; do
        status=$?
        holder=$(printf '%s\n' "$complaint" | sed -n 's/^E: Could not get lock //p')
        if [ -z "$holder" ]; then
            printf '%s\n' "$complaint" >&2
            exit $status
        fi
        if [ -z "$deadline" ]; then
            deadline=$(($(date +%s) + patience))
            echo "Waiting up to $patience s for apt's lock $holder" >&2
        fi
        if [ "$(date +%s)" -ge "$deadline" ]; then
            echo "Gave up on apt's lock $holder" >&2
            echo "Try again later, or raise APT_LOCK_SECONDS." >&2
            exit $status
        fi
        sleep 1
    done
    [ -z "$complaint" ] || printf '%s\n' "$complaint" >&2
}

install=$1
shift
if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian: host/packages.txt lists what to install yourself." >&2
    exit 0
fi

missing=
for purpose in "$@"; do
    wanted=$(sed -n "s/^$purpose //p" "$(dirname "$0")/packages.txt")
    for package in $wanted; do
        # shellcheck disable=SC2016 # dpkg-query expands it.
        if ! dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed'; then
            missing="$missing $package"
        fi
    done
done
[ -n "$missing" ] || exit 0

echo "Missing packages:$missing" >&2
if [ "$install" = no ]; then
    echo "Not installing them, as asked; going on without." >&2
    exit 0
fi
patience=${APT_LOCK_SECONDS:-600}
case $patience in
*[!0-9]* | 0?* | ??????????*)
    echo "APT_LOCK_SECONDS must be a number of seconds such as 600, not '$patience'." >&2
    exit 2
    ;;
esac
echo "Installing them with apt-get. INSTALL_PACKAGES=no turns this off." >&2
as_root=
[ "$(id -u)" = 0 ] || as_root=sudo
apt_get update -qq
# shellcheck disable=SC2086 # One word for each package.
apt_get install -y -qq --no-install-recommends $missing

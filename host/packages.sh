#!/bin/sh
# Usage: packages.sh yes|no PURPOSE...
# Names the packages of packages.txt that are missing, and installs them unless told "no".
set -eu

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
echo "Installing them with apt-get. INSTALL_PACKAGES=no turns this off." >&2
as_root=
[ "$(id -u)" = 0 ] || as_root=sudo
$as_root apt-get update -qq
# shellcheck disable=SC2086 # One word for each package.
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing

#!/usr/bin/env bash
# Installs what dist/ holds in a bare Debian root that has no Python and no network, and tests it there.
#
#   sudo packaging/prove_linux.sh WORK [RUNNER [ARGUMENT...]]
#
# WORK is a folder for the root. The pristine root and its downloads stay there, so later runs are quick.
# RUNNER is a test program on this machine. It is run with RISKWORTH naming the command inside the root, and its own
# folder and TMPDIR are visible there. Needs debootstrap and Xvfb; the X server stays outside, so that the root holds
# only what the package asks for.
set -euo pipefail

[ $# -ge 1 ] || { sed -n '2,9s/^# \?//p' "$0" >&2; exit 2; }
if [ -z "${OWN_MOUNTS:-}" ]; then
    OWN_MOUNTS=1 exec unshare --mount "$0" "$@" # every mount ends with this script
fi

dist=$(realpath "$(dirname "$0")/../dist")
work=$(realpath -m "$1")
shift
base=$work/base root=$work/root
moved="/srv/Études de sûreté/Risk Worth"

step() { printf '\n== %s\n' "$*"; }
fail() { echo "FAILED: $*" >&2; exit 1; }
clean=(env -i PATH=/usr/sbin:/usr/bin:/sbin:/bin DEBIAN_FRONTEND=noninteractive)
as_root() { unshare --net "${clean[@]}" chroot "$root" "$@"; }
as_user() { as_root setpriv --reuid=1000 --regid=1000 --clear-groups env HOME=/home/zoé DISPLAY=":${display:-}" "$@"; }
show() { mkdir -p "$root$1" && mount --bind -o "$2" "$1" "$root$1"; }

step "Checksums"
(cd "$dist" && sha256sum --check SHA256SUMS)

step "A bare root, and the package's dependencies fetched but not installed"
if [ ! -e "$work/base-is-ready" ]; then
    mkdir -p "$base"
    debootstrap --variant=minbase bookworm "$base" >"$work/debootstrap.log"
    chroot "$base" apt-get update -qq
    touch "$work/base-is-ready"
fi
cp "$dist"/*.deb "$base/tmp/riskworth.deb"
chroot "$base" apt-get install -qq --download-only --no-install-recommends /tmp/riskworth.deb
rm -rf --one-file-system "$root"
cp -a "$base" "$root"
rm "$base/tmp/riskworth.deb"
mount -t proc proc "$root/proc"
install -d -o 1000 -g 1000 "$root/home/zoé"

step "The archive's command runs before anything is installed, read-only, from a path with spaces and accents"
mkdir -p "$root$moved"
tar -xJf "$dist"/*.tar.xz -C "$root$moved" --strip-components=1
mount --bind -o ro "$root$moved" "$root$moved"
as_user "$moved/riskworth" importance sample:two-of-three --json | grep -q '"risk": *0.00108[78]' || fail "wrong risk"

step "The kernels came with it, for it has no compiler"
for analysis in uncertainty cutsets; do as_user "$moved/riskworth" $analysis sample:cooling-system >/dev/null; done

step "It works with no home to write to"
as_user env HOME=/nonexistent "$moved/riskworth" importance sample:two-of-three >/dev/null

step "The .deb installs with no network"
as_root apt-get install -qq --no-install-recommends /tmp/riskworth.deb >"$work/install.log" 2>&1 ||
    fail "see $work/install.log"
[ -z "$(find "$root/usr/bin" "$root/usr/local/bin" -name 'python*')" ] || fail "the root has Python"
as_user riskworth --version

rm -f "$work/display"
Xvfb -displayfd 3 -screen 0 1366x768x24 -nolisten tcp 3>"$work/display" 2>"$work/xvfb.log" &
server=$!
trap 'kill $server' EXIT
for _ in $(seq 100); do [ -s "$work/display" ] && break || sleep 0.1; done
display=$(cat "$work/display")
show /tmp/.X11-unix rw

step "Self-test of the .deb"
as_user LANG=C.UTF-8 riskworth-gui --self-test /home/zoé/deb

step "Self-test of the archive, read-only, with no locale set"
as_user "$moved/riskworth-gui" --self-test "/home/zoé/résultats d'essai"

if [ $# -ge 1 ]; then
    step "$*"
    mkdir -p "$work/scratch"
    show "$work/scratch" rw
    show "$(dirname "$(realpath "$1")")" ro
    printf '#!/bin/bash\nexec unshare --net --root=%q --wd="$PWD" %s LANG=C.UTF-8 HOME=/root riskworth "$@"\n' \
        "$root" "${clean[*]}" >"$work/riskworth"
    chmod +x "$work/riskworth"
    TMPDIR=$work/scratch RISKWORTH=$(printf %q "$work/riskworth") "$@"
fi

step "Removing the .deb leaves nothing"
as_root dpkg --purge riskworth >/dev/null
left=$(find "$root" -xdev \( -path "$root/opt/*" -o -path "$root/usr/*" \) -iname '*riskworth*')
[ -z "$left" ] || fail "left behind: $left"

echo "All passed. The self-tests' pictures are in $root/home/zoé."

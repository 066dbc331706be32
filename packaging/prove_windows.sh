#!/usr/bin/env bash
# Installs the Windows downloads of dist/ under Wine, and tests them there. Wine is not Windows: see docs/install.md.
#
#   packaging/prove_windows.sh FOLDER [OLDER-SETUP]
#
# FOLDER holds a `wine` and a `python` command, and their prefix in prefix/. OLDER-SETUP is the installer to upgrade
# from; without it, this one is installed twice. The samples are compared with the checkout's own command, in .venv.
set -euo pipefail

[ $# -ge 1 ] || { sed -n '2,7s/^# \?//p' "$0" >&2; exit 2; }
checkout=$(realpath "$(dirname "$0")/..") folder=$(realpath "$1")
setup=$(echo "$checkout"/dist/*-windows-setup.exe)
older=$(realpath "${2:-$setup}")
drive=$folder/prefix/drive_c work=$(mktemp -d)
place='C:\Études de sûreté\Risk Worth' installed="$drive/Études de sûreté/Risk Worth"
entry='HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\RiskWorth'

# A clean Windows has no C++ runtime, and no kernel is in the cache.
export WINEDLLOVERRIDES='msvcp140,msvcp140_1,msvcp140_2,vcruntime140,vcruntime140_1=n' LC_ALL=C.UTF-8
export RISKWORTH_CACHE="Z:$work/cache"
unset RISKWORTH_HOME

step() { printf '\n== %s\n' "$*"; }
fail() { echo "FAILED: $*" >&2; exit 1; }
wine() { "$folder/wine" "$@"; }
# NSIS takes the rest of its command line as the folder, and no quotes. Wine would quote a word with spaces.
install() { wine "$1" /S /D=$place; wine --wait; }
traces() { find "$drive" -iname '*riskworth*' -not -path "$drive/Python/*" -not -path '*/AppData/Local/RiskWorth' | sort; }

step "Checksums"
(cd "$checkout/dist" && sha256sum --check SHA256SUMS)
[ ! -e "$installed" ] || fail "$installed is there already; remove it"
traces >"$work/before"

step "A silent installation, into a path with spaces and accents"
install "$older"
wine "$place\\riskworth.exe" --version

step "An upgrade into a folder that cannot be written fails, and leaves the older version"
mkdir "$work/blocked" && touch "$work/blocked/_internal"
for target in "Z:${work//\//\\}\\blocked" 'Q:\RiskWorth'; do
    ! wine "$setup" /S "/D=$target" || fail "it succeeded for $target"
    wine "$place\\riskworth.exe" --version
done

step "An upgrade keeps the settings and the user's files, and none of the old program's"
home=$drive/users/$(id -un)/AppData/Local/RiskWorth
mkdir -p "$home" && echo '{"theme": "dark"}' >"$home/preferences.json" && cp "$home/preferences.json" "$work"
cp "$checkout/sample_models/bridge.riskworth" "$installed/mine.riskworth"
wine "$setup" /S
wine --wait
cmp "$home/preferences.json" "$work/preferences.json" || fail "the settings changed"
rm "$installed/mine.riskworth" || fail "the user's model was removed"
unzip -q "$checkout"/dist/*-windows-portable.zip -d "$work/portable"
diff -rq -x uninstall-riskworth.exe "$installed" "$work"/portable/* || fail "the installation is not the portable copy"

step "The samples give what they give here"
for sample in "$checkout"/sample_models/*.riskworth; do
    for analysis in importance cutsets "uncertainty --samples 200"; do
        read -ra words <<<"$analysis sample:$(basename "$sample" .riskworth) --json"
        wine "$place\\riskworth.exe" "${words[@]}" >"$work/there.json"
        "$checkout/.venv/bin/riskworth" "${words[@]}" >"$work/here.json"
        "$checkout/.venv/bin/python" "$checkout/packaging/same_results.py" "$work"/{here,there}.json || fail "${words[*]}"
    done
done

step "Redirected output is UTF-8"
wine "$place\\riskworth.exe" importance sample:cooling-system >"$work/text"
grep -q '“Pumps A, B and C' "$work/text" || fail "it is not"

step "What Windows does differently"
share=$folder/prefix/dosdevices/unc/riskworth-trial # where Wine looks for a server's shares
mkdir -p "$share/models"
WINEDLLOVERRIDES= "$folder/python" "Z:$checkout/packaging/windows_trials.py" "$place" '\\riskworth-trial\models' 2>&1 | cat
rm -r "$share"

step "Self-test"
wine "$place\\riskworth-gui.exe" --self-test "Z:$work/résultats d'essai" || fail "see $work"
tail -1 "$work/résultats d'essai/self-test.txt"

step "The portable copy writes a report"
wine "$work"/portable/*/riskworth-gui.exe --report "Z:$work/report.pdf" "Z:$checkout/sample_models/safety-loop.riskworth"
[ "$(head -c 4 "$work/report.pdf")" = "%PDF" ] || fail "there is no report"

step "Uninstalling leaves nothing but the settings"
wine "$place\\uninstall-riskworth.exe" /S
wine --wait
[ ! -e "$installed" ] || fail "left behind: $(find "$installed")"
traces | diff "$work/before" - || fail "files were left behind"
for key in "$entry" 'HKCU\Software\Classes\RiskWorth.Model' 'HKCU\Software\Classes\.riskworth'; do
    ! wine reg query "$key" >/dev/null 2>&1 || fail "left in the registry: $key"
done
cmp "$home/preferences.json" "$work/preferences.json" || fail "the settings were removed"

echo "All passed. The self-test's pictures are in $work."

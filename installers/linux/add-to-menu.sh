#!/bin/sh
# Puts Theatreboard in this user's applications menu. It stays in this folder. With --remove, takes it out.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/theatreboard.desktop
icon=$data/icons/hicolor/scalable/apps/theatreboard.svg
kind=$data/mime/packages/theatreboard.xml

if [ "${1:-}" = --remove ]; then
    rm -f "$entry" "$icon" "$kind"
else
    mkdir -p "$(dirname "$entry")" "$(dirname "$icon")" "$(dirname "$kind")"
    { grep -v '^Exec=' "$here/theatreboard.desktop"; printf 'Exec="%s/theatreboard" %%f\n' "$here"; } > "$entry"
    cp "$here/theatreboard.svg" "$icon"
    cp "$here/theatreboard.xml" "$kind"
    "$here/theatreboard" prepare
fi
# Not every desktop has these, and the menu works without them.
update-mime-database "$data/mime" 2> /dev/null || true
update-desktop-database "$data/applications" 2> /dev/null || true

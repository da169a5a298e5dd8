#!/usr/bin/env bash
# Usage: download-source-package.sh PACKAGE FOLDER
# Downloads a source package's upstream archive from this machine's own apt mirrors. It needs no root, and
# leaves the system's sources and lists as they are.
set -euo pipefail

package=$1
mkdir -p "$2"
folder=$(cd "$2" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$work/sources" "$work/lists/partial" "$work/cache" "$folder/partial"

# The system's sources, with their keys and options, turned from binary to source.
list='' parts=''
eval "$(apt-config shell list Dir::Etc::SourceList/f parts Dir::Etc::SourceParts/d)"
codename=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
count=0
for file in "$list" "$parts"/*.list "$parts"/*.sources; do
  [[ -r $file ]] || continue
  copy=$work/sources/$((count += 1)).${file##*.}
  if [[ $file == *.sources ]]; then
    sed -E 's/^Types:.*/Types: deb-src/' "$file" >"$copy"
  else
    sed -nE 's/^[[:space:]]*deb[[:space:]]/deb-src /p' "$file" >"$copy"
  fi
  # Other vendors' repositories do not hold the distribution's packages.
  grep -qE "[[:space:]](${codename:-stable}|stable|oldstable)([[:space:]]|$)" "$copy" || rm "$copy"
done

apt=(apt-get -q -o Dir::Etc::SourceList=/dev/null -o "Dir::Etc::SourceParts=$work/sources"
  -o "Dir::State::Lists=$work/lists" -o "Dir::Cache=$work/cache" -o "APT::Sandbox::User=$(id -un)"
  -o Acquire::Retries=2)
# One mirror that is out of reach need not stop the others.
"${apt[@]}" update || true
cd "$folder/partial"
"${apt[@]}" source --download-only --tar-only "$package"
mv ./*.orig.tar.* "$folder"
rm -r "$folder/partial"

#!/usr/bin/env bash
# Usage: tests/install/check.sh installed TREE | packages TREE | fetched
# Uses chronoflux from outside the checkout. TREE is a finished build tree; `fetched` builds the last commit.
set -euo pipefail

checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
[[ $# -lt 2 ]] || tree=$(cd "$2" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

run_default_case() {
  "$1/bin/chronoflux" run "$1/share/chronoflux/configs/default.json" --output results --overwrite --quiet
  grep -q '"status": *"converged"' results/summary.json
  env -u PYTHONPATH "$1/bin/chronoflux" plot results
}

# The arguments go to CMake.
run_traffic_example() {
  cmake -G Ninja -B consumer -DCMAKE_BUILD_TYPE=Release --log-level=WARNING "$@"
  cmake --build consumer --target traffic
  consumer/traffic
}

case ${1:-} in
  installed)
    for component in program development; do
      cmake --install "$tree" --component $component --prefix "$work/staged" >/dev/null
    done
    prefix="$work/moved prefix"
    mv staged "$prefix"
    if grep -rlF -e "$checkout/" -e "$tree/" --include='*.cmake' "$prefix"; then
      echo "The files above lead back to the checkout or the build tree." >&2
      exit 1
    fi
    run_default_case "$prefix"
    run_traffic_example -S "$prefix/share/doc/chronoflux/docs/examples/traffic" "-DCMAKE_PREFIX_PATH=$prefix"
    ;;
  packages)
    cpack --config "$tree/CPackConfig.cmake" -B "$work"
    mkdir tarball
    tar --extract --file ./*.tar.gz --directory tarball --strip-components=1
    run_default_case tarball
    dpkg-deb --field ./*.deb Depends | grep hdf5
    dpkg-deb --extract ./*.deb debian
    run_default_case debian/usr
    ;;
  fetched)
    run_traffic_example -S "$checkout/tests/install/fetch_content" "-DREPOSITORY=file://$checkout" \
      "-DCOMMIT=$(git -C "$checkout" rev-parse HEAD)"
    ;;
  *)
    sed -n 's/^# Usage/Usage/p' "$checkout/tests/install/check.sh" >&2
    exit 2
    ;;
esac

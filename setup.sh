#!/usr/bin/env bash
# From a fresh clone to a first result, or to passing tests. It can be interrupted and run again.
set -euo pipefail

usage() {
  cat <<'END'
Usage: ./setup.sh [run | build | test] [--cuda[=ARCH] | --hip[=ARCH] | --portable] [-DNAME=VALUE ...]

Installs missing system packages, gets Kokkos, builds chronoflux, and then:
  run            runs configs/default.json and draws the result (the default)
  build          stops
  test           builds the tests, benchmarks and Python module too, and runs the tests

  --cuda[=ARCH]  builds for an NVIDIA GPU, detected or named (sm_80), in build-cuda/
  --hip[=ARCH]   builds for an AMD GPU, detected or named (gfx908), in build-hip/
  --portable     builds for any processor of this family, in build-portable/
  -DNAME=VALUE   goes to CMake; docs/install.md lists the options
END
}

refuse() {
  echo "setup.sh: $1 (see ./setup.sh --help)" >&2
  exit 2
}

goal=run preset=openmp options=()
for argument; do
  case $argument in
    run | build | test) goal=$argument ;;
    --cuda | --cuda=* | --hip | --hip=* | --portable)
      [[ $preset == openmp ]] || refuse "choose one of --cuda, --hip and --portable"
      preset=${argument%%=*}
      preset=${preset#--}
      [[ $argument != *=* ]] || options+=("-DCHRONOFLUX_GPU_ARCH=${argument#*=}")
      ;;
    -D?*) options+=("$argument") ;;
    -h | --help) usage && exit ;;
    *) refuse "unknown argument '$argument'" ;;
  esac
done

cd "$(dirname "${BASH_SOURCE[0]}")"
# shellcheck source=cmake/system-packages.sh
source cmake/system-packages.sh

tree=build
[[ $preset == openmp ]] || tree=build-$preset
export CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-$(env -u OMP_NUM_THREADS nproc)}

packages=("${build_packages[@]}")
if [[ $preset == hip && ! -x ${ROCM_PATH:-/opt/rocm}/bin/hipcc ]] && ! command -v hipcc >/dev/null; then
  packages+=(hipcc)
fi

build() {
  provide_build_tools
  cmake --preset "$preset" "$@" "${options[@]}"
  if [[ $goal == test ]]; then cmake --build "$tree"; else cmake --build "$tree" --target chronoflux; fi
}

if [[ $goal == test ]]; then
  install_packages "${packages[@]}" "${plot_packages[@]}" "${test_packages[@]}"
  # A python3 earlier on the PATH (pyenv, conda) would not see the modules that apt installs.
  python=python3
  [[ -n $(missing_packages python3-pytest python3-numpy) ]] || python=/usr/bin/python3
  build -DCHRONOFLUX_TESTS=ON -DCHRONOFLUX_BENCHMARKS=ON -DCHRONOFLUX_PYTHON=ON \
    "-DPython_EXECUTABLE=$(command -v "$python")"
  exec ctest --preset "$preset"
fi

install_packages "${packages[@]}"
# What only the picture needs is installed during the build, parts of which use one core or wait for the network.
if [[ $goal == run ]]; then
  [[ -z $(missing_packages "${plot_packages[@]}") ]] || prepare_apt
  install_packages "${plot_packages[@]}" </dev/null &
  plot_installer=$!
fi
# A tree that already holds the tests keeps them.
if [[ -f $tree/build.ninja ]]; then
  build
else
  build -DCHRONOFLUX_TESTS=OFF -DCHRONOFLUX_BENCHMARKS=OFF -DCHRONOFLUX_PYTHON=OFF
fi
echo "The program is $PWD/$tree/bin/chronoflux"
[[ $goal == run ]] || exit 0

number=0
while printf -v results 'out/default-%03d' $((number += 1)) && [[ -e $results ]]; do :; done
"$tree/bin/chronoflux" run configs/default.json --output "$results"
wait "$plot_installer"
"$tree/bin/chronoflux" plot "$PWD/$results"

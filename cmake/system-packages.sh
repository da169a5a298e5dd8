# shellcheck shell=bash disable=SC2034
# Sourced by setup.sh and .ci/run: the Debian packages that are needed, and their installation.

# Prints those of the named packages that are not installed.
missing_packages() {
  local package
  for package; do
    [[ $(dpkg-query --show --showformat='${db:Status-Status}\n' "$package" 2>/dev/null) == installed* ]] ||
      echo "$package"
  done
}

build_packages=(ca-certificates cmake g++ gcc ninja-build libcli11-dev libfmt-dev libhdf5-dev libmuparser-dev
  libopenmpi-dev nlohmann-json3-dev openmpi-bin zlib1g-dev)
plot_packages=(python3-h5py python3-matplotlib python3-numpy)
# Matplotlib needs either this or SciPy, which would bring Boost and minutes of unpacking with it.
[[ -z $(missing_packages python3-matplotlib) ]] || plot_packages+=(python3-munkres)
test_packages=(libbenchmark-dev libgmock-dev libgtest-dev locales pybind11-dev python3-dev
  python3-jsonschema python3-mpi4py python3-pytest)

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# Asks for the password, while there is a terminal to ask on.
can_install() {
  command -v apt-get >/dev/null || return 1
  if [[ -z ${has_root:-} ]]; then
    has_root=no
    if ((EUID == 0)) || { command -v sudo >/dev/null && sudo true; }; then has_root=yes; fi
  fi
  [[ $has_root == yes ]]
}

# Brings apt's lists up to date, once.
prepare_apt() {
  if [[ -n ${apt_is_prepared:-} ]] || ! can_install; then return 0; fi
  # An interrupted installation stops apt until it is finished. If this is not enough, --fix-broken is.
  as_root env DEBIAN_FRONTEND=noninteractive dpkg --configure --pending >/dev/null 2>&1 || true
  as_root apt-get -qq update || echo "Some of apt's sources are out of reach; going on with the others." >&2
  apt_is_prepared=yes
}

install_packages() {
  if ! command -v apt-get >/dev/null; then
    echo "This system has no apt. It needs its own equivalents of: $*"
    return
  fi
  local missing broken log
  mapfile -t missing < <(missing_packages "$@")
  ((${#missing[@]} > 0)) || return 0
  if ! can_install; then
    echo "Without root, these packages cannot be installed: ${missing[*]}"
    echo "Going on, since modules may provide them. If not, ask for: apt-get install ${missing[*]}"
    return
  fi
  echo "Installing the missing packages: ${missing[*]}"
  prepare_apt
  local apt=(as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq --yes --no-install-recommends --no-remove
    -o DPkg::Lock::Timeout=300 -o Acquire::Retries=2 install)
  # dpkg marks with R a package that it was unpacking when it was stopped.
  mapfile -t broken < <(dpkg-query --show --showformat='${db:Status-Abbrev} ${binary:Package}\n' | sed -n 's/^..R //p')
  if ((${#broken[@]} > 0)) || ! as_root apt-get -qq check 2>/dev/null; then
    "${apt[@]}" --fix-broken --reinstall "${broken[@]}" >/dev/null || true
  fi
  if ! log=$("${apt[@]}" "${missing[@]}" 2>&1); then
    tail -n 30 <<<"$log" >&2
    echo "Could not install: ${missing[*]}" >&2
    return 1
  fi
}

cache=${CHRONOFLUX_CACHE_DIR:-${XDG_CACHE_HOME:-${HOME:-$PWD/build}/.cache}/chronoflux}

has_build_tools() {
  local oldest=3.24 version
  version=$(cmake --version 2>/dev/null | sed -n 's/^cmake version //p') || return 1
  [[ -n $version ]] && printf '%s\n' $oldest "$version" | sort --version-sort --check=quiet && command -v ninja >/dev/null
}

# Takes CMake and Ninja from PyPI, into the cache, where the system's are missing or too old.
provide_build_tools() {
  has_build_tools && return
  local tools=$cache/build-tools
  PATH=$tools/bin:$PATH
  if ! has_build_tools; then
    echo "CMake 3.24 or later and Ninja are needed; installing them into $tools"
    install_packages python3-venv || true
    if python3 -m venv --clear "$tools" && "$tools/bin/pip" install --quiet 'cmake>=3.24,<4' ninja; then hash -r; fi
  fi
  if ! has_build_tools; then
    echo "CMake 3.24 or later and Ninja could not be installed. Load them as modules, or put those of" \
      "'pip install cmake ninja' or of cmake.org/download on the PATH, and run this again." >&2
    return 1
  fi
  echo "To call CMake yourself, first run: export PATH=\"$tools/bin:\$PATH\""
}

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

# Brings apt's lists up to date, once. It also asks for the password while there is a terminal to ask on.
prepare_apt() {
  if [[ -n ${apt_is_prepared:-} ]] || ! command -v apt-get >/dev/null; then return 0; fi
  if ((EUID != 0)) && ! command -v sudo >/dev/null; then
    echo "There is no sudo here. As root, run: apt-get install $*" >&2
    return 1
  fi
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
  echo "Installing the missing packages: ${missing[*]}"
  prepare_apt "${missing[@]}"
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

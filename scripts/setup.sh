# shellcheck shell=bash
# Sourced by the other scripts: installs Debian packages and builds.

unset preset
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cache=${PBRBAKE_CACHE:-${XDG_CACHE_HOME:-${HOME:-/tmp}/.cache}/pbrbake}

# Installs those of the named packages that are missing.
install_packages() {
  if ! command -v apt-get >/dev/null; then
    echo "This system has no apt-get. Going on as if it had the likes of: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
      missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  echo "Installing ${missing[*]}" >&2
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "error: that needs root. As root, run: apt-get install ${missing[*]}" >&2
      exit 2
    fi
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# Configures `preset`, which is one of CMakePresets.json, with these flags.
configure() {
  # With paths taken from the checkout's root, every checkout shares one cache.
  export CCACHE_DIR=$cache/ccache CCACHE_BASEDIR=$root CCACHE_NOHASHDIR=1
  cmake -S "$root" --preset "${preset:-release}" "$@" --log-level=WARNING \
    -DCMAKE_CXX_COMPILER_LAUNCHER="$(command -v ccache || true)" \
    -DPBRBAKE_WERROR="${PBRBAKE_WERROR:-OFF}" >/dev/null
}

# Builds the given targets, or all, into build/. PBRBAKE_WERROR=ON makes warnings errors.
# `preset` can name another of CMakePresets.json.
build() {
  install_packages g++ cmake ninja-build ccache libhwy-dev libfmt-dev libstb-dev \
    libtinyexr-dev zlib1g-dev libzstd-dev libopenimageio-dev libimath-dev libcli11-dev \
    nlohmann-json3-dev catch2 libbenchmark-dev libsquish-dev libegl-dev libopengl-dev \
    libdeflate-dev libtomlplusplus-dev libturbojpeg0-dev fonts-roboto-unhinted libxxhash-dev \
    libastcenc-dev libembree-dev libopenexr-dev libtiff-dev libwebp-dev pybind11-dev python3-dev \
    libglm-dev liblcms2-dev libtbb-dev libpugixml-dev libutfcpp-dev libdraco-dev libmeshoptimizer-dev
  local fresh=()
  if [[ ${preset-} == sanitize || ${preset-} == fuzz ]]; then
    install_packages clang-19 libclang-rt-19-dev llvm-19
    # If the folder was made for another compiler, CMake would drop the sanitizers' flags.
    fresh=(--fresh)
  fi
  configure "${fresh[@]}"
  cmake --build "$root/build/${preset-}" --parallel "$(nproc)" ${1+--target "$@"}
}

# Installs the packages of the browser tests and of the JavaScript linters.
install_npm_packages() (
  command -v npm >/dev/null || install_packages nodejs npm
  cd "$root/tests/clients/web" || exit
  if [[ ! node_modules/.package-lock.json -nt package-lock.json ]]; then
    npm ci --prefer-offline --no-audit --no-fund >/dev/null
  fi
)

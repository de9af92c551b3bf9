# shellcheck shell=bash
# Sourced after setup.sh: Debian's source packages, and its packages for another CPU. They are
# fetched with lists of their own, so the system's packages and sources stay as they are.

# Runs apt-get on this release's sources: deb|deb-src ARCHITECTURE ARGUMENTS.
other_apt() {
  local state=${cache:?}/apt-$1-$2 release
  local apt=(apt-get -qq -o "APT::Architecture=$2" -o "APT::Architectures=$2" -o "Dir::Cache=$state"
    -o "Dir::State::Lists=$state/lists" -o Dir::State::status=/dev/null -o APT::Sandbox::User=root
    -o "Dir::Etc::SourceList=$state/sources.list" -o Dir::Etc::SourceParts=/dev/null)
  mkdir -p "$state"/{lists,archives}/partial
  if [[ -z $(find "$state" -maxdepth 1 -name updated -mmin -60) ]]; then
    release=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
    apt-get indextargets --no-release-info --format "$1 \$(REPO_URI) \$(RELEASE) \$(COMPONENT)" |
      grep -E " $release(-security)? [a-z]" | sort -u >"$state/sources.list"
    "${apt[@]}" update
    touch "$state/updated"
  fi
  "${apt[@]}" "${@:3}"
}

# Unpacks a source package with Debian's patches, and prints its folder.
unpack_source() {
  local folder=$cache/sources/$1
  install_packages dpkg-dev
  rm -rf "$folder"
  mkdir -p "$folder"
  (cd "$folder" && other_apt deb-src "$(dpkg --print-architecture)" source --only-source "$1") &>"$folder.log" ||
    { cat "$folder.log" >&2 && return 1; }
  find "$folder" -mindepth 1 -maxdepth 1 -type d
}

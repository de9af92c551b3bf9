# shellcheck shell=bash
# Sourced after setup.sh: makes a new Debian in a folder, and runs commands in it. Both need root.

# Makes a minimal Debian, or unpacks the one that it made before: 12|13 FOLDER.
new_debian() {
  local -A names=([12]=bookworm [13]=trixie)
  local name=${names[$1]:?is not 12 or 13} archive=${cache:?}/debian-$1.tar
  if ((EUID != 0)); then
    echo "error: making a Debian needs root" >&2
    exit 2
  fi
  rm -rf --one-file-system "$2"
  mkdir -p "$2" "$cache"
  if [[ -e $archive ]]; then
    tar -xf "$archive" -C "$2"
    return
  fi
  install_packages debootstrap
  debootstrap --variant=minbase "$name" "$2" >/dev/null
  tar -cf "$archive.part" -C "$2" .
  mv "$archive.part" "$archive"
}

# Runs a line of Bash there, with none of this shell's variables: FOLDER LINE.
in_debian() {
  cp /etc/resolv.conf /etc/hosts "$1/etc"
  # The mounts are in a namespace of their own, so they end with the command.
  # shellcheck disable=SC2016 # The inner shell expands it.
  unshare --mount sh -c 'mount --bind "$1" "$1" && mount -t proc proc "$1/proc" && mount --rbind /dev "$1/dev" &&
    exec chroot "$1" env -i HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin bash -euc "$2"' _ "$1" "$2"
}

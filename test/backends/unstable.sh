#!/bin/sh
# Leaves a root of Debian unstable in FOLDER/root, with the packages that KForm's tests need, and Debian's own Kokkos in
# its /opt/kokkos. It resumes where it was stopped. A finished root keeps its versions: delete FOLDER to get new ones.
# The system's apt does the work, with lists of its own, so the system's packages and lists stay as they are.
# Usage: unstable.sh FOLDER SUITE, where SUITE is where Trilinos comes from: unstable or experimental.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
case ${2:-} in
  unstable | experimental) ;;
  *) echo "Trilinos comes from unstable or experimental, and not from \"${2:-}\"." >&2; exit 2 ;;
esac
if [ "$(id -u)" -ne 0 ]; then
  echo "Only root can make and enter a root of Debian unstable. Run this with sudo." >&2
  exit 1
fi
mkdir -p "$1"
cd "$1"
root=$PWD/root

wanted="ccache libmfem-dev $(for part in build adapters examples; do "$here/../../cmake/install-packages.sh" $part --list; done)"
[ "$wanted" != "$(cat installed 2>/dev/null)" ] || exit 0

mkdir -p apt/lists/partial apt/sources "$root/var/cache/apt/archives/partial" "$root/var/lib/dpkg"
touch "$root/var/lib/dpkg/status"
# shellcheck disable=SC2016 # apt fills in the field.
mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI)' "Release: $(. /etc/os-release && echo "$VERSION_CODENAME")" |
         grep -m1 '/debian/$') || { echo "apt's sources name no mirror of Debian. Run this on Debian." >&2; exit 1; }
for suite in unstable "$2"; do
  echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main" >"apt/sources/$suite.list"
done
printf 'Package: src:trilinos\nPin: release a=%s\nPin-Priority: 990\n' "$2" >apt/preferences

export DEBIAN_FRONTEND=noninteractive LC_ALL=C.UTF-8
apt="apt-get -y -q --no-install-recommends -o Dir::Etc::sourcelist=/dev/null -o Dir::Etc::sourceparts=$PWD/apt/sources
     -o Dir::Etc::preferences=$PWD/apt/preferences -o Dir::State=$PWD/apt -o Dir::State::status=$root/var/lib/dpkg/status
     -o Dir::Cache=$root/var/cache/apt -o Dir::Log=$PWD/apt -o APT::Sandbox::User=root"
$apt update --error-on=any

# Runs a command while the root has /dev and /proc, which the packages' scripts need. The mounts end with the command.
mounted() {
  # shellcheck disable=SC2016 # The inner shell expands these.
  unshare --mount sh -ec 'mount --rbind /dev "$0/dev"; mount -t proc proc "$0/proc"; exec "$@"' "$root" "$@"
}

# dpkg can run in the root only once the essential packages' files are there.
if [ ! -f essential ]; then
  $apt install --download-only '?essential'
  for package in "$root"/var/cache/apt/archives/base-files_*.deb "$root"/var/cache/apt/archives/*.deb; do
    dpkg-deb --fsys-tarfile "$package" | tar -x --keep-directory-symlink -C "$root"
  done
  printf '#!/bin/sh\n# No service starts in this root.\nexit 101\n' >"$root/usr/sbin/policy-rc.d"
  chmod +x "$root/usr/sbin/policy-rc.d"
  mounted chroot "$root" sh -ec 'cd /var/cache/apt/archives
                                 for first in base-passwd mawk base-files; do dpkg --force-depends --install "$first"_*.deb; done
                                 dpkg --force-depends --install ./*.deb' >apt/essential.log 2>&1 ||
    { tail apt/essential.log >&2; exit 1; }
  touch essential
fi

# After a stop, dpkg must finish what it can before apt goes on. apt reports whatever then remains broken.
mounted chroot "$root" dpkg --configure --pending || true
for request in --fix-broken "$wanted systemd-"; do
  # shellcheck disable=SC2086 # The lists are meant to be split.
  mounted $apt -o DPkg::Chroot-Directory="$root" install $request
done

# This Kokkos cannot be installed beside Trilinos's, since their files have the same paths.
$apt clean
$apt install --download-only libkokkos-dev
for package in "$root"/var/cache/apt/archives/libkokkos*.deb; do
  dpkg-deb --extract "$package" "$root/opt/kokkos"
done
sed -i 's,"/usr/include/kokkos","/opt/kokkos/usr/include/kokkos",' "$root"/opt/kokkos/usr/lib/*/cmake/Kokkos/KokkosTargets.cmake
# Its targets name two libraries that the package leaves out, since they have no code.
for library in algorithms simd; do
  printf '!<arch>\n' >"$(dirname "$root"/opt/kokkos/usr/lib/*/libkokkoscore.so)/libkokkos$library.a"
done
# What is deprecated today will be gone from the next version.
sed -i '/^#define KOKKOS_ENABLE_DEPRECATED_CODE/d' "$root/opt/kokkos/usr/include/kokkos/KokkosCore_config.h"
$apt clean
echo "$wanted" >installed

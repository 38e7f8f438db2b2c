#!/bin/sh
# Leaves in FOLDER/cuda-compiler a C++ compiler for the H100, and in FOLDER/source a Kokkos that accepts that card.
# Usage: nvcc.sh FOLDER
set -eu
here=$(cd "$(dirname "$0")" && pwd)
"$here/source.sh" "$1"
cd "$1"

# The Kokkos of this source calls functions that CUDA 13 has dropped.
if [ ! -x nvcc/bin/nvcc ]; then
  command -v micromamba >/dev/null || {
    echo "CUDA 12 comes from conda-forge, and there is no micromamba. Install it, or link a CUDA 12 to $PWD/nvcc." >&2
    exit 1
  }
  micromamba create -y -q -p "$PWD/nvcc" -c conda-forge cuda-version=12.9 cuda-nvcc-tools cuda-nvcc-impl \
    cuda-cudart-dev cuda-cudart-static cuda-cccl cuda-driver-dev cuda-cuobjdump cuda-profiler-api
fi
target=$PWD/nvcc/targets/x86_64-linux
[ -e "$target/bin/crt" ] || ln -s ../../../bin/crt "$target/bin/crt"

# Kokkos 3.4 ends with compute capability 8.6, and aborts on a card of another major version.
kokkos=$PWD/source/packages/kokkos
if ! grep -q sm_90 "$kokkos/cmake/kokkos_arch.cmake"; then
  sed -i 's/^default_arch=.*/default_arch="sm_90"/' "$kokkos/bin/nvcc_wrapper"
  sed -i 's/^      case 86: return 8;/      case 86: case 90: return 8;/' "$kokkos/core/src/Cuda/Kokkos_Cuda_BlockSize_Deduction.hpp"
  sed -i 's/AMPERE80  sm_80/AMPERE80  sm_90/' "$kokkos/cmake/kokkos_arch.cmake"
fi

# KokkosKernels 3.4 takes the threads of a warp to run in lockstep on any card but a Volta, and its sparse product crashes.
hashing=$(grep -rl 'defined(KOKKOS_ARCH_VOLTA72)' source/packages/kokkos-kernels/src) || true
# shellcheck disable=SC2086 # The list is meant to be split.
[ -z "$hashing" ] || sed -i 's/defined(KOKKOS_ARCH_VOLTA72)/defined(KOKKOS_ARCH_AMPERE80)/' $hashing

# Tpetra 13.2 fills a mirror on the host for each new vector and matrix, which takes nearly half of a solver's time on an H100.
# Tpetra 16 waits until the host reads it, and so does this one.
tpetra=source/packages/tpetra/core/src
if grep -q create_mirror_view_and_copy "$tpetra/Tpetra_Details_WrappedDualView.hpp"; then
  sed -i 's/dv (d_view, Kokkos::create_mirror_view (d_view))/dv (d_view, Kokkos::create_mirror_view (Kokkos::HostSpace (), d_view, WithoutInitializing))/' \
    "$tpetra/Tpetra_MultiVector_def.hpp"
  sed -i -e '/hostView = Kokkos::create_mirror_view_and_copy($/,/;/{s/_and_copy//;s/deviceView);/deviceView, Kokkos::WithoutInitializing);/}' \
    -e 's/originalDualView = DualViewType(deviceView, hostView);/& originalDualView.modify_device();/' \
    "$tpetra/Tpetra_Details_WrappedDualView.hpp"
fi

# The host's compiler tries each file first, since nvcc is much slower. Kokkos's first header stops it.
# Kokkos's half precision does not compile with CUDA 12, so the include guard of that header is set.
# Shared libraries need one common runtime: a kernel is known only to the copy that has registered it.
cat >cuda-compiler.new <<END
#!/bin/sh
export PATH="$PWD/nvcc/bin:$PWD/nvcc/nvvm/bin:\$PATH" CPATH="$target/include" LIBRARY_PATH="$target/lib"
case " \$* " in
  *" -c "*) "$kokkos/bin/nvcc_wrapper" --host-only -Wfatal-errors "\$@" 2>/dev/null && exit ;;
  *" -cudart "*) ;;
  *" -o "*) set -- -cudart shared -Wl,-rpath,"$target/lib" "\$@" ;;
esac
exec "$kokkos/bin/nvcc_wrapper" -DKOKKOS_CUDA_HALF_HPP_ "\$@"
END
chmod +x cuda-compiler.new
mv cuda-compiler.new cuda-compiler

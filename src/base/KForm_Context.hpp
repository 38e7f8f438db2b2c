#pragma once

// What a set-up or a solve needs to know beside its data. An entry point makes the context from its
// parameters. Each Matrix carries it on, and so do the matrices that are computed from that one.

#include <cstdlib>
#include <functional>
#include <string_view>

#include "base/KForm_Launch.hpp"

namespace KForm::Details {

/// The host's algorithms give each thread a long block of rows. The device's have parallelism in proportion
/// to the rows. Either set runs in any execution space.
enum class KernelPath { Host, Device };

/// The threads of a warp.
inline constexpr int deviceTeamSize = 32;

/// A function that cancels the work by throwing.
using Checkpoint = std::function<void()>;

struct Context {
  explicit Context(KernelPath kernels) : path(kernels) {}

  bool onDevicePath() const { return path == KernelPath::Device; }

  KernelPath path;
  /// The threads that share one item of work. On the host one is fastest. Tests take more, to find races.
  int teamSize = runsOnHost ? 1 : deviceTeamSize;
  /// If set, it is called as each Timer starts: before each phase of a set-up, and each cycle. The ranks do
  /// not all pass through the same phases, so it suits only work on one rank.
  Checkpoint checkpoint;
};

/// Takes the path that suits the execution space, unless KFORM_KERNELS in the environment names one.
inline Context defaultContext() {
  const char* const wish = std::getenv("KFORM_KERNELS");
  const std::string_view word = wish == nullptr ? "" : wish;
  return Context(word == "host" || (runsOnHost && word != "device") ? KernelPath::Host : KernelPath::Device);
}

}  // namespace KForm::Details

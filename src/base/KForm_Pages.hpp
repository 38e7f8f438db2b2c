#pragma once

// Touching small pages for the first time costs several times as much as the arithmetic that fills them.

#include <cstddef>
#include <cstdint>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace KForm::Details {

/// Asks the system to back a large host block with huge pages.
inline void preferHugePages([[maybe_unused]] void* block, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t hugePage = std::size_t{2} << 20;
  const std::size_t lead = (hugePage - reinterpret_cast<std::uintptr_t>(block) % hugePage) % hugePage;
  if (bytes < lead + hugePage) return;
  // Only advice: where it is refused, small pages serve.
  madvise(static_cast<char*>(block) + lead, (bytes - lead) / hugePage * hugePage, MADV_HUGEPAGE);
#endif
}

/// Reserves room in a vector or a string that may be large.
template <class Container>
void reserveLarge(Container& container, std::size_t size) {
  container.reserve(size);
  preferHugePages(container.data(), size * sizeof(typename Container::value_type));
}

}  // namespace KForm::Details

#pragma once

// Everything that differs between the versions of Trilinos.

#include <Trilinos_version.h>

#include "base/KForm_Types.hpp"

namespace KForm::Details {

#if TRILINOS_MAJOR_MINOR_VERSION >= 130400
inline int localSize(const Map& map) { return static_cast<int>(map.getLocalNumElements()); }
inline auto localElements(const Map& map) { return map.getLocalElementList(); }
#else
inline int localSize(const Map& map) { return static_cast<int>(map.getNodeNumElements()); }
inline auto localElements(const Map& map) { return map.getNodeElementList(); }
#endif

/// What an Xpetra operator's getDomainMap returns. Newer versions make it const.
template <class XpetraOperator>
using MapResultOf = decltype(std::declval<XpetraOperator>().getDomainMap());

}  // namespace KForm::Details

#pragma once

// Moving a coarse level's rows to other ranks.

#include "transfer/KForm_Transfer.hpp"

namespace KForm::Details {

/// How many ranks have rows.
int ranksWithRows(const Map& rows);

/// The transfer to A's rows from the same ones where `places` has them.
TransferPtr migrationOf(const System& A, const Map& places);

/// The transfer that passes through both.
TransferPtr composed(const System& fine, const Transfer& upper, const Transfer& lower);

}  // namespace KForm::Details

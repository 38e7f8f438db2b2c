#pragma once

#include <vector>

#include "linalg/KForm_Ranks.hpp"

namespace KForm::Details {

/// For each of this rank's keys, the number of smaller keys on all ranks. Time and memory depend on the count
/// of the keys, and not on their range.
///
/// It is a sample sort: each rank names one key as a splitter, the splitters divide the keys into a bucket
/// for each rank, and each rank sorts its bucket and answers with the places.
std::vector<long long> placesInOrder(const std::vector<long long>& keys, const Comm& comm);

}  // namespace KForm::Details

#pragma once

// Maps, and what the ranks agree on.

#include <chrono>
#include <functional>
#include <string>

#include "base/KForm_Message.hpp"
#include "base/KForm_Types.hpp"

namespace KForm::Details {

using MapPtr = Teuchos::RCP<const Map>;
using Comm = Teuchos::Comm<int>;
using CommPtr = Teuchos::RCP<const Comm>;

/// Numbers each rank's indices consecutively from zero, rank after rank.
MapPtr contiguousMap(int size, const CommPtr& comm);

/// A map of the listed indices, which ranks may share.
MapPtr listedMap(const std::vector<GlobalOrdinal>& indices, const CommPtr& comm);

inline long long globalSize(const Map& map) { return static_cast<long long>(map.getGlobalNumElements()); }

struct IndexRange {
  GlobalOrdinal least;
  GlobalOrdinal greatest;
};

/// The range of a map's indices on all ranks, which must all call this. From Trilinos 17.1 a map need not
/// know it, and then throws when it is asked.
IndexRange indexRange(const Map& map);

long long sumOverRanks(const Comm& comm, long long value);
double totalOverRanks(const Comm& comm, double value);
double maxOverRanks(const Comm& comm, double value);

/// The text that the given rank holds.
std::string broadcastText(const Comm& comm, int root, std::string text);

/// Throws an Error on all ranks if any has a message, with that of the first.
void failTogether(const Comm& comm, const Message& message);

/// Runs work that does not communicate. If it throws on any rank, all throw an Error.
void runTogether(const Comm& comm, const std::function<void()>& work);

/// Runs work that may communicate, and then calls failTogether with the message that the work returns. A rank
/// that fails may have left the others waiting within the work. So it waits for them only as long as the
/// patience plus its own time in the work. Then it throws a std::runtime_error, and the caller must abort.
void failTogetherAfter(const Comm& comm, const std::function<Message()>& work,
                       std::chrono::milliseconds patience = std::chrono::seconds(30));

}  // namespace KForm::Details

#include "support/KForm_Audit.hpp"

#include <Kokkos_Core.hpp>
#include <algorithm>
#include <utility>

#include "base/KForm_Launch.hpp"

namespace KForm::Testing {
namespace {

namespace Tools = Kokkos::Tools::Experimental;
using SpaceHandle = Kokkos_Profiling_SpaceHandle;

/// Whether a kernel has been launched since the host last waited.
bool isDeviceBusy = false;

/// What KForm has told of the next launch.
long long latestWorkItems = -1;
bool isLatestSumQueued = false;

std::map<int, int> exchanges;

void recordEvent(const char* text) {
  const std::string event = text;
  const std::size_t sign = event.find('=');
  const std::string quantity = event.substr(0, sign);
  if (quantity == "KForm::work items") latestWorkItems = std::stoll(event.substr(sign + 1));
  if (quantity == "KForm::queued sum") isLatestSumQueued = true;
  if (quantity == "KForm::exchange among ranks") ++exchanges[std::stoi(event.substr(sign + 1))];
}

void recordWait(const std::string& label) {
  ++Audit::record().waits[label];
  isDeviceBusy = false;
}

void recordLaunch(const char* label, std::uint32_t /*device*/, std::uint64_t* /*id*/) {
  isDeviceBusy = true;
  ++Audit::record().launches[label];
  if (std::string(label).rfind("KForm::", 0) == 0)
    Audit::record().workItems[label].push_back(std::exchange(latestWorkItems, -1));
}

void recordReduction(const char* label, std::uint32_t device, std::uint64_t* id) {
  recordLaunch(label, device, id);
  if (!std::exchange(isLatestSumQueued, false)) recordWait(label);
}

void recordCopy(SpaceHandle /*to*/, const char* target, const void* /*address*/, SpaceHandle /*from*/,
                const char* source, const void* /*origin*/, std::uint64_t /*bytes*/) {
  recordWait(std::string("copy of ") + source + " to " + target);
  // Only toHost copies into memory that Kokkos does not manage, and that has no label.
  Audit::record().copiesToTheHost += *target == 0 ? 1 : 0;
}

void recordFence(const char* label, std::uint32_t /*device*/, std::uint64_t* /*id*/) {
  // Kokkos has its own name in the fences that belong to a wait, or that it makes for its tools.
  const std::string name = label;
  const bool isKokkosOwn =
      name.find("Kokkos") != std::string::npos && name.find("Unnamed") == std::string::npos;
  if (!isKokkosOwn && isDeviceBusy) recordWait(name);
}

void recordAllocation(SpaceHandle space, const char* label, const void* block, std::uint64_t size) {
  Audit::Record& record = Audit::record();
  ++record.allocations[label];
  if (std::string(space.name) != Details::MemorySpace::name()) return;  // Tpetra's mirrors on the host.
  record.bytes += record.blocks[block] = size;
  record.peakBytes = std::max(record.peakBytes, record.bytes);
}

void recordRelease(SpaceHandle /*space*/, const char* /*label*/, const void* block, std::uint64_t /*size*/) {
  Audit::record().bytes -= std::exchange(Audit::record().blocks[block], 0);
}

void listen(bool isOn) {
  Tools::set_begin_parallel_for_callback(isOn ? recordLaunch : nullptr);
  Tools::set_begin_parallel_reduce_callback(isOn ? recordReduction : nullptr);
  Tools::set_begin_parallel_scan_callback(isOn ? recordReduction : nullptr);
  Tools::set_begin_deep_copy_callback(isOn ? recordCopy : nullptr);
  Tools::set_begin_fence_callback(isOn ? recordFence : nullptr);
  Tools::set_allocate_data_callback(isOn ? recordAllocation : nullptr);
  Tools::set_deallocate_data_callback(isOn ? recordRelease : nullptr);
}

}  // namespace

void listenToKFormsEvents() { Tools::set_profile_event_callback(recordEvent); }

int takeExchangesAmong(int ranks) { return std::exchange(exchanges[ranks], 0); }

Audit::Audit() {
  record() = {};
  isLatestSumQueued = false;
  listen(true);
}

Audit::~Audit() { listen(false); }

Audit::Record& Audit::record() {
  static Record shared;
  return shared;
}

int totalOf(const Audit::Counts& counts) {
  int total = 0;
  for (const auto& entry : counts) total += entry.second;
  return total;
}

}  // namespace KForm::Testing

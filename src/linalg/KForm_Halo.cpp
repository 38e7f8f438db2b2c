#include "linalg/KForm_Halo.hpp"

#include <Tpetra_Distributor.hpp>
#include <algorithm>
#include <array>

#include "base/KForm_Compatibility.hpp"
#include "linalg/KForm_Conversions.hpp"
#include "linalg/KForm_GraphKernels.hpp"

namespace KForm::Details {
namespace {

/// The memory space of device buffers for MPI. It is never unified memory.
using BufferSpace = Tpetra::Details::DefaultTypes::comm_buffer_memory_space<Node::device_type>;

Teuchos::Array<std::size_t> recordLengths(const std::vector<int>& offsets, int width) {
  Teuchos::Array<std::size_t> lengths;
  for (std::size_t i = 1; i < offsets.size(); ++i) {
    lengths.push_back(static_cast<std::size_t>(offsets[i] - offsets[i - 1]) * width);
  }
  return lengths;
}

}  // namespace

/// Tpetra's communication plan. Arrays go straight to MPI if it accepts their memory space, and otherwise
/// through persistent staging buffers.
class Halo::Plan : public Tpetra::Distributor {
 public:
  Plan(const Context& context, const CommPtr& comm)
      : Tpetra::Distributor(comm),
        ranks_(comm->getSize()),
        isOnDevice_(!runsOnHost || context.onDevicePath()) {}

  /// `sizes` is the one length of all records, or the two lists of the lengths sent and received.
  template <class T, class... Sizes>
  void exchange(bool toOwners, const Array<const T>& sent, const Array<T>& received, const Sizes&... sizes) {
    tellTools("exchange among ranks", ranks_);
    if (isOnDevice_ && !mpiTakesDeviceMemory()) return stage(onHost_, toOwners, sent, received, sizes...);
    if constexpr (std::is_same_v<MemorySpace, BufferSpace>) {
      ExecutionSpace().fence();
      post(toOwners, sent, received, sizes...);
    } else {
      stage(onDevice_, toOwners, sent, received, sizes...);
    }
  }

 private:
  /// A message buffer, which only ever grows.
  template <class Space>
  class Staging {
   public:
    template <class T>
    Kokkos::View<T*, Space> room(std::size_t size) {
      if (bytes_.size() < size * sizeof(T))
        bytes_ = Kokkos::View<char*, Space>(
            Kokkos::view_alloc(Kokkos::WithoutInitializing, "KForm::messages"), size * sizeof(T));
      return Kokkos::View<T*, Space>(reinterpret_cast<T*>(bytes_.data()), size);
    }

   private:
    Kokkos::View<char*, Space> bytes_;
  };

  template <class Sent, class Received, class SentSizes, class... ReceivedSizes>
  void post(bool toOwners, const Sent& sent, const Received& received, const SentSizes& sentSizes,
            const ReceivedSizes&... receivedSizes) {
    toOwners ? doReversePostsAndWaits(sent, sentSizes, received, receivedSizes...)
             : doPostsAndWaits(sent, sentSizes, received, receivedSizes...);
  }

  template <class Space, class T, class... Sizes>
  void stage(std::array<Staging<Space>, 2>& buffers, bool toOwners, const Array<const T>& sent,
             const Array<T>& received, const Sizes&... sizes) {
    const auto out = buffers[0].template room<T>(sent.size());
    const auto in = buffers[1].template room<T>(received.size());
    Kokkos::deep_copy(out, sent);
    post(toOwners, Kokkos::View<const T*, Space>(out), in, sizes...);
    Kokkos::deep_copy(received, in);
  }

  int ranks_;
  bool isOnDevice_;  // Whether the arrays count as device memory, as they do on the device path of a CPU.
  std::array<Staging<Kokkos::HostSpace>, 2> onHost_;
  std::array<Staging<BufferSpace>, 2> onDevice_;
};

Halo::Halo(Context context, MapPtr map, const Array<const GlobalIndex>& needed)
    : context_(std::move(context)), map_(std::move(map)) {
  numbering_.owned = localSize(*map_);
  numbering_.first = numbering_.owned > 0 ? map_->getMinGlobalIndex() : 0;
  if (map_->getComm()->getSize() == 1) return;

  auto foreign = toHost(Kernels::foreignIndices(needed, numbering_.first, numbering_.owned));
  std::sort(foreign.begin(), foreign.end());
  foreign.erase(std::unique(foreign.begin(), foreign.end()), foreign.end());
  numbering_.ghosts = toDevice("ghosts", foreign);

  const Teuchos::Array<GlobalOrdinal> wanted(foreign.begin(), foreign.end());
  Teuchos::Array<int> owners(wanted.size());
  map_->getRemoteIndexList(wanted(), owners());
  Teuchos::Array<GlobalOrdinal> asked;
  Teuchos::Array<int> askers;
  plan_ = std::make_shared<Plan>(context_, map_->getComm());
  plan_->createFromRecvs(wanted(), owners().getConst(), asked, askers);
  std::vector<int> rows;
  for (const auto index : asked) rows.push_back(static_cast<int>(index - numbering_.first));
  shared_ = toDevice("shared indices", rows);
}

int Halo::sources() const { return plan_ ? static_cast<int>(plan_->getNumReceives()) : 0; }

Array<double> Halo::buffer(int width) const {
  const std::size_t size = shared_.size() * width;
  if (buffer_.size() < size) buffer_ = allocate<double>("halo buffer", size);
  return slice(buffer_, 0, size);
}

void Halo::fetch(const Array<const double>& values, int width, const Array<double>& ghostValues) const {
  if (!plan_ || width == 0) return;
  const auto packed = buffer(width);
  Kernels::gather(values, shared_, width, packed);
  plan_->exchange<double>(false, packed, ghostValues, static_cast<std::size_t>(width));
}

Array<double> Halo::extended(const Array<double>& values, int width) const {
  auto all = ghosts() == 0 ? values
                           : allocate<double>("values and ghosts", static_cast<std::size_t>(size()) * width);
  extendInto(all, values, width);
  return all;
}

Array<const double> Halo::withGhosts(const Array<const double>& values, int width) const {
  if (ghosts() == 0) {
    fetch(values, width, {});
    return values;
  }
  const auto all = workArray(width);
  extendInto(all, values, width);
  return all;
}

void Halo::extendInto(const Array<double>& all, const Array<const double>& values, int width) const {
  Kernels::copy(values, slice(all, 0, values.size()));
  fetch(values, width, slice(all, values.size(), all.size()));
}

Array<double> Halo::workArray(int width) const {
  const std::size_t total = static_cast<std::size_t>(size()) * width;
  if (work_.size() < total) work_ = allocate<double>("values and ghosts", total);
  return slice(work_, 0, total);
}

const Array<double>& Halo::reserved(Array<double>& array, int width) const {
  const std::size_t total = static_cast<std::size_t>(size()) * width;
  if (array.size() != total) array = allocate<double>("values and ghosts", total);
  return array;
}

Array<double> Halo::summed(const Array<double>& values, int width) const {
  const std::size_t ownedValues = static_cast<std::size_t>(owned()) * width;
  if (plan_) {
    const auto packed = buffer(width);
    plan_->exchange<double>(true, slice(values, ownedValues, values.size()), packed,
                            static_cast<std::size_t>(width));
    Kernels::scatterAdd(packed, shared_, width, values);
  }
  return slice(values, 0, ownedValues);
}

void Halo::agreeOnLowest(const Array<double>& values) const {
  if (!plan_) return;
  const auto ghostValues = slice(values, owned(), size());
  const auto packed = buffer(1);
  plan_->exchange<double>(true, ghostValues, packed, std::size_t{1});
  Kernels::scatterLowest(packed, shared_, values);
  fetch(values, 1, ghostValues);
}

GlobalRows Halo::rowsToGhosts(const GlobalRows& rows) const { return sendRows(rows, false); }

GlobalRows Halo::rowsToOwners(const GlobalRows& rows) const { return sendRows(rows, true); }

GlobalRows Halo::sendRows(const GlobalRows& rows, bool toOwners) const {
  if (!plan_) return rows;
  const std::size_t count = toOwners ? shared_.size() : ghosts();
  const auto counts = allocate<int>("offsets", count + 1);
  plan_->exchange<int>(toOwners, Kernels::rowLengths(rows.offsets), slice(counts, 0, count), std::size_t{1});
  auto result = GlobalRows::fromCounts(counts, rows.lanes);
  const auto sent = toHost(rows.offsets);
  const auto received = toHost(result.offsets);
  plan_->exchange<GlobalIndex>(toOwners, rows.columns, result.columns, recordLengths(sent, 1)().getConst(),
                               recordLengths(received, 1)().getConst());
  plan_->exchange<double>(toOwners, rows.values, result.values, recordLengths(sent, rows.lanes)().getConst(),
                          recordLengths(received, rows.lanes)().getConst());
  return result;
}

}  // namespace KForm::Details

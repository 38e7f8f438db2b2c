#include "linalg/KForm_Ranks.hpp"

#include <Teuchos_CommHelpers.hpp>
#include <Teuchos_DefaultMpiComm.hpp>
#include <array>
#include <limits>
#include <new>
#include <thread>

#include "base/KForm_Compatibility.hpp"
#include "base/KForm_Text.hpp"

namespace KForm::Details {
namespace {

const auto unknownSize = Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid();

template <class T>
T reduced(const Comm& comm, Teuchos::EReductionType reduction, T value) {
  T result = value;
  Teuchos::reduceAll(comm, reduction, 1, &value, &result);
  return result;
}

Message broadcastMessage(const Comm& comm, int root, Message message) {
  std::array<int, 2> head = {static_cast<int>(message.fault.code), static_cast<int>(message.pieces.size())};
  Teuchos::broadcast(comm, root, 2, head.data());
  message.fault.code = static_cast<Code>(head[0]);
  message.fault.input = broadcastText(comm, root, message.fault.input);
  message.pieces.resize(head[1]);
  for (Message::Piece& piece : message.pieces) {
    piece.words = broadcastText(comm, root, piece.words);
    piece.key = broadcastText(comm, root, piece.key);
  }
  return message;
}

}  // namespace

MapPtr contiguousMap(int size, const CommPtr& comm) {
  return Teuchos::rcp(new Map(unknownSize, static_cast<std::size_t>(size), 0, comm));
}

MapPtr listedMap(const std::vector<GlobalOrdinal>& indices, const CommPtr& comm) {
  return Teuchos::rcp(
      new Map(unknownSize, indices.data(), static_cast<LocalOrdinal>(indices.size()), 0, comm));
}

IndexRange indexRange(const Map& map) {
  if (globalSize(map) == 0) return {map.getIndexBase(), map.getIndexBase() - 1};
  using Limits = std::numeric_limits<GlobalOrdinal>;
  const bool isEmpty = localSize(map) == 0;
  return {reduced(*map.getComm(), Teuchos::REDUCE_MIN, isEmpty ? Limits::max() : map.getMinGlobalIndex()),
          reduced(*map.getComm(), Teuchos::REDUCE_MAX, isEmpty ? Limits::min() : map.getMaxGlobalIndex())};
}

long long sumOverRanks(const Comm& comm, long long value) {
  return reduced(comm, Teuchos::REDUCE_SUM, value);
}

double totalOverRanks(const Comm& comm, double value) { return reduced(comm, Teuchos::REDUCE_SUM, value); }

double maxOverRanks(const Comm& comm, double value) { return reduced(comm, Teuchos::REDUCE_MAX, value); }

std::string broadcastText(const Comm& comm, int root, std::string text) {
  int length = static_cast<int>(text.size());
  Teuchos::broadcast(comm, root, 1, &length);
  text.resize(length);
  if (length > 0) Teuchos::broadcast(comm, root, length, text.data());
  return text;
}

void failTogether(const Comm& comm, const Message& message) {
  const int first = reduced(comm, Teuchos::REDUCE_MIN, message.empty() ? comm.getSize() : comm.getRank());
  if (first < comm.getSize()) throw Error(broadcastMessage(comm, first, message));
}

void runTogether(const Comm& comm, const std::function<void()>& work) {
  Message message;
  try {
    work();
  } catch (const std::bad_alloc&) {
    message =
        refusal({Code::Resources},
                "The problem does not fit into memory. Make it smaller, or use a machine with more memory.");
  } catch (const Error& error) {
    message = messageOf(error);
  } catch (const std::overflow_error& error) {
    message = refusal({Code::Resources}, error.what());
  } catch (const std::exception& error) {
    message = error.what();
  }
  failTogether(comm, message);
}

void failTogetherAfter(const Comm& comm, const std::function<Message()>& work,
                       std::chrono::milliseconds patience) {
  if (comm.getSize() == 1) return failTogether(comm, work());
  // A collective call on the work's own communicator could pair up with one that the work has left open.
  auto apart = comm.duplicate();
  using Clock = std::chrono::steady_clock;
  const auto start = Clock::now();
  const Message message = work();
  const auto deadline = Clock::now() + (Clock::now() - start) + patience;

  MPI_Request arrival = MPI_REQUEST_NULL;
  MPI_Ibarrier(Teuchos::getRawMpiComm(*apart), &arrival);
  if (message.empty()) MPI_Wait(&arrival, MPI_STATUS_IGNORE);
  for (int haveAllArrived = 0;; std::this_thread::yield()) {
    MPI_Test(&arrival, &haveAllArrived, MPI_STATUS_IGNORE);
    if (haveAllArrived != 0) return failTogether(*apart, message);
    if (Clock::now() > deadline) break;
  }
  apart.release();  // The barrier cannot be cancelled, so its communicator must stay.
  throw std::runtime_error(
      text("Rank ", comm.getRank(), " has failed alone, so abort the others. ", message.str()));
}

}  // namespace KForm::Details

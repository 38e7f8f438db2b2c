// Factors by MUMPS. The matrix stays distributed, and the first rank gathers each right side.

#include <zmumps_c.h>

#include <Teuchos_DefaultMpiComm.hpp>
#include <exception>
#include <numeric>

#include "smoothing/direct/KForm_Factors.hpp"

namespace KForm::Details {
namespace {

class MumpsFactors : public Factors {
 public:
  MumpsFactors(MPI_Comm comm, int ownRows) {
    MPI_Comm_dup(comm, &comm_);
    int size = 0;
    MPI_Comm_size(comm_, &size);
    MPI_Comm_rank(comm_, &rank_);
    counts_.resize(size);
    MPI_Allgather(&ownRows, 1, MPI_INT, counts_.data(), 1, MPI_INT, comm_);
    starts_.resize(size + 1);
    std::partial_sum(counts_.begin(), counts_.end(), starts_.begin() + 1);
    if (rank_ == 0) gathered_.resize(starts_.back());

    mumps_.comm_fortran = MPI_Comm_c2f(comm_);
    mumps_.par = 1;  // The first rank works too.
    mumps_.sym = 2;  // Symmetric, and not definite.
    run(Job::Begin);
    for (const int stream : {1, 2, 3, 4}) control(stream) = 0;
    control(6) = 0;   // No matching, and
    control(12) = 1;  // the plain ordering: the diagonal is not small.
    control(18) = 3;  // Each rank has its own entries.
    control(24) = 1;  // A singular matrix is no error.
  }

  MumpsFactors(const MumpsFactors&) = delete;
  MumpsFactors& operator=(const MumpsFactors&) = delete;

  ~MumpsFactors() override {
    int hasEnded = 0;
    MPI_Finalized(&hasEnded);
    // The end is collective, and an exception may have been thrown on this rank alone.
    if (hasEnded != 0 || (counts_.size() > 1 && std::uncaught_exceptions() > 0)) return;
    run(Job::End);
    MPI_Comm_free(&comm_);
  }

  /// Returns whether it has succeeded.
  bool factorise(ComplexTriangle& matrix) {
    for (auto* indices : {&matrix.rows, &matrix.columns}) {
      for (int& index : *indices) ++index;
    }
    mumps_.n = starts_.back();
    mumps_.nnz_loc = static_cast<MUMPS_INT8>(matrix.values.size());
    mumps_.irn_loc = matrix.rows.data();
    mumps_.jcn_loc = matrix.columns.data();
    mumps_.a_loc = reinterpret_cast<ZMUMPS_COMPLEX*>(matrix.values.data());
    if (run(Job::Analyse) < 0) return false;
    // Pivoting can outgrow the room that the analysis has predicted. Control 14 is the margin, in per cent.
    constexpr int widestMargin = 5000;
    int status = run(Job::Factorise);
    while (lacksRoom(status) && (control(14) = 2 * control(14) + 10) < widestMargin)
      status = run(Job::Factorise);
    return status >= 0;
  }

  void solve(std::vector<std::complex<double>>& x) override {
    MPI_Gatherv(x.data(), counts_[rank_], MPI_C_DOUBLE_COMPLEX, gathered_.data(), counts_.data(),
                starts_.data(), MPI_C_DOUBLE_COMPLEX, 0, comm_);
    mumps_.rhs = reinterpret_cast<ZMUMPS_COMPLEX*>(gathered_.data());
    mumps_.nrhs = 1;
    mumps_.lrhs = mumps_.n;
    if (const int status = run(Job::Solve); status < 0)
      throw std::runtime_error("MUMPS has failed in a solve, with the status " + std::to_string(status) +
                               ". It may lack memory.");
    MPI_Scatterv(gathered_.data(), counts_.data(), starts_.data(), MPI_C_DOUBLE_COMPLEX, x.data(),
                 counts_[rank_], MPI_C_DOUBLE_COMPLEX, 0, comm_);
  }

 private:
  enum class Job { End = -2, Begin = -1, Analyse = 1, Factorise = 2, Solve = 3 };

  static bool lacksRoom(int status) { return status == -8 || status == -9 || status == -17 || status == -20; }

  /// ICNTL of MUMPS's manual, which counts from 1.
  MUMPS_INT& control(int number) { return mumps_.icntl[number - 1]; }

  /// Returns the status, which all ranks share.
  int run(Job job) {
    mumps_.job = static_cast<int>(job);
    zmumps_c(&mumps_);
    return mumps_.infog[0];
  }

  MPI_Comm comm_ = MPI_COMM_NULL;
  int rank_ = 0;
  std::vector<int> counts_;
  std::vector<int> starts_;
  std::vector<std::complex<double>> gathered_;
  ZMUMPS_STRUC_C mumps_{};
};

}  // namespace

std::unique_ptr<Factors> factorsOf(ComplexTriangle matrix, const Comm& comm) {
  const auto* overMpi = dynamic_cast<const Teuchos::MpiComm<int>*>(&comm);
  if (overMpi == nullptr) return nullptr;
  auto factors = std::make_unique<MumpsFactors>(*overMpi->getRawMpiComm(), matrix.ownRows);
  if (!factors->factorise(matrix)) return nullptr;
  return factors;
}

}  // namespace KForm::Details

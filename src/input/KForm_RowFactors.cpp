#include "input/KForm_RowFactors.hpp"

#include "input/KForm_Penalties.hpp"
#include "input/KForm_RowFactorKernels.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details {
namespace {

Matrix factorMatrix(const System& A, const Array<const double>& real, const Array<const double>& imaginary,
                    int width) {
  const MapPtr& rows = A.matrix().rows;
  return blockDiagonal(A.context(), rows, rows, Kernels::diagonalFactors(real, imaginary, width));
}

void multiplyColumns(const Matrix& F, const MultiVector& B, MultiVector& result) {
  for (std::size_t j = 0; j < B.getNumVectors(); ++j)
    Vectors::apply(F.context(), F.local, readColumn(*B.getVector(j), 0), writeColumn(result, j), 1, 0);
}

PhaseSums totalOf(const Comm& comm, const PhaseSums& own) {
  const auto total = [&](std::complex<double> z) {
    const double real = totalOverRanks(comm, z.real());
    return std::complex(real, totalOverRanks(comm, z.imag()));
  };
  return {total(own.squares), totalOverRanks(comm, own.weight), total(own.diagonals),
          totalOverRanks(comm, own.rows), totalOverRanks(comm, own.slantedCouplings)};
}

/// The factor that makes the stiffness real and positive.
std::complex<double> turnFor(const PhaseSums& sums) {
  if (!(sums.weight > 0)) return 1;
  const auto towardsDiagonal = [&](std::complex<double> turn) {
    return (turn * sums.diagonals).real() < 0 ? -turn : turn;
  };
  const auto quarter = towardsDiagonal(sums.squares.real() >= 0 ? 1 : std::complex<double>(0, 1));
  const auto exact = towardsDiagonal(std::polar(1.0, -std::arg(sums.squares) / 2));
  // An absorbing layer turns some entries by i and others by -i. Those share an axis too, so most of the
  // diagonal must agree.
  const auto ifAgreed = [&](std::complex<double> turn) {
    return 2 * (turn * sums.diagonals).real() > sums.rows ? turn : towardsDiagonal(1);
  };
  // The mass scatters the entries' phases, and draws the diagonal to its own side of the axis.
  const double scatter = std::sqrt(std::max(0.0, 1 - std::abs(sums.squares) / sums.weight) / 2);
  const double drawn = std::arg(exact * sums.diagonals);
  const double uncertainty = scatter + std::abs(drawn);
  if (std::abs(std::arg(exact / quarter)) <= uncertainty + storedRounding) return ifAgreed(quarter);
  // If the turn moves a little of +K into B, B stays definite; with -K it does not. So it errs towards the
  // mass, by at most pi / 8. At pi / 4, the mass would cancel in K + B.
  return ifAgreed(exact * std::polar(1.0, std::copysign(std::min(uncertainty, M_PI / 8), drawn)));
}

}  // namespace

RowFactors RowFactors::ofPhases(const System& A, const Array<double>& real, const Array<double>& imaginary,
                                int width) {
  const Matrix forward = factorMatrix(A, real, imaginary, width);
  return {forward, forward.with(Kernels::transpose(A.context(), forward.local, forward.local.rows)), 1};
}

RowFactors RowFactors::ofScales(const System& A, const Array<double>& scales, int width) {
  const auto zeros = filled("zeros", scales.size(), 0.0);
  return {factorMatrix(A, scales, zeros, width), factorMatrix(A, Kernels::reciprocals(scales), zeros, width),
          maxOverRanks(A.matrix().comm(), Kernels::largestMagnitude(scales))};
}

RowFactors RowFactors::after(const RowFactors& first) const {
  return {multiply(forward_, first.forward_), multiply(first.inverse_, inverse_), spread_ * first.spread_};
}

SystemPtr RowFactors::times(const System& A) const {
  return std::make_shared<System>(
      A.context(), shareWithTpetra(multiply(forward_, A.matrix()), A.unknowns(), A.unknowns(), true).first);
}

MultiVector RowFactors::product(const Matrix& F, const MultiVector& B) {
  MultiVector result(B.getMap(), B.getNumVectors(), false);
  multiplyColumns(F, B, result);
  return result;
}

OperatorPtr RowFactors::before(const OperatorPtr& M) const {
  return std::make_shared<FunctionOperator>(
      M->getRangeMap(),
      [M, F = forward_, work = std::make_shared<MultiVector>()](const MultiVector& B, MultiVector& X) {
        reserve(*work, M->getRangeMap(), B.getNumVectors());
        multiplyColumns(F, B, *work);
        M->apply(*work, X);
      });
}

OperatorPtr RowFactors::behind(const OperatorPtr& M) const {
  return std::make_shared<FunctionOperator>(
      M->getRangeMap(),
      [M, F = forward_, work = std::make_shared<MultiVector>()](const MultiVector& B, MultiVector& X) {
        reserve(*work, M->getRangeMap(), B.getNumVectors());
        M->apply(B, *work);
        multiplyColumns(F, *work, X);
      });
}

std::optional<RowFactors> signsOf(const System& A) {
  const Comm& comm = A.matrix().comm();
  const int rows = A.matrix().local.rows;
  if (sumOverRanks(comm, Kernels::firstNegative(A.diagonal()) < rows ? 1 : 0) == 0) return std::nullopt;
  const auto isFixed = penaltyRows(A).fixed;
  const auto ofFreeRows = Vectors::products(A.diagonal(), Kernels::flagsOfValue(isFixed, 0));
  const double largest = maxOverRanks(comm, Kernels::largestMagnitude(ofFreeRows));
  const bool isNegative = Kernels::indicesUpTo(ofFreeRows, 0).size() == ofFreeRows.size();
  if (largest == 0 || sumOverRanks(comm, isNegative ? 0 : 1) > 0) return std::nullopt;
  const auto signs = Kernels::converted<double, double>("signs", A.diagonal());
  const auto zeros = filled("zeros", rows, 0.0);
  Kernels::turnsOfRows(isFixed, -1, signs, zeros);
  return RowFactors::ofPhases(A, signs, zeros, 1);
}

std::optional<RowFactors> phasesOf(const System& A, const PairedMatrix& parts) {
  const Matrix& Z = parts.complex();
  const Halo& halo = *Z.columns;
  const auto real = parts.diagonalPart(0);
  const auto imaginary = parts.diagonalPart(1);
  const auto& isFixed = parts.fixedRows();
  const PhaseSums sums =
      totalOf(Z.comm(), Kernels::phaseSums(A.context(), Z.local, halo.numbering(), halo.extended(real, 1),
                                           halo.extended(imaginary, 1), halo.extended(isFixed, 1)));
  const std::complex<double> turn = turnFor(sums);
  if (turn == 1.0 && sums.slantedCouplings == 0) return std::nullopt;
  Kernels::turnsOfRows(isFixed, turn, real, imaginary);
  return RowFactors::ofPhases(A, real, imaginary, 2);
}

}  // namespace KForm::Details

#include "solvers/KForm_Range.hpp"

#include <iomanip>

#include "base/KForm_Text.hpp"
#include "complex/KForm_Bases.hpp"
#include "kernels/KForm_Entries.hpp"
#include "kernels/KForm_Probes.hpp"
#include "muelu/KForm_Multigrid.hpp"
#include "solvers/KForm_FixedRows.hpp"
#include "solvers/KForm_Krylov.hpp"
#include "solvers/KForm_PotentialProjection.hpp"

namespace KForm::Details {
namespace {

/// One right side once its fixed rows are solved, as one or two columns on the map of the real system.
MultiVector freePartOf(const FixedRows& fixed, const Input& input, const MultiVector& b) {
  if (!b.getMap()->isSameAs(input.realForm ? *input.realForm->unknowns : *input.system->unknowns()))
    fail("The right side is not on the map of A's rows. Put it there.");
  MultiVector x(b.getMap(), 1);
  MultiVector rest(b.getMap(), 1);
  if (!std::isfinite(fixed.residual(b, x, rest, 0).before))
    fail("The right side holds a NaN or an infinity. Check the code that computes it.");
  if (!input.realForm) return rest;
  MultiVector parts(input.system->unknowns(), 2);
  input.realForm->split(readColumn(rest, 0), parts);
  return parts;
}

double frobeniusNorm(const MultiVector& vectors) {
  double norm = 0;
  for (std::size_t j = 0; j < vectors.getNumVectors(); ++j)
    norm = std::hypot(norm, vectors.getVector(j)->norm2());
  return norm;
}

/// The part of the kernel that the structure shows: empty rows, and massless potentials.
class EvidentKernel {
 public:
  explicit EvidentKernel(const Input& input) : A_(*input.system), complex_(*input.complex) {
    if (complex_.degree == 0 || input.highOrder) return;
    const Matrix D = masslessPotentials(A_, complex_.derivatives[complex_.degree - 1]);
    if (sumOverRanks(D.comm(), D.local.entries()) > 0) potentials_ = D;
  }

  /// No x has a residual below the part of b along any one kernel vector.
  double bound(const MultiVector& b) const {
    const Column empty = inEmptyRows(b);
    if (!potentials_) return empty.norm2();
    const Column z =
        columnOf(A_.unknowns(), times(*potentials_, transposeTimes(*potentials_, readColumn(b, 0))));
    return std::hypot(empty.norm2(), z.norm2() > 0 ? z.dot(*b.getVector(0)) / z.norm2() : 0);
  }

  void removeFrom(MultiVector& b) {
    b.update(-1, inEmptyRows(b), 1);
    if (!potentials_) return;
    if (!projection_) projection_.emplace(complex_, *potentials_, std::nullopt);
    projection_->project(writeColumn(b, 0), 1e-14);
  }

 private:
  Column inEmptyRows(const MultiVector& b) const {
    const auto values = valuesOf(b);
    Kernels::clearFlagged(A_.diagonal(), values);
    return columnOf(A_.unknowns(), values);
  }

  const System& A_;
  const Complex& complex_;
  std::optional<Matrix> potentials_;
  std::optional<PotentialProjection> projection_;
};

/// The whole kernel. Its other vectors, such as harmonic forms and the potentials of floating conductors, are
/// what the solver leaves of random ones.
class KernelSearch {
 public:
  KernelSearch(const Input& input, const Teuchos::ParameterList& settings)
      : A_(*input.system),
        evident_(input),
        cycle_(Input{input.system, input.lowest, input.complex, input.highOrder}, settings) {}

  void removeFrom(MultiVector& b, double negligible, double enough) {
    const MultiVector before(b, Teuchos::Copy);
    evident_.removeFrom(b);
    for (const Column& z : found_) b.update(-z.dot(*b.getVector(0)), z, 1);
    // A random kernel vector can miss what is left by chance, but hardly twice.
    for (int misses = 0; misses < 2 && distance(before, b) <= enough && findAnother();) {
      const double share = found_.back().dot(*b.getVector(0));
      b.update(-share, found_.back(), 1);
      misses = std::abs(share) <= negligible ? misses + 1 : 0;
    }
  }

  static double distance(const MultiVector& a, const MultiVector& b) {
    MultiVector difference(a, Teuchos::Copy);
    difference.update(-1, b, 1);
    return frobeniusNorm(difference);
  }

 private:
  bool findAnother() {
    if (found_.size() == 100)
      fail(
          "The kernel of A has over 100 dimensions beside its massless potentials, too many to project on. "
          "Make the right side consistent where it is assembled.");
    Column z(A_.unknowns(), false);
    const Column zero(A_.unknowns());
    fillProbe(++probes_, z);
    for (int pass = 0; pass < 2; ++pass) {
      const double before = z.norm2();
      solve(*A_.assembled(), cycle_, zero, z, {"cg", pass == 0 ? 1e-12 : 1e-4, 300});
      evident_.removeFrom(z);
      for (const Column& known : found_) z.update(-known.dot(z), known, 1);
      if (z.norm2() <= (pass == 0 ? 1e-7 : 0.5) * before) return false;
      z.scale(1 / z.norm2());
    }
    Column image(A_.unknowns());
    A_.apply(z, image, 1, 0);
    Column scale(A_.unknowns());
    scale.elementWiseMultiply(1, columnOf(A_.unknowns(), A_.diagonal()), z, 0);
    if (image.norm2() > 1e-12 * scale.norm2()) return false;
    found_.push_back(z);
    return true;
  }

  const System& A_;
  EvidentKernel evident_;
  Multigrid cycle_;
  GlobalIndex probes_ = 0;
  std::vector<Column> found_;
};

}  // namespace

double provenKernelShare(const CrsMatrix& A, const Input& input, const MultiVector& B) {
  const FixedRows fixed(A);
  const EvidentKernel kernel(input);
  double largest = 0;
  for (std::size_t j = 0; j < B.getNumVectors(); ++j) {
    const MultiVector parts = freePartOf(fixed, input, *B.getVector(j));
    double bound = 0;
    for (std::size_t part = 0; part < parts.getNumVectors(); ++part)
      bound = std::hypot(bound, kernel.bound(*parts.getVector(part)));
    if (bound > 0) largest = std::max(largest, bound / frobeniusNorm(parts));
  }
  return largest;
}

double removeKernelPart(const CrsMatrix& A, const Input& input, const Teuchos::ParameterList& settings,
                        MultiVector& B, double tolerance, double enough) {
  const FixedRows fixed(A);
  KernelSearch kernel(input, settings);
  double largest = 0;
  for (std::size_t j = 0; j < B.getNumVectors(); ++j) {
    const MultiVector given = freePartOf(fixed, input, *B.getVector(j));
    const double size = frobeniusNorm(given);
    if (size == 0) continue;
    MultiVector change(given, Teuchos::Copy);
    for (std::size_t part = 0; part < change.getNumVectors(); ++part)
      kernel.removeFrom(*change.getVectorNonConst(part), 1e-2 * tolerance * size, enough * size);
    change.update(-1, given, 1);
    largest = std::max(largest, frobeniusNorm(change) / size);
    MultiVector joined(B.getMap(), 1);
    if (input.realForm) input.realForm->join(change, writeColumn(joined, 0));
    B.getVectorNonConst(j)->update(1, input.realForm ? joined : change, 1);
  }
  return largest;
}

std::string outsideRangeMessage(double share) {
  return text(std::setprecision(2), "The right side is outside the range of A, which is singular: at least ",
              share,
              " of it lies in the kernel, and no solution has a smaller residual. Make the source free of "
              "divergence where the mass vanishes, or take that part away with projectRightSide.");
}

}  // namespace KForm::Details

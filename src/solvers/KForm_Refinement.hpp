#pragma once

#include "solvers/KForm_Krylov.hpp"
#include "solvers/krylov/KForm_Rounds.hpp"

namespace KForm::Details {

/// With each row scaled to 1, the residual over the solution is at most a few times the tolerance. Beyond
/// this factor, some rows' size has hidden that of the others.
inline constexpr double hiddenResidual = 30;
/// The error that the field may keep, as a multiple of the tolerance.
inline constexpr double fieldError = 1000;

/// What a residual is measured by: its weighted norm over `scale`.
struct Measure {
  double scale;
  const Column* weights = nullptr;
};

/// Iterative refinement of one right side. The fixed rows are solved first. Then each *round* runs a Krylov
/// method for a correction, and computes the true residual anew:
///
///   1. Rounds on the free rows, until the residual meets the tolerance or stops falling.
///   2. A further pass for an error of the field that the residual does not show.
///   3. Rounds on the rows scaled alike, if large rows have hidden the residual of the others.
///   4. The verdict, by finalEnding.
class Refinement {
 public:
  Refinement(const Residuals& A, const Operator& preconditioner, const KrylovOptions& options)
      : A_(A),
        preconditioner_(preconditioner),
        options_(options),
        residual_(A.matrix().getRangeMap(), 1, false),
        step_(A.matrix().getRangeMap(), 1, false) {}

  /// A first round for all columns at once, which share the passes over the matrices. It is short, because
  /// only the largest residual is followed. `run` takes a column's correction if it gains.
  void startTogether(const MultiVector& B, const MultiVector& X);

  /// The tolerance must hold for the whole residual, for that of the free rows once the fixed ones are
  /// solved, and for that of the rows scaled alike.
  KrylovResult run(const MultiVector& b, MultiVector& x, std::size_t column);

 private:
  static void checkRange(double norm, double guessNorm);

  double referenceFor(const MultiVector& b, const Residuals::Norms& initial) const;

  /// For the free rows. If solving the fixed ones has lowered the residual, they count from there.
  double scaleFor(const MultiVector& b, const Residuals::Norms& initial) const;

  void takeStart(const MultiVector& b, MultiVector& x, std::size_t column, const Measure& measure);

  bool isGmres() const { return options_.solver != "cg" && options_.solver != "minres"; }

  /// GMRES neglects what the residual does not show, such as a floating conductor's potential under a tiny
  /// mass. The preconditioned residual shows that. If it is large, this minimises it for one cycle, and
  /// returns true.
  bool settleField(const MultiVector& b, MultiVector& x);

  /// Under a tiny mass, early iterates can be thousands of times the solution, and their rounding stays in
  /// the field. If that matters, this runs one more round from the true residual, and returns true.
  bool removeDrift(const MultiVector& b, MultiVector& x, const Measure& measure);

  /// One restart cycle into step_, in real or complex numbers.
  bool runGmresCycle(RoundMonitor& monitor, const Operator& A, const Operator& preconditioner,
                     const MultiVector& residual);

  void record(double residual);

  /// Lowering the residual of the scaled rows can raise the plain one, which is relative to `scale`. Then the
  /// two take turns.
  Ending refineHiddenRows(const MultiVector& b, MultiVector& x, double size, double scale);

  /// Runs rounds on the free rows, and keeps residual_ and norms_ those of x.
  Ending refine(const MultiVector& b, MultiVector& x, const Measure& measure);

  /// The factor by which a round must lower the residual for another to follow. Short cycles of GMRES gain
  /// slowly.
  static double requiredReduction(int iterations, bool isAtFloor);

  /// Adds step_ to x if that lowers the residual from `norm`, and returns by what factor it would.
  double takeStep(const MultiVector& b, MultiVector& x, const Measure& measure, double norm);

  /// Leaves the correction in step_, and returns the number of iterations. It works on a residual scaled to
  /// about 1.
  int round(const MultiVector& x, const Measure& measure, bool isAtFloor);

  StoppingRule ruleFor(const RoundMonitor::Goal& goal, double solutionSize, bool isAtFloor) const;
  bool iterate(RoundMonitor& monitor);

  const Residuals& A_;
  const Operator& preconditioner_;
  const KrylovOptions& options_;
  MultiVector residual_;
  MultiVector step_;
  Residuals::Norms norms_{};
  double peak_ = 0;       // The largest norm of a round's iterate.
  double reference_ = 1;  // What the reported residuals are relative to.
  KrylovResult result_;
  MultiVector starts_;
  std::vector<double> startHistory_;
};

}  // namespace KForm::Details

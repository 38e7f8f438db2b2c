#include "modes/KForm_PencilGradients.hpp"

#include "base/KForm_Text.hpp"
#include "cochain/KForm_Potentials.hpp"
#include "input/KForm_Checks.hpp"
#include "linalg/KForm_DiagonalKernels.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "modes/KForm_PencilKernels.hpp"
#include "precision/KForm_Rounding.hpp"

namespace KForm::Details {
namespace {

/// The real form of a real D.
Matrix realFormOfDerivative(const Pencil& pencil, const Matrix& D) {
  const MapPtr potentials = contiguousMap(2 * D.columns->owned(), D.rows->getComm());
  const auto onPart = [&](int part) {
    return multiply(transpose(partOfPairs(D.context(), pencil.K.rows, part)),
                    multiply(D, partOfPairs(D.context(), potentials, part)));
  };
  return add(onPart(0), onPart(1));
}

/// [A, B], where each rank has its columns of A and then those of B.
Matrix withColumnsOf(const Matrix& A, const Matrix& B) {
  const int all = A.columns->owned() + B.columns->owned();
  const MapPtr columns = contiguousMap(all, A.rows->getComm());
  const auto placed = [&](const Matrix& part, int first) {
    const auto places = slice(Kernels::sequence(all), first, first + part.columns->owned());
    return multiply(part, selection(A.context(), Kernels::converted<int, int>("places", places), columns));
  };
  return add(placed(A, 0), placed(B, A.columns->owned()));
}

/// Adds a column for each basis function that is a gradient itself. A hierarchical basis for edges mostly has
/// all its gradients of a high order in that form.
Matrix withBasisGradients(const Pencil& pencil, const Input& input, const Matrix& D) {
  const auto isOther =
      Kernels::flagsAboveShare(pencil.stiffnesses, computedRounding * pencil.meanRatio, pencil.masses);
  Vectors::update(1, pencil.isFixed, 1, isOther);
  const Matrix gradients = selection(D.context(), Kernels::indicesUpTo(isOther, 0), pencil.K.rows);
  const bool isOnEdges = input.cochains->degree == 1;
  if (isOnEdges && input.highOrder->order > 0 && globalSize(*gradients.rows) > 0)
    return withColumnsOf(D, transpose(gradients));
  if (isOnEdges)
    fail({Code::Missing, "High-order gradient"}, "K is of a high order, whose gradients ", term("D0"),
         " does not span. Give the ", term("High-order gradient"), " as well.");
  fail({Code::Missing, "Interpolation"}, "K is of a high order, whose curls ", term("D1"),
       " does not span. Give ", term("D0"), " and D1 of K's order, with the ", term("Interpolation"), ".");
}

/// Flags for the columns d with d^T K d above its rounding. Files with six digits must pass, and so does a
/// mass term that is as small. The residuals then show whether it matters.
Array<double> stiffColumns(const Pencil& pencil, const Matrix& D) {
  const auto sizes = Vectors::magnitudes(pencil.stiffnesses);
  // A basis function that is a gradient has no stiffness to compare with.
  Vectors::update(storedRounding * pencil.meanRatio, pencil.masses, 1, sizes);
  return Kernels::flagsAboveShare(Kernels::diagonalOf(galerkinProduct(D, pencil.K).local),
                                  std::max(storedRounding, roundingMargin * pencil.accuracy),
                                  weightedSquares(D, sizes, 1));
}

}  // namespace

Matrix withoutStiffColumns(const Pencil& pencil, const Matrix& D) {
  const auto isStiff = D.columns->extended(stiffColumns(pencil, D), 1);
  return withoutZeros(D.with(Kernels::masked(D.local, {}, isStiff)));
}

Matrix gradientsInNullSpace(const Pencil& pencil, const Input& input) {
  Matrix D = derivativeOnto(input).value();
  if (input.realForm) D = realFormOfDerivative(pencil, D);
  if (input.highOrder && !input.highOrder->gradient) D = withBasisGradients(pencil, input, D);
  const Matrix free = withoutZeros(freePotentials(D, pencil.isFixed));
  Matrix gradients = withoutStiffColumns(pencil, free);
  if (sumOverRanks(D.comm(), gradients.local.entries()) == 0 &&
      sumOverRanks(D.comm(), free.local.entries()) > 0)
    fail({Code::Matrix, "K"},
         "No potential lies in the null space of K. Give the stiffness matrix first, without a mass term or "
         "a shift.");
  return gradients;
}

void checkNoGradients(const Input& input) {
  if (!input.cochains->derivatives.empty() || !hasManySoftModes(*input.system)) return;
  fail({Code::Missing, "D0"},
       "K seems to have a large null space, as on edges or faces, and nothing tells its gradients. Give ",
       term("D0"), ", and for faces ", term("D1"), " as well. If K is on nodes, set ",
       quotedTerm("form degree"), " to 0.");
}

Matrix partOfPairs(const Context& context, const MapPtr& realForm, int part) {
  std::vector<int> indices;
  for (int i = part; i < localSize(*realForm); i += 2) indices.push_back(i);
  return selection(context, toDevice("indices", indices), realForm);
}

}  // namespace KForm::Details

#include "KForm_Projection.hpp"

#include "base/KForm_Parameters.hpp"
#include "base/KForm_Text.hpp"
#include "cochain/KForm_Potentials.hpp"
#include "input/KForm_Checks.hpp"
#include "linalg/KForm_VectorCheck.hpp"
#include "modes/KForm_PencilGradients.hpp"
#include "muelu/KForm_UserDataList.hpp"
#include "preconditioners/KForm_Builder.hpp"
#include "preconditioners/KForm_Settings.hpp"
#include "solvers/range/KForm_PotentialProjection.hpp"

namespace KForm {
namespace Details {
namespace {

Teuchos::RCP<Operator> projectionOff(const Input& input, const Matrix& D, const Matrix& M, double tolerance) {
  const auto projection = std::make_shared<const PotentialProjection>(input, D, M);
  const auto project = [projection, tolerance](const MultiVector& fields, MultiVector& result) {
    Tpetra::deep_copy(result, fields);
    for (std::size_t j = 0; j < result.getNumVectors(); ++j) {
      if (!projection->project(writeColumn(result, j), tolerance))
        fail({Code::Matrix, "M"},
             "The solve for the potentials does not converge. Check that M is symmetric and positive "
             "definite.");
    }
  };
  return Teuchos::rcp(
      new CheckedOperator(std::make_shared<FunctionOperator>(input.system->unknowns(), project), nullptr,
                          "The projection has no transpose. Apply it as it is."));
}

}  // namespace
}  // namespace Details

Teuchos::RCP<Operator> createDivergenceFreeProjection(const Teuchos::RCP<const Operator>& K,
                                                      const Teuchos::RCP<const Operator>& M,
                                                      const Teuchos::ParameterList& parameters,
                                                      double tolerance) {
  using namespace Details;
  if (!(tolerance > 0 && tolerance < 1))
    fail({Code::Parameter, "tolerance"}, "The tolerance is ", tolerance, ". Give one between 0 and 1.");
  const CrsMatrixPtr matrix = inPlaceOf("A", "K", [&] { return matrixOf(K); });
  const auto settings = checkedSettings(parameters, *matrix->getComm());
  const Input input = inPlaceOf("A", "K", [&] { return inputOf(K, settings); });
  const Cochains& cochains = *input.cochains;
  if (cochains.degree == 0)
    fail({Code::Matrix, "K"}, "The projection is for systems on edges or faces. Give such a K, with ",
         term("D0"), " in \"user data\".");
  if (input.realForm)
    fail({Code::Matrix, "K"}, "The projection of a complex K needs a complex ", term("D0"),
         ", even if its imaginary part is zero. Give one, or project the two parts with real matrices.");
  if (input.highOrder && !input.highOrder->gradient)
    fail({Code::Missing, "High-order gradient"}, "K is of a high order, whose gradients ", term("D0"),
         " does not span. Give the \"High-order gradient\" in \"user data\".");
  const Space space = input.system->space();
  const CrsMatrixPtr mass = entriesOfPencil(M, "M");
  const std::string cells = cellName(cochains.degree);
  const Matrix checkedMass = checkedSquare(input.system->context(), mass, "M", space, cells);
  Matrix D = masslessPotentials(*input.lowest, cochains.derivatives[cochains.degree - 1], cochains.degree);
  if (sumOverRanks(D.comm(), D.local.entries()) == 0)
    fail({Code::Matrix, "K"},
         "No potential lies in the null space of K. Give the stiffness matrix without a mass term or a "
         "shift.");
  if (input.highOrder) {
    // In a hierarchical basis, K's row for a gradient function is empty or mere rounding. Only M tells it
    // from a row of the essential boundary.
    const Pencil pencil = pencilOnFreeRows(input.system->context(), matrix, mass, userDataOf(settings));
    const auto lacksMass = Kernels::flagsOfValue(pencil.masses, 0);  // So do the fixed rows.
    D = withoutStiffColumns(pencil, allPotentials(derivativeOnto(input).value(), lacksMass, cochains.degree));
  }
  return projectionOff(input, D, checkedMass, tolerance);
}

}  // namespace KForm

#include "KForm_Diagnosis.hpp"

#include <iomanip>

#include "base/KForm_Parameters.hpp"
#include "base/KForm_Text.hpp"
#include "cochain/KForm_Potentials.hpp"
#include "cochain/KForm_Structure.hpp"
#include "input/KForm_Bloch.hpp"
#include "input/KForm_Checks.hpp"
#include "input/KForm_Peculiarities.hpp"
#include "linalg/KForm_VectorCheck.hpp"
#include "muelu/KForm_UserDataList.hpp"
#include "preconditioners/KForm_Builder.hpp"
#include "preconditioners/KForm_Settings.hpp"
#include "solvers/range/KForm_NullSpace.hpp"

namespace KForm {
namespace Details {
namespace {

/// Runs a check. If that throws an Error, adds its message to `problems` and returns false.
bool passes(std::vector<Message>& problems, const std::function<void()>& check) {
  try {
    check();
    return true;
  } catch (const Error& error) {
    problems.push_back(messageOf(error));
    return false;
  }
}

Array<int> flaggedIndices(const Array<const double>& flags) {
  return Kernels::nonzeroIndices(Kernels::converted<int>("flags", flags));
}

void locateMasslessPotentials(const System& A, const Cochains& cochains, Diagnosis& diagnosis) {
  const Matrix D =
      patternOf(masslessPotentials(A, cochains.derivatives[cochains.degree - 1], cochains.degree));
  auto flags = transposeTimes(D, filled("ones", D.local.rows, 1.0));
  diagnosis.masslessPotentials = sumOverRanks(D.comm(), static_cast<long long>(flaggedIndices(flags).size()));
  if (!cochains.coordinates || diagnosis.masslessPotentials == 0) return;
  if (cochains.degree > 1)
    flags = transposeTimes(patternOf(nodesOfCells(cochains, cochains.degree - 1)), flags);
  const auto nodes = flaggedIndices(flags);
  const Field points{cochains.coordinates->width,
                     allocate<double>("points", nodes.size() * cochains.coordinates->width)};
  Kernels::gather(cochains.coordinates->values, nodes, points.width, points.values);
  for (int axis = 0; axis < points.width; ++axis) {
    const auto [least, most] = Kernels::boundsOf(points, axis);
    const double lowest = -maxOverRanks(D.comm(), -least);
    diagnosis.masslessBounds.emplace_back(lowest, maxOverRanks(D.comm(), most));
  }
}

/// `misfit` is what the solver's checks say of the derivatives, if they refuse them.
void diagnoseDerivatives(const Input& input, const std::vector<Message>& misfit, Diagnosis& diagnosis,
                         std::vector<Message>& problems) {
  const Cochains& cochains = *input.cochains;
  const Cochains given = cochains.isReversed ? reversed(cochains) : cochains;
  diagnosis.formDegree = given.degree;
  if (given.derivatives.empty()) return;
  diagnosis.cells = {globalSize(*given.derivatives.front().columns->map())};
  for (const Matrix& D : given.derivatives) diagnosis.cells.push_back(globalSize(*D.rows));
  diagnosis.derivativesFormComplex =
      passes(problems, [&] { checkComposition(cochains, cochains.derivatives.size()); });
  if (diagnosis.derivativesFormComplex == false) return;
  diagnosis.derivativesFit = misfit.empty();
  problems.insert(problems.end(), misfit.begin(), misfit.end());
  if (!misfit.empty()) return;
  if (cochains.degree > 0) locateMasslessPotentials(*input.lowest, cochains, diagnosis);
  if (const Message request = missingDivergence(input); !request.empty()) problems.push_back(request);
}

std::string answer(const std::optional<bool>& fact) { return fact ? (*fact ? "yes" : "no") : "not checked"; }

/// Appends the problems to `problems`, and leaves Diagnosis::problems empty.
Diagnosis findingsOf(const Teuchos::RCP<const Operator>& A, const Teuchos::ParameterList& parameters,
                     const Teuchos::RCP<const MultiVector>& rightSide, double tolerance,
                     std::vector<Message>& problems) {
  const CrsMatrixPtr matrix = matrixOf(A);
  const auto settings = checkedSettings(parameters, *matrix->getComm());
  UserData data = userDataOf(settings);
  const bool mustBeSymmetric = std::exchange(data.isSymmetric, false) && !data.isRealForm;
  Diagnosis diagnosis;
  diagnosis.rows = globalSize(*matrix->getRowMap());
  Input input;
  const bool isRead = passes(problems, [&] {
    data = withBlochPhases(contextIn(settings), matrix, data);
    input = normalisedSystem(contextIn(settings), matrix, data);
  });
  if (!isRead) return diagnosis;
  const Matrix checked = input.system->matrix();
  diagnosis.rows = globalSize(*checked.rows);
  diagnosis.entries = sumOverRanks(checked.comm(), checked.local.entries());
  diagnosis.isSymmetric = input.isSymmetric;
  if (mustBeSymmetric && input.skew) problems.push_back(asymmetryMessage());
  diagnosis.constrainedRows = sumOverRanks(
      checked.comm(), static_cast<long long>(flaggedIndices(System(checked).constrained()).size()));
  const auto takesCochains = [&](bool checks, std::vector<Message>& refusals) {
    data.checksDerivatives = checks && !data.hasBlochPhases;
    return passes(refusals, [&] { input = withCochains(input, data, false); });
  };
  // Derivatives that the solver refuses are taken once more without its checks, to describe them.
  std::vector<Message> misfit;
  if (!takesCochains(true, misfit) && !takesCochains(false, problems)) {
    diagnosis.derivativesFit = false;
    return diagnosis;
  }
  diagnosis.notes = input.notes;
  diagnoseDerivatives(input, misfit, diagnosis, problems);
  if (diagnosis.derivativesFormComplex != false && diagnosis.derivativesFit != false) {
    for (const Message& peculiarity : peculiaritiesOf(input)) diagnosis.notes.push_back(peculiarity.str());
  }
  const long long givers = sumOverRanks(*matrix->getComm(), rightSide.is_null() ? 0 : 1);
  if (givers == 0 || !problems.empty()) return diagnosis;
  passes(problems, [&] {
    if (givers < matrix->getComm()->getSize())
      fail({Code::Missing, "right side"},
           "The right side is null on some ranks. Give it on all, also on those without rows.");
    NullSpace space(input, settings);
    const double share = space.searchedShare(*rightSide, tolerance);
    diagnosis.rightSideInKernel = share;
    space.checkShare(share, tolerance);
  });
  return diagnosis;
}

}  // namespace

Diagnosis diagnoseWithTerms(const Teuchos::RCP<const Operator>& A, const Teuchos::ParameterList& parameters,
                            const Teuchos::RCP<const MultiVector>& rightSide, double tolerance,
                            std::vector<Message>& problems) {
  problems.clear();
  Diagnosis diagnosis = findingsOf(A, parameters, rightSide, tolerance, problems);
  for (const Message& problem : problems) diagnosis.problems.push_back(problem.str());
  return diagnosis;
}

}  // namespace Details

Diagnosis diagnose(const Teuchos::RCP<const Operator>& A, const Teuchos::ParameterList& parameters,
                   const Teuchos::RCP<const MultiVector>& rightSide, double tolerance) {
  std::vector<Details::Message> problems;
  return Details::diagnoseWithTerms(A, parameters, rightSide, tolerance, problems);
}

void checkRightSide(const Teuchos::RCP<const Operator>& A, const Teuchos::ParameterList& parameters,
                    const MultiVector& rightSide, double tolerance) {
  using namespace Details;
  const auto settings = checkedSettings(parameters, *matrixOf(A)->getComm());
  NullSpace space(normalisedInputOf(A, settings), settings);
  space.checkShare(space.searchedShare(rightSide, tolerance), tolerance);
}

double projectRightSide(const Teuchos::RCP<const Operator>& A, const Teuchos::ParameterList& parameters,
                        MultiVector& rightSide, double tolerance) {
  using namespace Details;
  const auto settings = checkedSettings(parameters, *matrixOf(A)->getComm());
  return NullSpace(normalisedInputOf(A, settings), settings).project(rightSide, tolerance);
}

void setBoundaryValues(const Teuchos::RCP<const Operator>& A, const MultiVector& rightSide,
                       MultiVector& guess) {
  using namespace Details;
  const SystemPtr system = squareSystem(defaultContext(), matrixOf(A));
  const MapPtr& rows = system->unknowns();
  checkVectors(*rows, rightSide, guess, "The right side and the guess do not fit A", "right side", "guess");
  const Residuals residuals(system);
  MultiVector residual(rows, 1);
  for (std::size_t j = 0; j < guess.getNumVectors(); ++j)
    residuals.compute(*rightSide.getVector(j), *guess.getVectorNonConst(j), residual, 0);
}

std::ostream& operator<<(std::ostream& stream, const Diagnosis& diagnosis) {
  using namespace Details;
  const auto line = [&](const char* label, const auto&... parts) {
    stream << text("  ", std::left, std::setw(28), label, std::setprecision(3), parts..., "\n");
  };
  line("rows, entries", diagnosis.rows, ", ", diagnosis.entries);
  line("symmetric", answer(diagnosis.isSymmetric));
  if (diagnosis.constrainedRows) line("constrained rows", *diagnosis.constrainedRows);
  if (diagnosis.formDegree) line("form degree", *diagnosis.formDegree);
  for (std::size_t k = 0; k < diagnosis.cells.size(); ++k) line(cellName(k).c_str(), diagnosis.cells[k]);
  line("derivatives form a complex", answer(diagnosis.derivativesFormComplex));
  line("derivatives fit the matrix", answer(diagnosis.derivativesFit));
  std::string box;
  for (const auto& [least, most] : diagnosis.masslessBounds)
    box += text(std::setprecision(3), box.empty() ? ", within [" : " x [", least, ", ", most, "]");
  if (diagnosis.masslessPotentials) line("potentials without mass", *diagnosis.masslessPotentials, box);
  if (diagnosis.rightSideInKernel) line("right side in the kernel", *diagnosis.rightSideInKernel);
  for (const auto& note : diagnosis.notes) stream << "  Note: " << note << '\n';
  return stream;
}

}  // namespace KForm

#include "c/KForm_Handle.hpp"

#include "base/KForm_Parameters.hpp"
#include "base/KForm_Text.hpp"
#include "c/KForm_CallersArrays.hpp"
#include "c/KForm_Process.hpp"
#include "c/KForm_TextParameters.hpp"
#include "c/KForm_Turns.hpp"
#include "muelu/KForm_UserDataList.hpp"
#include "preconditioners/KForm_Settings.hpp"
#include "solvers/KForm_SystemSolver.hpp"

namespace KForm::Details {
namespace {

/// Gives a variable a value for the rest of the scope.
template <class T>
class Temporarily {
 public:
  Temporarily(T& variable, T value) : variable_(variable), before_(std::exchange(variable, value)) {}
  Temporarily(const Temporarily&) = delete;
  Temporarily& operator=(const Temporarily&) = delete;
  ~Temporarily() { variable_ = before_; }

 private:
  T& variable_;
  T before_;
};

std::string nonNull(const char* given, const char* what) {
  if (given == nullptr) fail({Code::Missing}, "The ", what, " is null. Give a string.");
  return given;
}

std::vector<CrsMatrixPtr> matricesFromZero(const Teuchos::ParameterList& inputs, char letter) {
  std::vector<CrsMatrixPtr> matrices;
  while (inputs.isParameter(text(letter, matrices.size())))
    matrices.push_back(inputs.get<CrsMatrixPtr>(text(letter, matrices.size())));
  return matrices;
}

std::vector<double> copyOf(const MultiVector* vector) {
  return vector == nullptr ? std::vector<double>() : toHost(readColumn(*vector, 0));
}

}  // namespace

void Handle::run(const std::function<void(Handle&)>& call) {
  const Temporarily busy(isBusy_, true);
  call(*this);
}

bool Handle::holdsFactors() const {
  return built_ && systemSolverOf(*built_->solver).multigrid().holdsFactors();
}

bool Handle::wantsToStop(int iteration, double residual) const {
  const Pause pause;
  return isProcessEnding() || (monitor_ != nullptr && monitor_(context_, iteration, residual) != 0);
}

std::function<void(int, double)> Handle::monitorOfIterations() const {
  if (sumOverRanks(*comm_, monitor_ == nullptr ? 0 : 1) == 0) return nullptr;
  return [this](int iteration, double residual) {
    if (sumOverRanks(*comm_, wantsToStop(iteration, residual) ? 1 : 0) > 0) throw Interruption();
  };
}

void Handle::setMonitor(kform_monitor monitor, void* context) {
  monitor_ = monitor;
  context_ = context;
}

void Handle::noteChange() {
  hasChanged_ = true;
  hodge_.reset();
}

void Handle::setParameter(const char* name, const char* value) {
  Teuchos::ParameterList given;
  runTogether(*comm_, [&] {
    checkParameterName(nonNull(name, "parameter's name"));
    if (value != nullptr) given = parameterFromText(name, value);
  });
  Teuchos::ParameterList changed = parameters_;
  if (value == nullptr) changed.remove(name, false);
  changed.setParameters(given);
  if (!Teuchos::haveSameValues(changed, parameters_)) noteChange();
  parameters_ = changed;
}

void Handle::setXml(const char* xml) {
  Teuchos::ParameterList given;
  runTogether(*comm_, [&] { given = settingsInXml(nonNull(xml, "XML"), "The XML"); });
  Teuchos::ParameterList changed = parameters_;
  changed.setParameters(given);
  if (!Teuchos::haveSameValues(changed, parameters_)) noteChange();
  parameters_ = changed;
}

std::string Handle::checkedName(const char* name, bool isTable) const {
  const std::vector<std::string> tables = {tableNames.begin(), tableNames.end()};
  const std::vector<std::string> matrices = {matrixNames.begin(), matrixNames.end()};
  runTogether(*comm_, [&] {
    const std::string given = nonNull(name, "input's name");
    if (isUserDataName(given) && isTable == (std::count(tables.begin(), tables.end(), given) > 0)) return;
    fail({Code::Usage, given}, "KForm takes no ", isTable ? "table" : "matrix", " named \"", given,
         "\". Give ", listed(isTable ? tables : matrices, "or"), ".");
  });
  return name;
}

template <class Object>
void Handle::setInput(const std::string& name, const Teuchos::RCP<const Object>& object) {
  inputs_.remove(name, false);
  if (!object.is_null()) inputs_.set(name, object);
  noteChange();
}

void Handle::setMatrix(const char* name, const kform_csr* components, int count) {
  const std::string input = checkedName(name, false);
  const bool isGiven = isSoOnAllRanks(components != nullptr, input, input + " is given", *comm_);
  if (input == "Wave mass") {
    // It changes with the frequency, and must not keep kform_recompute from reusing the last set-up.
    waveMass_ = isGiven ? systemMatrix(components, input) : CrsMatrixPtr();
    return;
  }
  if (!isGiven) return setInput(input, CrsMatrixPtr());
  runTogether(*comm_, [&] {
    if (input != "D0" &&
        std::any_of(components, components + count, [](const auto& part) { return part.is_complex != 0; }))
      fail(
          {Code::Usage, input}, input,
          " is complex. Give its real part: only the system's own matrices and the gradient may be complex.");
  });
  setInput(input, callersMatrix(components, count, input, comm_));
  if (input == "D0") hasComplexGradient_ = components->is_complex != 0;
}

void Handle::setTable(const char* name, int64_t rows, int columns, const double* values) {
  const std::string input = checkedName(name, true);
  const bool isGiven = isSoOnAllRanks(columns != 0, input, input + " has columns", *comm_);
  setInput(input, isGiven ? callersTable(rows, columns, values, input, comm_) : Teuchos::null);
}

CrsMatrixPtr Handle::systemMatrix(const kform_csr* matrix, const std::string& name) const {
  runTogether(*comm_, [&] {
    if (matrix == nullptr || matrix->rows == matrix->columns) return;
    fail({Code::Size, name}, name, " has ", matrix->rows, " rows and ", matrix->columns, " columns",
         comm_->getSize() == 1 ? ". Give a square matrix."
                               : " on one rank. Give each rank as many of the columns as it has rows.");
  });
  return callersMatrix(matrix, 1, name, comm_);
}

Teuchos::ParameterList Handle::parametersWithCheckpoint() const {
  Teuchos::ParameterList parameters = parameters_;
  if (comm_->getSize() > 1) return parameters;
  const auto poll = [this] {
    if (wantsToStop(-1, 0)) throw Interruption();
  };
  parameters.sublist("user data").set(checkpointEntry, Teuchos::rcp(new const Checkpoint(poll)));
  return parameters;
}

Teuchos::ParameterList Handle::parametersFor(bool isComplex, bool hasStandIn) const {
  Teuchos::ParameterList parameters = parametersWithCheckpoint();
  parameters.sublist("user data").setParameters(inputs_);
  if (isComplex) parameters.set("problem: complex", true);
  if (isComplex && hasStandIn) parameters.set("problem: indefinite", true);
  return parameters;
}

void Handle::checkGradientBeside(bool isComplex) const {
  if (hasComplexGradient_ && inputs_.isParameter("D0") && (!isComplex || inputs_.isParameter("D1")))
    fail({Code::Usage, "D0"}, term("D0"),
         " is complex, which is for Bloch phases on edges. Give a complex matrix and no other derivative "
         "with it.");
}

void Handle::build(const kform_csr* A, const kform_csr* P, bool mayRecompute) {
  const bool givesP = isSoOnAllRanks(P != nullptr, "P", "P is given", *comm_);
  const CrsMatrixPtr matrix = systemMatrix(A, "A");
  const CrsMatrixPtr standIn = givesP ? systemMatrix(P, "P") : CrsMatrixPtr();
  const bool isComplex = A->is_complex != 0;
  if (givesP && (P->is_complex != 0) != isComplex)
    fail({Code::Usage, "P"},
         "Only one of A and P is complex. For K - w^2 M + i B, give K + w^2 M + i B as P.");
  checkGradientBeside(isComplex);
  const bool hasP = givesP || !waveMass_.is_null();
  const CrsMatrixPtr beside = givesP ? standIn : waveMass_;

  const bool isAlike = mayRecompute && built_ && !hasChanged_ && built_->isComplex == isComplex &&
                       built_->hasWaveMass != waveMass_.is_null() && built_->beside.is_null() != hasP &&
                       hasSamePattern(*built_->A, *matrix) &&
                       (!hasP || hasSamePattern(*built_->beside, *beside));
  if (sumOverRanks(*comm_, isAlike ? 0 : 1) == 0) {
    if (built_->hasWaveMass) setWaveMass(*built_->solver, waveMass_);
    built_->solver->recompute(matrix, standIn);
    built_->A = matrix;
    built_->beside = beside;
    built_->cycle = CallersCycle(matrix);
    ++built_->recomputes;
    return;
  }
  Teuchos::ParameterList parameters = parametersFor(isComplex, givesP);
  if (!waveMass_.is_null()) parameters.sublist("user data").set("Wave mass", waveMass_);
  built_ = Built{matrix,
                 beside,
                 isComplex,
                 !waveMass_.is_null(),
                 createSolver(matrix, standIn, parameters),
                 CallersCycle(matrix)};
  hasChanged_ = false;
}

void Handle::setUp(const kform_csr* A, const kform_csr* P, bool mayRecompute) {
  try {
    build(A, P, mayRecompute);
  } catch (const Error& error) {
    refusal_ = messageOf(error);
    throw;
  }
}

Handle::Built& Handle::built() {
  if (!built_ && refusal_.empty()) fail({Code::Usage}, "The solver is not set up. Call kform_setup first.");
  if (!built_) throw Error(refusal_);
  return *built_;
}

Message Handle::complaintAbout(int64_t rows, const double* b, const double* x) {
  const int expected = localSize(*built().A->getRowMap()) / (built().isComplex ? 2 : 1);
  if (rows != expected) {
    return refusal({Code::Size, "right side"}, "The vectors have ", rows, " rows but A has ", expected,
                   comm_->getSize() == 1 ? "" : " on that rank", ". Give them a value for each row of A.");
  }
  if (rows == 0 || (b != nullptr && x != nullptr)) return {};
  return refusal({Code::Missing, b == nullptr ? "right side" : "guess"},
                 "A vector is null. Give both b and x.");
}

Handle::Built& Handle::builtFor(int64_t rows, const double* b, const double* x) {
  failTogether(*comm_, complaintAbout(rows, b, x));
  return built();
}

void Handle::apply(int64_t rows, const double* b, double* x) {
  Built& system = builtFor(rows, b, x);
  system.cycle.apply(systemSolverOf(*system.solver), {rows, b, x});
}

void Handle::applyCycle(const CycleVectors& vectors) {
  Built& system = built();
  const SystemSolver& solver = systemSolverOf(*system.solver);
  const Message complaint =
      *vectors.complaint != '\0' ? vectors.complaint : complaintAbout(vectors.rows, vectors.b, vectors.x);
  if (!system.hasAgreed) failTogether(*comm_, complaint);
  system.hasAgreed = true;
  if (complaint.empty()) return system.cycle.apply(solver, vectors);
  // The other ranks may know nothing of the fault, and wait for this one's messages.
  const int64_t rows = localSize(*solver.unknowns());
  std::vector<double> zeros(rows * vectors.columns);
  system.cycle.apply(solver,
                     {rows, zeros.data(), zeros.data(), vectors.columns, rows, rows, vectors.startsFromX});
  throw std::runtime_error(complaint.str());
}

const kform_outcome& Handle::solve(int64_t rows, int columns, const double* b, double* x) {
  Built& system = builtFor(rows, b, x);
  const double most = maxOverRanks(*comm_, columns);
  failTogether(*comm_, columns > 0 && columns == most
                           ? Message()
                           : refusal({Code::Size, "right side"}, "There are ", columns, " right sides",
                                     comm_->getSize() == 1 ? "" : " on one rank",
                                     ". Give at least one, and as many on all ranks."));
  const MapPtr map = system.A->getRowMap();
  MultiVector B(map, columns, false);
  MultiVector X(map, columns, false);
  copyIn(b, B, localSize(*map));
  copyIn(x, X, localSize(*map));
  system.solver->setMonitor(monitorOfIterations());
  const kform_outcome& outcome = outcome_.of(system.solver->solve(B, X));
  copyOut(X, x, localSize(*map));
  return outcome;
}

const kform_summary& Handle::summary() { return summary_.of(built().solver->summary(), built().recomputes); }

const kform_diagnosis& Handle::diagnose(const kform_csr* A, const double* b) {
  const CrsMatrixPtr matrix = systemMatrix(A, "A");
  Teuchos::RCP<MultiVector> rightSide;
  if (sumOverRanks(*comm_, b == nullptr ? 0 : 1) > 0) {
    isSoOnAllRanks(b != nullptr || A->rows == 0, "right side", "The right side is given", *comm_);
    rightSide = Teuchos::rcp(new MultiVector(matrix->getRowMap(), 1, false));
    copyIn(b, *rightSide);
  }
  const Teuchos::ParameterList parameters = parametersFor(A->is_complex != 0, false);
  const auto tolerance = solverSettings().setParameters(parameters_).get<double>("solver: tolerance");
  std::vector<Message> problems;
  const Diagnosis diagnosis = diagnoseWithTerms(matrix, parameters, rightSide, tolerance, problems);
  problems_ = std::move(problems);
  return diagnosis_.of(diagnosis);
}

FormParts Handle::decompose(int degree, int64_t rows, const double* form) {
  if (!hodge_) {
    CochainComplex cochains{matricesFromZero(inputs_, 'D'), matricesFromZero(inputs_, 'M')};
    hodge_.emplace(cochains, parametersWithCheckpoint());
  }
  const HodgeParts parts = hodge_->decompose(degree, *callersTable(rows, 1, form, "The form", comm_));
  return {copyOf(&parts.exact),      copyOf(&parts.coexact),   copyOf(&parts.harmonic),
          copyOf(parts.alpha.get()), copyOf(parts.beta.get()), parts.converged};
}

}  // namespace KForm::Details

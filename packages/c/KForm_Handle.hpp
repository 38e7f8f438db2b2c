#pragma once

#include <optional>

#include "c/KForm_Adapters.hpp"
#include "c/KForm_CallersCycle.hpp"
#include "c/KForm_Reports.hpp"
#include "linalg/KForm_Conversions.hpp"
#include "topology/KForm_Hodge.hpp"

namespace KForm::Details {

/// Ends a call at the monitor's wish. It is no std::exception, which Trilinos would catch.
struct Interruption {};

/// What stands behind a kform_solver. Its functions are those of KForm.h, and throw.
class Handle {
 public:
  explicit Handle(CommPtr comm) : comm_(std::move(comm)) {}

  const Comm& comm() const { return *comm_; }
  bool isBusy() const { return isBusy_; }

  /// Whether all ranks must destroy it together.
  bool holdsFactors() const;

  /// Makes one call, during which the handle is busy.
  void run(const std::function<void(Handle&)>& call);

  void setParameter(const char* name, const char* value);
  void setXml(const char* xml);
  void setMatrix(const char* name, const kform_csr* components, int count);
  void setTable(const char* name, int64_t rows, int columns, const double* values);
  void setMonitor(kform_monitor monitor, void* context);

  void setUp(const kform_csr* A, const kform_csr* P, bool mayRecompute);
  void apply(int64_t rows, const double* b, double* x);
  void applyCycle(const CycleVectors& vectors);
  const kform_outcome& solve(int64_t rows, int columns, const double* b, double* x);
  const kform_summary& summary();
  const kform_diagnosis& diagnose(const kform_csr* A, const double* b);
  /// Those of the last diagnosis.
  const std::vector<Message>& problems() const { return problems_; }
  FormParts decompose(int degree, int64_t rows, const double* form);

  const kform_modes& findModes(const kform_csr* K, const kform_csr* M);
  void setUpProjection(const kform_csr* K, const kform_csr* M, double tolerance);
  void project(int64_t rows, const double* x, double* y);

 private:
  struct Projection {
    CrsMatrixPtr K;
    Teuchos::RCP<Operator> projection;
    int64_t rows;  ///< As the caller counts them.
  };

  /// What a set-up has made.
  struct Built {
    CrsMatrixPtr A;
    CrsMatrixPtr beside;  ///< The caller's P or wave mass, or null.
    bool isComplex;
    bool hasWaveMass;
    Teuchos::RCP<Solver> solver;
    CallersCycle cycle;
    int recomputes = 0;
    bool hasAgreed = false;  ///< Whether a call of applyCycle has found all ranks' vectors right.
  };

  /// Null takes the input away.
  template <class Object>
  void setInput(const std::string& name, const Teuchos::RCP<const Object>& object);
  std::string checkedName(const char* name, bool isTable) const;
  void noteChange();
  bool wantsToStop(int iteration, double residual) const;
  /// Null unless some rank has a monitor.
  std::function<void(int, double)> monitorOfIterations() const;
  void checkGradientBeside(bool isComplex) const;
  std::pair<CrsMatrixPtr, CrsMatrixPtr> pencilOf(const kform_csr* K, const kform_csr* M) const;

  CrsMatrixPtr systemMatrix(const kform_csr* matrix, const std::string& name) const;
  /// On one rank, the checkpoint lets the monitor interrupt a set-up.
  Teuchos::ParameterList parametersWithCheckpoint() const;
  Teuchos::ParameterList parametersFor(bool isComplex, bool hasStandIn) const;
  void build(const kform_csr* A, const kform_csr* P, bool mayRecompute);
  Built& built();
  Message complaintAbout(int64_t rows, const double* b, const double* x);
  Built& builtFor(int64_t rows, const double* b, const double* x);

  CommPtr comm_;
  bool isBusy_ = false;
  Teuchos::ParameterList parameters_;
  Teuchos::ParameterList inputs_;
  CrsMatrixPtr waveMass_;
  bool hasComplexGradient_ = false;
  bool hasChanged_ = false;  // Whether those two have, since the last set-up.
  kform_monitor monitor_ = nullptr;
  void* context_ = nullptr;

  std::optional<Built> built_;
  Message refusal_;  // Why the last set-up has failed.
  std::optional<HodgeSolver> hodge_;
  std::optional<Projection> projection_;

  OutcomeReport outcome_;
  SummaryReport summary_;
  DiagnosisReport diagnosis_;
  ModesReport modes_;
  std::vector<Message> problems_;
};

}  // namespace KForm::Details

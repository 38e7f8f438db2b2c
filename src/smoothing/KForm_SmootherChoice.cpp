#include "smoothing/KForm_SmootherChoice.hpp"

#include "base/KForm_Parameters.hpp"
#include "base/KForm_Text.hpp"
#include "smoothing/point/KForm_Chebyshev.hpp"
#include "smoothing/point/KForm_Ifpack2Smoother.hpp"

namespace KForm::Details {

void declareSmoother(Teuchos::ParameterList& valid, const std::string& prefix) {
  std::vector<std::string> types = {"auto", "symmetric Gauss-Seidel", "Gauss-Seidel"};
  types.insert(types.end(), ifpack2Types().begin(), ifpack2Types().end());
  if (prefix == "smoother") types.emplace_back("HIPTMAIR");
  declareChoice(valid, prefix + ": type", types,
                "One of KForm's two sweeps, or one of Ifpack2's preconditioners. \"auto\" is symmetric "
                "Gauss-Seidel for the host's kernels, and a Chebyshev polynomial for the device's.");
  declareNumber(valid, prefix + ": sweeps", 1, 1, 100, "How often the smoother is applied in each pass.");
  declareChoice(valid, prefix + ": order", {"natural", "coloured"},
                "The order of the rows in KForm's sweeps. \"coloured\" is faster on short rows of one lane, "
                "and leaves others as they are.");
  valid.sublist(prefix + ": params", false, "The parameters of an Ifpack2 smoother.")
      .disableRecursiveValidation();
}

void declareNullSpaceTolerance(Teuchos::ParameterList& valid) {
  declareNumber(
      valid, "kernel tolerance", -1.0, -1.0, 1e-2,
      "A coarse unknown lies in the kernel if cancellation leaves at most this share of its diagonal. "
      "A negative value stands for the rounding that the entries show.");
}

NullSpaceTolerance nullSpaceToleranceIn(const Teuchos::ParameterList& parameters) {
  const auto tolerance = parameters.get<double>("kernel tolerance");
  return tolerance < 0 ? std::nullopt : NullSpaceTolerance(tolerance);
}

SmootherPtr chosenSmoother(SystemPtr system, const Teuchos::ParameterList& parameters,
                           const std::string& prefix, Threads threads) {
  std::string type = parameters.get<std::string>(prefix + ": type");
  const int sweeps = parameters.get<int>(prefix + ": sweeps");
  const auto& options = parameters.sublist(prefix + ": params");
  if (type == "auto") {
    // Gauss-Seidel would leave most of a GPU idle.
    if (system->context().onDevicePath() && options.numParams() == 0)
      return chebyshevSmoother(std::move(system), sweeps);
    type = system->context().onDevicePath() ? "CHEBYSHEV" : "symmetric Gauss-Seidel";
  }
  if (type.find("Gauss-Seidel") == std::string::npos)
    return ifpack2Smoother(std::move(system), type, options, sweeps);
  if (options.numParams() > 0) {
    fail({Code::Parameter, prefix + ": params"}, "\"", prefix,
         ": params\" is for Ifpack2's smoothers, but \"", prefix, ": type\" is \"", type,
         "\". Name one of them, such as RELAXATION or CHEBYSHEV.");
  }
  const auto order = parameters.get<std::string>(prefix + ": order") == "coloured" ? SweepOrder::Coloured
                                                                                   : SweepOrder::Natural;
  return std::make_shared<GaussSeidel>(system, sweeps, type != "Gauss-Seidel", threads, order);
}

SmootherPtr defaultSmoother(SystemPtr system, int sweeps) {
  Teuchos::ParameterList defaults;
  declareSmoother(defaults, "smoother");
  return chosenSmoother(std::move(system), defaults.set("smoother: sweeps", sweeps), "smoother");
}

bool namesIfpack2(const Teuchos::ParameterList& parameters) {
  const auto isIfpack2s = [&](const char* name) {
    const std::string type = choiceIn(parameters, name);
    return type == "HIPTMAIR" || std::count(ifpack2Types().begin(), ifpack2Types().end(), type) > 0;
  };
  return isIfpack2s("smoother: type") || isIfpack2s("potential smoother: type");
}

}  // namespace KForm::Details

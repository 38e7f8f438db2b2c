// KForm through its C interface.

#include "KForm_Contenders.hpp"
#include "KForm_PlainInput.hpp"
#include "base/KForm_Text.hpp"
#include "driver/KForm_Stopwatch.hpp"
#include "linalg/KForm_Conversions.hpp"

namespace KForm::Details {
namespace {

kform_csr csrOf(const PlainRows& rows) {
  return {rows.rows(),
          rows.columns,
          rows.offsets.back(),
          rows.offsets.data(),
          rows.indices.data(),
          rows.values.data(),
          32,
          32,
          0,
          nullptr,
          nullptr};
}

}  // namespace

Run prepareC(const Problem& problem, const CaseData& data) {
  const bool isHigh = !problem.highOrderGradient.is_null();
  std::vector<PlainRows> derivatives;
  std::vector<PlainRows> components;
  for (const auto& D : isHigh ? std::vector{problem.highOrderGradient} : problem.derivatives)
    derivatives.emplace_back(*D);
  if (isHigh) {
    for (const auto& component : interpolationByAxes(problem, data.problem))
      components.emplace_back(*component);
  }
  return [derivatives, components, A = PlainRows(*problem.A), xyz = plainTable(*problem.coordinates)](
             const MultiVector& b, MultiVector& x) {
    const auto rightSide = plainTable(b);
    auto solution = plainTable(x);
    Stopwatch stopwatch(*b.getMap()->getComm());
    kform_solver solver = nullptr;
    expectSuccess(kform_create(MPI_COMM_WORLD, &solver));
    expectSuccess(kform_set_parameter(solver, "solver: stop on", "residual"));
    for (std::size_t k = 0; k < derivatives.size(); ++k) {
      const kform_csr D = csrOf(derivatives[k]);
      expectSuccess(kform_set_matrix(solver, text("D", k).c_str(), &D));
    }
    std::vector<kform_csr> axes(components.size());
    std::transform(components.begin(), components.end(), axes.begin(), csrOf);
    expectSuccess(axes.empty() ? kform_set_table(solver, "Coordinates", derivatives[0].columns, 3, xyz.data())
                               : kform_set_interpolations(solver, 3, axes.data()));
    const kform_csr matrix = csrOf(A);
    expectSuccess(kform_setup(solver, &matrix, nullptr));
    Timing timing;
    timing.setup = stopwatch.lap();
    const kform_outcome* outcome = nullptr;
    expectSuccess(kform_solve(solver, A.rows(), rightSide.data(), solution.data(), &outcome));
    timing.solve = stopwatch.lap();
    timing.iterations = outcome->iterations;
    kform_destroy(&solver);
    Kokkos::deep_copy(writeColumn(x, 0), toDevice("solution", solution));
    return timing;
  };
}

}  // namespace KForm::Details

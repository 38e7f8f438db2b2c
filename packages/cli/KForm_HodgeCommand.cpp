#include <iomanip>

#include "base/KForm_Text.hpp"
#include "cli/KForm_Commands.hpp"
#include "cli/KForm_Harmonics.hpp"
#include "driver/KForm_Distribution.hpp"
#include "io/KForm_MatrixFiles.hpp"
#include "io/KForm_MatrixMarket.hpp"
#include "io/KForm_OutputFolder.hpp"
#include "io/KForm_Records.hpp"
#include "networks/KForm_Loops.hpp"
#include "pictures/KForm_Svg.hpp"
#include "pictures/KForm_Vtu.hpp"
#include "topology/KForm_Scaling.hpp"

namespace KForm::Details {
namespace {

Table inputForm(const Options& options, const HostCochains& host, int k) {
  const auto counts = host.cellCounts();
  if (k >= static_cast<int>(counts.size()))
    fail("--form is ", k, ", but the mesh has dimension ", counts.size() - 1, ". Give at most that.");
  if (options.input.empty()) {
    Table form = randomTable(counts[k], 1, 1);
    for (double& value : form.values) value = 2 * value - 1;
    return form;
  }
  Table form = readTable(options.input, counts[k]);
  if (form.rows != counts[k] || form.columns != 1) {
    fail(options.input, " has ", form.rows, " rows and ", form.columns, " columns, but the mesh has ",
         counts[k], " cells of dimension ", k, ". Give one column with a value for each.");
  }
  return form;
}

void writeParts(const Options& options, const HostCochains& host, const std::vector<NamedForm>& forms) {
  OutputFolder files(options.output, options.command);
  for (const auto& form : forms) {
    Table column(static_cast<int>(form.values.size()), 1);
    column.values = form.values;
    writeMatrixMarket(files.add(form.name + ".mtx"), column);
  }
  if (host.topology) writeVtu(files.add("hodge.vtu"), *host.topology, forms);
  if (host.isPlanar() && forms.front().degree == 1) {
    std::vector<Panel> panels;
    for (int part = 1; part <= 3; ++part) panels.push_back({forms[part].name, forms[part].values});
    writeSvg(
        files.add("hodge.svg"), host.coordinates, host.derivatives,
        loopsAroundHoles(host.derivatives[0], Cohomology(host.derivatives).cocycles(1), host.coordinates),
        panels);
  }
  files.publish();
}

}  // namespace

int hodgeCommand(const Options& options, Console& console) {
  const int k = options.mesh.form.value_or(0);
  const auto parameters = methodParameters(options, *console.comm());
  const HostCochains host = loadCochains(options, true, console);
  Table hostForm;
  console.onRoot([&] { hostForm = inputForm(options, host, k); });
  const CochainComplex cochains = distribute(host, console.comm());
  const auto form = distribute(hostForm, cellsOf(cochains, k));

  console.progress("Decomposing");
  HodgeSolver solver(cochains, parameters, options.maxHarmonics.value_or(defaultMaxHarmonics));
  const HodgeParts parts = solver.decompose(k, *form);
  // The square of a tiny or huge form is out of range, so inner products are in units of the form's size.
  const int exponent = evenExponentOf(form->getVector(0)->normInf());
  const auto inner = [&](const MultiVector& a, const MultiVector& b) {
    MultiVector left(a, Teuchos::Copy);
    MultiVector right(b, Teuchos::Copy);
    for (MultiVector* copy : {&left, &right}) scaleByPowerOfTwo(writeColumn(*copy, 0), -exponent);
    return solver.innerProduct(k, left, right);
  };
  const auto norm = [&](const MultiVector& a) {
    return std::ldexp(std::sqrt(std::max(inner(a, a), 0.0)), exponent);
  };
  const double overlap =
      std::max({std::abs(inner(parts.exact, parts.coexact)), std::abs(inner(parts.exact, parts.harmonic)),
                std::abs(inner(parts.coexact, parts.harmonic))});
  const double orthogonality = overlap > 0 ? overlap / inner(*form, *form) : 0;
  const Json norms = {{"input", norm(*form)},
                      {"exact", norm(parts.exact)},
                      {"coexact", norm(parts.coexact)},
                      {"harmonic", norm(parts.harmonic)}};

  if (!options.output.empty() && parts.converged) {
    std::vector<NamedForm> forms = {{"input", k, hostForm.values},
                                    {"exact", k, collect(parts.exact).values},
                                    {"coexact", k, collect(parts.coexact).values},
                                    {"harmonic", k, collect(parts.harmonic).values}};
    if (!parts.alpha.is_null()) forms.push_back({"alpha", k - 1, collect(*parts.alpha).values});
    if (!parts.beta.is_null()) forms.push_back({"beta", k + 1, collect(*parts.beta).values});
    console.onRoot([&] { writeParts(options, host, forms); });
  }
  std::string lines = text("Norms of the ", k, "-form's parts, in the ",
                           options.metric ? "Whitney" : "combinatorial", " inner product:\n");
  for (const auto& part : norms.items())
    lines += text("  ", std::left, std::setw(10), part.key(), part.value().get<double>(), "\n");
  console.report(lines + text("They are orthogonal to ", std::setprecision(2), orthogonality, ".\n",
                              describeSkipped(host.skippedLines)),
                 {{"form", k},
                  {"metric", options.metric},
                  {"converged", parts.converged},
                  {"norms", norms},
                  {"orthogonality", orthogonality}});
  if (parts.converged) return 0;
  console.warn(
      "A linear solve did not converge, so the parts are not reliable. Check the mesh for nearly flat "
      "cells.");
  return 1;
}

}  // namespace KForm::Details

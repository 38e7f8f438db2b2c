#include "base/KForm_Text.hpp"
#include "cli/KForm_Commands.hpp"
#include "io/KForm_MatrixMarket.hpp"
#include "io/KForm_OutputFolder.hpp"

namespace KForm::Details {

int assembleCommand(const Options& options, Console& console) {
  HostProblem problem;
  std::vector<std::string> names;
  console.onRoot([&] {
    checkWritableFolder(options.output);
    console.progress("Assembling on " + options.mesh.mesh);
    problem = meshProblem(options.mesh);
    OutputFolder files(options.output, options.command);
    const auto write = [&](const std::string& name, const auto&... contents) {
      console.progress("Writing " + name);
      writeMatrixMarket(files.add(name), contents...);
      names.push_back(name);
    };
    write("A.mtx", problem.A, problem.imaginary);
    if (problem.definite.rows > 0) write("P.mtx", problem.definite);
    if (const auto& W = problem.waveMass; W.real.rows > 0) write("W.mtx", W.real, W.imaginary);
    for (std::size_t k = 0; k < problem.derivatives.size(); ++k)
      write(text("D", k, ".mtx"), problem.derivatives[k]);
    write("coords.mtx", problem.coordinates);
    if (problem.orders.columns > 0) write("orders.mtx", problem.orders);
    const auto b =
        problem.isComplex() ? separated(defaultRightSide(problem)) : Parts<Table>{defaultRightSide(problem)};
    write("b.mtx", b.real, b.imaginary);
    files.publish();
  });
  console.report(text("A has ", problem.A.rows, " rows and ", problem.A.values.size(), " entries.\nWrote ",
                      listed(names, "and"), " into ", options.output, ".\n"),
                 {{"rows", problem.A.rows}, {"entries", problem.A.values.size()}, {"files", names}});
  return 0;
}

}  // namespace KForm::Details

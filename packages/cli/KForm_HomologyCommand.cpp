
#include "base/KForm_Text.hpp"
#include "cli/KForm_Commands.hpp"
#include "cli/KForm_Harmonics.hpp"
#include "io/KForm_MatrixMarket.hpp"
#include "io/KForm_OutputFolder.hpp"
#include "io/KForm_Records.hpp"
#include "networks/KForm_Loops.hpp"
#include "pictures/KForm_Svg.hpp"
#include "pictures/KForm_Vtu.hpp"

namespace KForm::Details {
namespace {

void writeBases(const Options& options, const HostCochains& host, const Cohomology& cohomology,
                const std::vector<Table>& bases) {
  OutputFolder files(options.output, options.command);
  std::vector<NamedForm> forms;
  for (int k = 0; k < static_cast<int>(bases.size()); ++k) {
    if (bases[k].columns > 0) writeMatrixMarket(files.add(text("H", k, ".mtx")), bases[k]);
    for (auto& form : namedColumns(text("H", k, "_"), k, bases[k])) forms.push_back(std::move(form));
  }
  if (host.topology) writeVtu(files.add("homology.vtu"), *host.topology, forms);
  if (host.isPlanar()) {
    writeSvg(files.add("homology.svg"), host.coordinates, host.derivatives,
             loopsAroundHoles(host.derivatives[0], cohomology.cocycles(1), host.coordinates),
             {{text("Holes: ", cohomology.cocycles(1).columns)}});
  }
  files.publish();
}

}  // namespace

int homologyCommand(const Options& options, Console& console) {
  const auto parameters = methodParameters(options, *console.comm());
  const bool needsForms = !options.output.empty() || parameters.isParameter("method");
  const HostCochains host = loadCochains(options, needsForms, console);
  Harmonics harmonics(options, parameters, host, console);
  std::vector<Table> bases(harmonics.betti().size());
  for (int k = 0; needsForms && k < static_cast<int>(bases.size()); ++k)
    bases[k] = harmonics.forms(k, Probing::Decomposition, options.localise);
  const bool isDone = harmonics.doubts().empty();
  if (!options.output.empty() && isDone)
    console.onRoot([&] { writeBases(options, host, harmonics.cohomology(), bases); });

  std::string line = "Betti numbers:";
  for (const int count : harmonics.betti()) line += text(" ", count);
  console.report(line + "\n" + harmonics.lines() + describeSkipped(host.skippedLines),
                 {{"betti", harmonics.betti()}, {"sure", true}, {"cells", host.cellCounts()}});
  if (!isDone) console.warn(harmonics.doubts());
  return isDone ? 0 : 1;
}

}  // namespace KForm::Details

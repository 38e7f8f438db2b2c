#include <iomanip>

#include "base/KForm_Text.hpp"
#include "cli/KForm_CochainInput.hpp"
#include "cli/KForm_Commands.hpp"
#include "io/KForm_MatrixMarket.hpp"
#include "networks/KForm_Holes.hpp"
#include "pictures/KForm_Svg.hpp"
#include "pictures/KForm_Vtu.hpp"

namespace KForm::Details {
namespace {

struct Homology {
  std::vector<std::optional<long long>> betti;
  std::vector<Table> bases;
  std::string gaps;
  std::string doubts;
};

/// Components are counted directly. The top degree follows from the Euler characteristic, which is checked by
/// a search unless that would be long. Both are searched too where their bases are to be written.
Homology homologyOf(const Options& options, const CochainComplex& cochains, long long components,
                    Console& console) {
  constexpr long long longSearch = 16;
  const int top = static_cast<int>(cochains.derivatives.size());
  HodgeSolver solver(cochains, options.maxHarmonics);
  Homology result{{}, std::vector<Table>(top + 1), "", ""};
  long long unexplained = 0;  // The alternating sum of the cells less the Betti numbers, which ends at zero.
  for (int k = 0; k <= top; ++k) {
    unexplained = globalSize(*cellsOf(cochains, k)) - unexplained;
    auto betti = k == 0 ? std::optional(components) : std::nullopt;
    if (k == top && result.doubts.empty()) betti = unexplained;
    const bool isWanted = !options.output.empty() && betti.value_or(0) <= options.maxHarmonics;
    if (!betti || isWanted || (k > 0 && *betti <= longSearch)) {
      console.progress(text("Searching for harmonic ", k, "-forms"));
      HarmonicBasis basis = solver.harmonicBasis(k);
      if (basis.doubt.empty() && betti.value_or(basis.count) != basis.count)
        basis.doubt = text("counting the cells gives ", betti.value());
      betti = basis.doubt.empty() ? std::optional<long long>(basis.count) : std::nullopt;
      if (!betti) result.doubts += (result.doubts.empty() ? "" : " ") + unsure(k, basis);
      if (betti && basis.count > 0) {
        result.gaps += text(std::setprecision(1), "  degree ", k, ": Rayleigh quotients of at most ",
                            basis.largestHarmonic, ", against ", basis.smallestOther, "\n");
      }
      if (betti && isWanted) result.bases[k] = collectBasis(basis, options.localise);
    }
    unexplained -= betti.value_or(0);
    result.betti.push_back(betti);
  }
  return result;
}

void writeBases(const Options& options, const HostCochains& host, const std::vector<Table>& bases) {
  OutputFiles files;
  std::vector<NamedForm> forms;
  for (int k = 0; k < static_cast<int>(bases.size()); ++k) {
    if (bases[k].columns > 0) writeMatrixMarket(files.add(options.output, text("H", k, ".mtx")), bases[k]);
    for (auto& form : namedColumns(text("H", k, "_"), k, bases[k])) forms.push_back(std::move(form));
  }
  if (host.topology) writeVtu(files.add(options.output, "homology.vtu"), *host.topology, forms);
  if (host.isPlanar()) {
    writeSvg(files.add(options.output, "homology.svg"), host.coordinates, host.derivatives,
             loopsAroundHoles(host.derivatives[0], bases[1], host.coordinates),
             {{text("Holes: ", bases[1].columns)}});
  }
  files.publish();
}

}  // namespace

int homologyCommand(const Options& options, Console& console) {
  const HostCochains host = loadCochains(options, console);
  const long long components =
      sumOverRanks(*console.comm(), host.derivatives.empty() ? 0 : componentsOf(host.derivatives[0]));
  const Homology homology = homologyOf(options, distribute(host, console.comm()), components, console);
  const bool isSure = homology.doubts.empty();
  if (!options.output.empty() && isSure) console.onRoot([&] { writeBases(options, host, homology.bases); });

  Json betti = Json::array();
  std::string line = "Betti numbers:";
  for (const auto& count : homology.betti) {
    betti.push_back(count ? Json(*count) : Json());
    line += count ? " " + std::to_string(*count) : " ?";
  }
  console.report(line + "\n" + homology.gaps,
                 {{"betti", betti}, {"sure", isSure}, {"cells", host.cellCounts()}});
  if (!isSure) console.warn(homology.doubts);
  return isSure ? 0 : 1;
}

}  // namespace KForm::Details

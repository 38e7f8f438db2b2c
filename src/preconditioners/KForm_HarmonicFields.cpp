#include "preconditioners/KForm_HarmonicFields.hpp"

#include "base/KForm_Text.hpp"
#include "base/KForm_Timer.hpp"
#include "cochain/KForm_Potentials.hpp"
#include "cochain/KForm_Structure.hpp"
#include "cochain/holes/KForm_Contrast.hpp"
#include "cochain/holes/KForm_Cuts.hpp"
#include "cochain/holes/KForm_HoleSigns.hpp"
#include "cochain/holes/KForm_Tubes.hpp"
#include "linalg/KForm_EntryKernels.hpp"
#include "linalg/KForm_Graphs.hpp"
#include "linalg/KForm_Vectors.hpp"
#include "precision/KForm_CoarseSystem.hpp"

namespace KForm::Details {
namespace {

/// Each field of step 3 costs a few cycles, and is dense. Beyond this number that outweighs the gain.
constexpr int maxDenseFields = 9;

/// Lowers the energy of z by CG on A z = 0. The cycle hardly sees the harmonic part of z, so that stays. The
/// steps end once one gains under a third of the energy, since further ones would remove the harmonic part
/// too, or once only rounding is left.
void relax(const System& A, const Smoother& cycle, Column& z) {
  constexpr int maxSteps = 40;
  const Column rounding = columnOf(A.unknowns(), roundingOf(A));
  Column r(A.unknowns());
  Column p(A.unknowns());
  Column work(A.unknowns());
  A.apply(z, r, -1, 0);
  double before = 0;
  for (int step = 0; step < maxSteps; ++step) {
    const double energy = -z.dot(r);
    work.elementWiseMultiply(1, rounding, z, 0);
    if (!(energy > z.dot(work))) break;
    cycle.smooth(r, work, Pass::After, true);
    const double product = r.dot(work);
    p.update(1, work, step == 0 ? 0 : product / before);
    before = product;
    A.apply(p, work, 1, 0);
    const double length = product / p.dot(work);
    if (!(length > 0 && length * product < energy)) break;
    z.update(length, p, 1);
    r.update(-length, work, 1);
    if (3 * length * product < energy) break;
  }
}

/// Step 3 for a few cuts.
std::vector<Column> relaxedCuts(const System& A, const Smoother& cycle, const Matrix& cuts) {
  const Map& columns = *cuts.columns->map();
  std::vector<Column> fields;
  for (long long j = 0; j < globalSize(columns); ++j) {
    const auto isChosen = Kernels::flagsOfValue(globalIndicesOf(columns), static_cast<double>(j));
    fields.push_back(columnOf(A.unknowns(), times(cuts, isChosen)));
    relax(A, cycle, fields.back());
  }
  return fields;
}

/// A field that avoids all mass lies in the null space. Only the error of its relaxation gives it energy, so
/// a correction on it would add a huge null vector to x. This makes the fields orthogonal on the flagged
/// unknowns, and drops those that vanish there.
std::vector<Column> withoutNullFields(std::vector<Column> fields, const Column& hasMass) {
  const auto dotInMass = [&](const Column& x, const Column& y) {
    return x.dot(columnOf(x.getMap(), Vectors::products(readColumn(y, 0), readColumn(hasMass, 0))));
  };
  std::vector<Column> kept;
  for (Column& z : fields) {
    for (const Column& other : kept) z.update(-dotInMass(z, other) / dotInMass(other, other), other, 1);
    if (dotInMass(z, z) > storedRounding * z.dot(z)) kept.push_back(z);
  }
  return kept;
}

/// Empty if there are no fields.
std::optional<Matrix> asColumns(const System& A, const std::vector<Column>& fields) {
  const MapPtr& rows = A.matrix().rows;
  const MapPtr columns =
      contiguousMap(rows->getComm()->getRank() == 0 ? static_cast<int>(fields.size()) : 0, rows->getComm());
  std::optional<Matrix> all;
  for (std::size_t j = 0; j < fields.size(); ++j) {
    const auto labels = filled("column", A.matrix().local.rows, static_cast<double>(j));
    const Matrix field =
        localised(A.context(), rows, columns, Kernels::singleEntries(labels, valuesOf(fields[j])));
    all = all ? add(*all, field) : field;
  }
  return all;
}

/// A field that the cycle lacks is one eigenvalue of at least 1 / condition, which costs CG at most about
/// ln(condition) iterations. It may also hide an error below another package's tolerance. Beside a smooth
/// solution, that is larger than the residual by the ratio of stiffness to mass across the whole domain.
bool repaysSearch(double holes, const Cochains& cochains, const NullSpaceFindings& findings) {
  constexpr double costOfSearch = 50;  // In cycles.
  constexpr double harmlessRatio = 1000;
  const Matrix& gradient = cochains.derivatives.front();
  const double condition =
      maxOverRanks(gradient.comm(), findings.hasTinyEnergy ? INFINITY : findings.condition);
  if (holes * std::max(std::log(condition), 1.0) > costOfSearch) return true;
  const auto nodes = static_cast<double>(globalSize(*gradient.columns->map()));
  return condition > harmlessRatio * std::pow(nodes, 2.0 / cochains.coordinates.value().width);
}

std::string noteOnFewHoles(long long holes) {
  return text("The domain may have ", holes, holes == 1 ? " hole" : " holes",
              ". With so few, and this mass, a search for harmonic fields would cost more than it saves.");
}

/// Empty if there is nothing to say.
std::string noteOn(long long tubes, long long holes, bool hasSoftRegions) {
  std::vector<std::string> kinds;
  if (tubes > 0) kinds.push_back(text("the flow around ", tubes, " tube", tubes == 1 ? "" : "s"));
  if (holes > 0) kinds.push_back(text(holes, " harmonic field", holes == 1 ? "" : "s", " around holes"));
  if (hasSoftRegions) kinds.emplace_back("the fields around regions of far lower stiffness");
  return kinds.empty() ? "" : "The cycle corrects " + listed(kinds, "and") + ".";
}

}  // namespace

HarmonicFields harmonicFieldsOf(const Input& input, const Hierarchy& hierarchy, bool hasLanes,
                                bool searchesAlways) {
  const System& A = *input.lowest;
  const Cochains& cochains = *input.cochains;
  const Comm& comm = A.matrix().comm();
  if (!canShowSigns(cochains)) return {cochains.degree == 0};
  const Timer timer(A.context(), "harmonic fields");
  // Without any mass, the fields of the holes lie in the null space. Only soft regions then matter.
  const auto hasJumps = [&] { return softShare * diagonalSpread(A) > 1; };
  if (hierarchy.conductors == 0 && !hasJumps()) return {true};
  const auto signs = signsOfHoles(A, cochains);
  if (!signs) return {true};
  if (!searchesAlways && !hasJumps() && !hierarchy.summary.isIndefinite &&
      !repaysSearch(signs->loops, cochains, hierarchy.findings))
    return {false, {}, noteOnFewHoles(std::llround(signs->loops))};
  const Matrix D = allPotentials(cochains.derivatives[cochains.degree - 1], A.constrained(), cochains.degree);
  const SystemPtr energies = coarseSystem(A, D);
  if (sumOverRanks(comm, energies->energies().hasNegatedRows ? 1 : 0) > 0) return {};  // A is indefinite.
  const bool hasMass = maxOverRanks(comm, Kernels::largestMagnitude(energies->diagonal())) > 0;
  if (!hasSoftUnknowns(*energies) || !(hasMass || hasJumps())) return {true};
  const auto tubes = hasLanes ? tubesOf(cochains, A.constrained()) : std::nullopt;
  const auto cuts = cutsOf(A, cochains, tubes ? add(D, tubePotentials(*tubes, cochains, A.constrained())) : D,
                           signs->saddles);
  if (!cuts) return {};
  const long long holes = hasMass ? cuts->holes : 0;
  const auto inBasis = Kernels::nonzeroIndices(Kernels::converted<int, double>("flags", cuts->isInBasis));
  const long long count = sumOverRanks(comm, static_cast<long long>(inBasis.size()));
  if (count < cuts->holes) return {};
  const bool hasSoftRegions = count > cuts->holes;
  const long long tubeCount = tubes ? tubes->count : 0;
  if (holes == 0 && !hasSoftRegions) return {true, {}, noteOn(tubeCount, 0, false)};

  const auto embedded = [&](const Matrix& forms) {
    return input.highOrder ? multiply(unconstrainedColumns(*input.system, input.highOrder->embedding), forms)
                           : forms;
  };
  if (count > maxDenseFields)
    return {false, embedded(spreadCuts(A, D, *energies, cuts->forms)),
            noteOn(tubeCount, holes, hasSoftRegions)};
  const Matrix basis =
      multiply(cuts->forms, transpose(selection(A.context(), inBasis, cuts->forms.columns->map())));
  const System& whole = *input.system;
  auto fields = relaxedCuts(whole, *hierarchy.cycle, embedded(basis));
  if (hasSoftRegions) return {false, asColumns(whole, fields), noteOn(tubeCount, holes, true)};
  fields =
      withoutNullFields(fields, columnOf(whole.unknowns(), Kernels::signs(massOfRows(whole, embedded(D)))));
  return {false, asColumns(whole, fields), noteOn(tubeCount, static_cast<long long>(fields.size()), false)};
}

}  // namespace KForm::Details

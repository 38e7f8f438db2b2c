// Prints the papers' tables as Markdown, with each published figure in brackets beside KForm's.
// Usage: kform_tables [--from UNKNOWNS] [--up-to UNKNOWNS] [TABLE...], where a table is boonen, lai, or one
// of Bell's thesis: 4.1 to 4.4, 5.1 to 5.6, 6.4, 6.4.3, 8.1 to 8.4.

#include <Tpetra_Core.hpp>
#include <climits>
#include <iomanip>
#include <numeric>
#include <random>

#include "base/KForm_Text.hpp"
#include "io/KForm_Scanner.hpp"
#include "mesh/KForm_MeshSource.hpp"
#include "papers/KForm_Anisotropy.hpp"
#include "papers/KForm_IterationTables.hpp"
#include "papers/KForm_NetworkTables.hpp"

namespace {

using namespace KForm::Papers;
using Teuchos::ParameterList;

CommPtr everyone() { return Tpetra::getDefaultComm(); }

void print(const std::string& line) {
  if (everyone()->getRank() == 0) std::cout << line << std::endl;
}

/// Keeps the last mesh, which the next row often needs again.
const Mesh& meshNamed(const std::string& name) {
  static std::pair<std::string, Mesh> last;
  if (last.first != name) last = {name, loadMesh(name)};
  return last.second;
}

std::string fixed(double value, int digits) { return text(std::fixed, std::setprecision(digits), value); }

std::string beside(double ours, double published, int digits) {
  return fixed(ours, digits) + (published > 0 ? " (" + fixed(published, digits) + ")" : "");
}

void printHead(const std::string& name, const std::string& title, const std::string& firstColumns) {
  print(text("\n### ", name[0] == '6' ? "Section " : "Table ", name, ": ", title, "\n\n| ", firstColumns,
             " | Unknowns | Convergence | Work per digit | Complexity | Levels | Seconds | Bytes |\n",
             "|---|---|---|---|---|---|---|---|---|"));
}

void printRow(const std::string& firstColumns, const Measured& ours, const Figures& published) {
  const bool differs = published.unknowns > 0 && published.unknowns != ours.unknowns;
  print(
      text("| ", firstColumns, " | ", ours.unknowns, differs ? text(" (", published.unknowns, ")") : "",
           " | ", ours.converged ? "" : "not converged: ", beside(ours.convergence, published.convergence, 3),
           " | ", beside(ours.workPerDigit, published.workPerDigit, 1), " | ",
           beside(ours.complexity, published.complexity, 2), " | ", beside(ours.levels, published.levels, 0),
           " | ", fixed(ours.setupSeconds, 1), " + ", fixed(ours.solveSeconds, 1), " | ",
           std::llround(ours.setupBytes / static_cast<double>(ours.unknowns)), " |"));
}

/// Bounds on the published number of unknowns.
struct Sizes {
  long long least = 1;
  long long most = LLONG_MAX;
};

void printTable(const PublishedTable& table, Sizes sizes) {
  printHead(table.name, table.title, "System, form | Mesh");
  for (const Row& row : table.rows) {
    if (row.published.unknowns < sizes.least || row.published.unknowns > sizes.most) continue;
    const Problem problem = problemOn(meshNamed(row.mesh), row.system, row.form, everyone());
    printRow(text(row.system, ", ", row.form, " | ", row.mesh),
             measure(problem, ParameterList().set("method", table.method)), row.published);
  }
}

void printTable(const NetworkTable& table, Sizes sizes) {
  printHead(table.name, "adaptive kSA on " + table.title, "Form, sensors, holes a side | Iterations");
  for (const NetworkRow& row : table.rows) {
    if (row.published.unknowns < sizes.least || row.published.unknowns > sizes.most) continue;
    const Measured ours = measure(row, table.dimension, everyone());
    printRow(text(row.form, ", ", row.points, ", ", row.holesPerSide, " | ", ours.iterations), ours,
             row.published);
  }
}

void printTable(const IterationTable& table) {
  std::string head = "|";
  std::string rule = "|";
  for (const auto& column : table.columns) {
    head += " " + column + " |";
    rule += "---|";
  }
  print(text("\n### ", table.title, "\n\n", head, "\n", rule));
  for (const IterationRow& row : table.rows) {
    std::string line = "| " + row.name + " |";
    for (const IterationCell& cell : row.cells) {
      const auto [ours, complexity] = cell.measure(everyone());
      line += text(
          " ", ours < 0 ? "not converged" : text(ours), " (", cell.published, ")",
          cell.publishedComplexity > 0 ? " / " + beside(complexity, cell.publishedComplexity, 2) : "", " |");
    }
    print(line);
  }
}

void printDegrees() {
  printHead("4.4", "the degree of cSA's prolongator smoother, on DtMD", "Form, mesh, degree | Zero rows, %");
  for (const DegreeRow& row : degreeTable()) {
    const Problem problem = problemOn(meshNamed(row.mesh), "DtMD", row.form, everyone());
    printRow(text(row.form, ", ", row.mesh, ", ", row.degree, " | ",
                  fixed(percentZeroRows(problem, row.degree), 1), " (", fixed(row.percentZero, 1), ")"),
             measure(problem, ParameterList().set("method", "csa").set("csa: degree", row.degree)),
             {0, row.convergence, 0, row.complexity});
  }
}

/// du and dv on the edges of torus:n, whose nodes are numbered by their two angles.
Table intrinsicBasis(const HostMatrix& gradient, int n) {
  Table basis(gradient.rows, 2);
  for (int e = 0; e < gradient.rows; ++e) {
    const int from = gradient.indices[gradient.offsets[e]];
    const int to = gradient.indices[gradient.offsets[e] + 1];
    const std::array<int, 2> steps = {to % n - from % n, to / n - from / n};
    basis(e, 0) = std::remainder(steps[0], n);
    basis(e, 1) = std::remainder(steps[1], 3 * n);
  }
  return basis;
}

/// The thesis's text has the intrinsic basis as the cheaper one, so its rows are read that way round.
void printTorus() {
  constexpr int n = 64;
  printHead("5.5", "two bases on the torus", "System, form | Basis");
  const std::map<std::string, std::array<Figures, 2>> published = {
      {"DtD", {{{36864, 0.214, 10.351, 1.732, 3}, {36864, 0.220, 8.060, 1.324, 3}}}},
      {"DtMD", {{{36864, 0.209, 10.204, 1.733, 3}, {36864, 0.227, 8.250, 1.652, 3}}}}};
  for (const auto& [system, figures] : published) {
    const HostProblem host = meshProblem({text("torus:", n), system, {}, {}, {}, 0, 1});
    const Problem problem = distribute(host, everyone());
    auto parameters = ParameterList().set("method", "ksa");
    printRow(system + ", 1 | dx, dy, dz", measure(problem, parameters), figures[0]);
    parameters.sublist("user data")
        .set("Nullspace", distribute(intrinsicBasis(host.derivatives[0], n), problem.A->getRowMap()));
    printRow(system + ", 1 | du, dv", measure(problem, parameters), figures[1]);
  }
}

/// Puts the unknowns into a random order, as section 6.4 does, since standard aggregation gains from a good
/// one.
HostProblem inRandomOrder(HostProblem problem) {
  std::vector<int> order(problem.A.rows);
  std::iota(order.begin(), order.end(), 0);
  std::shuffle(order.begin(), order.end(), std::mt19937(1));
  std::vector<Triplet> ones(order.size());
  for (int i = 0; i < problem.A.rows; ++i) ones[i] = {i, order[i], 1};
  const HostMatrix shuffle = fromTriplets(problem.A.rows, problem.A.rows, ones);
  const auto k = static_cast<std::size_t>(problem.degree.value_or(0));
  auto& D = problem.derivatives;
  problem.A = product(shuffle, product(problem.A, transposed(shuffle)));
  if (k == 0) problem.coordinates = product(shuffle, problem.coordinates);
  if (k > 0) D[k - 1] = product(shuffle, D[k - 1]);
  if (k < D.size()) D[k] = product(D[k], transposed(shuffle));
  return problem;
}

void printAggregations() {
  struct Comparison {
    MeshSystem system;
    double size;
    Figures standard;
    Figures lloyd;
  };
  const std::vector<Comparison> comparisons = {
      {{"quad:128", "div-grad", {}, {"0"}}, 40, {0, 0, 7.39}, {}},
      {{"rocket:20", "DtMD", {}, {}, {}, 0, 0}, 30, {}, {}},
      {{"rocket:20", "DDt", {}, {}, {}, 0, 3}, 55, {0, 0, 0, 1.64}, {0, 0, 0, 1.07}},
      {{"rocket:20", "DtD", {}, {}, {}, 0, 1}, 100, {}, {}},
      {{"rocket:20", "DtD", {}, {}, {}, 0, 2}, 100, {}, {}},
      {{"hex:25", "DtD", {}, {}, {}, 0, 1}, 100, {0, 0, 0, 2.51}, {0, 0, 0, 1.19}},
      {{"hex:25", "DtD", {}, {}, {}, 0, 2}, 100, {}, {}}};
  printHead("6.4", "Lloyd against standard aggregation on the finest level",
            "System, form, mesh | Aggregation");
  for (const auto& [system, size, standard, lloyd] : comparisons) {
    const Problem problem =
        distribute(inRandomOrder(meshProblem(meshNamed(system.mesh), system)), everyone());
    const std::string name = text(system.system, ", ", system.form.value_or(0), ", ", system.mesh);
    printRow(text(name, " | Lloyd, ", size), measure(problem, aggregationSettings(size, false)), lloyd);
    printRow(name + " | standard", measure(problem, aggregationSettings(0, false)), standard);
  }
}

void printAnisotropy() {
  printHead("6.4.3", "diffusion of 1 along an angle and 0.001 across it", "Angle, strength | Aggregation");
  for (const int angle : {0, 45}) {
    const Problem problem = distribute(anisotropicDiffusion(128, 1e-3, angle), everyone());
    for (const bool usesEvolution : {true, false}) {
      const std::string name = text(angle, usesEvolution ? ", evolution" : ", none");
      printRow(name + " | Lloyd, 20", measure(problem, aggregationSettings(20, usesEvolution)), {});
      printRow(name + " | standard", measure(problem, aggregationSettings(0, usesEvolution)), {});
    }
  }
}

}  // namespace

int main(int argc, char** argv) try {
  const Tpetra::ScopeGuard session(&argc, &argv);
  Sizes sizes;
  int first = 1;
  for (const auto& [option, bound] :
       {std::pair(std::string("--from"), &sizes.least), {"--up-to", &sizes.most}}) {
    if (argc <= first + 1 || argv[first] != option) continue;
    *bound = toInteger(argv[first + 1]).value_or(0);
    if (*bound <= 0) fail(option, " needs a number of unknowns. Write it as in ", option, " 100000.");
    first += 2;
  }
  std::map<std::string, std::function<void()>> printers = {
      {"4.4", printDegrees}, {"5.5", printTorus}, {"6.4", printAggregations}, {"6.4.3", printAnisotropy}};
  for (const auto& table : publishedTables())
    printers[table.name] = [&table, sizes] { printTable(table, sizes); };
  for (const auto& table : networkTables())
    printers[table.name] = [&table, sizes] { printTable(table, sizes); };
  printers["boonen"] = [] { printTable(boonenTable()); };
  printers["lai"] = [] {
    for (const auto& table : laiTables()) printTable(table);
  };
  std::vector<std::string> all;
  std::transform(printers.begin(), printers.end(), std::back_inserter(all),
                 [](const auto& printer) { return printer.first; });
  const auto chosen = argc > first ? std::vector<std::string>(argv + first, argv + argc) : all;
  for (const auto& name : chosen) {
    if (printers.count(name) == 0)
      fail("There is no table ", name, ". Choose among ", listed(all, "and"), ".");
  }
  for (const auto& name : chosen) printers[name]();
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}

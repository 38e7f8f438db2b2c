#include "cli/KForm_Program.hpp"
#include "io/KForm_MatrixFiles.hpp"

namespace KForm::Testing {

using SolveCommand = Program;

TEST_F(SolveCommand, ReportsFiguresThatFitTogether) {
  const auto report = json("solve --mesh hex:8 --mass 0 --rhs zero --tolerance 1e-10");
  EXPECT_EQ(report["rows"], 1944);
  EXPECT_EQ(report["method"], "auto");
  EXPECT_EQ(report["converged"], true);
  EXPECT_LE(report["residual"], 1e-10);
  EXPECT_EQ(report["levels"], report["hierarchy"].size());
  EXPECT_GT(report["setup_seconds"], 0);
  EXPECT_GT(report["solve_seconds"], 0);
  const double factor = report["convergence_factor"];
  EXPECT_NEAR(std::pow(factor, report["iterations"].get<int>()), report["residual"], 1e-20);
  EXPECT_NEAR(report["work_per_digit"], 4 * report["operator_complexity"].get<double>() / -std::log10(factor),
              1e-12);
}

TEST_F(SolveCommand, SolvesWhatAssembleWroteInTheUsersNumbering) {
  EXPECT_EQ(run("assemble --mesh conductor:6 --system grad-div --mass air=2 --output new/system").status, 0);
  const HostMatrix A = readMatrix(folder.path("new/system/A.mtx"));
  const Table b = readTable(folder.path("new/system/b.mtx"), A.rows);
  for (const int ranks : {1, 3}) {
    const auto report = json(
        "solve --matrix new/system/A.mtx --gradient new/system/D0.mtx --curl new/system/D1.mtx "
        "--divergence new/system/D2.mtx --coordinates new/system/coords.mtx --rhs new/system/b.mtx --output "
        "x.mtx",
        ranks);
    EXPECT_EQ(report["form_degree"], 2);
    EXPECT_TRUE(areClose(product(A, readTable(folder.path("x.mtx"), A.rows)), b, 1e-7));
  }
}

TEST_F(SolveCommand, SaysWhyItStoppedShort) {
  const Result limited = run("solve --mesh tet:5 --max-iterations 2");
  EXPECT_EQ(limited.status, 1);
  EXPECT_NE(limited.out.find("Raise --max-iterations"), std::string::npos);
  const Result rounded = run("solve --mesh tet:5 --tolerance 1e-20 --json");
  EXPECT_EQ(rounded.status, 1);
  EXPECT_EQ(nlohmann::json::parse(rounded.out)["converged"], false);
  EXPECT_NE(rounded.err.find("Rounding"), std::string::npos);
}

TEST_F(SolveCommand, TakesXmlAndKeepsItsJsonCleanWhenVerbose) {
  folder.write("p.xml", R"(<ParameterList><Parameter name="max levels" type="int" value="2"/>
                           <Parameter name="verbosity" type="string" value="high"/></ParameterList>)");
  const Result result = run("solve --mesh tet:5 --xml p.xml --json");
  EXPECT_EQ(nlohmann::json::parse(result.out)["levels"], 2);
  EXPECT_NE(result.err.find("operator complexity"), std::string::npos);
}

TEST_F(SolveCommand, RefusesBadUsage) {
  EXPECT_TRUE(rejects("", {"command is missing"}));
  EXPECT_TRUE(rejects("slove", {"mean solve"}));
  EXPECT_TRUE(rejects("solve", {"--matrix", "--mesh"}));
  EXPECT_TRUE(rejects("solve --mesh tet:2 --tolerence 1e-3", {"mean --tolerance"}));
  EXPECT_TRUE(rejects("solve --mesh tet:2 --tolerance nan", {"--tolerance", "between 0 and 1"}));
  EXPECT_TRUE(rejects("solve --mesh tet:2 --system curlcurl", {"--system", "mean curl-curl"}));
  EXPECT_TRUE(rejects("solve --mesh tet:2 --system DDt --form 0", {"--form from 1 to 3"}));
  EXPECT_TRUE(rejects("solve --mesh tet:2 --system DtD --form 1 --mass 2", {"no coefficients"}));
  EXPECT_TRUE(rejects("solve --mesh tet:2 --matrix A.mtx", {"--matrix", "--mesh"}));
  EXPECT_TRUE(rejects("solve --mesh tet:2 --output missing/x.mtx", {"missing/x.mtx"}));
  EXPECT_TRUE(
      rejects("assemble --mesh tet:2 --dirichlet 9 --output system", {"--dirichlet", "no boundary \"9\""}));
}

TEST_F(SolveCommand, RefusesBadFilesOnAnyNumberOfRanksAndKeepsTheOutput) {
  run("assemble --mesh tet:2 --output .");
  folder.write("x.mtx", "kept");
  folder.write("p.xml",
               R"(<ParameterList><Parameter name="methods" type="string" value="auto"/></ParameterList>)");
  for (const int ranks : {1, 3}) {
    EXPECT_TRUE(rejects("solve --matrix B.mtx --output x.mtx", {"B.mtx", "No such file"}, ranks));
    EXPECT_TRUE(rejects("solve --matrix A.mtx --gradient D0.mtx --coordinates b.mtx --output x.mtx",
                        {"b.mtx", "27 nodes"}, ranks));
    EXPECT_TRUE(
        rejects("solve --matrix A.mtx --xml p.xml --output x.mtx", {"p.xml", "mean \"method\""}, ranks));
  }
  EXPECT_TRUE(rejects("solve --matrix A.mtx --rhs coords.mtx --output x.mtx", {"coords.mtx has 27 rows"}));
  EXPECT_TRUE(rejects("solve --matrix A.mtx --xml A.mtx", {"A.mtx is not a Teuchos parameter list"}));
  EXPECT_EQ(folder.read("x.mtx"), "kept");
}

TEST_F(SolveCommand, WordsTheLibrarysErrorsWithItsOwnFilesAndOptions) {
  run("assemble --mesh tet:5 --output .");
  run("assemble --mesh tet:5 --mass=-500 --output negative");
  EXPECT_TRUE(rejects("solve --matrix A.mtx --coordinates coords.mtx",
                      {"(A is from A.mtx; Coordinates is from coords.mtx; --gradient gives D0.)"}, 3));
  EXPECT_TRUE(
      rejects("solve --matrix A.mtx --gradient D0.mtx --method ksa", {"--coordinates gives Coordinates"}));
  EXPECT_TRUE(rejects("solve --matrix A.mtx --gradient D0.mtx --preconditioner-matrix negative/A.mtx",
                      {"negative diagonal", "the matrix at fault is from negative/A.mtx"}));
  EXPECT_TRUE(rejects("solve --mesh plate:8 --solver cg", {"Leave --solver out"}));
}

TEST_F(SolveCommand, ASavedXmlFileRepeatsTheSolve) {
  const auto first = json("solve --mesh tet:6 --method csa --save-xml csa.xml");
  const auto second = json("solve --mesh tet:6 --xml csa.xml");
  for (const char* key : {"method", "iterations", "hierarchy"}) EXPECT_EQ(second[key], first[key]) << key;
  // Threads add some terms in any order, so even the same command repeats only up to rounding.
  EXPECT_NEAR(second["residual"].get<double>(), first["residual"].get<double>(), 1e-15);
  EXPECT_TRUE(rejects("solve --mesh tet:3 --save-xml nowhere/a.xml --output x.mtx", {"nowhere"}));
  EXPECT_TRUE(rejects("solve --mesh tet:3 --save-xml a --output a", {"the same file"}));
}

}  // namespace KForm::Testing

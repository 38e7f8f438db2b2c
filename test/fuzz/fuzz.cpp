// A libFuzzer target for each of KForm's parsers. KFORM_PARSER names the one to run.

#include <cstdint>
#include <cstdlib>
#include <functional>

#include "base/KForm_Error.hpp"
#include "io/KForm_HypreIJ.hpp"
#include "io/KForm_HypreParallel.hpp"
#include "io/KForm_IndexLists.hpp"
#include "io/KForm_InputFile.hpp"
#include "io/KForm_MatrixMarket.hpp"
#include "io/KForm_PetscBinary.hpp"
#include "io/KForm_PlainNumbers.hpp"
#include "io/KForm_PointTables.hpp"
#include "mesh/KForm_ExodusFormat.hpp"
#include "mesh/KForm_ForeignFormats.hpp"
#include "mesh/KForm_GmshFormat.hpp"
#include "mesh/KForm_SurfaceFormats.hpp"

namespace {

using namespace KForm::Details;
using Words = std::vector<std::string>;
using Parser = std::function<void(const std::string&)>;

void parseHypre(const std::string& contents) {
  isHypreIJ(contents);
  HypreReader reader;
  // A form feed stands between two parts.
  const std::size_t cut = contents.find('\f');
  reader.addPart("first", contents.substr(0, cut));
  if (cut != std::string::npos) reader.addPart("second", contents.substr(cut + 1));
  reader.matrix();
}

/// Each part begins with a form feed and a line with the ending of its name.
void parseHypreParts(const std::string& contents) {
  const PartSource parts = [&](const std::string& ending) -> std::optional<std::string> {
    const std::size_t mark = contents.find("\f" + ending + "\n");
    if (mark == std::string::npos) return std::nullopt;
    const std::size_t begin = mark + ending.size() + 2;
    return contents.substr(begin, contents.find('\f', begin) - begin);
  };
  isHypreVectorPart(parts(".0").value_or(""));
  parts(".D.0") ? parseHypreMatrix("file", parts) : parseHypreVector("file", parts);
}

/// The surface formats share an entry point, and their seeds keep each run to one.
Parser chosenParser() {
  const Parser surface = [](const std::string& contents) {
    if (!parseSurface("file", contents)) refuseForeignFormat("file", contents);
  };
  const std::map<std::string, Parser> parsers = {
      {"matrix-market", [](const std::string& contents) { parseMatrixMarket("file", contents); }},
      {"hypre", parseHypre},
      {"hypre-parallel", parseHypreParts},
      {"exodus", [](const std::string& contents) { parseExodus("file", contents); }},
      {"numbers",
       [](const std::string& contents) { parsePlainNumbers("file", contents, contents.size() % 2 == 0); }},
      {"petsc",
       [](const std::string& contents) {
         petscBlockSize(contents, "vec");
         if (isPetscBinary(contents)) parsePetscBinary("file", contents, contents.back() % 2 == 0);
       }},
      {"gmsh", [](const std::string& contents) { parseGmsh("file", contents); }},
      {"obj", surface},
      {"off", surface},
      {"stl", surface},
      {"ply", surface},
      {"points",
       [](const std::string& contents) {
         parsePoints("file", contents, contents.size() % 4 == 0 ? Words{"x", "2"} : Words());
       }},
      {"lists", [](const std::string& contents) { parseIndexLists("file", contents, 11); }}};
  // Lower limits keep each run short.
  inputLimits() = {1e6, 100, 1e4};
  const char* name = std::getenv("KFORM_PARSER");
  return parsers.at(name == nullptr ? "matrix-market" : name);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const Parser parse = chosenParser();
  try {
    parse(decoded("file", {data, data + size}));
  } catch (const KForm::Error&) {
    // Refusing is a parser's right answer to most inputs.
  }
  return 0;
}

// A libFuzzer target for each of KForm's parsers. KFORM_PARSER names the one to run.

#include <cstdint>
#include <cstdlib>
#include <functional>

#include "base/KForm_Error.hpp"
#include "io/KForm_HypreIJ.hpp"
#include "io/KForm_InputFile.hpp"
#include "io/KForm_MatrixMarket.hpp"
#include "io/KForm_PetscBinary.hpp"
#include "io/KForm_PlainNumbers.hpp"
#include "io/KForm_TextTables.hpp"
#include "mesh/KForm_GmshFormat.hpp"
#include "mesh/KForm_SurfaceFormats.hpp"

namespace {

using namespace KForm::Details;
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

/// The surface formats share an entry point, and their seeds keep each run to one.
Parser chosenParser() {
  const Parser surface = [](const std::string& contents) { parseSurface("file", contents); };
  const std::map<std::string, Parser> parsers = {
      {"matrix-market", [](const std::string& contents) { parseMatrixMarket("file", contents); }},
      {"hypre", parseHypre},
      {"numbers",
       [](const std::string& contents) { parsePlainNumbers("file", contents, contents.size() % 2 == 0); }},
      {"petsc",
       [](const std::string& contents) {
         if (isPetscBinary(contents)) parsePetscBinary("file", contents, contents.back() % 2 == 0);
       }},
      {"gmsh", [](const std::string& contents) { parseGmsh("file", contents); }},
      {"obj", surface},
      {"off", surface},
      {"stl", surface},
      {"ply", surface},
      {"points", [](const std::string& contents) { parsePoints("file", contents); }},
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

#include "mesh/KForm_ForeignFormats.hpp"

#include <filesystem>
#include <map>
#include <vector>

#include "base/KForm_Text.hpp"

namespace KForm::Details {
namespace {

struct Signature {
  std::string format;
  std::string start;  ///< Of one of the first lines, in lower case.
};

/// Empty for any other file.
std::string foreignFormatOf(const std::string& name, std::string_view contents) {
  constexpr std::size_t firstBytes = 4096;
  static const std::vector<Signature> signatures = {{"VTK", "# vtk datafile"},
                                                    {"VTK", "<vtkfile"},
                                                    {"XDMF", "<xdmf"},
                                                    {"DOLFIN", "<dolfin"},
                                                    {"MFEM", "mfem mesh v"},
                                                    {"MFEM", "mfem nc mesh"},
                                                    {"MFEM", "mfem nurbs"},
                                                    {"MFEM", "mfem inline"},
                                                    {"Netgen", "mesh3d\n"},
                                                    {"Medit", "meshversionformatted"},
                                                    {"Abaqus", "*heading"},
                                                    {"Abaqus", "*node"},
                                                    {"Nastran", "begin bulk"},
                                                    {"SU2", "ndime="},
                                                    {"Tecplot", "zone "},
                                                    {"I-DEAS", "-1\n2411"},
                                                    {"I-DEAS", "-1\n164"},
                                                    {"COMSOL", "# created by comsol"},
                                                    {"Gambit", "** gambit neutral"},
                                                    {"Fluent", "(2 3)"},
                                                    {"Fluent", "(2 2)"},
                                                    {"STEP", "iso-10303-21"}};
  // These are plain lines of numbers.
  static const std::map<std::string, std::string> extensions = {
      {".ele", "TetGen"}, {".node", "TetGen"}, {".ugrid", "UGRID"}, {".meshb", "Medit"}};
  std::string lines = "\n";
  for (const char c : contents.substr(0, firstBytes)) {
    if (c != '\r' && (lines.back() != '\n' || (c != ' ' && c != '\t'))) lines += c;
    if (c == '>') lines += '\n';
  }
  lines = lowerCase(lines);
  for (const auto& [format, start] : signatures) {
    if (lines.find("\n" + start) != std::string::npos &&
        (format != "Tecplot" || lines.find("\nvariables") != std::string::npos))
      return format;
  }
  const auto found = extensions.find(lowerCase(std::filesystem::path(name).extension()));
  return found == extensions.end() ? "" : found->second;
}

std::string conversionOf(const std::string& format, const std::string& name) {
  if (format == "STEP") return "Mesh it: gmsh -3 " + name + " -o mesh.msh";
  if (format == "I-DEAS" || format == "Gambit") return "Convert it: gmsh " + name + " -save -o mesh.msh";
  if (format == "COMSOL") return "Export it as NASTRAN, and convert that: gmsh mesh.nas -save -o mesh.msh";
  if (format == "MFEM")
    return "Save it with Mesh::PrintVTK, and convert that: gmsh mesh.vtk -save -o mesh.msh";
  return "Convert it: meshio convert --output-format gmsh22 " + name + " mesh.msh";
}

}  // namespace

void refuseForeignFormat(const std::string& name, std::string_view contents) {
  const std::string format = foreignFormatOf(name, contents);
  if (!format.empty())
    fail(name, " is in the format of ", format, ", which KForm does not read. ", conversionOf(format, name));
}

}  // namespace KForm::Details

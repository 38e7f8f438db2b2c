#include "pictures/KForm_Vtu.hpp"

#include <cmath>

#include "mesh/KForm_Whitney.hpp"

namespace KForm::Details {
namespace {

void openArray(OutputFile& file, const char* type, const std::string& name, int components) {
  file.write("<DataArray type=\"", type, "\" Name=\"", name, "\" NumberOfComponents=\"", components,
             "\" format=\"ascii\">\n");
}

void writeArray(OutputFile& file, const std::string& name, const std::vector<Point>& values, int components) {
  openArray(file, "Float64", name, components);
  for (const Point& value : values) {
    for (int c = 0; c < components; ++c) file.write(value[c], c + 1 < components ? " " : "\n");
  }
  file.write("</DataArray>\n");
}

void openPiece(OutputFile& file, const std::vector<Point>& points, const Cells& cells) {
  constexpr std::array<int, shapeCount> vtkTypes = {1, 3, 5, 9, 10, 12, 13, 14};
  constexpr std::array<int, 6> wedgeOrder = {0, 2, 1, 3, 5, 4};
  file.write(
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"0.1\">\n<UnstructuredGrid>\n");
  file.write("<Piece NumberOfPoints=\"", points.size(), "\" NumberOfCells=\"", cells.size(),
             "\">\n<Points>\n");
  writeArray(file, "points", points, 3);
  file.write("</Points>\n<Cells>\n");
  openArray(file, "Int32", "connectivity", 1);
  for (int c = 0; c < cells.size(); ++c) {
    for (std::size_t n = 0; n < cells.reference(c).corners.size(); ++n)
      file.write(cells.corners(c)[cells.shapes[c] == Shape::Prism ? wedgeOrder[n] : n], "\n");
  }
  file.write("</DataArray>\n");
  openArray(file, "Int64", "offsets", 1);
  for (int c = 1; c <= cells.size(); ++c) file.write(cells.offsets[c], "\n");
  file.write("</DataArray>\n");
  openArray(file, "UInt8", "types", 1);
  for (const Shape shape : cells.shapes) file.write(vtkTypes.at(static_cast<std::size_t>(shape)), "\n");
  file.write("</DataArray>\n</Cells>\n");
}

void closePiece(OutputFile& file) { file.write("</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n"); }

/// For each cell and each of its entities, the mean over the cell of that entity's Whitney form: a vector, or
/// a scalar in the first component.
struct CellMeans {
  std::vector<std::size_t> offsets = {0};
  std::vector<std::pair<int, Point>> terms;

  CellMeans(const Topology& topology, int degree) {
    const Mesh& mesh = topology.mesh();
    std::map<Shape, WhitneyElement> elements;
    for (int c = 0; c < mesh.cells.size(); ++c) {
      auto& element = elements.try_emplace(mesh.cells.shapes[c], mesh.cells.shapes[c], degree).first->second;
      // A flat cell, which scanned surfaces have, shows no field.
      if (element.tryToMoveTo(mesh, c)) addCell(topology, degree, c, element);
      offsets.push_back(terms.size());
    }
  }

  std::vector<Point> of(const std::vector<double>& form) const {
    std::vector<Point> means(offsets.size() - 1);
    for (std::size_t c = 0; c < means.size(); ++c) {
      for (auto t = offsets[c]; t < offsets[c + 1]; ++t)
        means[c] = means[c] + form[terms[t].first] * terms[t].second;
    }
    return means;
  }

 private:
  void addCell(const Topology& topology, int degree, int cell, const WhitneyElement& element) {
    double volume = 0;
    for (int q = 0; q < element.points(); ++q) volume += element.weight(q);
    for (int f = 0; f < element.forms(); ++f) {
      const Incidence entity = topology.entity(degree, cell, f);
      Point mean{};
      for (int q = 0; q < element.points(); ++q)
        mean = mean + entity.sign * element.weight(q) / volume * element.value(q, f);
      terms.emplace_back(entity.entity, mean);
    }
  }
};

}  // namespace

std::vector<NamedForm> namedColumns(const std::string& stem, int degree, const Table& forms) {
  std::vector<NamedForm> named(forms.columns);
  for (int j = 0; j < forms.columns; ++j) {
    const auto begin = forms.values.begin() + static_cast<std::ptrdiff_t>(j) * forms.rows;
    named[j] = {stem + std::to_string(j + 1), degree, {begin, begin + forms.rows}};
  }
  return named;
}

void writeVtu(OutputFile& file, const Topology& topology, const std::vector<NamedForm>& forms) {
  const Mesh& mesh = topology.mesh();
  openPiece(file, mesh.points, mesh.cells);
  file.write("<PointData>\n");
  for (const auto& form : forms) {
    if (form.degree > 0) continue;
    openArray(file, "Float64", form.name, 1);
    for (std::size_t p = 0; p < mesh.points.size(); ++p)
      file.write(form.values[topology.nodeOf(static_cast<int>(p))], "\n");
    file.write("</DataArray>\n");
  }
  file.write("</PointData>\n<CellData>\n");
  std::map<int, CellMeans> means;
  for (const auto& form : forms) {
    if (form.degree == 0) continue;
    const CellMeans& ofDegree = means.try_emplace(form.degree, topology, form.degree).first->second;
    writeArray(file, form.name, ofDegree.of(form.values), form.degree == mesh.dimension ? 1 : 3);
  }
  closePiece(file);
}

void writeVtu(OutputFile& file, const Simplices& complex, const Table& points, int degree,
              const std::vector<NamedForm>& forms) {
  std::vector<Point> positions(points.rows);
  for (int axis = 0; axis < points.columns; ++axis) {
    for (int i = 0; i < points.rows; ++i) positions[i][axis] = points(i, axis);
  }
  Cells cells;
  for (int i = 0; i < complex.count(degree); ++i)
    cells.add(degree == 1 ? Shape::Line : Shape::Triangle, complex.simplex(degree, i), 0);
  openPiece(file, positions, cells);
  file.write("<CellData>\n");
  std::vector<Point> vectors(cells.size());
  for (const auto& form : forms) {
    for (int c = 0; c < cells.size(); ++c) {
      const auto side = [&](int corner) {
        return positions[cells.corners(c)[corner]] - positions[cells.corners(c)[0]];
      };
      const Point direction = degree == 1 ? side(1) : cross(side(1), side(2));
      const double size = std::sqrt(dot(direction, direction));
      vectors[c] = (size > 0 ? form.values[c] / size : 0) * direction;
    }
    writeArray(file, form.name, vectors, 3);
  }
  closePiece(file);
}

}  // namespace KForm::Details

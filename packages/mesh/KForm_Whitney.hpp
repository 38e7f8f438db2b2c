#pragma once

// The lowest-order forms on a cell. Each has the integral 1 over its own entity, and 0 over the others.
// A form is held as its vector proxy, or in the first component where that is a scalar.

#include "mesh/KForm_Mesh.hpp"

namespace KForm::Details {

/// The forms of one degree at a point of the reference cell, in the order of its entities.
std::vector<Point> referenceForms(Shape shape, int k, const Point& at);

[[noreturn]] void refuseFlatCell(const Point& corner);

/// The forms of one degree at the quadrature points of one cell after another.
class WhitneyElement {
 public:
  /// The quadrature is exact for the mass matrices of affine cells.
  WhitneyElement(Shape shape, int k);

  /// Maps the forms to a cell. A cell without volume is an error.
  void moveTo(const Mesh& mesh, int cell);

  /// The same, but false for a cell without volume.
  bool tryToMoveTo(const Mesh& mesh, int cell);

  int forms() const { return forms_; }
  int points() const { return static_cast<int>(samples_.size()); }
  const Point& position(int q) const { return samples_[q].position; }
  double weight(int q) const { return samples_[q].weight; }
  const Point& value(int q, int form) const { return samples_[q].values[form]; }

  /// The products of each form with each, integrated over the cell, row after row.
  void massMatrix(std::vector<double>& matrix, const DiagonalTensor& tensor = {}) const;

 private:
  struct Sample {
    double referenceWeight = 0;
    std::vector<Point> hats;
    std::vector<Point> hatGradients;
    std::vector<Point> referenceValues;
    Point position;
    double weight = 0;
    std::vector<Point> values;
  };

  int dimension_;
  int degree_;
  int forms_;
  std::vector<Sample> samples_;
};

}  // namespace KForm::Details

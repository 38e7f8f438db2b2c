#pragma once

// Tables 8.1 to 8.4 of Bell's thesis: adaptive kSA on the Laplacians of sensor networks.

#include "papers/KForm_PublishedTables.hpp"

namespace KForm::Papers {

struct NetworkRow {
  int form;
  int points;  ///< Before the holes are cut.
  int holesPerSide;
  Figures published;
};

struct NetworkTable {
  std::string name;
  std::string title;
  int dimension;
  std::vector<NetworkRow> rows;
};

const std::vector<NetworkTable>& networkTables();

/// With the thesis's sizes of aggregates. The solver gets the matrix alone.
Measured measure(const NetworkRow& row, int dimension, const CommPtr& comm);

}  // namespace KForm::Papers

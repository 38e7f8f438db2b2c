#include "support/KForm_Gudhi.hpp"

#include <iostream>
// These use std::cout without including it.
#include <gudhi/Persistent_cohomology.h>
#include <gudhi/Simplex_tree.h>

namespace KForm::Testing {

std::vector<int> gudhiBettiNumbers(const SimplexList& simplices, int dimension, bool addsCliques) {
  using Tree = Gudhi::Simplex_tree<Gudhi::Simplex_tree_options_fast_persistence>;
  namespace cohomology = Gudhi::persistent_cohomology;
  Tree tree;
  // These options of the tree need its nodes to be 0, 1, 2, ..., all there before any link is.
  std::map<long long, int> numbers;
  for (const auto& simplex : simplices) {
    for (const long long id : simplex) numbers[id] = 0;
  }
  int count = 0;
  for (auto& entry : numbers) tree.insert_simplex({entry.second = count++}, 0);
  std::vector<int> nodes;
  for (const auto& simplex : simplices) {
    nodes.clear();
    for (const long long id : simplex) nodes.push_back(numbers[id]);
    tree.insert_simplex_and_subfaces(nodes, 0);
  }
  if (addsCliques) tree.expansion(dimension);
  cohomology::Persistent_cohomology<Tree, cohomology::Field_Zp> persistence(tree, true);
  persistence.init_coefficients(251);
  persistence.compute_persistent_cohomology();
  auto betti = persistence.betti_numbers();
  betti.resize(dimension + 1);
  return betti;
}

}  // namespace KForm::Testing

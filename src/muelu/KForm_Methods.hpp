#pragma once

// A method as a list of factories, in the form that MueLu's ParameterListInterpreter reads.

#include <Teuchos_ParameterList.hpp>

#include "linalg/KForm_System.hpp"

namespace KForm::Details {

struct Method {
  std::string name;
  Teuchos::ParameterList list;       ///< With the sublists "Factories" and "Hierarchy".
  std::vector<std::string> notes;    ///< What the user should know about the choices made.
  Teuchos::ParameterList fast = {};  ///< What the preset "fast" changes, by the factories' labels.
  double fastOvercorrection = 1;     ///< The factor that it gives the coarse corrections of a V-cycle.
  bool isFastByDefault = false;
};

struct OrderLevels {
  int order;  ///< The highest of a hierarchical basis, and 0 for any other basis.
  std::string coarsening;
  std::string smoother;
};

/// The papers coarsen until fewer than 500 unknowns are left.
inline constexpr int papersCoarseSize = 499;

/// How the label of a Galerkin product ends if rebalancing follows it. It is the method's "Galerkin product"
/// with a "P" of its own.
inline constexpr const char* unbalancedProduct = "unbalanced product";

/// What every method has: a Galerkin product, and a coarsest level of at most the given size.
Method commonParts(const std::string& name, int coarseSize);

/// What the methods that derive their prolongator from a nodal one share, without the factories of both.
Method derivedMethod(const System& A, const std::string& name);

Teuchos::ParameterList& addFactory(Method& method, const std::string& label, const std::string& factory);

/// Adds the factories of a level and of all below it, until another level is added. `prolongator` leads from
/// it to the level above.
Teuchos::ParameterList& addLevel(Method& method, int level, const std::string& prolongator,
                                 const std::string& smoother);

/// The same for levels that move to fewer ranks when they get small. The prolongator's label ends in
/// "prolongator".
void addBalancedLevel(Method& method, int level, const std::string& prolongator, const std::string& smoother,
                      const System& A);

}  // namespace KForm::Details

#pragma once

// A method's plan: which factories build which level. KForm_PlanXml.hpp turns it into MueLu's XML.

#include <deque>

#include "cochain/KForm_Cochains.hpp"
#include "muelu/KForm_FactoryType.hpp"

namespace KForm::Details {

/// The input from which a method makes its plan.
struct PlanRequest {
  const System& A;  ///< The system of the lowest order.
  const Cochains& cochains;
  bool isFast = false;  ///< Whether the preset is "fast" rather than "paper".
};

struct PlannedFactory {
  std::string label;  ///< The factory's name in XML, by which a user can change it.
  FactoryType type;
  Teuchos::ParameterList parameters = {};

  template <class T>
  PlannedFactory& set(const std::string& name, const T& value) {
    parameters.set(name, value);
    return *this;
  }

  /// Takes the level entry `input` from another factory.
  PlannedFactory& reads(const std::string& input, const PlannedFactory& source) {
    return set(input, source.label);
  }
};

/// The labels of the two factories that move a level to fewer ranks when it gets small.
struct Rebalancing {
  std::string product = "unbalanced product";
  std::string mover = "rebalancing";
};

/// The labels of a level's factories. The prolongator leads from this level to the one above.
struct PlannedLevel {
  std::string prolongator;
  std::string smoother;
  std::optional<Rebalancing> rebalancing = {};
};

/// The methods' papers coarsen until fewer than 500 unknowns are left.
inline constexpr int papersCoarseSize = 499;

struct Plan {
  std::string method;
  int coarseSize = papersCoarseSize;  ///< The most unknowns of the coarsest level.
  int maxLevels = 16;
  double overcorrection = 1;            ///< The factor of a V-cycle's coarse corrections.
  std::vector<std::string> notes = {};  ///< What the user should know about the choices made.

  PlannedFactory galerkinProduct = {"Galerkin product", galerkinProductFactory()};
  PlannedFactory coarseSolver = {"coarse solver", coarseSolverFactory()};
  std::deque<PlannedFactory> factories = {};  ///< All others. In a deque, add's references stay valid.
  std::vector<PlannedLevel> levels = {};      ///< From the finest on. The last serves all coarser levels too.

  PlannedFactory& add(std::string label, const FactoryType& type) {
    return factories.emplace_back(PlannedFactory{std::move(label), type});
  }

  void addLevel(const PlannedFactory& prolongator, const PlannedFactory& smoother,
                std::optional<Rebalancing> rebalancing = {}) {
    levels.push_back({prolongator.label, smoother.label, std::move(rebalancing)});
  }
};

}  // namespace KForm::Details

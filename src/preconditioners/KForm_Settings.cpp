#include "preconditioners/KForm_Settings.hpp"

#include <algorithm>
#include <cfloat>
#include <climits>

#include "base/KForm_Parameters.hpp"
#include "base/KForm_Text.hpp"
#include "muelu/KForm_PlanXml.hpp"
#include "muelu/KForm_UserDataList.hpp"
#include "muelu/KForm_Xml.hpp"
#include "preconditioners/KForm_Agreement.hpp"
#include "preconditioners/KForm_Catalogue.hpp"

namespace KForm::Details {
namespace {

using Teuchos::ParameterList;

ParameterList ownSettings() {
  ParameterList valid;
  declareChoice(valid, "method", methodNames(), "The list of factories to start from.");
  declareChoice(valid, "preset", {"paper", "fast"},
                "A named method's defaults: those of its paper, or those that take the least time. Where "
                "auto hands over to one, it takes \"fast\" unless this is given.");
  declareUserData(valid);
  valid.set(
      "problem: complex", false,
      "Whether the matrix is the real form of a complex one, with the parts of each unknown side by side.");
  valid.set(
      "problem: indefinite", false,
      "Whether a complex matrix is the definite stand-in, K + w^2 M + i B, for a wave's K - w^2 M + i B.");
  declareChoice(valid, "complex cycle", {"auto", "off"},
                "Whether a complex symmetric matrix is smoothed and corrected itself, where the method "
                "allows. With \"off\", the cycle works on a real stand-in.");
  declareNumber(
      valid, "wave: shift", 0.0, 0.0, 1.0,
      "The losses that the complex cycle adds to a wave, as a share of its mass term. Zero stands for 0.3, "
      "and for 0.5 at a high order. A mesh with many cells to the wavelength gains from less.");
  declareChoice(valid, "order: coarsening", {"auto", "p-1", "p/2", "0"},
                "The next order below p. \"auto\" is 0 under vertex patches, and otherwise p/2.");
  declareChoice(valid, "order: smoother", {"auto", "vertex patches", "points"},
                "The smoother of the high orders. \"auto\" is points for a named method with Orders, and "
                "otherwise vertex patches.");
  declareChoice(
      valid, "harmonic fields", {"auto", "on", "off"},
      "Whether the fields around holes, and around regions of far lower stiffness, get a correction "
      "of their own. \"auto\" is on for the method auto, unless a few holes have an ordinary mass.");
  declareChoice(
      valid, "reuse: type", {"auto", "RP", "none"},
      "What recompute keeps. \"RP\" keeps the prolongators and the thin cells of the levels whose diagonal "
      "has changed evenly. \"auto\" also keeps all coarse levels, until they have cost more iterations than "
      "new ones would.");
  valid.sublist("Factories", false, "Factories in MueLu's XML, which join the method's or change them.");
  valid.sublist("Hierarchy", false, "A hierarchy in MueLu's XML. Its levels replace the method's.");
  return valid;
}

/// RefMaxwell and Maxwell1 take their inputs at the top of the list.
ParameterList withUserDataInPlace(ParameterList settings) {
  for (const auto& name : namesIn(settings)) {
    if (name.rfind("refmaxwell:", 0) == 0 || name.rfind("maxwell1:", 0) == 0) {
      fail({Code::Parameter, name}, "The parameter \"", name,
           "\" is MueLu's, and KForm needs none of its kind. Keep the matrices and the coordinates in the "
           "list, and leave the settings out.");
    }
    if (!isUserDataName(name) || (settings.isParameter("user data") && !settings.isSublist("user data")))
      continue;
    if (settings.sublist("user data").isParameter(name))
      fail({Code::Usage, name}, name, " stands both in \"user data\" and beside it. Give it once.");
    const Teuchos::ParameterEntry entry = settings.getEntry(name);
    settings.sublist("user data").setEntry(name, entry);
    settings.remove(name);
  }
  return settings;
}

}  // namespace

ParameterList solverSettings() {
  ParameterList valid;
  declareChoice(valid, "solver: type", {"auto", "cg", "minres", "gmres", "cocg"},
                "createSolver's Krylov method. \"auto\" is cg for a definite matrix, real or Hermitian, cocg "
                "for a complex symmetric one, and otherwise gmres.");
  declareNumber(valid, "solver: tolerance", 1e-8, 0.0, 1.0, "On the 2-norm of the true residual.");
  declareChoice(valid, "solver: relative to", {"initial residual", "right side"},
                "What the tolerance is a share of. The right side lets a good guess save iterations.");
  declareChoice(valid, "solver: stop on", {"auto", "field", "residual"},
                "\"field\" goes on past the tolerance until the solution has settled. \"auto\" does so, but "
                "for a named method with Orders, which stops as in Lai's paper.");
  declareNumber(valid, "solver: max iterations", 1000, 0, INT_MAX,
                "The most iterations for each right side.");
  declareNumber(valid, "solver: restart", 100, 1, 10000,
                "GMRES starts afresh after so many iterations, and keeps as many vectors.");
  declareNumber(valid, "solver: recycle", 32, 0, 1000,
                "How many vectors a solver keeps of its earlier solutions, to start from their span. 0 turns "
                "that off.");
  valid.set("solver: project right side", false,
            "Whether the part of a right side that is outside a singular matrix's range is dropped, instead "
            "of refused.");
  return valid;
}

ParameterList modeSettings() {
  ParameterList valid;
  declareNumber(valid, "modes: count", 10, 1, 10000, "How many modes findModes returns.");
  declareNumber(valid, "modes: target", 0.0, 0.0, DBL_MAX,
                "It returns the modes whose eigenvalues are nearest to this. Zero gives the lowest.");
  declareNumber(valid, "modes: tolerance", 1e-5, 0.0, 1.0,
                "On each mode's true residual: the 2-norm of K x - lambda M x over that of lambda M x.");
  declareNumber(valid, "modes: max iterations", 1000, 0, INT_MAX,
                "The most iterations for all modes together.");
  return valid;
}

ParameterList validSettings() {
  ParameterList valid = ownSettings();
  valid.setParameters(solverSettings());
  valid.setParameters(modeSettings());
  valid.setParameters(hierarchySettings());
  for (const FactoryType& type : factoryTypes()) {
    const ParameterList parameters = parametersOf(type);
    for (const auto& name : namesIn(parameters)) {
      if (!valid.isParameter(name)) valid.setEntry(name, parameters.getEntry(name));
    }
  }
  return valid;
}

ParameterList checkedSettings(const ParameterList& given) {
  const ParameterList settings = withUserDataInPlace(given);
  return onlyGiven(validated(settings, validSettings(), "KForm"), settings);
}

ParameterList checkedSettings(const ParameterList& given, const Comm& comm) {
  ParameterList settings;
  runTogether(comm, [&] { settings = checkedSettings(given); });
  agreeOn(settings, comm);
  return settings;
}

ParameterList settingsInXml(const std::string& xml, const std::string& source) {
  try {
    return checkedSettings(listInXml(xml));
  } catch (const Error& error) {
    fail(messageOf(error).fault, source, ": ", messageOf(error));
  } catch (const std::exception& error) {
    fail({Code::Parameter}, source,
         " is not a Teuchos parameter list. Correct its XML. Teuchos says: ", gistOf(error.what()));
  }
}

ParameterList settingsOfPlan(ParameterList settings) {
  for (const auto& name :
       namesIn(ownSettings().setParameters(solverSettings()).setParameters(modeSettings()))) {
    if (name != "Factories" && name != "Hierarchy") settings.remove(name, false);
  }
  return settings;
}

ParameterList settingsOfSystem(const ParameterList& settings) {
  ParameterList valid = ownSettings();
  declareKernelPath(valid);
  ParameterList given;
  for (const auto& name : namesIn(valid)) {
    if (settings.isParameter(name) && !settings.isSublist(name))
      given.setEntry(name, settings.getEntry(name));
  }
  return given;
}

}  // namespace KForm::Details

#include "KForm_Modes.hpp"

#include <array>
#include <iomanip>

#include "base/KForm_Parameters.hpp"
#include "base/KForm_Text.hpp"
#include "modes/KForm_Lobpcg.hpp"
#include "modes/KForm_ModeSearch.hpp"
#include "muelu/KForm_UserDataList.hpp"
#include "precision/KForm_Rounding.hpp"
#include "preconditioners/KForm_Settings.hpp"

namespace KForm {
namespace Details {
namespace {

ModeRequest modeRequestIn(const Teuchos::ParameterList& settings, bool isRealForm) {
  const Teuchos::ParameterList all = modeSettings().setParameters(settings);
  return {all.get<int>("modes: count"), all.get<double>("modes: target"), all.get<double>("modes: tolerance"),
          all.get<int>("modes: max iterations"), isRealForm ? 2 : 1};
}

/// The iterations find the gradients that the derivatives do not span one by one, as static fields.
std::string doubtOfStaticFields(const FoundModes& found, const ModeRequest& request) {
  if (found.staticFields <= request.count) return "";
  return text("There are ", found.staticFields,
              " static fields. If the shape has fewer holes and conductors, the derivatives do not span K's "
              "null space: give those of K's order.");
}

std::vector<std::string> notesOfModes(std::vector<std::string> notes, const Pencil& pencil,
                                      const FoundModes& found, const ModeRequest& request) {
  if (const std::string doubt = doubtOfStaticFields(found, request); !doubt.empty()) notes.push_back(doubt);
  if (found.staticFields > 0 && pencil.accuracy > computedRounding)
    notes.push_back(text("K's entries are rounded to about ", std::setprecision(1), pencil.accuracy,
                         ". A mode whose eigenvalue is lost in that rounding counts as a static field."));
  return notes;
}

Message whyModesAreMissing(const FoundModes& found, const ModeRequest& request) {
  if (found.ending == Ending::Rounding)
    return worded("Rounding keeps it from falling further: raise ", quotedTerm("modes: tolerance"), ".");
  const std::string doubt = doubtOfStaticFields(found, request);
  const std::string ofNullSpace = doubt.empty() ? "" : " " + doubt;
  if (found.ending == Ending::Stagnation)
    return worded("It has stopped falling. Check that K and M have all their digits, or raise ",
                  quotedTerm("modes: tolerance"), ".", ofNullSpace);
  const Message ofTarget =
      request.target > found.pairs.values.back()
          ? worded(" The search goes from the lowest mode up, and has passed ", found.convergedModes,
                   " without reaching ", quotedTerm("modes: target"), ".")
          : "";
  return worded("It has used all its iterations. Raise ", quotedTerm("modes: max iterations"), ".", ofTarget,
                ofNullSpace);
}

Message messageOfModes(const FoundModes& found, const ModeRequest& request) {
  const std::size_t iterations = found.history.size() - 1;
  const std::string steps = text(iterations, iterations == 1 ? " iteration" : " iterations");
  const std::string residual = text(std::setprecision(2), found.history.back());
  if (found.ending == Ending::Converged)
    return text("Converged in ", steps, ", to true residuals of at most ", residual, ".");
  return worded("Not converged: after ", steps, " the largest true residual is ", residual,
                ", for a tolerance of ", request.tolerance, ". ", whyModesAreMissing(found, request));
}

}  // namespace

Modes findModesWithTerms(const Teuchos::RCP<const Operator>& K, const Teuchos::RCP<const Operator>& M,
                         const Teuchos::ParameterList& parameters,
                         const std::function<void(int, double)>& monitor, Message& message) {
  checkAnasazi();
  const CrsMatrixPtr stiffness = entriesOfPencil(K, "K");
  const auto settings = checkedSettings(parameters, *stiffness->getComm());
  const UserData data = userDataOf(settings);
  checkNoWaveMass(data.waveMass);
  const Pencil pencil = checkedPencil(contextIn(settings), stiffness, entriesOfPencil(M, "M"), data);
  const ModeRequest request = modeRequestIn(settings, data.isRealForm);
  ShiftedInverse inverse(pencil, settings);
  const FoundModes found = searchModes(pencil, inverse, request, monitor);

  const auto vectors = Teuchos::rcp(new MultiVector(pencil.space.user, request.count, false));
  for (int j = 0; j < request.count; ++j) Kernels::copy(found.pairs.X[j], writeColumn(*vectors, j));
  message = messageOfModes(found, request);
  const std::array<const char*, 4> reasons = {"converged", "rounding", "iteration limit", "stagnation"};
  return {found.pairs.values,
          vectors,
          found.residuals,
          found.staticFields,
          {found.ending == Ending::Converged, reasons.at(static_cast<std::size_t>(found.ending)),
           static_cast<int>(found.history.size()) - 1, found.history.back(), found.history,
           notesOfModes(inverse.notes(), pencil, found, request), message.str()}};
}

}  // namespace Details

Modes findModes(const Teuchos::RCP<const Operator>& K, const Teuchos::RCP<const Operator>& M,
                const Teuchos::ParameterList& parameters) {
  Details::Message message;
  return Details::findModesWithTerms(K, M, parameters, nullptr, message);
}

}  // namespace KForm

#include "muelu/KForm_UserData.hpp"

#include <Xpetra_CrsMatrixWrap.hpp>
#include <Xpetra_TpetraCrsMatrix.hpp>
#include <Xpetra_TpetraMultiVector.hpp>
#include <Xpetra_TpetraVector.hpp>
#include <algorithm>

#include "base/KForm_Parameters.hpp"
#include "base/KForm_Text.hpp"
#include "muelu/KForm_LevelData.hpp"

namespace KForm::Details {
namespace {

template <template <class...> class Class>
using WithTypes = Class<Scalar, LocalOrdinal, GlobalOrdinal, Node>;

/// The entry as a pointer to Base, if it holds an RCP to one of the classes, constant or not.
template <class Base, class... Classes>
Teuchos::RCP<const Base> pointerIn(const Teuchos::ParameterEntry& entry) {
  Teuchos::RCP<const Base> found;
  const auto tryAs = [&](auto none) {
    if (entry.isType<decltype(none)>()) found = Teuchos::getValue<decltype(none)>(entry);
  };
  ((tryAs(Teuchos::RCP<Classes>()), tryAs(Teuchos::RCP<const Classes>())), ...);
  return found;
}

CrsMatrixPtr matrixIn(const Teuchos::ParameterEntry& entry) {
  using XpetraCrs = WithTypes<Xpetra::CrsMatrix>;
  using XpetraTpetraCrs = WithTypes<Xpetra::TpetraCrsMatrix>;
  if (const auto crs = Teuchos::rcp_dynamic_cast<const XpetraTpetraCrs>(
          pointerIn<XpetraCrs, XpetraCrs, XpetraTpetraCrs>(entry));
      !crs.is_null()) {
    return crs->getTpetra_CrsMatrix();
  }
  const auto tpetra = pointerIn<Operator, Operator, Tpetra::RowMatrix<>, CrsMatrix>(entry);
  if (!tpetra.is_null()) return Teuchos::rcp_dynamic_cast<const CrsMatrix>(tpetra);
  return tpetraMatrixOf(
      pointerIn<XpetraOperator, XpetraOperator, XpetraMatrix, WithTypes<Xpetra::CrsMatrixWrap>>(entry));
}

Teuchos::RCP<const MultiVector> vectorsIn(const Teuchos::ParameterEntry& entry) {
  using Wrapped = WithTypes<Xpetra::TpetraMultiVector>;
  const auto wrapped = Teuchos::rcp_dynamic_cast<const Wrapped>(
      pointerIn<XpetraVectors, XpetraVectors, Wrapped, WithTypes<Xpetra::Vector>>(entry));
  if (!wrapped.is_null()) return wrapped->getTpetra_MultiVector();
  return pointerIn<MultiVector, MultiVector, Tpetra::Vector<>>(entry);
}

template <class Pointer>
Pointer required(const Pointer& pointer, const std::string& name, const std::string& kind) {
  if (pointer.is_null()) {
    fail("\"", name, "\" in \"user data\" is null or not a ", kind,
         ". Give a Teuchos::RCP to a Tpetra::", kind,
         " with Tpetra's default types, or to its Xpetra wrapper.");
  }
  return pointer;
}

}  // namespace

void declareUserData(Teuchos::ParameterList& valid) {
  valid.sublist("user data", false,
                "D0, D1, ..., Coordinates, Nullspace, Orders, Embedding, and M0, M1, ...");
  declareNumber(valid, "form degree", 0, 0, 16,
                "The degree of A's unknowns. Needed only if the sizes allow several.");
  declareChoice(valid, "complex: direction", {"auto", "forward", "reversed"},
                "\"reversed\" is for a matrix like D D^T, and \"forward\" for one like D^T D. \"auto\" "
                "probes the matrix.");
  valid.set("problem: symmetric", true, "False lets a matrix that is not symmetric pass, for GMRES.");
  valid.set("check: derivatives", true,
            "Whether derivatives that form no complex, or do not belong to the matrix, are refused.");
}

UserData userDataOf(const Teuchos::ParameterList& settings) {
  UserData data;
  if (settings.isParameter("form degree")) data.degree = settings.get<int>("form degree");
  if (settings.isParameter("complex: direction") &&
      settings.get<std::string>("complex: direction") != "auto") {
    data.isReversed = settings.get<std::string>("complex: direction") == "reversed";
  }
  for (const auto& [name, target] : {std::pair("problem: symmetric", &data.isSymmetric),
                                     {"problem: complex", &data.isRealForm},
                                     {"check: derivatives", &data.checksDerivatives}}) {
    if (settings.isParameter(name)) *target = settings.get<bool>(name);
  }
  if (!settings.isSublist("user data")) return data;
  const auto& list = settings.sublist("user data");

  std::vector<std::string> known = {"Coordinates", "Nullspace", "Orders", "Embedding"};
  if (list.isParameter("Embedding"))
    data.embedding = required(matrixIn(list.getEntry("Embedding")), "Embedding", "CrsMatrix");
  for (int k = 0; k <= 3; ++k) {
    known.push_back(text("M", k));
    if (list.isParameter(known.back()))
      data.masses[k] = required(matrixIn(list.getEntry(known.back())), known.back(), "CrsMatrix");
  }
  for (int k = 0;; ++k) {
    known.push_back(text("D", k));
    if (!list.isParameter(known.back())) break;
    data.derivatives.push_back(required(matrixIn(list.getEntry(known.back())), known.back(), "CrsMatrix"));
  }
  for (const auto& name : namesIn(list)) {
    if (std::find(known.begin(), known.end(), name) != known.end()) continue;
    if (name.size() == 2 && name[0] == 'D' && std::isdigit(name[1], std::locale::classic())) {
      fail("\"user data\" has ", name, " but not ", known.back(),
           ". Give the derivatives from D0 on, without gaps.");
    }
    fail("\"user data\" has no entry \"", name, "\". Did you mean \"", nearest(name, known), "\"?");
  }
  for (const auto& [name, target] :
       {std::pair("Coordinates", &data.coordinates), std::pair("Nullspace", &data.nullspace),
        std::pair("Orders", &data.orders)}) {
    if (list.isParameter(name)) *target = required(vectorsIn(list.getEntry(name)), name, "MultiVector");
  }
  return data;
}

}  // namespace KForm::Details

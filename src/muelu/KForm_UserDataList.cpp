#include "muelu/KForm_UserDataList.hpp"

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
    fail({Code::Usage, name}, "\"", name, "\" in \"user data\" is null or not a ", kind,
         ". Give a Teuchos::RCP to a Tpetra::", kind,
         " with Tpetra's default types, or to its Xpetra wrapper.");
  }
  return pointer;
}

/// RefMaxwell takes a null pointer for an input that is left out.
bool isGiven(const Teuchos::ParameterList& list, const std::string& name) {
  return list.isParameter(name) &&
         !isNullPointer<CrsMatrix, Operator, MultiVector, XpetraMatrix, XpetraVectors>(list.getEntry(name));
}

CrsMatrixPtr matrixNamed(const Teuchos::ParameterList& list, const std::string& name) {
  return required(matrixIn(list.getEntry(name)), name, "CrsMatrix");
}

/// 2 for "D2" and the letter D.
std::optional<int> degreeIn(const std::string& name, char letter) {
  if (name.size() < 2 || name.size() > 3 || name[0] != letter || (name.size() == 3 && name[1] == '0') ||
      name.find_first_not_of("0123456789", 1) != std::string::npos)
    return std::nullopt;
  return std::stoi(name.substr(1));
}

const std::vector<std::string> readNames = {"D0",
                                            "D1",
                                            "Dk_1",
                                            "Dk_2",
                                            "Coordinates",
                                            "Nullspace",
                                            "Nullspace11",
                                            "Orders",
                                            "Embedding",
                                            "High-order gradient",
                                            "Interpolation",
                                            "Face interpolation",
                                            "Wave mass"};

/// The further inputs of RefMaxwell and Maxwell1, which KForm accepts and does not use.
const std::vector<std::string> spareNames = {"Ms",          "M0inv",           "Kn",
                                             "M1_beta",     "M1_alpha",        "Mk_one",
                                             "Mk_1_one",    "invMk_1_invBeta", "invMk_2_invAlpha",
                                             "Nullspace22", "CurlCurl",        "Material"};

/// The derivatives from RefMaxwell's names, which count down from A's degree: Dk_1 maps onto A's unknowns,
/// and Dk_2 onto the columns of Dk_1. RefMaxwell's D0 is the gradient for any degree.
std::vector<CrsMatrixPtr> derivativesFromAbove(const Teuchos::ParameterList& list) {
  const auto last = matrixNamed(list, "Dk_1");
  if (isGiven(list, "Dk_2")) return {matrixNamed(list, "Dk_2"), last};
  if (!isGiven(list, "D0")) return {last};
  const auto gradient = matrixNamed(list, "D0");
  const bool isSame = gradient->getGlobalNumRows() == last->getGlobalNumRows() &&
                      gradient->getGlobalNumCols() == last->getGlobalNumCols();
  return isSame ? std::vector{last} : std::vector{gradient, last};
}

std::vector<CrsMatrixPtr> derivativesIn(const Teuchos::ParameterList& list) {
  if (isGiven(list, "Dk_1")) {
    if (isGiven(list, "D1"))
      fail({Code::Usage, "Dk_1"}, "\"user data\" has both ", term("D1"), " and Dk_1. Give ", term("D0"),
           " and D1, or Dk_2 and Dk_1.");
    return derivativesFromAbove(list);
  }
  if (isGiven(list, "Dk_2"))
    fail({Code::Missing, "Dk_1"},
         "\"user data\" has Dk_2 but not Dk_1. Give that too: it maps onto A's unknowns.");
  std::vector<CrsMatrixPtr> derivatives;
  while (list.isParameter(text("D", derivatives.size())))
    derivatives.push_back(matrixNamed(list, text("D", derivatives.size())));
  for (const auto& name : namesIn(list)) {
    if (degreeIn(name, 'D') > static_cast<int>(derivatives.size()))
      fail({Code::Missing, text("D", derivatives.size())}, "\"user data\" has ", term(name), " but not D",
           derivatives.size(), ". Give the derivatives from ", term("D0"), " on, without gaps.");
  }
  return derivatives;
}

}  // namespace

bool isUserDataName(const std::string& name) {
  return degreeIn(name, 'D') || degreeIn(name, 'M') ||
         std::count(readNames.begin(), readNames.end(), name) > 0 ||
         std::count(spareNames.begin(), spareNames.end(), name) > 0;
}

void declareUserData(Teuchos::ParameterList& valid) {
  valid.sublist("user data", false, "The derivatives, the coordinates and the other inputs.");
  declareNumber(valid, "form degree", 0, 0, 16,
                "The degree of A's unknowns. Unless it is given, it follows from the sizes.");
  declareChoice(valid, "derivatives: direction", {"auto", "forward", "reversed"},
                "\"reversed\" is for a matrix like D D^T, and \"forward\" for one like D^T D. \"auto\" "
                "probes the matrix.");
  declareChoice(valid, "complex: direction", {"auto", "forward", "reversed"},
                "Another name for \"derivatives: direction\", which prevails.");
  valid.set("problem: symmetric", true, "False lets a matrix that is not symmetric pass, for GMRES.");
  valid.set("check: derivatives", true,
            "Whether derivatives that form no complex, or do not belong to the matrix, are refused.");
}

UserData userDataOf(const Teuchos::ParameterList& settings) {
  UserData data;
  if (settings.isParameter("form degree")) data.degree = settings.get<int>("form degree");
  for (const char* name : {"complex: direction", "derivatives: direction"}) {
    if (settings.isParameter(name) && settings.get<std::string>(name) != "auto")
      data.isReversed = settings.get<std::string>(name) == "reversed";
  }
  for (const auto& [name, target] : {std::pair("problem: symmetric", &data.isSymmetric),
                                     {"problem: complex", &data.isRealForm},
                                     {"check: derivatives", &data.checksDerivatives}}) {
    if (settings.isParameter(name)) *target = settings.get<bool>(name);
  }
  if (!settings.isSublist("user data")) return data;
  const auto& list = settings.sublist("user data");

  for (const auto& name : namesIn(list)) {
    if (name == checkpointEntry) continue;
    if (name == unusedSettings && list.isSublist(name)) {
      for (const auto& setting : namesIn(list.sublist(name))) data.unused.push_back("\"" + setting + "\"");
      continue;
    }
    if (!isUserDataName(name))
      fail({Code::Parameter, name}, "\"user data\" has no entry \"", name, "\". Did you mean \"",
           nearest(name, readNames), "\"?");
    const auto mass = degreeIn(name, 'M');
    if (const auto M = matrixIn(list.getEntry(name)); mass && !M.is_null()) {
      data.masses[*mass] = M;
    } else if (isGiven(list, name) && (mass || std::count(spareNames.begin(), spareNames.end(), name) > 0)) {
      data.unused.push_back(name);
    }
  }
  data.derivatives = derivativesIn(list);
  for (const auto& [name, target] : {std::pair("Embedding", &data.embedding),
                                     {"High-order gradient", &data.highOrderGradient},
                                     {"Interpolation", &data.interpolation},
                                     {"Face interpolation", &data.faceInterpolation},
                                     {"Wave mass", &data.waveMass}}) {
    if (list.isParameter(name)) *target = matrixNamed(list, name);
  }
  for (const auto& [name, target] :
       {std::pair("Coordinates", &data.coordinates),
        std::pair(isGiven(list, "Nullspace") ? "Nullspace" : "Nullspace11", &data.nullspace),
        std::pair("Orders", &data.orders)}) {
    if (!isGiven(list, name)) continue;
    *target = required(vectorsIn(list.getEntry(name)), name, "MultiVector");
    if ((*target)->getNumVectors() == 0)
      fail({Code::Size, name}, name, " has no columns. Give it some, or leave it out.");
  }
  if (!data.faceInterpolation.is_null() && (!data.orders.is_null() || !data.embedding.is_null()))
    data.unused.emplace_back("Face interpolation");
  if (isGiven(list, "Nullspace") && isGiven(list, "Nullspace11")) data.unused.emplace_back("Nullspace11");
  return data;
}

}  // namespace KForm::Details

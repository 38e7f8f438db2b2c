// The PC type "kform". PETSc registers it when it loads this library.

#include <petsc/private/pcimpl.h>

#include <fstream>
#include <iostream>
#include <map>
#include <sstream>
#include <tuple>

#include "c/KForm_Adapters.hpp"
#include "petsc/KForm_ComposedInputs.hpp"
#include "petsc/KForm_HypreInputs.hpp"
#include "petsc/KForm_PetscBasics.hpp"
#include "petsc/KForm_PetscRows.hpp"

namespace KForm::Details {
namespace {

struct PcData {
  kform_solver solver = nullptr;  ///< Made when it is first needed. PCReset keeps only the options.
  ComposedInputs composed;        ///< Those that this solver has.
  std::string xml;
  std::map<std::string, std::string> options;
};

PcData& dataOf(PC pc) { return *static_cast<PcData*>(pc->data); }

PetscErrorCode solverOf(PC pc, kform_solver& solver) {
  PetscFunctionBegin;
  PcData& data = dataOf(pc);
  if (data.solver == nullptr) {
    PetscCall(raised(pc, kform_create(PetscObjectComm(objectOf(pc)), &data.solver)));
    // A PC does not know which Krylov method it serves.
    PetscCall(raised(pc, kform_set_parameter(data.solver, "problem: symmetric", "false")));
    if (!data.xml.empty()) PetscCall(raised(pc, kform_set_xml(data.solver, data.xml.c_str())));
    for (const auto& [name, value] : data.options)
      PetscCall(raised(pc, kform_set_parameter(data.solver, name.c_str(), value.c_str())));
  }
  solver = data.solver;
  PetscFunctionReturn(success);
}

/// The solver, for a change that the next PCSetUp must see although the matrix is the same.
PetscErrorCode changedSolverOf(PC pc, kform_solver& solver) {
  pc->setupcalled = PETSC_FALSE;
  return solverOf(pc, solver);
}

PetscErrorCode setMatrix(PC pc, const char* name, Mat matrix) {
  PetscFunctionBegin;
  kform_solver solver = nullptr;
  PetscCall(changedSolverOf(pc, solver));
  PetscRows rows;
  PetscCall(rows.append(matrix, name, imaginaryPartsOf(name)));
  PetscCall(raised(pc, kform_set_matrix(solver, name, rows.get())));
  PetscFunctionReturn(success);
}

PetscErrorCode setGradient(PC pc, Mat gradient) { return setMatrix(pc, "D0", gradient); }
PetscErrorCode setCurl(PC pc, Mat curl) { return setMatrix(pc, "D1", curl); }

constexpr const char* nullInterpolation =
    "KForm: an interpolation is null. Give the whole one, or one for each axis.";

bool isGiven(Mat whole, const Mat* components) {
  return whole != nullptr || (components != nullptr && components[0] != nullptr);
}

/// The whole matrix, or else its components. Without either, it takes the input away.
PetscErrorCode setInterpolation(PC pc, bool isOntoFaces, PetscInt axes, Mat whole, const Mat* components) {
  PetscFunctionBegin;
  const char* const name = isOntoFaces ? "Face interpolation" : "Interpolation";
  if (whole != nullptr) {
    PetscCall(setMatrix(pc, name, whole));
    PetscFunctionReturn(success);
  }
  kform_solver solver = nullptr;
  PetscCall(changedSolverOf(pc, solver));
  if (!isGiven(whole, components)) {
    PetscCall(raised(pc, kform_set_matrix(solver, name, nullptr)));
    PetscFunctionReturn(success);
  }
  PetscRows rows;
  for (PetscInt axis = 0; axis < std::min<PetscInt>(axes, 3); ++axis) {
    PetscCheck(components[axis] != nullptr, PetscObjectComm(objectOf(pc)), PETSC_ERR_ARG_NULL, "%s",
               nullInterpolation);
    PetscCall(rows.append(components[axis], name, imaginaryPartsOf(name)));
  }
  const auto set = isOntoFaces ? kform_set_face_interpolations : kform_set_interpolations;
  PetscCall(raised(pc, set(solver, static_cast<int>(axes), rows.get())));
  PetscFunctionReturn(success);
}

PetscErrorCode setInterpolations(PC pc, PetscInt axes, Mat faces, Mat* faceComponents, Mat edges,
                                 Mat* edgeComponents) {
  PetscFunctionBegin;
  PetscCheck(isGiven(faces, faceComponents) || isGiven(edges, edgeComponents), PetscObjectComm(objectOf(pc)),
             PETSC_ERR_ARG_NULL, "%s", nullInterpolation);
  // In a plane, face elements are edge elements that are turned by a right angle.
  if (axes < 3 && !isGiven(edges, edgeComponents))
    std::tie(edges, edgeComponents) = std::pair(faces, faceComponents);
  if (axes < 3) std::tie(faces, faceComponents) = std::pair(nullptr, nullptr);
  PetscCall(setInterpolation(pc, false, axes, edges, edgeComponents));
  PetscCall(setInterpolation(pc, true, axes, faces, faceComponents));
  PetscFunctionReturn(success);
}

PetscErrorCode setEdgeConstantVectors(PC pc, Vec x, Vec y, Vec z) {
  PetscFunctionBegin;
  kform_solver solver = nullptr;
  PetscCall(changedSolverOf(pc, solver));
  const auto axes = z == nullptr ? std::vector{x, y} : std::vector{x, y, z};
  std::vector<PetscInt> sizes(axes.size());
  for (std::size_t axis = 0; axis < axes.size(); ++axis) PetscCall(VecGetLocalSize(axes[axis], &sizes[axis]));
  const bool isAlike = sizes[0] == sizes[1] && sizes[0] == sizes.back();
  PetscCall(raised(pc, agreeOnInput(solver, isAlike ? ""
                                                    : "The edge constant vectors differ in their rows. "
                                                      "Create all with the layout of the matrix.")));
  std::vector<PetscScalar> table(sizes[0] * axes.size());
  for (std::size_t axis = 0; axis < axes.size(); ++axis) {
    const PetscScalar* values = nullptr;
    PetscCall(VecGetArrayRead(axes[axis], &values));
    for (PetscInt row = 0; row < sizes[0]; ++row) table[row * axes.size() + axis] = values[row];
    PetscCall(VecRestoreArrayRead(axes[axis], &values));
  }
  PetscCall(setTable(pc, solver, "Nullspace", sizes[0], static_cast<PetscInt>(axes.size()), table));
  PetscFunctionReturn(success);
}

PetscErrorCode setCoordinates(PC pc, PetscInt axes, PetscInt nodes, PetscReal* coordinates) {
  PetscFunctionBegin;
  kform_solver solver = nullptr;
  PetscCall(changedSolverOf(pc, solver));
  PetscCall(raised(pc, kform_set_table(solver, "Coordinates", nodes, static_cast<int>(axes), coordinates)));
  PetscFunctionReturn(success);
}

/// Whether the cycle is for the system's matrix, with the preconditioner's as its definite stand-in. The
/// cycle for a complex wave needs both, unless the wave mass gives one from the other.
PetscErrorCode readsBothMatrices(PC pc, bool& readsBoth) {
  PetscFunctionBegin;
  readsBoth = hasComplexScalars && pc->useAmat == PETSC_TRUE && pc->mat != pc->pmat &&
              !dataOf(pc).composed.hasWaveMass();
  if (readsBoth) PetscCall(storesEntries(pc->mat, readsBoth));
  PetscFunctionReturn(success);
}

PetscErrorCode setUp(PC pc) {
  PetscFunctionBegin;
  kform_solver solver = nullptr;
  // After an error PCSetUp must not take the matrix for one that it has seen. It marks a success itself.
  PetscCall(changedSolverOf(pc, solver));
  PetscCall(dataOf(pc).composed.handOver(pc, solver));
  bool readsBoth = false;
  PetscCall(readsBothMatrices(pc, readsBoth));
  PetscRows rows;
  if (readsBoth) PetscCall(rows.append(pc->mat, "the system's matrix", ImaginaryParts::Kept));
  PetscCall(rows.append(pc->pmat, "the preconditioner's matrix", ImaginaryParts::Kept));
  PetscCall(raised(pc, kform_recompute(solver, rows.get(), readsBoth ? rows.get() + 1 : nullptr)));
  PetscFunctionReturn(success);
}

template <bool IsTransposed>
PetscErrorCode apply(PC pc, Vec b, Vec x) {
  PetscFunctionBegin;
  PetscInt rows = 0;
  const PetscScalar* given = nullptr;
  PetscScalar* result = nullptr;
  PetscCall(VecGetLocalSize(b, &rows));
  PetscCall(VecGetArrayRead(b, &given));
  PetscCall(VecGetArrayWrite(x, &result));
  const kform_status status = applyCycle(
      dataOf(pc).solver, {rows, partsOf(given), partsOf(result), 1, 0, 0, false, "", IsTransposed});
  PetscCall(VecRestoreArrayWrite(x, &result));
  PetscCall(VecRestoreArrayRead(b, &given));
  PetscCall(raised(pc, status));
  PetscFunctionReturn(success);
}

template <bool IsTransposed>
PetscErrorCode applyToColumns(PC pc, Mat B, Mat X) {
  PetscFunctionBegin;
  PetscInt rows = 0;
  PetscInt columns = 0;
  PetscInt bStride = 0;
  PetscInt xStride = 0;
  PetscCall(MatGetLocalSize(B, &rows, nullptr));
  PetscCall(MatGetSize(B, nullptr, &columns));
  if (columns == 0) PetscFunctionReturn(success);
  PetscCall(MatDenseGetLDA(B, &bStride));
  PetscCall(MatDenseGetLDA(X, &xStride));
  const PetscScalar* given = nullptr;
  PetscScalar* result = nullptr;
  PetscCall(MatDenseGetArrayRead(B, &given));
  PetscCall(MatDenseGetArrayWrite(X, &result));
  const kform_status status =
      applyCycle(dataOf(pc).solver, {rows, partsOf(given), partsOf(result), static_cast<int>(columns),
                                     int64_t{partsOfScalar} * bStride, int64_t{partsOfScalar} * xStride,
                                     false, "", IsTransposed});
  PetscCall(MatDenseRestoreArrayWrite(X, &result));
  PetscCall(MatDenseRestoreArrayRead(B, &given));
  PetscCall(raised(pc, status));
  PetscFunctionReturn(success);
}

/// "coarse: max size" as -pc_kform_coarse_max_size.
std::string optionFor(const std::string& parameter) {
  std::string option = "-pc_kform_";
  for (const unsigned char letter : parameter) {
    if (std::isalnum(letter) != 0) {
      option += static_cast<char>(std::tolower(letter));
    } else if (option.back() != '_') {
      option += '_';
    }
  }
  return option;
}

PetscErrorCode setXmlFile(PC pc, const std::string& path) {
  PetscFunctionBegin;
  kform_solver solver = nullptr;
  PetscCall(solverOf(pc, solver));
  std::ostringstream xml;
  const bool isRead = static_cast<bool>(xml << std::ifstream(path).rdbuf());
  PetscCall(raised(pc, agreeOnInput(solver, isRead ? "" : "Cannot read " + path + ". Check -pc_kform_xml.")));
  if (xml.str() == dataOf(pc).xml) PetscFunctionReturn(success);
  PetscCall(changedSolverOf(pc, solver));
  PetscCall(raised(pc, kform_set_xml(solver, xml.str().c_str())));
  dataOf(pc).xml = xml.str();
  dataOf(pc).options.clear();
  PetscFunctionReturn(success);
}

PetscErrorCode setOption(PC pc, const std::string& name, const std::string& value) {
  PetscFunctionBegin;
  auto& options = dataOf(pc).options;
  if (options.count(name) > 0 && options[name] == value) PetscFunctionReturn(success);
  kform_solver solver = nullptr;
  PetscCall(changedSolverOf(pc, solver));
  PetscCall(raised(pc, kform_set_parameter(solver, name.c_str(), value.c_str())));
  options[name] = value;
  PetscFunctionReturn(success);
}

/// The type of the second argument differs between versions of PETSc, and its macros need that name.
template <class Items>
PetscErrorCode setFromOptions(PC pc, Items PetscOptionsObject) {
  PetscFunctionBegin;
  PetscOptionsHeadBegin(PetscOptionsObject, "KForm options");
  char word[PETSC_MAX_PATH_LEN] = "";
  PetscBool isSet = PETSC_FALSE;
  PetscCall(PetscOptionsString("-pc_kform_xml", "A file of parameters, which the other options override",
                               nullptr, "", word, sizeof(word), &isSet));
  if (isSet == PETSC_TRUE) PetscCall(setXmlFile(pc, word));
  for (const auto& [name, description, defaultValue, isSwitch] : plainParameters()) {
    if (name.rfind("solver:", 0) == 0) continue;
    const std::string option = optionFor(name);
    PetscBool isOn = defaultValue == "true" ? PETSC_TRUE : PETSC_FALSE;
    if (isSwitch) {
      PetscCall(PetscOptionsBool(option.c_str(), description.c_str(), nullptr, isOn, &isOn, &isSet));
    } else {
      PetscCall(PetscOptionsString(option.c_str(), description.c_str(), nullptr, defaultValue.c_str(), word,
                                   sizeof(word), &isSet));
    }
    const char* const truth = isOn == PETSC_TRUE ? "true" : "false";
    if (isSet == PETSC_TRUE) PetscCall(setOption(pc, name, isSwitch ? truth : word));
  }
  PetscOptionsHeadEnd();
  PetscFunctionReturn(success);
}

PetscErrorCode view(PC pc, PetscViewer viewer) {
  PetscFunctionBegin;
  PetscBool isText = PETSC_FALSE;
  PetscCall(PetscObjectTypeCompare(objectOf(viewer), PETSCVIEWERASCII, &isText));
  if (isText == PETSC_FALSE) PetscFunctionReturn(success);
  std::string text;
  for (const auto& [name, value] : dataOf(pc).options)
    text.append(optionFor(name)).append(" " + value + "\n");
  if (pc->setupcalled != 0) {
    const kform_summary* summary = nullptr;
    PetscCall(raised(pc, kform_get_summary(dataOf(pc).solver, &summary)));
    text += summary->text + ("Recomputes since the last full set-up: " + std::to_string(summary->recomputes));
  }
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);)
    PetscCall(PetscViewerASCIIPrintf(viewer, "%s\n", line.c_str()));
  PetscFunctionReturn(success);
}

PetscErrorCode reset(PC pc) {
  dataOf(pc).composed = {};
  return raised(pc, kform_destroy(&dataOf(pc).solver));
}

/// Answers the calls of AMS's and ADS's users, or ceases to.
PetscErrorCode composeCalls(PC pc, bool answers) {
  PetscFunctionBegin;
  const auto compose = [&](const char* name, auto* function) {
    return PetscObjectComposeFunction(objectOf(pc), name, answers ? function : nullptr);
  };
  PetscCall(compose(gradientCall, setGradient));
  PetscCall(compose(curlCall, setCurl));
  PetscCall(compose(interpolationsCall, setInterpolations));
  PetscCall(compose(edgeVectorsCall, setEdgeConstantVectors));
  PetscCall(compose(coordinatesCall, setCoordinates));
  PetscFunctionReturn(success);
}

PetscErrorCode destroy(PC pc) {
  PetscFunctionBegin;
  PetscCall(reset(pc));
  delete &dataOf(pc);
  pc->data = nullptr;
  PetscCall(composeCalls(pc, false));
  PetscFunctionReturn(success);
}

PetscErrorCode create(PC pc) {
  PetscFunctionBegin;
  pc->data = new PcData;
  if (hasComplexScalars) pc->useAmat = PETSC_TRUE;
  pc->ops->setup = setUp;
  pc->ops->apply = apply<false>;
  pc->ops->applytranspose = apply<true>;
  pc->ops->matapply = applyToColumns<false>;
#if PETSC_VERSION_GE(3, 24, 0)
  pc->ops->matapplytranspose = applyToColumns<true>;
#endif
  pc->ops->setfromoptions = setFromOptions;
  pc->ops->view = view;
  pc->ops->reset = reset;
  pc->ops->destroy = destroy;
  PetscCall(composeCalls(pc, true));
  PetscCall(repeatCallsOfHypre(pc));
  PetscFunctionReturn(success);
}

std::string otherPetscMessage() {
  std::ostringstream message;
  message << "KForm: this library was built for PETSc " << PETSC_VERSION_MAJOR << '.' << PETSC_VERSION_MINOR
          << " with " << (hasComplexScalars ? "complex" : "real") << " numbers and integers of "
          << 8 * sizeof(PetscInt) << " bits, and the PETSc that runs is another. If that is "
          << (hasComplexScalars ? "real, load libkform_petsc.so" : "complex, load libkform_petsc_complex.so")
          << ". Otherwise build KForm with its PETSC_DIR.";
  return message.str();
}

/// Whether the PETSc that runs has the numbers and the structs of the one that this was compiled for.
PetscErrorCode checkSamePetsc() {
  // Where the caller's PETSc hides its symbols, as under Python, this library sees the PETSc that it links.
  // If that is another, nobody has started it, and it would print no error.
  if (PETSC_COMM_WORLD == MPI_COMM_NULL) {
    std::cerr << otherPetscMessage() + "\n";
    return PETSC_ERR_LIB;
  }
  PetscFunctionBegin;
  std::size_t integerBytes = 0;
  PetscDataType scalar = PETSC_DATATYPE_UNKNOWN;
  PetscBool isFound = PETSC_FALSE;
  PetscCall(PetscDataTypeGetSize(PETSC_INT, &integerBytes));
  PetscCall(PetscDataTypeFromString("scalar", &scalar, &isFound));
  PetscInt major = 0;
  PetscInt minor = 0;
  if (integerBytes == sizeof(PetscInt)) PetscCall(PetscGetVersionNumber(&major, &minor, nullptr, nullptr));
  PetscCheck(scalar == PETSC_SCALAR && major == PETSC_VERSION_MAJOR && minor == PETSC_VERSION_MINOR,
             PETSC_COMM_SELF, PETSC_ERR_LIB, "%s", otherPetscMessage().c_str());
  PetscFunctionReturn(success);
}

}  // namespace
}  // namespace KForm::Details

extern "C" PetscErrorCode PetscDLLibraryRegister_kform_petsc() {
  PetscFunctionBegin;
  PetscCall(KForm::Details::checkSamePetsc());
  PetscCall(PCRegister("kform", KForm::Details::create));
  PetscCall(KForm::Details::keepInputsOfHypre());
  PetscFunctionReturn(KForm::Details::success);
}

#ifdef PETSC_USE_COMPLEX
// PETSc calls the function that is named after the file, and this library may have either name.
extern "C" PetscErrorCode PetscDLLibraryRegister_kform_petsc_complex() {
  return PetscDLLibraryRegister_kform_petsc();
}
#endif

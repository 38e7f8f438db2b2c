#include "petsc/KForm_HypreInputs.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "petsc/KForm_PetscBasics.hpp"

namespace KForm::Details {
namespace {

/// The matrices or the vectors of one call. Those of the interpolations are the most.
template <class Object>
using Arguments = std::array<Object, 8>;

PetscErrorCode (*createHypre)(PC) = nullptr;

std::string keyOf(const char* call, std::size_t argument) {
  return "KForm " + std::to_string(argument) + call;
}
std::string hypresOwn(const char* call) { return std::string("KForm hypre's ") + call; }

/// The type hypre shares a matrix that is hypre's already, and copies any other.
PetscErrorCode copyOf(Mat matrix, Mat& copy) {
  PetscFunctionBegin;
  PetscBool isHypres = PETSC_FALSE;
  PetscBool canBeCopied = PETSC_FALSE;
  PetscCall(PetscObjectTypeCompare(objectOf(matrix), MATHYPRE, &isHypres));
  PetscCall(MatHasOperation(matrix, MATOP_DUPLICATE, &canBeCopied));
  if (isHypres == PETSC_FALSE && canBeCopied == PETSC_TRUE) {
    PetscCall(MatDuplicate(matrix, MAT_COPY_VALUES, &copy));
  } else {
    PetscCall(PetscObjectReference(objectOf(matrix)));
    copy = matrix;
  }
  PetscFunctionReturn(success);
}

PetscErrorCode copyOf(Vec vector, Vec& copy) {
  PetscFunctionBegin;
  PetscCall(VecDuplicate(vector, &copy));
  PetscCall(VecCopy(vector, copy));
  PetscFunctionReturn(success);
}

/// Keeps copies, since the caller may change the objects or free their arrays after the call.
template <class Object>
PetscErrorCode keep(PC pc, const char* call, const Arguments<Object>& objects) {
  PetscFunctionBegin;
  for (std::size_t i = 0; i < objects.size(); ++i) {
    Object copy = nullptr;
    if (objects[i] != nullptr) PetscCall(copyOf(objects[i], copy));
    PetscCall(PetscObjectCompose(objectOf(pc), keyOf(call, i).c_str(), objectOf(copy)));
    PetscCall(PetscObjectDereference(objectOf(copy)));
  }
  PetscFunctionReturn(success);
}

/// Calls `repeat` with the kept arguments of a call, if it was made.
template <class Object, class Repeat>
PetscErrorCode takeKept(PC pc, const char* call, const Repeat& repeat) {
  PetscFunctionBegin;
  Arguments<Object> objects = {};
  for (std::size_t i = 0; i < objects.size(); ++i) {
    PetscObject found = nullptr;
    PetscCall(PetscObjectQuery(objectOf(pc), keyOf(call, i).c_str(), &found));
    objects[i] = reinterpret_cast<Object>(found);
  }
  if (objects != Arguments<Object>{}) PetscCall(repeat(objects));
  PetscCall(keep<Object>(pc, call, {}));
  PetscFunctionReturn(success);
}

template <class... Types>
PetscErrorCode callComposed(PC pc, const std::string& name, Types... arguments) {
  PetscFunctionBegin;
  PetscErrorCode (*function)(PC, Types...) = nullptr;
  PetscCall(PetscObjectQueryFunction(objectOf(pc), name.c_str(), &function));
  if (function != nullptr) PetscCall(function(pc, arguments...));
  PetscFunctionReturn(success);
}

template <const char* const& call>
PetscErrorCode keepMatrix(PC pc, Mat matrix) {
  PetscFunctionBegin;
  PetscCall(callComposed(pc, hypresOwn(call), matrix));
  PetscCall(keep<Mat>(pc, call, {matrix}));
  PetscFunctionReturn(success);
}

PetscErrorCode keepInterpolations(PC pc, PetscInt axes, Mat faces, Mat* faceComponents, Mat edges,
                                  Mat* edgeComponents) {
  PetscFunctionBegin;
  PetscCall(
      callComposed(pc, hypresOwn(interpolationsCall), axes, faces, faceComponents, edges, edgeComponents));
  Arguments<Mat> matrices = {faces, nullptr, nullptr, nullptr, edges};
  if (faceComponents != nullptr) std::copy_n(faceComponents, std::min<PetscInt>(axes, 3), &matrices[1]);
  if (edgeComponents != nullptr) std::copy_n(edgeComponents, std::min<PetscInt>(axes, 3), &matrices[5]);
  PetscCall(keep(pc, interpolationsCall, matrices));
  PetscFunctionReturn(success);
}

PetscErrorCode keepEdgeVectors(PC pc, Vec x, Vec y, Vec z) {
  PetscFunctionBegin;
  PetscCall(callComposed(pc, hypresOwn(edgeVectorsCall), x, y, z));
  PetscCall(keep<Vec>(pc, edgeVectorsCall, {x, y, z}));
  PetscFunctionReturn(success);
}

/// As a vector with a block for each node.
PetscErrorCode keepCoordinates(PC pc, PetscInt axes, PetscInt nodes, PetscReal* coordinates) {
  PetscFunctionBegin;
  PetscCall(callComposed(pc, hypresOwn(coordinatesCall), axes, nodes, coordinates));
  const std::vector<PetscScalar> scalars(coordinates, coordinates + std::ptrdiff_t{axes} * nodes);
  Vec lent = nullptr;
  PetscCall(VecCreateSeqWithArray(PETSC_COMM_SELF, axes, axes * nodes, scalars.data(), &lent));
  PetscCall(keep<Vec>(pc, coordinatesCall, {lent}));
  PetscCall(VecDestroy(&lent));
  PetscFunctionReturn(success);
}

PetscErrorCode repeatCoordinates(PC pc, Vec kept) {
  PetscFunctionBegin;
  PetscInt axes = 0;
  PetscInt size = 0;
  const PetscScalar* values = nullptr;
  PetscCall(VecGetBlockSize(kept, &axes));
  PetscCall(VecGetLocalSize(kept, &size));
  PetscCall(VecGetArrayRead(kept, &values));
  std::vector<double> coordinates = realParts(values, size);
  PetscCall(VecRestoreArrayRead(kept, &values));
  PetscCall(callComposed(pc, coordinatesCall, axes, size / axes, coordinates.data()));
  PetscFunctionReturn(success);
}

/// Puts a function before hypre's own answer to a call.
template <class Function>
PetscErrorCode intercept(PC pc, const char* call, Function* function) {
  PetscFunctionBegin;
  Function* own = nullptr;
  PetscCall(PetscObjectQueryFunction(objectOf(pc), call, &own));
  PetscCall(PetscObjectComposeFunction(objectOf(pc), hypresOwn(call).c_str(), own));
  if (own != nullptr) PetscCall(PetscObjectComposeFunction(objectOf(pc), call, function));
  PetscCall(keep<Mat>(pc, call, {}));
  PetscFunctionReturn(success);
}

PetscErrorCode createKeepingHypre(PC pc) {
  PetscFunctionBegin;
  PetscCall(createHypre(pc));
  PetscCall(intercept(pc, gradientCall, keepMatrix<gradientCall>));
  PetscCall(intercept(pc, curlCall, keepMatrix<curlCall>));
  PetscCall(intercept(pc, interpolationsCall, keepInterpolations));
  PetscCall(intercept(pc, edgeVectorsCall, keepEdgeVectors));
  PetscCall(intercept(pc, coordinatesCall, keepCoordinates));
  PetscFunctionReturn(success);
}

}  // namespace

PetscErrorCode keepInputsOfHypre() {
  PetscFunctionBegin;
  PetscErrorCode (*registered)(PC) = nullptr;
  PetscCall(PCInitializePackage());
  PetscCall(PetscFunctionListFind(PCList, PCHYPRE, &registered));
  if (registered == nullptr || registered == createKeepingHypre) PetscFunctionReturn(success);
  createHypre = registered;
  PetscCall(PCRegister(PCHYPRE, createKeepingHypre));
  PetscFunctionReturn(success);
}

PetscErrorCode repeatCallsOfHypre(PC pc) {
  PetscFunctionBegin;
  for (const char* call : {gradientCall, curlCall})
    PetscCall(takeKept<Mat>(pc, call, [&](auto& kept) { return callComposed(pc, call, kept[0]); }));
  PetscCall(takeKept<Mat>(pc, interpolationsCall, [&](auto& kept) {
    const bool hasComponents = kept[1] != nullptr || kept[5] != nullptr;
    const PetscInt axes = hasComponents && kept[3] == nullptr && kept[7] == nullptr ? 2 : 3;
    return callComposed(pc, interpolationsCall, axes, kept[0], &kept[1], kept[4], &kept[5]);
  }));
  PetscCall(takeKept<Vec>(pc, edgeVectorsCall, [&](auto& kept) {
    return callComposed(pc, edgeVectorsCall, kept[0], kept[1], kept[2]);
  }));
  PetscCall(takeKept<Vec>(pc, coordinatesCall, [&](auto& kept) { return repeatCoordinates(pc, kept[0]); }));
  PetscFunctionReturn(success);
}

}  // namespace KForm::Details

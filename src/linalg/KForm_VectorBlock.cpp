#include "linalg/KForm_VectorBlock.hpp"

#include <KokkosBlas3_gemm.hpp>
#include <Teuchos_CommHelpers.hpp>

#include "base/KForm_Compatibility.hpp"
#include "linalg/KForm_BlockKernels.hpp"
#include "linalg/KForm_Vectors.hpp"

namespace KForm::Details {
namespace {

std::vector<double> summedOverRanks(const VectorBlock& block, const std::vector<double>& own) {
  std::vector<double> sums(own.size());
  if (sums.empty()) return sums;
  Teuchos::reduceAll(*block.map().getComm(), Teuchos::REDUCE_SUM, static_cast<int>(own.size()), own.data(),
                     sums.data());
  return sums;
}

/// On so few columns, the tiled loops are faster than a CPU's BLAS. They also take empty operands.
bool takesGemm(const VectorBlock& A, const VectorBlock& B) {
  return A.context().onDevicePath() && A.columns().size() > 0 && B.count() > 0;
}

std::vector<double> ownInnerProducts(const VectorBlock& A, const VectorBlock& B) {
  if (!takesGemm(A, B)) return Kernels::tiledInnerProducts(A.columns(), B.columns());
  const auto products = filled("inner products", static_cast<std::size_t>(A.count()) * B.count(), 0.0);
  KokkosBlas::gemm("T", "N", 1.0, Columns(A.columns()), Columns(B.columns()), 0.0,
                   WritableColumns(products.data(), A.count(), B.count()));
  return toHost(products);
}

}  // namespace

VectorBlock::VectorBlock(Context context, MapPtr map, int count)
    : context_(std::move(context)),
      map_(std::move(map)),
      rows_(localSize(*map_)),
      count_(count),
      values_(allocate<double>("vectors", rows_ * count)) {}

VectorBlock VectorBlock::part(int first, int count) const {
  VectorBlock view = *this;
  view.count_ = count;
  view.values_ = slice(values_, rows_ * first, rows_ * (first + count));
  return view;
}

void VectorBlock::assign(const VectorBlock& other) const {
  for (int j = 0; j < count_; ++j) Kernels::copy(other[j], (*this)[j]);
}

VectorBlock VectorBlock::copy() const {
  VectorBlock result = another(count_);
  result.assign(*this);
  return result;
}

VectorBlock joined(const VectorBlock& A, const VectorBlock& B) {
  VectorBlock both = A.another(A.count() + B.count());
  both.part(0, A.count()).assign(A);
  both.part(A.count(), B.count()).assign(B);
  return both;
}

SmallMatrix innerProducts(const VectorBlock& A, const VectorBlock& B) {
  const auto sums = summedOverRanks(A, ownInnerProducts(A, B));
  SmallMatrix products(A.count(), B.count());
  std::copy(sums.begin(), sums.end(), products.values());
  return products;
}

std::vector<double> pairwiseDots(const VectorBlock& A, const VectorBlock& B) {
  std::vector<double> dots(A.count());
  for (int j = 0; j < A.count(); ++j) dots[j] = Vectors::dot(A[j], B[j]);
  return summedOverRanks(A, dots);
}

void combine(double alpha, const VectorBlock& A, const SmallMatrix& C, double beta, const VectorBlock& Y) {
  std::vector<double> entries;
  for (int j = 0; j < Y.count(); ++j) {
    for (int k = 0; k < A.count(); ++k) entries.push_back(alpha * C(k, j));
  }
  const auto onDevice = toDevice("coefficients", entries);
  const Columns coefficients(onDevice.data(), A.count(), Y.count());
  if (!takesGemm(A, Y)) return Kernels::tiledCombinations(A.columns(), coefficients, beta, Y.columns());
  // Not every gemm skips the product of a zero with what Y holds.
  for (int j = 0; j < Y.count() && beta == 0; ++j) Kernels::setZero(Y[j]);
  KokkosBlas::gemm("N", "N", 1.0, Columns(A.columns()), coefficients, beta, Y.columns());
}

VectorBlock combined(const VectorBlock& A, const SmallMatrix& C) {
  VectorBlock Y = A.another(C.numCols());
  combine(1, A, C, 0, Y);
  return Y;
}

void applyToBlock(double alpha, const Matrix& A, const VectorBlock& X, double beta, const VectorBlock& Y) {
  constexpr int widest = 8;
  const std::size_t rows = localSize(X.map());
  const auto storage = allocate<double>("records", rows * widest);
  for (int first = 0; first < X.count(); first += widest) {
    const int count = std::min(widest, X.count() - first);
    const int width = count <= widest / 2 ? widest / 2 : widest;
    const auto records = slice(storage, 0, rows * width);
    Kernels::packColumns(X.columns(), first, width, records);
    Kernels::applyToRecords(A.local, A.columns->withGhosts(records, width), width, alpha, beta,
                            Y.part(first, count).columns());
  }
}

VectorBlock times(const Matrix& A, const VectorBlock& X) {
  VectorBlock Y(A.context(), A.rows, X.count());
  applyToBlock(1, A, X, 0, Y);
  return Y;
}

}  // namespace KForm::Details

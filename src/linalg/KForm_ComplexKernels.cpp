#include "linalg/KForm_ComplexKernels.hpp"

#include "linalg/KForm_Lanes.hpp"

namespace KForm::Details::Kernels {
namespace {

template <int W>
Pack<W> inAllLanes(std::complex<double> number) {
  const double parts[] = {number.real(), number.imag()};
  return Pack<W>::template load<2>(parts, 0);
}

template <int W, int WidthA>
void addRowsToComplex(const Pack<W>& factor, const Sparse& A, const Numbering& columnsOfA, const Sparse& Z,
                      const Numbering& columnsOfZ, const Array<int>& missing) {
  forEachRow(
      "KForm::addToComplex", A.rows, KOKKOS_LAMBDA(int i) {
        const int begin = Z.offsets(i);
        const int end = Z.offsets(i + 1);
        // The rows mostly have the same order, so each search goes on from the last find.
        int place = begin;
        for (int e = A.offsets(i), last = A.offsets(i + 1); e < last; ++e) {
          Pack<W> value;
          Pack<WidthA>::load(A.values.data(), e).store(value.lane, 0);
          const GlobalIndex column = columnsOfA.global(A.columns(e));
          int left = end - begin;
          for (; left > 0 && columnsOfZ.global(Z.columns(place)) != column; --left)
            place = place + 1 < end ? place + 1 : begin;
          if (left > 0) {
            (Pack<W>::load(Z.values.data(), place) + productOf<W>(factor, value))
                .store(Z.values.data(), place);
          } else if (value.magnitudes().template folded<1>().lane[0] > 0) {
            addShared(missing(0), 1);
          }
        }
      });
}

template <int W>
void copyPartOfRecords(const double* values, int records, int part, double* result) {
  forEachRow(
      "KForm::copyPart", records, KOKKOS_LAMBDA(int i) {
        Pack<W / 2>::load(values + part * (W / 2) + std::ptrdiff_t{W} * i, 0).store(result, i);
      });
}

template <int W>
void addPartsToRecords(const Pack<W>& factor, const double* real, const double* imaginary, int records,
                       double* x) {
  forEachRow(
      "KForm::addParts", records, KOKKOS_LAMBDA(int i) {
        Pack<W> value;
        Pack<W / 2>::load(real, i).store(value.lane, 0);
        Pack<W / 2>::load(imaginary, i).store(value.lane, 1);
        (Pack<W>::load(x, i) + productOf<W>(factor, value)).store(x, i);
      });
}

template <int W>
void clearUnflaggedLanes(const Sparse& Z, const double* flags, bool sparesDiagonal) {
  forEachRow(
      "KForm::clearUnflagged", Z.rows, KOKKOS_LAMBDA(int i) {
        const auto isOn = [&](int j) { return Pack<W / 2>::load(flags, j).magnitudes().signs(); };
        const auto own = isOn(i);
        for (int e = Z.offsets(i), end = Z.offsets(i + 1); e < end; ++e) {
          if (sparesDiagonal && Z.columns(e) == i) continue;
          ((own * isOn(Z.columns(e))).template repeated<2>() * Pack<W>::load(Z.values.data(), e))
              .store(Z.values.data(), e);
        }
      });
}

template <int W>
void invertRecords(const double* values, int records, double* result) {
  forEachRow(
      "KForm::complexInverses", records,
      KOKKOS_LAMBDA(int i) { inversesOf<W>(Pack<W>::load(values, i)).store(result, i); });
}

template <int W>
void scaleRealParts(const Sparse& Z, const Array<const double>& diagonal, double* result) {
  const auto scales = allocate<double>("inverse roots", diagonal.size());
  forEachRow(
      "KForm::scaledRealParts::roots", static_cast<int>(diagonal.size() / W), KOKKOS_LAMBDA(int i) {
        Pack<W> roots = Pack<W>::load(diagonal.data(), i);
        for (int re = 0, im = W / 2; im < W; ++re, ++im) {
          const double size = sqrt(hypot(roots.lane[re], roots.lane[im]));
          const double angle = atan2(roots.lane[im], roots.lane[re]) / 2;
          roots.lane[re] = size * cos(angle);
          roots.lane[im] = size * sin(angle);
        }
        inversesOf<W>(roots).store(scales.data(), i);
      });
  forEachRow(
      "KForm::scaledRealParts", Z.rows, KOKKOS_LAMBDA(int i) {
        for (int e = Z.offsets(i), end = Z.offsets(i + 1); e < end; ++e) {
          const auto inRow = productOf<W>(Pack<W>::load(scales.data(), i), Pack<W>::load(Z.values.data(), e));
          const auto value = productOf<W>(inRow, Pack<W>::load(scales.data(), Z.columns(e)));
          Pack<W / 2>::load(value.lane, 0).store(result, e);
        }
      });
}

}  // namespace

int addToComplex(std::complex<double> factor, const Sparse& A, const Numbering& columnsOfA, const Sparse& Z,
                 const Numbering& columnsOfZ) {
  const auto missing = filled("missing entries", 1, 0);
  withComplexLanes(Z.lanes, [&](auto w) {
    constexpr int width = decltype(w)::value;
    (A.lanes == width ? addRowsToComplex<width, width>
                      : addRowsToComplex<width, width / 2>)(inAllLanes<width>(factor), A, columnsOfA, Z,
                                                            columnsOfZ, missing);
  });
  return toHost(missing).front();
}

Array<double> partOf(const Array<const double>& values, int width, int part) {
  auto result = allocate<double>("part", values.size() / 2);
  copyPart(values, width, part, result);
  return result;
}

void copyPart(const Array<const double>& values, int width, int part, const Array<double>& result) {
  withComplexLanes(width, [&](auto w) {
    copyPartOfRecords<w()>(values.data(), static_cast<int>(values.size() / width), part, result.data());
  });
}

void addParts(std::complex<double> factor, const Array<const double>& real,
              const Array<const double>& imaginary, int width, const Array<double>& x) {
  withComplexLanes(width, [&](auto w) {
    addPartsToRecords<w()>(inAllLanes<w()>(factor), real.data(), imaginary.data(),
                           static_cast<int>(x.size() / width), x.data());
  });
}

void clearUnflagged(const Sparse& Z, const Array<const double>& flags, bool sparesDiagonal) {
  withComplexLanes(Z.lanes, [&](auto w) { clearUnflaggedLanes<w()>(Z, flags.data(), sparesDiagonal); });
}

int countUnflaggedCouplings(const Sparse& Z, const Array<const double>& flags) {
  int count = 0;
  Kokkos::parallel_reduce(
      "KForm::countUnflaggedCouplings", items(Z.rows),
      KOKKOS_LAMBDA(int i, int& sum) {
        for (int e = Z.offsets(i), end = Z.offsets(i + 1); e < end; ++e) {
          if (Z.columns(e) != i && (flags(i) == 0 || flags(Z.columns(e)) == 0))
            sum += flagsOf<2>(Pair::load(Z.values.data(), e)).lane[0] != 0 ? 1 : 0;
        }
      },
      count);
  return count;
}

Array<double> complexInverses(const Array<const double>& values, int width) {
  auto result = allocate<double>("inverses", values.size());
  withComplexLanes(width, [&](auto w) {
    invertRecords<w()>(values.data(), static_cast<int>(values.size() / width), result.data());
  });
  return result;
}

Array<double> scaledRealParts(const Sparse& Z, const Array<const double>& diagonal) {
  auto result = allocate<double>("real parts", Z.values.size() / 2);
  withComplexLanes(Z.lanes, [&](auto w) { scaleRealParts<w()>(Z, diagonal, result.data()); });
  return result;
}

}  // namespace KForm::Details::Kernels

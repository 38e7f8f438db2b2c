#include "linalg/KForm_FieldKernels.hpp"

#include "base/KForm_Loops.hpp"
#include "linalg/KForm_Lanes.hpp"

namespace KForm::Details::Kernels {

Field fieldOf(const Columns& columns) {
  Field field{columns.extent_int(1), allocate<double>("field", columns.extent(0) * columns.extent(1))};
  packColumns(columns, 0, field.width, field.values);
  return field;
}

namespace {

template <int N>
void packFull(const Columns& columns, int first, double* packed) {
  forEachRow(
      "KForm::packColumns::full", columns.extent_int(0), KOKKOS_LAMBDA(int i) {
        Pack<N> record;
        for (int l = 0; l < N; ++l) record.lane[l] = columns(i, first + l);
        record.store(packed, i);
      });
}

template <int N>
void unpackFull(const double* packed, int first, const WritableColumns& columns) {
  forEachRow(
      "KForm::unpackColumns::full", columns.extent_int(0), KOKKOS_LAMBDA(int i) {
        const auto record = Pack<N>::load(packed, i);
        for (int l = 0; l < N; ++l) columns(i, first + l) = record.lane[l];
      });
}

}  // namespace

void packColumns(const Columns& columns, int first, int lanes, const Array<double>& packed) {
  const int count = std::min(lanes, columns.extent_int(1) - first);
  if (count == lanes && (lanes == 2 || lanes == 4))
    return (lanes == 2 ? packFull<2> : packFull<4>)(columns, first, packed.data());
  forEachRow(
      "KForm::packColumns", columns.extent_int(0), KOKKOS_LAMBDA(int i) {
        for (int l = 0; l < lanes; ++l)
          packed(static_cast<std::size_t>(i) * lanes + l) = l < count ? columns(i, first + l) : 0;
      });
}

void unpackColumns(const Array<const double>& packed, int first, int lanes, const WritableColumns& columns) {
  const int count = std::min(lanes, columns.extent_int(1) - first);
  if (count == lanes && (lanes == 2 || lanes == 4))
    return (lanes == 2 ? unpackFull<2> : unpackFull<4>)(packed.data(), first, columns);
  forEachRow(
      "KForm::unpackColumns", columns.extent_int(0), KOKKOS_LAMBDA(int i) {
        for (int l = 0; l < count; ++l)
          columns(i, first + l) = packed(static_cast<std::size_t>(i) * lanes + l);
      });
}

Array<double> laneOf(const Array<const double>& records, int lanes, int lane) {
  auto values = allocate<double>("lane", records.size() / lanes);
  Kokkos::parallel_for(
      "KForm::laneOf", items(static_cast<int>(values.size())),
      KOKKOS_LAMBDA(int i) { values(i) = records(static_cast<std::size_t>(i) * lanes + lane); });
  return values;
}

void setLane(const Array<double>& records, int lanes, int lane, const Array<const double>& values) {
  Kokkos::parallel_for(
      "KForm::setLane", items(static_cast<int>(values.size())),
      KOKKOS_LAMBDA(int i) { records(static_cast<std::size_t>(i) * lanes + lane) = values(i); });
}

void scaleFirstLanes(const Array<double>& records, int lanes, int count, double factor) {
  forEachRow(
      "KForm::scaleFirstLanes", static_cast<int>(records.size() / lanes), KOKKOS_LAMBDA(int i) {
        for (int l = 0; l < count; ++l) records(static_cast<std::size_t>(i) * lanes + l) *= factor;
      });
}

}  // namespace KForm::Details::Kernels

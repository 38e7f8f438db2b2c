#include "aggregation/KForm_DependenceKernels.hpp"

#include "linalg/KForm_Lanes.hpp"

namespace KForm::Details::Kernels {
namespace {

constexpr int keyLanes = 4;  // The two halves of the hash, the label, and the lowest label.

}  // namespace

RowKeys rowKeys(const Sparse& rows, const Numbering& columns) {
  RowKeys keys{allocate<double>("hashes", std::size_t{2} * rows.rows), allocate<double>("leads", rows.rows),
               allocate<double>("lead columns", rows.rows)};
  Kokkos::parallel_for(
      "KForm::rowKeys", items(rows.rows), KOKKOS_LAMBDA(int i) {
        double lead = 0;
        GlobalIndex lowest = 0;
        for (int e = rows.offsets(i); e < rows.offsets(i + 1); ++e) {
          const GlobalIndex column = columns.global(rows.columns(e));
          if (lead != 0 && column > lowest) continue;
          lead = rows.values(e);
          lowest = column;
        }
        std::uint64_t first = 0;
        std::uint64_t second = 0;
        for (int e = rows.offsets(i); e < rows.offsets(i + 1); ++e) {
          // Ratios are rounded to multiples of 2^-30, about 1e-9, so that rounding errors do not give scaled
          // copies of a row different hashes.
          const auto ratio =
              static_cast<std::int64_t>(round(fmax(-0x1p62, fmin(0x1p30 * rows.values(e) / lead, 0x1p62))));
          const std::uint64_t entry = scrambled(scrambled(columns.global(rows.columns(e))) + ratio);
          first += entry;
          second += scrambled(entry);
        }
        keys.hashes(2 * i) = static_cast<double>(first >> 12);
        keys.hashes(2 * i + 1) = static_cast<double>(second >> 12);
        keys.leads(i) = lead;
        keys.leadColumns(i) = static_cast<double>(lowest);
      });
  return keys;
}

Sparse equalPairs(const Sparse& matrix, const Array<const double>& hashes) {
  // The first entry of row i whose column has the same hash as entry e's, or e if that hash is zero.
  const auto firstAlike = KOKKOS_LAMBDA(int i, int e) {
    const Pair own = Pair::load(hashes.data(), matrix.columns(e));
    if (own.lane[0] == 0 && own.lane[1] == 0) return e;
    for (int f = matrix.offsets(i);; ++f) {
      const Pair other = Pair::load(hashes.data(), matrix.columns(f));
      if (other.lane[0] == own.lane[0] && other.lane[1] == own.lane[1]) return f;
    }
  };
  const auto starts = allocate<int>("pairs of each row", matrix.rows + 1);
  Kokkos::parallel_for(
      "KForm::equalPairs::count", items(matrix.rows), KOKKOS_LAMBDA(int i) {
        starts(i) = 0;
        for (int e = matrix.offsets(i); e < matrix.offsets(i + 1); ++e)
          starts(i) += firstAlike(i, e) < e ? 1 : 0;
      });
  auto pairs = Sparse::fromCounts(filled("offsets", countsToOffsets(starts) + 1, 2), 1);
  Kokkos::deep_copy(pairs.values, 1.0);
  Kokkos::parallel_for(
      "KForm::equalPairs::fill", items(matrix.rows), KOKKOS_LAMBDA(int i) {
        for (int e = matrix.offsets(i), next = 2 * starts(i); next < 2 * starts(i + 1); ++e) {
          const int first = firstAlike(i, e);
          if (first == e) continue;
          pairs.columns(next++) = matrix.columns(first);
          pairs.columns(next++) = matrix.columns(e);
        }
      });
  return pairs;
}

GlobalRows keysAtLeads(const RowKeys& keys, const Array<const double>& labels) {
  auto result = rowsOfOneEntry(keys.leadColumns, keys.leads, keyLanes);
  Kokkos::parallel_for(
      "KForm::keysAtLeads", items(result.rows), KOKKOS_LAMBDA(int i) {
        const Pack<keyLanes> key{{keys.hashes(2 * i), keys.hashes(2 * i + 1), labels(i), labels(i)}};
        if (keys.leads(i) != 0) key.store(result.values.data(), result.offsets(i));
      });
  return result;
}

void findLowestLabels(const Sparse& byLead) {
  Kokkos::parallel_for(
      "KForm::findLowestLabels", items(byLead.rows), KOKKOS_LAMBDA(int lead) {
        double* const begin =
            byLead.values.data() + static_cast<std::size_t>(keyLanes) * byLead.offsets(lead);
        double* const end =
            byLead.values.data() + static_cast<std::size_t>(keyLanes) * byLead.offsets(lead + 1);
        // Pass 0 collects each set's lowest label in the set's first entry. Pass 1 copies it to the others.
        for (int pass = 0; pass < 2; ++pass) {
          for (double* key = begin; key != end; key += keyLanes) {
            double* first = begin;
            while (first[0] != key[0] || first[1] != key[1]) first += keyLanes;
            key[3] = first[3] = fmin(first[3], key[2]);
          }
        }
      });
}

void takeLowestLabels(const Sparse& atLeads, const Array<double>& labels) {
  Kokkos::parallel_for(
      "KForm::takeLowestLabels", items(atLeads.rows), KOKKOS_LAMBDA(int i) {
        const int e = atLeads.offsets(i);
        if (e < atLeads.offsets(i + 1)) labels(i) = Pack<keyLanes>::load(atLeads.values.data(), e).lane[3];
      });
}

Sparse representatives(const Array<const double>& labels, const Array<const double>& leads,
                       GlobalIndex first) {
  const auto isOwnLabel = allocate<int>("is own label", leads.size());
  Kokkos::parallel_for(
      "KForm::representatives::mark", items(static_cast<int>(leads.size())), KOKKOS_LAMBDA(int i) {
        isOwnLabel(i) = leads(i) != 0 && labels(i) == static_cast<double>(first + i) ? 1 : 0;
      });
  Sparse result = selection(nonzeroIndices(isOwnLabel));
  Kokkos::parallel_for(
      "KForm::representatives::scale", items(result.rows),
      KOKKOS_LAMBDA(int r) { result.values(r) = 1 / leads(result.columns(r)); });
  return result;
}

}  // namespace KForm::Details::Kernels

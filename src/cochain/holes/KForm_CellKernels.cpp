#include "cochain/holes/KForm_CellKernels.hpp"

#include "base/KForm_Loops.hpp"

namespace KForm::Details::Kernels {
namespace {

/// One row of D_k.
struct Relation {
  static constexpr int maxMembers = 12;

  int size = 0;
  int members[maxMembers];
  double values[maxMembers];
  double weight = 0;

  KOKKOS_FUNCTION void add(int member, double value, double coupling = 0) {
    members[size] = member;
    values[size++] = value;
    weight = larger(weight, fabs(coupling));
  }
};

/// Collects the relations for which find(i, emit) calls emit, if their first member is their lowest.
template <class Find>
WeightedRows relationsOf(int rows, const Numbering& columns, const Find& find) {
  const auto firstRows = allocate<int>("first rows", rows + 1);
  const auto firstEntries = allocate<int>("first entries", rows + 1);
  const auto isOwn = KOKKOS_LAMBDA(const Relation& relation) {
    for (int m = 1; m < relation.size; ++m) {
      if (columns.global(relation.members[m]) < columns.global(relation.members[0])) return false;
    }
    return true;
  };
  Kokkos::parallel_for(
      "KForm::relationsOf::count", items(rows), KOKKOS_LAMBDA(int i) {
        firstRows(i) = firstEntries(i) = 0;
        find(i, [&](const Relation& relation) {
          if (!isOwn(relation)) return;
          ++firstRows(i);
          firstEntries(i) += relation.size;
        });
      });
  const int count = countsToOffsets(firstRows);
  const int entries = countsToOffsets(firstEntries);
  const Sparse D{count, 1, filled("offsets", count + 1, entries), allocate<int>("columns", entries),
                 allocate<double>("values", entries)};
  const auto weights = allocate<double>("weights", count);
  Kokkos::parallel_for(
      "KForm::relationsOf::fill", items(rows), KOKKOS_LAMBDA(int i) {
        int row = firstRows(i);
        int e = firstEntries(i);
        if (row == firstRows(i + 1)) return;
        find(i, [&](const Relation& relation) {
          if (!isOwn(relation)) return;
          D.offsets(row) = e;
          weights(row++) = relation.weight;
          for (int m = 0; m < relation.size; ++m, ++e) {
            D.columns(e) = relation.members[m];
            D.values(e) = relation.values[m];
          }
        });
      });
  return {D, weights};
}

KOKKOS_INLINE_FUNCTION double diagonalEntry(const Sparse& A, int i) {
  for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
    if (A.columns(e) == i) return A.values(e);
  }
  return 0;
}

/// Walks from the head of edge i back to its tail, along the edges in row i of A.
struct FaceSearch {
  Sparse A;
  Numbering edges;
  Array<const double> ends;
  Array<const double> isConstrained;

  /// The edge of A's entry e, as a step away from a node.
  struct Step {
    bool exists;
    double to;
    double value;
  };

  KOKKOS_FUNCTION Step step(int i, int e, double from) const {
    const int j = A.columns(e);
    const double* const edge = &ends(std::size_t{3} * j);
    if (j == i || edge[0] == edge[1] || (edge[0] != from && edge[1] != from)) return {false, 0, 0};
    return edge[0] == from ? Step{true, edge[1], 1 / edge[2]} : Step{true, edge[0], -1 / edge[2]};
  }

  /// Emits `path` with each step that leads from `from` to `tail`. Returns whether there is one.
  template <class Emit>
  KOKKOS_FUNCTION bool close(int i, const Relation& path, double from, double tail, const Emit& emit) const {
    bool isClosed = false;
    for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
      const Step last = step(i, e, from);
      if (!last.exists || last.to != tail) continue;
      Relation face = path;
      face.add(A.columns(e), last.value, A.values(e));
      // Some of a triangle's couplings may cancel, so the largest counts. Four edges may be no face, but a
      // loop through the ground within a soft cell, so there the least counts.
      if (face.size == 4) face.weight = fmin(path.weight, fabs(A.values(e)));
      emit(face);
      isClosed = true;
    }
    return isClosed;
  }

  template <class Emit>
  KOKKOS_FUNCTION void operator()(int i, const Emit& emit) const {
    if (isConstrained(i) != 0) return;
    const double tail = ends(std::size_t{3} * i);
    const double head = ends(std::size_t{3} * i + 1);
    Relation start;
    if (tail == head) {
      start.add(i, 1, diagonalEntry(A, i));
      return emit(start);
    }
    start.add(i, 1 / ends(std::size_t{3} * i + 2));
    close(i, start, head, tail, emit);
    for (int e = A.offsets(i); e < A.offsets(i + 1); ++e) {
      const Step second = step(i, e, head);
      // A face with a lower edge is made by that edge's row.
      if (!second.exists || second.to == tail || edges.global(A.columns(e)) < edges.global(i)) continue;
      Relation two = start;
      two.add(A.columns(e), second.value, A.values(e));
      if (close(i, two, second.to, tail, emit)) continue;
      for (int f = A.offsets(i); f < A.offsets(i + 1); ++f) {
        const Step third = step(i, f, second.to);
        if (!third.exists || third.to == head) continue;
        Relation three = two;
        three.add(A.columns(f), third.value);
        three.weight = fmin(two.weight, fabs(A.values(f)));
        close(i, three, third.to, tail, emit);
      }
    }
  }
};

/// Splits the faces in row i of A into the cells on the two sides of face i. Two faces of one cell share an
/// edge that is not face i's, or share none and are coupled.
struct CellSearch {
  Sparse A;
  Numbering faces;
  GlobalRows neighbours;
  Sparse curl;
  Array<const double> isFixed;
  Array<const double> isConstrained;

  KOKKOS_FUNCTION double entry(int face, int edge) const {
    for (int e = curl.offsets(face); e < curl.offsets(face + 1); ++e) {
      if (curl.columns(e) == edge) return curl.values(e);
    }
    return 0;
  }

  /// The factor of face g that cancels face f on an edge that they share, and that face `apart` does not
  /// have. Zero if there is no such edge.
  KOKKOS_FUNCTION double cancelling(int f, int g, int apart = -1) const {
    for (int e = curl.offsets(f); e < curl.offsets(f + 1); ++e) {
      const double other = entry(g, curl.columns(e));
      if (other != 0 && (apart < 0 || entry(apart, curl.columns(e)) == 0)) return -curl.values(e) / other;
    }
    return 0;
  }

  KOKKOS_FUNCTION bool areOpposite(int f, int g) const {
    for (int e = neighbours.offsets(f); e < neighbours.offsets(f + 1); ++e) {
      if (neighbours.columns(e) == faces.global(g)) return cancelling(f, g) == 0;
    }
    return false;
  }

  /// Adds to the cell all the faces that are joined to its last, and clears their bits in `left`.
  KOKKOS_FUNCTION void grow(int i, Relation& cell, std::uint64_t& left) const {
    for (int m = cell.size - 1; m < cell.size; ++m) {
      for (std::uint64_t rest = left; rest != 0 && cell.size < Relation::maxMembers; rest &= rest - 1) {
        const int e = A.offsets(i) + lowestBit(rest);
        double value = cancelling(cell.members[m], A.columns(e), i) * cell.values[m];
        if (value == 0 && areOpposite(cell.members[m], A.columns(e))) value = cancelling(i, A.columns(e));
        if (value == 0) continue;
        cell.add(A.columns(e), value, A.values(e));
        left &= ~(std::uint64_t{1} << lowestBit(rest));
      }
    }
  }

  template <class Emit>
  KOKKOS_FUNCTION void operator()(int i, const Emit& emit) const {
    if (isConstrained(i) != 0) return;
    const int begin = A.offsets(i);
    std::uint64_t left = 0;
    for (int n = 0; n < 64 && begin + n < A.offsets(i + 1); ++n)
      left |= std::uint64_t{A.columns(begin + n) != i && A.values(begin + n) != 0 ? 1U : 0U} << n;
    int sides = 0;
    // A face that shares no edge with face i starts a cell only if it is that cell's one other free face.
    for (int pass = 0; pass < 2; ++pass) {
      for (std::uint64_t rest = left; (rest &= left) != 0; rest &= rest - 1) {
        const int e = begin + lowestBit(rest);
        const double factor = pass == 0 ? cancelling(i, A.columns(e)) : copysign(1.0, A.values(e));
        if (factor == 0) continue;
        Relation cell;
        cell.add(i, 1);
        cell.add(A.columns(e), factor, A.values(e));
        left &= ~(std::uint64_t{1} << lowestBit(rest));
        grow(i, cell, left);
        emit(cell);
        ++sides;
      }
    }
    // A cell whose other faces are all constrained shows in no coupling.
    for (int e = curl.offsets(i); e < curl.offsets(i + 1); ++e)
      sides += isFixed(curl.columns(e)) == 0 ? 2 : 0;
    if (sides >= 2) return;
    Relation corner;
    corner.add(i, 1, diagonalEntry(A, i));
    emit(corner);
  }
};

}  // namespace

Array<double> endsOfEdges(const Sparse& gradient, const Numbering& nodes) {
  auto ends = filled("ends of edges", std::size_t{3} * gradient.rows, -1.0);
  Kokkos::parallel_for(
      "KForm::endsOfEdges", items(gradient.rows), KOKKOS_LAMBDA(int i) {
        double* const edge = &ends(std::size_t{3} * i);
        for (int e = gradient.offsets(i); e < gradient.offsets(i + 1); ++e) {
          edge[gradient.values(e) > 0 ? 1 : 0] = static_cast<double>(nodes.global(gradient.columns(e)));
          edge[2] = fabs(gradient.values(e));
        }
      });
  return ends;
}

WeightedRows facesOfEdges(const Sparse& A, const Numbering& edges, const Array<const double>& ends,
                          const Array<const double>& isConstrained) {
  return relationsOf(A.rows, edges, FaceSearch{A, edges, ends, isConstrained});
}

WeightedRows cellsOfFaces(const Sparse& A, const Numbering& faces, const GlobalRows& neighbours,
                          const Sparse& curl, const Array<const double>& isFixed,
                          const Array<const double>& isConstrained) {
  return relationsOf(A.rows, faces, CellSearch{A, faces, neighbours, curl, isFixed, isConstrained});
}

}  // namespace KForm::Details::Kernels

#include "papers/KForm_NetworkTables.hpp"

#include "networks/KForm_Rips.hpp"

namespace KForm::Papers {
namespace {

NetworkTable planar() {
  return {"8.1",
          "planar networks without holes",
          2,
          {{1, 100, 0, {377, 0.220, 6.369, 1.046, 2}},
           {1, 200, 0, {810, 0.289, 8.355, 1.125, 2}},
           {1, 500, 0, {2366, 0.299, 9.151, 1.198, 2}},
           {1, 1000, 0, {4858, 0.349, 10.862, 1.239, 2}},
           {1, 2000, 0, {10701, 0.321, 10.551, 1.301, 2}},
           {1, 5000, 0, {27786, 0.326, 11.150, 1.357, 3}},
           {1, 10000, 0, {56291, 0.362, 12.546, 1.383, 3}},
           {1, 20000, 0, {114305, 0.397, 14.073, 1.408, 3}},
           {1, 50000, 0, {288857, 0.419, 15.085, 1.421, 4}},
           {1, 100000, 0, {580157, 0.475, 17.608, 1.421, 4}}}};
}

NetworkTable spatial() {
  return {"8.2", "spatial networks without holes", 3, {{1, 100, 0, {534, 0.176, 5.344, 1.005, 2}},
                                                       {1, 200, 0, {1323, 0.248, 6.623, 1.002, 2}},
                                                       {1, 500, 0, {4113, 0.296, 7.641, 1.007, 2}},
                                                       {1, 1000, 0, {9721, 0.335, 8.543, 1.012, 2}},
                                                       {1, 2000, 0, {21630, 0.354, 9.103, 1.025, 2}},
                                                       {1, 5000, 0, {60525, 0.385, 10.085, 1.043, 2}},
                                                       {1, 10000, 0, {129371, 0.376, 10.017, 1.063, 3}},
                                                       {1, 20000, 0, {272599, 0.388, 10.428, 1.070, 3}},
                                                       {1, 50000, 0, {717259, 0.441, 12.232, 1.086, 3}},
                                                       {1, 100000, 0, {1481416, 0.430, 11.969, 1.094, 3}},
                                                       {2, 100, 0, {890, 0.221, 6.140, 1.005, 2}},
                                                       {2, 200, 0, {2697, 0.303, 7.732, 1.001, 2}},
                                                       {2, 500, 0, {10280, 0.373, 9.400, 1.005, 2}},
                                                       {2, 1000, 0, {28494, 0.408, 10.391, 1.009, 2}},
                                                       {2, 2000, 0, {69621, 0.440, 11.409, 1.015, 2}},
                                                       {2, 5000, 0, {215366, 0.466, 12.427, 1.027, 2}},
                                                       {2, 10000, 0, {488461, 0.483, 13.122, 1.035, 3}},
                                                       {2, 20000, 0, {1077654, 0.496, 13.724, 1.042, 3}},
                                                       {2, 50000, 0, {2961027, 0.517, 14.645, 1.047, 3}},
                                                       {2, 100000, 0, {6292204, 0.541, 15.767, 1.051, 3}}}};
}

NetworkTable planarWithHoles() {
  return {"8.3",
          "planar networks with holes",
          2,
          {{1, 10000, 0, {56291, 0.362, 12.546, 1.383, 3}},
           {1, 10000, 1, {49370, 0.310, 12.177, 1.547, 3}},
           {1, 10000, 2, {45467, 0.310, 11.872, 1.506, 3}},
           {1, 10000, 3, {44219, 0.329, 12.215, 1.471, 3}},
           {1, 10000, 4, {43114, 0.298, 11.009, 1.446, 3}}}};
}

NetworkTable spatialWithHoles() {
  return {"8.4",
          "spatial networks with holes",
          3,
          {{1, 10000, 0, {129371, 0.376, 10.017, 1.063, 3}},
           {1, 10000, 1, {122784, 0.340, 9.004, 1.054, 3}},
           {1, 10000, 2, {111555, 0.353, 9.306, 1.051, 3}},
           {1, 10000, 3, {112918, 0.449, 12.120, 1.053, 3}},
           {1, 10000, 4, {97033, 0.554, 16.358, 1.048, 3}},
           {2, 10000, 0, {488461, 0.483, 13.122, 1.035, 3}},
           {2, 10000, 1, {457670, 0.425, 11.118, 1.031, 3}},
           {2, 10000, 2, {430801, 0.445, 11.725, 1.030, 3}},
           {2, 10000, 3, {360304, 0.376, 9.666, 1.025, 3}},
           {2, 10000, 4, {298377, 0.475, 12.697, 1.024, 3}}}};
}

HostProblem networkLaplacian(const NetworkRow& row, int dimension) {
  const Table points = repulsionNetwork(row.points, dimension, row.holesPerSide);
  const auto D = ripsComplex(points, repulsionRadius(row.points, dimension), 1e9).derivatives();
  const HostMatrix& below = D[row.form - 1];
  const HostMatrix& above = D[row.form];
  return {withoutZeros(sum(product(below, transposed(below)), product(transposed(above), above))), {}, {}, 0};
}

}  // namespace

const std::vector<NetworkTable>& networkTables() {
  static const std::vector<NetworkTable> tables = {planar(), spatial(), planarWithHoles(),
                                                   spatialWithHoles()};
  return tables;
}

Measured measure(const NetworkRow& row, int dimension, const CommPtr& comm) {
  const Problem problem =
      distribute(comm->getRank() == 0 ? networkLaplacian(row, dimension) : HostProblem(), comm);
  const double size = dimension == 2 ? 150 : (row.form == 1 ? 500 : 2500);
  // The thesis has two levels even for its smallest networks.
  const int coarseSize = static_cast<int>(std::min(499LL, globalSize(*problem.A->getRowMap()) / 2));
  // In space, its complexities are those of prolongators that grow by one layer.
  return measure(problem, Teuchos::ParameterList()
                              .set("method", "adaptive-ksa")
                              .set("ksa: first degree", dimension == 2 ? 2 : 1)
                              .set("lloyd: size", size)
                              .set("coarse: max size", coarseSize));
}

}  // namespace KForm::Papers

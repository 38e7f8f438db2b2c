#pragma once

#include <unordered_map>

#include "mesh/KForm_Mesh.hpp"

namespace KForm::Details {

/// Makes a mesh from the nodes and the elements of all dimensions that a file lists. The elements of the
/// highest dimension become its cells, and those one below its facets.
class MeshBuilder {
 public:
  /// `name` stands for the source in errors.
  explicit MeshBuilder(std::string name) : name_(std::move(name)) {}

  void addNode(long long id, const Point& point);

  /// The index of a set of physical tags on a part of the geometry. The part's own tag serves only if no
  /// element of that dimension has a physical one.
  int group(const std::vector<int>& physicalTags, int partTag);

  /// Nodes after the corners are ignored.
  void addElement(Shape shape, const std::vector<long long>& nodes, int group);

  /// Makes two nodes one, as a periodic mesh does. Both keep their places.
  void join(long long id, long long other);

  void nameTag(int dimension, int tag, const std::string& name) { names_[dimension][name] = tag; }

  /// A cell that is listed several times becomes one, with all their tags.
  Mesh finish();

 private:
  using Group = std::pair<std::vector<int>, int>;

  int nodeOf(long long id) const;
  int firstTwin(int point);
  Cells withTags(const Cells& cells, Mesh& mesh) const;

  std::string name_;
  std::vector<Point> points_;
  std::vector<int> twins_;  // A forest.
  std::unordered_map<long long, int> nodeOfId_;
  std::array<Cells, 4> elements_;
  std::map<Group, int> groups_;
  std::array<std::map<std::string, int>, 4> names_;
};

}  // namespace KForm::Details

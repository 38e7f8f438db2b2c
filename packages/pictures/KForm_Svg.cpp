#include "pictures/KForm_Svg.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace KForm::Details {
namespace {

/// Positions are whole numbers on a panel of this size, which keeps the file short.
constexpr int panelSize = 10000;
constexpr int margin = 400;
constexpr int shades = 6;

class Drawing {
 public:
  Drawing(OutputFile& file, const Table& points, const std::vector<HostMatrix>& derivatives)
      : file_(file), D_(derivatives), places_(points.rows) {
    const auto [left, right] =
        std::minmax_element(points.values.begin(), points.values.begin() + points.rows);
    const auto [bottom, top] = std::minmax_element(points.values.begin() + points.rows, points.values.end());
    const double extent = std::max(*right - *left, *top - *bottom);
    const double scale = extent > 0 ? panelSize / extent : 0;
    for (int i = 0; i < points.rows; ++i)
      places_[i] = {std::lround((points(i, 0) - *left) * scale), std::lround((*top - points(i, 1)) * scale)};
    width_ = std::max(std::lround((*right - *left) * scale), long{panelSize / 3});
    height_ = std::lround((*top - *bottom) * scale);
    pen_ = std::clamp(500 / std::sqrt(points.rows), 1.0, 20.0);
  }

  long width() const { return width_ + 2 * margin; }
  long height() const { return height_ + 3 * margin; }

  /// All cells turn the same way, so that overlapping ones do not cancel.
  void cells() const {
    file_.write("<path fill=\"#dde3ea\" d=\"");
    for (int c = 0; D_.size() > 1 && c < D_[1].rows; ++c) {
      std::vector<int> nodes;
      for (auto e = D_[1].offsets[c]; e < D_[1].offsets[c + 1]; ++e)
        nodes.insert(nodes.end(), ends(D_[1].indices[e]), ends(D_[1].indices[e]) + 2);
      const auto [x, y] = centreOf(nodes);
      const auto angle = [&, x = x, y = y](int node) {
        return std::pair(
            std::atan2(static_cast<double>(places_[node][1]) - y, static_cast<double>(places_[node][0]) - x),
            node);
      };
      std::sort(nodes.begin(), nodes.end(), [&](int a, int b) { return angle(a) < angle(b); });
      nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
      trace(nodes.data(), nodes.size(), "Z\n");
    }
    file_.write("\"/>\n");
  }

  void edges(const std::vector<double>& values, double largest) const {
    for (int shade = 0; shade < shades; ++shade) {
      file_.write("<path fill=\"none\" stroke=\"#17406d\" stroke-opacity=\"", (3 + 3 * shade) / 20.0,
                  "\" stroke-width=\"", std::lround(pen_ * (1 + 0.6 * shade)), "\" d=\"");
      for (int edge = 0; edge < D_[0].rows; ++edge) {
        const double share = values.empty() || largest == 0 ? 0 : std::abs(values[edge]) / largest;
        if (std::min(static_cast<int>(share * shades), shades - 1) == shade) trace(ends(edge), 2, "\n");
      }
      file_.write("\"/>\n");
    }
  }

  void nodes() const {
    file_.write("<path stroke=\"#17406d\" stroke-linecap=\"round\" stroke-width=\"", std::lround(3 * pen_),
                "\" d=\"");
    for (int node = 0; node < D_[0].columns; ++node) trace(&node, 1, "h0\n");
    file_.write("\"/>\n");
  }

  void hole(const std::vector<int>& loop, std::size_t number) const {
    file_.write(
        R"(<path class="hole" fill="#d62728" fill-opacity="0.25" stroke="#d62728" stroke-width="30" d=")");
    trace(loop.data(), loop.size(), "Z");
    const auto [x, y] = centreOf(loop);
    file_.write("\"/>\n<text x=\"", std::lround(x), "\" y=\"", std::lround(y) + 80,
                R"(" font-size="230" text-anchor="middle">)", number, "</text>\n");
  }

 private:
  const int* ends(int edge) const { return &D_[0].indices[D_[0].offsets[edge]]; }

  std::pair<double, double> centreOf(const std::vector<int>& nodes) const {
    std::pair<double, double> centre;
    for (const int node : nodes) {
      centre.first += static_cast<double>(places_[node][0]) / static_cast<double>(nodes.size());
      centre.second += static_cast<double>(places_[node][1]) / static_cast<double>(nodes.size());
    }
    return centre;
  }

  void trace(const int* nodes, std::size_t count, const char* ending) const {
    for (std::size_t i = 0; i < count; ++i)
      file_.write(i == 0 ? "M" : " ", places_[nodes[i]][0], " ", places_[nodes[i]][1]);
    file_.write(ending);
  }

  OutputFile& file_;
  const std::vector<HostMatrix>& D_;
  std::vector<std::array<long, 2>> places_;
  long width_ = 0;
  long height_ = 0;
  double pen_ = 1;
};

}  // namespace

void writeSvg(OutputFile& file, const Table& points, const std::vector<HostMatrix>& derivatives,
              const std::vector<std::vector<int>>& holes, const std::vector<Panel>& panels) {
  const Drawing drawing(file, points, derivatives);
  const long width = drawing.width() * static_cast<long>(panels.size());
  file.write("<svg xmlns=\"http://www.w3.org/2000/svg\" font-family=\"sans-serif\" viewBox=\"0 0 ", width,
             " ", drawing.height(), "\">\n");
  file.write("<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n");
  long left = margin;
  for (const Panel& panel : panels) {
    double largest = 0;
    for (const double value : panel.edgeValues) largest = std::max(largest, std::abs(value));
    file.write("<g transform=\"translate(", std::exchange(left, left + drawing.width()), " ", 2 * margin,
               ")\">\n");
    file.write("<text y=\"-300\" font-size=\"330\">", panel.title, "</text>\n");
    // Beyond this, the edges alone fill the picture.
    if (points.rows <= 20000) drawing.cells();
    drawing.edges(panel.edgeValues, largest);
    drawing.nodes();
    for (std::size_t h = 0; h < holes.size(); ++h) drawing.hole(holes[h], h + 1);
    file.write("</g>\n");
  }
  file.write("</svg>\n");
}

}  // namespace KForm::Details

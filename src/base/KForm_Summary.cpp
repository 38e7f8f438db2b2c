#include "base/KForm_Summary.hpp"

#include <iomanip>

#include "base/KForm_Text.hpp"

namespace KForm {

std::ostream& operator<<(std::ostream& stream, const Summary& summary) {
  using Details::grouped;
  std::ostringstream table;
  table.imbue(std::locale::classic());
  table << "Method " << summary.method << " on " << summary.formDegree << "-forms\n";
  const bool isSpread = !summary.levels.empty() && summary.levels.front().ranks > 1;
  table << "  level         rows  lanes        entries"
        << (isSpread ? "  ranks  messages        bytes\n" : "\n");
  int number = 0;
  for (const auto& level : summary.levels) {
    table << std::setw(7) << number++ << std::setw(13) << grouped(level.rows) << std::setw(7) << level.lanes
          << std::setw(15) << grouped(level.entries);
    if (isSpread)
      table << std::setw(7) << level.ranks << std::setw(10) << level.messages << std::setw(13)
            << grouped(level.bytes);
    table << '\n';
  }
  table << "  operator complexity " << std::fixed << std::setprecision(2) << summary.operatorComplexity;
  if (summary.totalComplexity > summary.operatorComplexity)
    table << ", with the smoothers' potentials " << summary.totalComplexity;
  table << '\n';
  if (summary.coarseAge > 0)
    table << "  recomputes that have kept the coarse levels: " << summary.coarseAge << '\n';
  if (summary.recycledVectors > 0) {
    table << "  recycles " << summary.recycledVectors << " of at most " << summary.maxRecycledVectors
          << " vectors, which take " << std::setprecision(1)
          << 1e-6 * static_cast<double>(summary.maxRecycledBytes) << " MB when all are there\n";
  }
  for (const auto& note : summary.notes) table << "  Note: " << note << '\n';
  return stream << table.str();
}

}  // namespace KForm

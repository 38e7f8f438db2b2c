#include "KForm_FileSpeed.hpp"

#include <chrono>
#include <iomanip>
#include <iostream>

#include "KForm_Processes.hpp"
#include "base/KForm_Text.hpp"
#include "io/KForm_MatrixFiles.hpp"
#include "io/KForm_MatrixMarket.hpp"
#include "support/KForm_PeakMemory.hpp"

namespace KForm::Details {
namespace {

/// A band matrix whose entries have all their digits.
void writeBandMatrix(int rows, const std::string& path) {
  constexpr int width = 16;
  HostMatrix A;
  A.columns = rows + width;
  for (const double value : randomTable(rows, width, 1).values) {
    A.append(A.rows + static_cast<int>(A.values.size() % width), value - 0.5);
    if (A.values.size() % width == 0) A.endRow();
  }
  OutputFiles files;
  writeMatrixMarket(files.add(path), A);
  files.publish();
}

}  // namespace

void timeFiles() {
  std::cout << "\n| Matrix Market, MB | Seconds | MB/s | Peak memory over the size |\n|---|---|---|---|\n";
  for (const int rows : {200000, 600000, 1850000}) {
    writeBandMatrix(rows, scratchFile());
    const auto bytes = static_cast<double>(std::filesystem::file_size(scratchFile()));
    const PeakMemory peak;
    const auto start = std::chrono::steady_clock::now();
    readMatrix(scratchFile());
    const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
    std::filesystem::remove(scratchFile());
    std::cout << text(std::fixed, std::setprecision(1), "| ", std::llround(bytes / 1e6), " | ", time.count(),
                      " | ", std::llround(bytes / 1e6 / time.count()), " | ", peak.bytes() / bytes, " |")
              << std::endl;
  }
}

}  // namespace KForm::Details

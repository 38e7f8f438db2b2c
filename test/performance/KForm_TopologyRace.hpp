#pragma once

namespace KForm::Details {

/// Prints the times of kform coverage and kform homology beside GUDHI's, as Markdown.
void raceGudhi(int ranks);

}  // namespace KForm::Details

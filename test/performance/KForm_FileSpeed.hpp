#pragma once

namespace KForm::Details {

/// Prints how fast Matrix Market files of up to a gigabyte are read, and in how much memory, as Markdown.
void timeFiles();

}  // namespace KForm::Details

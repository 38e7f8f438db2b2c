#include "cli/KForm_Console.hpp"

#include <unistd.h>

#include <iostream>

#include "base/KForm_Text.hpp"

namespace KForm::Details {

Console::Console(CommPtr comm, bool asJson)
    : comm_(std::move(comm)),
      asJson_(asJson),
      showsProgress_(comm_->getRank() == 0 && isatty(STDERR_FILENO) != 0),
      standardOutput_(std::cout.rdbuf()) {
  // What Trilinos prints when asked to be verbose must not mix with the JSON.
  if (asJson_) std::cout.rdbuf(std::cerr.rdbuf());
}

Console::~Console() {
  progress("");
  std::cout.rdbuf(standardOutput_);
}

void Console::onRoot(const std::function<void()>& work) const {
  runTogether(*comm_, [&] {
    if (comm_->getRank() == 0) work();
  });
}

void Console::progress(const std::string& activity) {
  if (showsProgress_) std::cerr << "\r\033[K" + activity << std::flush;
}

void Console::report(const std::string& forPeople, const Json& json) {
  progress("");
  onRoot([&] {
    std::ostream out(standardOutput_);
    out << (asJson_ ? json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n" : forPeople)
        << std::flush;
    if (!out) fail("Cannot write the report to standard output. Send it to a place with room.");
  });
}

void Console::warn(const std::string& message) {
  progress("");
  if (comm_->getRank() == 0) std::cerr << "kform: " + message + "\n";
}

}  // namespace KForm::Details

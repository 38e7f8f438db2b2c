#pragma once

// The program's commands. Each runs on all ranks, returns the exit status, and throws an Error for bad input.

#include "cli/KForm_Console.hpp"
#include "cli/KForm_Options.hpp"

namespace KForm::Details {

int solveCommand(const Options& options, Console& console);
int checkCommand(const Options& options, Console& console);
int modesCommand(const Options& options, Console& console);
int assembleCommand(const Options& options, Console& console);
int hodgeCommand(const Options& options, Console& console);
int homologyCommand(const Options& options, Console& console);
int coverageCommand(const Options& options, Console& console);

}  // namespace KForm::Details

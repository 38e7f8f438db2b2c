#include "python/KForm_Bindings.hpp"

PYBIND11_MODULE(_core, module) {
  module.attr("version") = KFORM_VERSION;
  KForm::Details::bindSolver(module);
  KForm::Details::bindSimplices(module);
}

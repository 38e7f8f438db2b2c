#pragma once

#include <string>
#include <string_view>

namespace KForm::Details {

/// Throws if the file is in a format of meshes that KForm does not read. The message says how to convert it.
void refuseForeignFormat(const std::string& name, std::string_view contents);

}  // namespace KForm::Details

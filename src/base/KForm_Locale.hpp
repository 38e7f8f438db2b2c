#pragma once

#include <clocale>

namespace KForm::Details {

/// Gives this thread the C locale for the length of a scope.
class CLocaleScope {
 public:
  CLocaleScope() {
    static locale_t plain = newlocale(LC_ALL_MASK, "C", nullptr);
    before_ = uselocale(plain);
  }
  CLocaleScope(const CLocaleScope&) = delete;
  CLocaleScope& operator=(const CLocaleScope&) = delete;
  ~CLocaleScope() { uselocale(before_); }

 private:
  locale_t before_;
};

}  // namespace KForm::Details

#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace KForm::Details {

/// A whole number modulo a prime. Cycles that are independent modulo it are so over the reals.
class Residue {
 public:
  Residue(long long number = 0) : value_(static_cast<std::uint32_t>((number % prime + prime) % prime)) {}
  static Residue of(double whole) { return static_cast<long long>(std::fmod(whole, prime)); }

  /// The same for a residue and its negative.
  long long magnitude() const { return std::min<long long>(value_, prime - value_); }
  bool operator==(Residue other) const { return value_ == other.value_; }
  Residue operator-() const { return prime - value_; }
  Residue operator+(Residue other) const {
    other.value_ += value_;
    if (other.value_ >= prime) other.value_ -= prime;
    return other;
  }
  Residue operator*(Residue other) const { return static_cast<long long>(value_) * other.value_; }
  /// By Fermat's little theorem.
  Residue operator/(Residue other) const {
    Residue result = *this;
    for (long long power = prime - 2; power > 0; power /= 2, other = other * other) {
      if (power % 2 == 1) result = result * other;
    }
    return result;
  }

 private:
  static constexpr long long prime = 2147483647;
  std::uint32_t value_;
};

}  // namespace KForm::Details

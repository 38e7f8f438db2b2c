#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace KForm::Details {

bool isNetCdf(std::string_view contents);

/// NetCDF's library reads it from memory, so it is never given a name, which it could take for an address.
class NetCdfFile {
 public:
  /// The contents must outlive this.
  NetCdfFile(std::string name, std::string_view contents);
  NetCdfFile(const NetCdfFile&) = delete;
  NetCdfFile& operator=(const NetCdfFile&) = delete;
  ~NetCdfFile();

  /// 0 if there is no such dimension.
  std::size_t dimension(const std::string& name) const;

  /// Empty if there is no such variable.
  std::vector<long long> integers(const std::string& name) const;
  std::vector<double> reals(const std::string& name) const;
  std::vector<char> letters(const std::string& name) const;

  std::string attribute(const std::string& variable, const char* name) const;

 private:
  template <class T>
  std::vector<T> values(const std::string& name, int (*read)(int, int, T*)) const;
  void check(int status) const;
  std::size_t checked(double count) const;

  std::string name_;
  std::string_view contents_;
  int id_ = -1;
};

}  // namespace KForm::Details

// Stands in for NetCDF's library, so that the fuzzer's changes reach the Exodus parser and do not end in that
// library's checks. A line holds the name of a dimension, a variable or VARIABLE:ATTRIBUTE, and then its
// values.

#include <algorithm>
#include <iterator>
#include <sstream>

#include "mesh/KForm_NetCdfFile.hpp"

namespace KForm::Details {
namespace {

template <class T>
std::vector<T> valuesIn(std::string_view contents, const std::string& name) {
  const std::size_t begin = contents.find("\n" + name + " ");
  if (begin == std::string_view::npos) return {};
  const std::string_view rest = contents.substr(begin + name.size() + 2);
  std::istringstream line(std::string(rest.substr(0, rest.find('\n'))));
  return {std::istream_iterator<T>(line), {}};
}

}  // namespace

NetCdfFile::NetCdfFile(std::string name, std::string_view contents)
    : name_(std::move(name)), contents_(contents) {}

NetCdfFile::~NetCdfFile() = default;

std::size_t NetCdfFile::dimension(const std::string& name) const {
  const auto lengths = valuesIn<std::size_t>(contents_, name);
  return lengths.empty() ? 0 : std::min(lengths.front(), contents_.size());
}

std::vector<long long> NetCdfFile::integers(const std::string& name) const {
  return valuesIn<long long>(contents_, name);
}

std::vector<double> NetCdfFile::reals(const std::string& name) const {
  return valuesIn<double>(contents_, name);
}

std::vector<char> NetCdfFile::letters(const std::string& name) const {
  return valuesIn<char>(contents_, name);
}

std::string NetCdfFile::attribute(const std::string& variable, const char* name) const {
  const auto value = letters(variable + ":" + name);
  return {value.begin(), value.end()};
}

}  // namespace KForm::Details

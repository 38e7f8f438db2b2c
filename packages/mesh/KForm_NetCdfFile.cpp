#include "mesh/KForm_NetCdfFile.hpp"

#ifdef KFORM_HAS_NETCDF
#include <netcdf.h>
#include <netcdf_mem.h>
#endif

#include "base/KForm_Text.hpp"
#include "io/KForm_InputFile.hpp"

namespace KForm::Details {

bool isNetCdf(std::string_view contents) {
  return contents.substr(0, 4) == "\x89HDF" ||
         (contents.size() > 3 && contents.substr(0, 3) == "CDF" && contents[3] <= 5);
}

#ifdef KFORM_HAS_NETCDF
NetCdfFile::NetCdfFile(std::string name, std::string_view contents)
    : name_(std::move(name)), contents_(contents) {
  check(nc_open_mem("mesh", NC_NOWRITE, contents.size(), const_cast<char*>(contents.data()), &id_));
}

NetCdfFile::~NetCdfFile() { nc_close(id_); }

std::size_t NetCdfFile::dimension(const std::string& name) const {
  int index = 0;
  std::size_t length = 0;
  if (nc_inq_dimid(id_, name.c_str(), &index) == NC_NOERR) check(nc_inq_dimlen(id_, index, &length));
  return checked(static_cast<double>(length));
}

template <class T>
std::vector<T> NetCdfFile::values(const std::string& name, int (*read)(int, int, T*)) const {
  int index = 0;
  if (nc_inq_varid(id_, name.c_str(), &index) != NC_NOERR) return {};
  int rank = 0;
  check(nc_inq_varndims(id_, index, &rank));
  std::vector<int> dimensions(rank);
  check(nc_inq_vardimid(id_, index, dimensions.data()));
  double size = 1;
  for (const int dimension : dimensions) {
    std::size_t length = 0;
    check(nc_inq_dimlen(id_, dimension, &length));
    size *= static_cast<double>(length);
  }
  std::vector<T> result(checked(size));
  if (!result.empty()) check(read(id_, index, result.data()));
  return result;
}

std::vector<long long> NetCdfFile::integers(const std::string& name) const {
  return values(name, nc_get_var_longlong);
}

std::vector<double> NetCdfFile::reals(const std::string& name) const {
  return values(name, nc_get_var_double);
}

std::vector<char> NetCdfFile::letters(const std::string& name) const { return values(name, nc_get_var_text); }

std::string NetCdfFile::attribute(const std::string& variable, const char* name) const {
  int index = 0;
  std::size_t length = 0;
  check(nc_inq_varid(id_, variable.c_str(), &index));
  check(nc_inq_attlen(id_, index, name, &length));
  std::string value(checked(static_cast<double>(length)), '\0');
  check(nc_get_att_text(id_, index, name, value.data()));
  return value;
}

void NetCdfFile::check(int status) const {
  if (status != NC_NOERR)
    fail(name_, " is not a whole Exodus II mesh. Write it again. NetCDF says: ", nc_strerror(status));
}

std::size_t NetCdfFile::checked(double count) const {
  const bool mayBeCompressed = contents_[0] != 'C';
  if (count > static_cast<double>(contents_.size()) * (mayBeCompressed ? inputLimits().expansion : 1))
    fail(name_, " promises ", count,
         " values, more than it can hold. Write it again or, if it is compressed, raise --max-expansion.");
  return static_cast<std::size_t>(count);
}
#endif

}  // namespace KForm::Details

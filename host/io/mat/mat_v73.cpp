// Reading MATLAB's v7.3 format, through HDF5. matio misreads the class of the arrays that
// hdf5storage writes, and stops at the first variable that it does not understand.
#include "host/io/mat/mat_reader.hpp"
#include "host/io/mat/mat_text.hpp"
#include "host/util/messages.hpp"

#if defined(MOVANT_WITH_HDF5)
#include <hdf5.h>

#include <array>

namespace movant {
namespace {

class Hdf5Handle {
 public:
  explicit Hdf5Handle(hid_t id) : id_(id) {
    if (id < 0) refuse("the MATLAB file is cut short or damaged");
  }
  Hdf5Handle(const Hdf5Handle&) = delete;
  Hdf5Handle& operator=(const Hdf5Handle&) = delete;
  ~Hdf5Handle() { H5Idec_ref(id_); }

  operator hid_t() const { return id_; }  // NOLINT(google-explicit-constructor)

 private:
  hid_t id_;
};

// Keeps HDF5 from printing its errors, and gives a program that uses it too its own handler back.
class QuietHdf5 {
 public:
  QuietHdf5() {
    H5Eget_auto2(H5E_DEFAULT, &handler_, &data_);
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  }
  QuietHdf5(const QuietHdf5&) = delete;
  QuietHdf5& operator=(const QuietHdf5&) = delete;
  ~QuietHdf5() { H5Eset_auto2(H5E_DEFAULT, handler_, data_); }

 private:
  H5E_auto2_t handler_ = nullptr;
  void* data_ = nullptr;
};

// Empty if it is not stated.
std::string matlab_class_of(hid_t object) {
  if (H5Aexists(object, "MATLAB_class") <= 0) return "";
  const Hdf5Handle attribute(H5Aopen(object, "MATLAB_class", H5P_DEFAULT));
  const Hdf5Handle stored(H5Aget_type(attribute));
  if (H5Sget_simple_extent_npoints(Hdf5Handle(H5Aget_space(attribute))) != 1) return "";
  std::array<char, 64> name{};
  const Hdf5Handle wanted(H5Tcopy(H5T_C_S1));
  H5Tset_size(wanted, name.size());
  H5Tset_cset(wanted, H5Tget_cset(stored));
  return H5Aread(attribute, wanted, name.data()) < 0 ? "" : name.data();
}

// HDF5 lists the axes in the reverse of MATLAB's order.
std::vector<std::size_t> dimensions_of(hid_t dataset) {
  const Hdf5Handle space(H5Dget_space(dataset));
  if (H5Aexists(dataset, "MATLAB_empty") > 0 || H5Sget_simple_extent_npoints(space) <= 0)
    return {0, 0};
  std::vector<hsize_t> extents(std::max(0, H5Sget_simple_extent_ndims(space)));
  H5Sget_simple_extent_dims(space, extents.data(), nullptr);
  std::vector<std::size_t> dimensions(extents.rbegin(), extents.rend());
  dimensions.resize(std::max<std::size_t>(2, dimensions.size()), 1);
  return dimensions;
}

std::vector<double> doubles_in(hid_t dataset, hid_t as_type, std::size_t count) {
  std::vector<double> values(count);
  if (count > 0 && H5Dread(dataset, as_type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()) < 0)
    refuse("the file is damaged: its data cannot be read");
  return values;
}

// MATLAB calls the parts real and imag, and h5py r and i.
std::vector<double> part_of(hid_t dataset, hid_t stored, const std::string& name,
                            std::size_t count) {
  for (const std::string& member : {name, name.substr(0, 1)}) {
    if (H5Tget_member_index(stored, member.c_str()) < 0) continue;
    const Hdf5Handle part(H5Tcreate(H5T_COMPOUND, sizeof(double)));
    H5Tinsert(part, member.c_str(), 0, H5T_NATIVE_DOUBLE);
    return doubles_in(dataset, part, count);
  }
  refuse("it must be a full numeric array");
}

// Each counts against `room`, which is in bytes.
std::size_t admit_text(hid_t dataset, double& room) {
  const double bytes = MatArray::bytes(dimensions_of(dataset), false);
  room -= bytes;
  if (!(room >= 0)) refuse("it is past the limit of {} bytes", kMatTextLimit);
  return static_cast<std::size_t>(bytes) / sizeof(double);
}

// MATLAB's characters are UTF-16, and those of hdf5storage may be UTF-32.
std::vector<std::string> char_rows_in(hid_t object, double& room) {
  const std::string kind = matlab_class_of(object);
  if (H5Iget_type(object) != H5I_DATASET || kind == "string") refuse_as_text(kind);
  std::u32string elements(admit_text(object, room), 0);
  if (elements.empty()) return {};
  if (kind != "char") refuse_as_text(kind);
  if (H5Dread(object, H5T_NATIVE_UINT32, H5S_ALL, H5S_ALL, H5P_DEFAULT, elements.data()) < 0)
    refuse("the file is damaged: its text cannot be read");
  return char_rows(elements, dimensions_of(object).front(), false);
}

class V73Reader final : public MatReader {
 public:
  explicit V73Reader(const std::filesystem::path& path)
      : file_(H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT)) {
    H5G_info_t root{};
    if (H5Gget_info(file_, &root) < 0) refuse("the MATLAB file is damaged");
    for (hsize_t i = 0; i < root.nlinks; ++i) {
      std::array<char, 256> name{};
      if (H5Lget_name_by_idx(file_, ".", H5_INDEX_NAME, H5_ITER_INC, i, name.data(), name.size(),
                             H5P_DEFAULT) < 0)
        refuse("the MATLAB file is damaged");
      if (name[0] != '#') names_.emplace_back(name.data());
    }
  }

  bool is_text(const std::string& name) override {
    if (!has(name)) return false;
    const Hdf5Handle object(H5Oopen(file_, name.c_str(), H5P_DEFAULT));
    const std::string kind = matlab_class_of(object);
    return kind == "char" || kind == "cell" || H5Aexists(object, "MATLAB_object_decode") > 0;
  }

 private:
  std::vector<std::string> texts_present(const std::string& name) override {
    const Hdf5Handle object(H5Oopen(file_, name.c_str(), H5P_DEFAULT));
    double room = kMatTextLimit;
    if (H5Iget_type(object) != H5I_DATASET || matlab_class_of(object) != "cell")
      return char_rows_in(object, room);
    std::vector<hobj_ref_t> cells(admit_text(object, room));
    if (!cells.empty() &&
        H5Dread(object, H5T_STD_REF_OBJ, H5S_ALL, H5S_ALL, H5P_DEFAULT, cells.data()) < 0)
      refuse("the file is damaged: its cells cannot be read");
    std::vector<std::string> lines;
    for (const hobj_ref_t& cell : cells) {
      const Hdf5Handle row(H5Rdereference2(file_, H5P_DEFAULT, H5R_OBJECT, &cell));
      lines.push_back(text_of_cell(char_rows_in(row, room)));
    }
    return lines;
  }

  MatArray read_present(const std::string& name) override {
    const Hdf5Handle dataset(H5Oopen(file_, name.c_str(), H5P_DEFAULT));
    if (H5Iget_type(dataset) != H5I_DATASET || matlab_class_of(dataset) == "char" ||
        H5Aexists(dataset, "MATLAB_object_decode") > 0)
      refuse("it must be a full numeric array");
    const Hdf5Handle stored(H5Dget_type(dataset));
    const H5T_class_t kind = H5Tget_class(stored);
    if (kind != H5T_FLOAT && kind != H5T_INTEGER && kind != H5T_COMPOUND)
      refuse("it must be a full numeric array");
    MatArray array;
    array.dimensions = dimensions_of(dataset);
    const std::size_t count = admit(array.dimensions, kind == H5T_COMPOUND);
    if (kind == H5T_COMPOUND) {
      array.real = part_of(dataset, stored, "real", count);
      array.imaginary = part_of(dataset, stored, "imag", count);
    } else {
      array.real = doubles_in(dataset, H5T_NATIVE_DOUBLE, count);
    }
    return array;
  }

  QuietHdf5 quiet_;
  Hdf5Handle file_;
};

}  // namespace

std::unique_ptr<MatReader> open_mat_v73(const std::filesystem::path& path) {
  return std::make_unique<V73Reader>(path);
}

}  // namespace movant
#else
std::unique_ptr<movant::MatReader> movant::open_mat_v73(const std::filesystem::path& /*path*/) {
  refuse(
      "this movant was built without HDF5, which v7.3 files need; install it (apt install "
      "libhdf5-dev) and build again, or save with -v7");
}
#endif

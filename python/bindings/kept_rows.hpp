// A run's rows, until Python asks for them. Many wait in a temporary file, so memory stays flat.
#pragma once

#include <optional>

#include "host/study/work_list.hpp"
#include "host/util/file.hpp"
#include "python/bindings/arrays.hpp"

namespace movant::python {

template <class Item>
class Spool {
 public:
  void add(const std::vector<Item>& items) {
    constexpr std::size_t kMostBytes = std::size_t{16} << 20U;
    recent_.insert(recent_.end(), items.begin(), items.end());
    if (!has_room_ || recent_.size() * sizeof(Item) < kMostBytes) return;
    try {
      if (!file_) file_ = File::temporary();
      file_->write({reinterpret_cast<const char*>(recent_.data()), recent_.size() * sizeof(Item)});
      filed_ += recent_.size();
      recent_.clear();
    } catch (const std::runtime_error&) {
      has_room_ = false;  // the rest stay in memory
    }
  }

  [[nodiscard]] bool has_file() const { return filed_ > 0; }

  [[nodiscard]] std::vector<Item> all() const {
    std::vector<Item> items(filed_ + recent_.size());
    if (file_) file_->read_at(0, items.data(), filed_ * sizeof(Item));
    std::ranges::copy(recent_, items.data() + filed_);
    return items;
  }

 private:
  std::optional<File> file_;
  std::size_t filed_ = 0;
  std::vector<Item> recent_;
  bool has_room_ = true;
};

struct KeptRows {
  Spool<Row> rows;
  Spool<double> user_rates;
  UserColumns users;  // known once the run has ended
  bool has_targets = false;

  [[nodiscard]] bool is_large() const { return rows.has_file() || user_rates.has_file(); }
  // A column for each name.
  [[nodiscard]] nb::dict arrays() const;
};

}  // namespace movant::python

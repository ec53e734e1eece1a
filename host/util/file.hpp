// An open file whose every failure is an exception that names it.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace movant {

class File {
 public:
  // A file that cannot be opened is bad input. Later failures are std::system_error.
  static File to_read(const std::filesystem::path& path);
  // Keeps the first `keep` bytes of what is there, and writes after them.
  static File to_write(const std::filesystem::path& path, std::uint64_t keep = 0);
  // A nameless file under TMPDIR, gone once it is closed.
  static File temporary();

  File(File&& other) noexcept;
  File& operator=(File&& other) noexcept;
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File();

  // A path that opens this file while it is open here, even if it is nameless.
  [[nodiscard]] std::string open_path() const {
    return "/proc/self/fd/" + std::to_string(descriptor_);
  }

  // Returns fewer than `size` bytes only at the end of the file.
  std::size_t read(void* into, std::size_t size);
  void read_at(std::uint64_t offset, void* into, std::size_t size) const;
  void write(std::string_view bytes);
  // Waits until the data is on the disk.
  void sync();
  // Takes an exclusive lock that lasts until the file is closed. False if someone else holds it.
  bool try_lock();

 private:
  File(int descriptor, std::string name) : descriptor_(descriptor), name_(std::move(name)) {}
  [[noreturn]] void fail(const char* action) const;

  int descriptor_;
  std::string name_;
};

// A file that appears whole or not at all: write to partial(), then commit().
class PendingFile {
 public:
  explicit PendingFile(std::filesystem::path path);
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;
  ~PendingFile();

  [[nodiscard]] const std::filesystem::path& partial() const { return partial_; }
  void commit();
  // Removes what a crash has left of one.
  static void discard(std::filesystem::path path) { const PendingFile left(std::move(path)); }

 private:
  std::filesystem::path path_;
  std::filesystem::path partial_;
};

void write_whole_file(const std::filesystem::path& path, std::string_view contents);
// At most that much from the start of a file; empty if there is no such file.
std::string start_of_file(const std::filesystem::path& path, std::size_t most);
std::string checksum_of_file(const std::filesystem::path& path);
// An unused name for a file that the user has edited: NAME.edited.EXT, NAME.edited-2.EXT and so on.
std::filesystem::path name_for_edited(const std::filesystem::path& path);
bool is_same_file(const std::filesystem::path& a, const std::filesystem::path& b);
void make_folder(const std::filesystem::path& path);

}  // namespace movant

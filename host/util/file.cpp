#include "host/util/file.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <system_error>
#include <utility>

#include "host/util/checksum.hpp"
#include "host/util/messages.hpp"

namespace movant {
namespace {

std::string last_error() { return std::generic_category().message(errno); }

}  // namespace

File File::to_read(const std::filesystem::path& path) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored))
    refuse("{}: is a folder, not a file", path.string());
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) refuse("{}: cannot read it: {}", path.string(), last_error());
  return {descriptor, path.string()};
}

File File::to_write(const std::filesystem::path& path, std::uint64_t keep) {
  File file(::open(path.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666), path.string());
  if (file.descriptor_ < 0) {
    if (errno == ENOSPC || errno == EDQUOT) file.fail("create");
    refuse("{}: cannot write it: {}", path.string(), last_error());
  }
  if (::ftruncate(file.descriptor_, static_cast<off_t>(keep)) != 0) file.fail("shorten");
  return file;
}

File File::temporary() {
  std::string name = (std::filesystem::temp_directory_path() / "movant-XXXXXX").string();
  const int descriptor = ::mkostemp(name.data(), O_CLOEXEC);
  File file(descriptor, name + " (set TMPDIR to use another folder)");
  if (descriptor < 0) file.fail("create");
  ::unlink(name.c_str());
  return file;
}

File::File(File&& other) noexcept
    : descriptor_(std::exchange(other.descriptor_, -1)), name_(std::move(other.name_)) {}

File& File::operator=(File&& other) noexcept {
  std::swap(descriptor_, other.descriptor_);
  std::swap(name_, other.name_);
  return *this;
}

File::~File() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

void File::fail(const char* action) const {
  const int cause = errno;
  throw std::system_error(cause, std::generic_category(),
                          fmt::format("cannot {} {}", action, name_));
}

std::size_t File::read(void* into, std::size_t size) {
  std::size_t done = 0;
  while (done < size) {
    const ssize_t count = ::read(descriptor_, static_cast<char*>(into) + done, size - done);
    if (count == 0) break;
    if (count < 0 && errno != EINTR) fail("read");
    if (count > 0) done += count;
  }
  return done;
}

void File::read_at(std::uint64_t offset, void* into, std::size_t size) const {
  for (std::size_t done = 0; done < size;) {
    errno = EIO;
    const ssize_t count = ::pread(descriptor_, static_cast<char*>(into) + done, size - done,
                                  static_cast<off_t>(offset + done));
    if (count <= 0 && errno != EINTR) fail("read");
    if (count > 0) done += count;
  }
}

void File::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor_, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) fail("write");
    if (count > 0) bytes.remove_prefix(count);
  }
}

void File::sync() {
  if (::fdatasync(descriptor_) != 0 && errno != EINVAL) fail("write");
}

bool File::try_lock() {
  // Some cluster file systems have no locks at all; a run must still be possible on them.
  return ::flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

PendingFile::PendingFile(std::filesystem::path path)
    : path_(std::move(path)), partial_(path_.string() + ".partial") {}

PendingFile::~PendingFile() {
  std::error_code ignored;
  std::filesystem::remove(partial_, ignored);
}

void PendingFile::commit() {
  File::to_read(partial_).sync();
  std::filesystem::rename(partial_, path_);
}

void write_whole_file(const std::filesystem::path& path, std::string_view contents) {
  PendingFile pending(path);
  File::to_write(pending.partial()).write(contents);
  pending.commit();
}

std::string start_of_file(const std::filesystem::path& path, std::size_t most) {
  std::error_code absent;
  const std::uintmax_t size = std::filesystem::file_size(path, absent);
  if (absent) return "";
  std::string start(std::min<std::uintmax_t>(size, most), '\0');
  start.resize(File::to_read(path).read(start.data(), start.size()));
  return start;
}

std::string checksum_of_file(const std::filesystem::path& path) {
  Checksum checksum;
  std::error_code absent;
  if (!std::filesystem::is_regular_file(path, absent)) return checksum.text();
  File file = File::to_read(path);
  std::string block(1U << 16U, '\0');
  while (const std::size_t count = file.read(block.data(), block.size()))
    checksum.add(std::string_view(block).substr(0, count));
  return checksum.text();
}

std::filesystem::path name_for_edited(const std::filesystem::path& path) {
  std::filesystem::path name = path;
  for (int count = 1; name == path || std::filesystem::exists(name); ++count) {
    name.replace_filename(fmt::format("{}.edited{}{}", path.stem().string(),
                                      count == 1 ? "" : fmt::format("-{}", count),
                                      path.extension().string()));
  }
  return name;
}

bool is_same_file(const std::filesystem::path& a, const std::filesystem::path& b) {
  std::error_code absent;
  return std::filesystem::equivalent(a, b, absent);
}

void make_folder(const std::filesystem::path& path) {
  std::error_code error;
  std::filesystem::create_directories(path, error);
  if (error) refuse("{}: cannot make this folder: {}", path.string(), error.message());
}

}  // namespace movant

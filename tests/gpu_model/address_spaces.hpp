// The memory that all the warps of a launch may reach: the constant banks and the device's.
#pragma once

#include <span>

#include "tests/gpu_model/instruction.hpp"

namespace gpu_model {

struct Launch {
  const Kernel& kernel;
  unsigned blocks;
  unsigned block_size;
  int dynamic_shared_bytes;
  std::span<const char> parameters;
  std::span<const std::span<const char>> allocations;

  [[nodiscard]] int shared_bytes() const { return kernel.shared_bytes + dynamic_shared_bytes; }
};

enum class Space : std::uint8_t { kGlobal, kShared, kLocal };

// The upper halves of generic addresses in shared and local memory. The host has no memory there.
inline constexpr Word kLocalWindow = 0x71000000;
inline constexpr Word kSharedWindow = 0x72000000;

class AddressSpaces {
 public:
  explicit AddressSpaces(const Launch& launch);
  AddressSpaces(const AddressSpaces&) = delete;
  AddressSpaces& operator=(const AddressSpaces&) = delete;

  [[nodiscard]] int stack_bytes() const { return stack_bytes_; }  // of a thread

  // These two throw a Fault unless the bytes lie within the bank, or within one allocation.
  [[nodiscard]] const char* constant(int bank, Wide offset, int bytes) const {
    const std::span<const char> held = bank == 0   ? launch_bank_
                                       : bank == 2 ? kernel_bank_
                                                   : std::span<const char>();
    if (!holds(held.size(), offset, bytes)) throw Fault("a constant out of bounds");
    return &held[offset];
  }
  char* global(Wide address, int bytes, bool writes) {
    if (!holds(latest_.size(), address - std::bit_cast<Wide>(latest_.data()), bytes))
      find_allocation(address, bytes);
    if (writes && latest_.data() == launch_bank_.data()) throw Fault("a store to the parameters");
    return std::bit_cast<char*>(address);
  }

  static bool holds(Wide size, Wide offset, int bytes) {
    return offset < size && offset + bytes <= size;
  }

 private:
  // The start of bank 0, as the driver lays it out.
  struct DriverConstants {
    std::array<Word, 3> block_size;
    std::array<Word, 3> grid_size;
    Wide shared_window;
    Wide local_window;
    Word stack_top;
    alignas(0x40) const void* own_address;  // through which a kernel points at its parameters
  };
  static constexpr int kFirstParameter = 0x160;
  static constexpr int kMostParameterBytes = 4096;

  void find_allocation(Wide address, int bytes);

  int stack_bytes_;
  alignas(128) std::array<char, kFirstParameter + kMostParameterBytes> storage_{};
  std::span<const char> launch_bank_;
  std::span<const char> kernel_bank_;
  std::vector<std::span<const char>> allocations_;
  std::span<const char> latest_;  // most accesses go where the last one did
};

}  // namespace gpu_model

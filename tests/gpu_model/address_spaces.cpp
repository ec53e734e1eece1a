#include "tests/gpu_model/address_spaces.hpp"

#include <algorithm>
#include <cstring>

#include "tests/gpu_model/machine.hpp"

namespace gpu_model {

AddressSpaces::AddressSpaces(const Launch& launch)
    : stack_bytes_((launch.kernel.stack_bytes + Machine::kSpareStackBytes + 15) / 16 * 16),
      kernel_bank_(launch.kernel.constants),
      allocations_(launch.allocations.begin(), launch.allocations.end()) {
  if (launch.parameters.size() > kMostParameterBytes) throw Fault("the parameters are too large");
  const DriverConstants driver{{launch.block_size, 1, 1},       {launch.blocks, 1, 1},
                               Wide{kSharedWindow} << 32U,      Wide{kLocalWindow} << 32U,
                               static_cast<Word>(stack_bytes_), storage_.data()};
  std::memcpy(storage_.data(), &driver, sizeof driver);
  std::ranges::copy(launch.parameters, &storage_[kFirstParameter]);
  launch_bank_ = allocations_.emplace_back(storage_);
}

void AddressSpaces::find_allocation(Wide address, int bytes) {
  const auto found = std::ranges::find_if(allocations_, [&](std::span<const char> allocation) {
    return holds(allocation.size(), address - std::bit_cast<Wide>(allocation.data()), bytes);
  });
  if (found == allocations_.end()) throw Fault("an access out of the bounds of device memory");
  latest_ = *found;
}

}  // namespace gpu_model

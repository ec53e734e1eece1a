#include "bench/measures.hpp"
#include "bench/native.hpp"

namespace movant::bench {

// Enough independent chains to fill both multiply-add units, and few enough for the registers.
double peak_multiply_adds() {
  constexpr int kChains = 12;
  constexpr int kSteps = 1000;
  double best = 0;
  for (int attempt = 0; attempt < 10; ++attempt) {
    best = std::max(best, rate_of([] {
                      float seed = 0.5F;
                      benchmark::DoNotOptimize(seed);
                      const Lanes factor(seed);
                      Lanes chains[kChains];
                      for (int c = 0; c < kChains; ++c) chains[c] = Lanes(c);
                      for (int step = 0; step < kSteps; ++step) {
                        for (Lanes& chain : chains) chain = fma(chain, factor, factor);
                      }
                      Lanes sum(0);
                      for (const Lanes& chain : chains) sum = sum + chain;
                      benchmark::DoNotOptimize(lane_of(sum, 0));
                    }));
  }
  return best * kChains * kSteps * kLanes;
}

}  // namespace movant::bench

// The kernel of the teams. A warp takes a tile of slots from the queue, and a thread for each draws
// and poses its problem. The warp's teams solve them, each taking the next as soon as it is free.
// When none of a tile is left, a thread for each slot scores it.
#include "kernels/cuda/launch.hpp"
#include "kernels/cuda/team_state.hpp"
#include "kernels/steps/iteration.hpp"

namespace movant::cuda {
namespace {

namespace warp = kernels::warp;
using kernels::kWarpSize;

struct TeamWork {
  kernels::Batch batch;
  Pipeline pipeline;
  TeamQueue queue;
  kernels::TeamShape padded;
};

template <class Team>
class TeamWarp {
  using Station = kernels::Station<float, Team>;
  static constexpr int kThreads = kernels::kHasWarps ? kWarpSize : 1;
  static constexpr int kNone = -1;

 public:
  MOVANT_DEVICE TeamWarp(const TeamWork& work, const Station& station, int thread)
      : work_(work),
        queue_(work.queue),
        station_(station),
        thread_(thread),
        passes_(queue_.passes) {}

  MOVANT_DEVICE void serve() {
    const kernels::IterationSettings& settings = work_.pipeline.get<Converge>().settings;
    kernels::Iteration<float, Team> iteration(station_, settings, work_.batch.plan.seed);
    // A start costs as much for one team as for all, and as much as a pass if no antenna moves.
    const int enough_free =
        settings.movement == kernels::kNoMovement ? (kThreads / Team::kThreads + 3) / 4 : 1;
    rest();
    for (;; --passes_) {
      if (const unsigned free = teams_where(place_ == kNone); warp::count_of(free) >= enough_free) {
        if (warp::anyone(next_ == end_ && passes_ > 0 && !exhausted_)) open_tile();
        if (warp::anyone(next_ < end_)) hand_out(free);
      }
      if (!warp::anyone(place_ != kNone)) return;
      iteration.pass();
      const bool ended = iteration.at(kernels::kBetweenIterations) &&
                         (!station_.running() || queue_.one_iteration);
      const bool leaving = place_ != kNone && (ended || passes_ <= 1);
      if (warp::anyone(leaving)) release(leaving);
    }
  }

 private:
  // A bit for the first thread of each.
  [[nodiscard]] MOVANT_DEVICE unsigned teams_where(bool flag) const {
    return warp::ballot(flag && station_.team().member == 0);
  }

  [[nodiscard]] MOVANT_DEVICE TeamState<Team> state(bool lane) const {
    const int slot = lane ? queue_.slot_at(place_) : 0;
    return {station_.only(lane), work_.batch.state<float>(slot).base};
  }

  // A team with no slot must not prolong any loop.
  MOVANT_DEVICE void rest() {
    place_ = kNone;
    station_.progress(kernels::kStatus) = kernels::kConverged;
    station_.progress(kernels::kStage) = kernels::kBetweenIterations;
  }

  [[nodiscard]] MOVANT_DEVICE int tile_of(int place) const {
    return (place - queue_.first) & -queue_.tile;
  }
  // Calls action(place) for each of the tile's, in a thread of its own.
  template <class Action>
  MOVANT_DEVICE void for_tile(int tile, const Action& action) const {
    warp::sync();
    for (int turn = 0; turn < kWarpSize / kThreads; ++turn) {
      const int place = queue_.first + tile + turn + thread_;
      if (turn + thread_ < queue_.tile && place < queue_.end) action(place);
    }
    warp::sync();
  }

  MOVANT_DEVICE void open_tile() {
    const int tile =
        warp::from(0, thread_ == 0 ? atomicAdd(&queue_.counts->taken, queue_.tile) : 0);
    exhausted_ = warp::anyone(queue_.first + tile >= queue_.end);
    if (exhausted_) return;
    next_ = queue_.first + tile;
    end_ = next_ + queue_.tile < queue_.end ? next_ + queue_.tile : queue_.end;
    passes_ -= queue_.tile_passes;
    for_tile(tile, [&](int place) {
      if (place < queue_.fresh) Opening::run(work_.pipeline, work_.batch, place);
    });
  }

  MOVANT_DEVICE void hand_out(unsigned free) {
    const int leader = thread_ - station_.team().member;
    const int place = next_ + warp::count_of(free & ((1U << leader) - 1));
    const bool arriving = place_ == kNone && place < end_;
    const bool begins =
        arriving && place < queue_.fresh && work_.pipeline.has<kernels::BeginSolve>();
    next_ = next_ + warp::count_of(free) < end_ ? next_ + warp::count_of(free) : end_;
    if (arriving) place_ = place;
    state(arriving).load_problem();
    if (warp::anyone(arriving && !begins)) state(arriving && !begins).load_solve();
    if (!warp::anyone(begins)) return;
    state(begins).clear_solve();
    work_.pipeline.get<kernels::BeginSolve>()(station_.only(begins), work_.batch.plan.seed, 0);
  }

  // The last team to leave a tile closes it.
  MOVANT_DEVICE void release(bool leaving) {
    state(leaving).store();
    for (unsigned teams = teams_where(leaving); teams != 0; teams &= teams - 1) {
      const int leader = kernels::lowest_bit(teams);
      const int tile = tile_of(warp::from(leader, place_));
      if (thread_ - station_.team().member == leader) rest();
      const bool waiting = next_ < end_ && tile_of(next_) == tile;
      if (!warp::anyone(waiting || (place_ != kNone && tile_of(place_) == tile))) close_tile(tile);
    }
  }

  MOVANT_DEVICE void close_tile(int tile) const {
    for_tile(tile, [&](int place) {
      const int slot = queue_.slot_at(place);
      if (!work_.batch.running<float>(slot)) {
        Closing::run(work_.pipeline, work_.batch, slot);
      } else if (!queue_.one_iteration) {
        queue_.listed(queue_.end + atomicAdd(&queue_.counts->put_back, 1)) = slot;
      }
    });
  }

  const TeamWork& work_;
  const TeamQueue& queue_;
  Station station_;
  int thread_;
  int place_ = kNone;  // in the queue, of this team's slot
  // These are the same in the whole warp.
  int next_ = 0;  // the places of the open tile that no team has had
  int end_ = 0;
  int passes_;
  bool exhausted_ = false;
};

template <int Antennas, int Users>
struct TeamBody : InWholeBlocks {
  TeamWork work;

  MOVANT_DEVICE void operator()(int index) const {
    using Team = kernels::Team<Antennas, Users>;
    using Station = kernels::Station<float, Team>;
    const int thread = index & (kWarpSize - 1);
    if (!kernels::kHasWarps && thread > 0) return;
    const int words = Station::Shared::bytes(work.padded) / static_cast<int>(sizeof(float4));
    const unsigned first_word = threadIdx.x / Users * words;
    typename Station::Held held{};
    typename Station::Local local;
    held.order = kernels::kOwnOrder;
    const Station station{&work.batch.plan.layout,
                          &work.padded,
                          {index & (Users - 1), true},
                          reinterpret_cast<typename Station::Shared*>(&block_memory[first_word]),
                          &held,
                          &local};
    TeamWarp<Team>(work, station, thread).serve();
  }
};

}  // namespace

void launch_teams(cudaStream_t stream, const kernels::Batch& batch, const Pipeline& pipeline,
                  const TeamGrid& grid, const TeamQueue& queue) {
  const TeamWork work{batch, pipeline, queue, kernels::TeamShape::of(batch.plan.layout.shape)};
  const Wave wave{stream, 0, grid.warps * kWarpSize};
  const Block block{grid.block_warps * kWarpSize, grid.block_warps * grid.size.warp_bytes,
                    grid.most_block_bytes};
#define MOVANT_LAUNCH(Antennas, Users)                                                        \
  if (grid.size.antennas == (Antennas) && grid.size.users == (Users))                         \
    launch<TeamBody<Antennas, Users>, kResidentTeamThreads, kMostTeamBlockWarps * kWarpSize>( \
        wave, {{}, work}, block);
  MOVANT_TEAM_SIZES(MOVANT_LAUNCH)
#undef MOVANT_LAUNCH
}

}  // namespace movant::cuda

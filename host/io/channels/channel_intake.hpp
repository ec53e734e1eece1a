// Takes what a reader finds in a channel file: checks it, surveys it and stores it.
#pragma once

#include <memory>

#include "host/io/channels/channel_store.hpp"
#include "host/io/channels/channel_survey.hpp"

namespace movant {

class ChannelIntake {
 public:
  ChannelIntake(std::optional<std::int64_t> kept, Progress on_progress)
      : progress(std::move(on_progress)), kept_(kept) {}

  // The next realization. An InputError has its index, but not the place in the file.
  void take(Channels channels);
  ChannelSource finish();

  // Self-interference, inter-user gains and starts for every realization that lacks its own.
  Channels shared;
  // What the file says that its channels_id is. It may have been edited since.
  std::string stated_id;
  ChannelSurvey survey;
  Progress progress;

 private:
  std::optional<std::int64_t> kept_;
  ChannelExtent extent_;
  std::shared_ptr<ChannelStore> store_ = std::make_shared<ChannelStore>();
};

}  // namespace movant

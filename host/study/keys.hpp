// The keys: what each one is and what it affects, in one table.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "movant/scenario.hpp"

namespace movant {

enum class ValueKind { kNumber, kFlag, kWord, kNumbers, kSchemes, kNumberOrNumbers };

struct Key {
  // How its value is kept, which follows from the type of its member.
  struct Storage {
    ValueKind kind;
    void (*set)(const Key&, Study&, std::string_view);
    std::string (*get)(const Key&, const Study&);
    void (*copy)(const Scenario& from, Scenario& to) = nullptr;  // for a member of Scenario
    bool is_count = false;
    bool may_be_empty = false;
  };
  struct Range {
    double low = 0;
    double high = 0;
    bool above_low = false;
  };
  enum Effect : unsigned {
    kRun = 1U << 0U,            // not part of the scenario, so it cannot be swept
    kRandomChannel = 1U << 1U,  // a channel file makes it idle
    kGivenChannel = 1U << 2U,   // what a channel file means
    kSize = 1U << 3U,           // of the problem
    kRoom = 1U << 4U,           // more of it allows more positions
    kClearance = 1U << 5U,      // less of it does
    kError = 1U << 6U,          // of the channel that a solver sees
    kRemedy = 1U << 7U,         // for that error
    kGoal = 1U << 8U,           // what a design is for; any scheme may keep to the default
    kSteps = 1U << 9U,          // which ones a scheme takes
    kIterations = 1U << 10U,    // where they start and end
    kPathLoss = 1U << 11U,      // `snr_db` takes its place
    kLevel = 1U << 12U,         // beside `snr_db`, it scales the users' random channels
    kStatistics = 1U << 13U,    // of a run; no other command has a use for it
    kDistortion = 1U << 14U,    // of the radios
    kFade = 1U << 15U,          // which one the antennas are placed for
    kTarget = 1U << 16U,        // of the users' rates
    kUserRoom = 1U << 17U,      // where the users' antennas may be
  };

  std::string_view name;
  Storage storage;
  std::string_view label = {};  // for an axis, with the unit
  Range range = {};
  unsigned effects = 0;
  std::string_view rival = {};  // the key that says the same thing another way
  std::string_view parts = {};  // of a shorthand: the keys that it sets

  // That of one value of the key.
  [[nodiscard]] constexpr ValueKind kind_of(std::string_view text) const {
    if (storage.kind != ValueKind::kNumberOrNumbers) return storage.kind;
    return text.find(',') == std::string_view::npos ? ValueKind::kNumber : ValueKind::kNumbers;
  }
  // Checks the text and stores it. Throws InputError, without the key's name.
  void set(Study& study, std::string_view text) const { storage.set(*this, study, text); }
  // The canonical text; empty if the key is not in use.
  [[nodiscard]] std::string get(const Study& study) const { return storage.get(*this, study); }
  [[nodiscard]] constexpr bool affects(unsigned any_of) const { return (effects & any_of) != 0; }
};

std::span<const Key> all_keys();

// Any letter case. Throws InputError with the nearest known key.
const Key& find_key(std::string_view name);

// Stores the value in place of the rival's. Throws InputError with the key's name.
void set_key(Study& study, const Key& key, std::string_view text);

struct Assignment {
  const Key* key;
  std::string text;
  std::string place;  // for messages; may be empty
};

// Applies what one file or one command line says. A key outranks its shorthand, and rivals clash.
void assign_keys(Study& study, std::vector<Assignment> assignments);

// These take the keys that have any of some effects.
void copy_keys(unsigned effects, const Scenario& from, Scenario& to);
inline void reset_keys(unsigned effects, Scenario& scenario) { copy_keys(effects, {}, scenario); }

bool is_swept(const Study& study, std::string_view key);
// Whether the key is swept, or has another value than its default.
bool is_changed(const Study& study, const Key& key);

// Whether a run gives single users' rates.
bool reports_users(const Study& study);
// Whether the study has `snr_db`, set or swept, and draws its own channels.
bool draws_by_snr(const Study& study);
// Whether another value of the key would give the study other random channels.
bool shapes_channels(const Key& key, const Study& study);

// Says which of the keys of a run's statistics are set, for a command that gives none.
void mention_idle_statistics(const Study& study, const Notice& notice);

// The settings under which antennas may be anywhere.
std::vector<Assignment> loosest_limits();

const char* name_of(Precision precision);

}  // namespace movant

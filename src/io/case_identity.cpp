#include "io/case_identity.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "case/read_case.hpp"
#include "case/text.hpp"
#include "io/file.hpp"
#include "planning/registry.hpp"
#include "support/error.hpp"

namespace chronoflux {

namespace {

using Json = nlohmann::ordered_json;

std::string shown(const Json& value) {
  constexpr std::size_t longest = 80;
  if (value.is_null()) return "not set";
  const std::string text = value.dump(-1, ' ', true);
  return text.size() <= longest ? text : text.substr(0, longest) + "...";
}

std::string difference(const std::string& key, const Json& stored, const Json& now) {
  if (stored == now) return "";
  if (stored.is_object() && now.is_object()) {
    for (const Json* side : {&now, &stored}) {
      for (const auto& item : side->items()) {
        const std::string& name = item.key();
        std::string found = difference(key.empty() ? name : fmt::format("{}.{}", key, name),
                                       stored.value(name, Json()), now.value(name, Json()));
        if (!found.empty()) return found;
      }
    }
    return "";
  }
  if (stored.is_array() && now.is_array() && stored.size() == now.size()) {
    for (std::size_t index = 0; index < now.size(); ++index) {
      std::string found = difference(fmt::format("{}[{}]", key, index), stored[index], now[index]);
      if (!found.empty()) return found;
    }
    return "";
  }
  return fmt::format("{} is {} there and {} here", key, shown(stored), shown(now));
}

/// Fills in the keys that have been added since an earlier version stored the case.
Json with_current_defaults(const Json& stored) {
  try {
    return Json::parse(case_to_json(parse_case(stored.dump(), "checkpoint", {}, {}, catalog())));
  } catch (const InputError&) {
    return stored;  // Comparing it as it is will name what this program does not know.
  }
}

std::string settings_difference(Json stored, Json now) {
  if (now.contains("ensemble") && stored.contains("ensemble")) {
    for (Json* run : {&stored, &now}) {
      (*run)["ensemble"].erase("group");
      (*run)["output"].erase("checkpoint_seconds");
    }
    return difference("", stored, now);
  }
  for (Json* run : {&stored, &now}) {
    run->erase("output");
    if (run->contains("solver")) (*run)["solver"].erase("space_ranks");
  }
  // A step count stands in for time.cfl, so only two CFL numbers can disagree.
  if (stored["time"].contains("cfl") && now["time"].contains("cfl")) {
    now["time"]["end"] = stored["time"]["end"];
  } else {
    now["time"] = stored["time"];
  }
  return difference("", stored, now);
}

struct DataFile {
  std::string key;
  std::filesystem::path path;  ///< Empty if the case has none there.
};

std::vector<DataFile> data_files(const Case& run) {
  return {{"initial.file", run.initial.file},
          {"equation.bed.file", run.equation.bed_file},
          {"domain.boundary.left.file", run.domain.left_drive.file},
          {"domain.boundary.right.file", run.domain.right_drive.file},
          {"domain.boundary.bottom.file", run.domain.bottom_drive.file},
          {"domain.boundary.top.file", run.domain.top_drive.file}};
}

}  // namespace

CaseIdentity identify(const Case& run) {
  CaseIdentity identity{case_to_json(run)};
  for (const DataFile& file : data_files(run)) {
    if (file.path.empty()) continue;
    try {
      const std::string bytes = read_whole(file.path);
      identity.files_checksum = checksum(bytes.data(), bytes.size(), identity.files_checksum);
    } catch (const std::runtime_error& error) {
      throw InputError(fmt::format("{}: {}: {}", run.source, file.key, error.what()));
    }
  }
  return identity;
}

bool has_usual_epsilon(const CaseIdentity& identity) {
  return Json::parse(identity.json).value(Json::json_pointer("/scheme/epsilon"), Json()) == usual_epsilon;
}

void fix_automatic_epsilon(Case& run) {
  const auto fix = [](Scheme& scheme) {
    if (scheme.epsilon_rule == EpsilonRule::automatic) scheme.epsilon_rule = EpsilonRule::absolute;
  };
  fix(run.scheme);
  for (Scheme& scheme : run.solver.coarse_schemes) fix(scheme);
}

std::string first_difference(const CaseIdentity& stored, const CaseIdentity& now) {
  Json before = Json::parse(stored.json);
  const Json after = Json::parse(now.json);
  Names files;
  for (const DataFile& file : data_files({})) {
    std::string path = "/" + file.key;
    std::replace(path.begin(), path.end(), '.', '/');
    const Json::json_pointer place(path);
    if (!before.contains(place) || !after.contains(place)) continue;
    before[place] = after[place];
    files.push_back(fmt::format("{} ({})", file.key, after[place].get<std::string>()));
  }
  std::string cause = settings_difference(before, after);
  if (!cause.empty()) cause = settings_difference(with_current_defaults(before), after);
  if (cause.empty() && stored.files_checksum != now.files_checksum)
    cause = fmt::format("the contents of {} have changed", listed(files));
  return cause;
}

}  // namespace chronoflux

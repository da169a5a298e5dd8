#include "io/resume.hpp"

#include <fmt/format.h>

#include "case/read_case.hpp"
#include "io/file.hpp"
#include "io/frame_file.hpp"
#include "support/error.hpp"

namespace chronoflux {

namespace {

void require_unused(const ResultsFolder& folder) {
  if (is_present(folder.staged(result_files::checkpoint))) {
    throw InputError(
        fmt::format("{} holds an unfinished run; go on with --resume, replace it with --overwrite, or choose "
                    "another folder",
                    folder.path().string()));
  }
  if (const std::string name = folder.any_result(); !name.empty()) {
    throw InputError(
        fmt::format("{} already holds results ({}); replace them with --overwrite, or choose another folder",
                    folder.path().string(), name));
  }
}

void require_whole_frames(const ResumePoint& point, const DomainSettings& domain) {
  const Checkpoint& checkpoint = point.checkpoint;
  const std::string file = point.frames_file.string();
  if (checkpoint.snapshot.frames == 0) return;
  if (!is_present(point.frames_file)) {
    throw InputError(fmt::format("{}, which holds the checkpoint's frames, is missing", file));
  }
  if (stored_frames_checksum(point.frames_file, domain, checkpoint.label.variables,
                             checkpoint.snapshot.frames) != checkpoint.label.frames_checksum) {
    throw InputError(
        fmt::format("{} is damaged (its frames are not those that the checkpoint counts)", file));
  }
}

std::optional<ResumePoint> find_checkpoint(const ResultsFolder& folder, bool published, bool overwrite,
                                           const Case& run, CaseIdentity identity) {
  const auto place = [&](const char* name) {
    return published ? folder.published(name) : folder.staged(name);
  };
  const std::filesystem::path file = place(result_files::checkpoint);
  ResumePoint point{read_checkpoint(file), place(result_files::solution), published};
  const CaseIdentity& stored = point.checkpoint.label.identity;
  point.fixes_epsilon = run.scheme.rule_in_force() == EpsilonRule::automatic && has_usual_epsilon(stored);
  if (point.fixes_epsilon) {
    Case fixed = run;
    fix_automatic_epsilon(fixed);
    identity.json = case_to_json(fixed);
  }
  if (!is_same_case(stored, identity, file, overwrite)) return std::nullopt;
  if (point.checkpoint.state->size() == 0) return std::nullopt;
  require_whole_frames(point, run.domain);
  return point;
}

}  // namespace

void look_for_progress(const ResultsFolder& folder, const FolderOptions& options,
                       const std::function<void(bool published)>& examine) {
  if (!options.resume) {
    if (!options.overwrite) require_unused(folder);
    return;
  }
  try {
    const bool published = !is_present(folder.staged(result_files::checkpoint));
    if (!published || folder.holds(result_files::checkpoint)) return examine(published);
    if (!options.overwrite && !folder.any_result().empty())
      throw InputError(fmt::format("{} holds results but no checkpoint", folder.path().string()));
  } catch (const InputError& error) {
    throw InputError(
        fmt::format("cannot resume: {}. To start again, use --overwrite in place of --resume", error.what()));
  }
}

bool is_same_case(const CaseIdentity& stored, const CaseIdentity& now, const std::filesystem::path& file,
                  bool overwrite) {
  const std::string cause = first_difference(stored, now);
  if (cause.empty() || overwrite) return cause.empty();
  throw InputError(fmt::format("the checkpoint {} belongs to another case: {}", file.string(), cause));
}

std::optional<ResumePoint> find_start(const ResultsFolder& folder, const FolderOptions& options,
                                      const Case& run, const CaseIdentity& identity) {
  std::optional<ResumePoint> point;
  look_for_progress(folder, options, [&](bool published) {
    point = find_checkpoint(folder, published, options.overwrite, run, identity);
  });
  return point;
}

}  // namespace chronoflux

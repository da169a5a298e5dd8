#include "study/records.hpp"

#include <fmt/format.h>

#include <charconv>
#include <system_error>

#include "case/read_case.hpp"
#include "case/sections.hpp"
#include "case/text_file.hpp"
#include "io/case_identity.hpp"
#include "io/file.hpp"
#include "io/summary.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

constexpr const char* checksum_key = "files_checksum";

double data_checksum(const Case& run) { return identify(run).files_checksum; }

/// What decides a run's result. A data file counts by its checksum, so that a study's folder may move.
std::string identity(Case run) {
  run.initial.file.clear();
  for (auto* file : {&run.equation.bed_file, &run.domain.left_drive.file, &run.domain.right_drive.file,
                     &run.domain.bottom_drive.file, &run.domain.top_drive.file})
    *file = file->filename();
  run.output = {};
  run.solver.space_ranks.reset();
  return case_to_json(run);
}

const Node& member(const Node& record, const std::string& key) {
  const Node* found = record.find(key);
  if (found == nullptr) throw InputError(fmt::format("{}: {} is missing", record.place(), key));
  return *found;
}

}  // namespace

std::filesystem::path Records::file_of(std::size_t run) const {
  return folder_ / fmt::format("{:04}.json", run + 1);
}

std::vector<std::size_t> Records::stored_runs() const {
  std::vector<std::size_t> runs;
  std::error_code missing;
  for (const auto& entry : std::filesystem::directory_iterator(folder_, missing)) {
    const std::string name = entry.path().filename().string();
    std::size_t number = 0;
    std::from_chars(name.data(), name.data() + name.size(), number);
    if (number > 0 && entry.path() == file_of(number - 1)) runs.push_back(number - 1);
  }
  return runs;
}

bool Records::any() const { return !stored_runs().empty(); }

void Records::remove_all() const {
  for (const std::size_t run : stored_runs()) remove_file(file_of(run));
}

void Records::refuse_surplus() const {
  for (const std::size_t run : stored_runs()) {
    if (run < study_.run_count()) continue;
    throw InputError(
        fmt::format("cannot resume: {} belongs to another study, since {} has only {} runs; use "
                    "--overwrite, or another folder",
                    file_label(file_of(run)), study_.source, study_.run_count()));
  }
}

Node Records::store(std::size_t run, const Result& result, int ranks) const {
  const Case solved = study_.case_of(run);
  Node record = parse_document(summary_json(solved, result, ranks), file_label(file_of(run)));
  record.add(checksum_key, Node::of_number(data_checksum(solved)));
  std::error_code error;
  std::filesystem::create_directories(folder_, error);
  if (error) throw_file_error("create", folder_, error.value());
  write_whole(file_of(run), to_json(record) + "\n");
  return record;
}

std::optional<Node> Records::load(std::size_t run) const {
  const std::filesystem::path file = file_of(run);
  if (!is_present(file)) return std::nullopt;
  const Case wanted = study_.case_of(run);
  Node record;
  bool same = false;
  try {
    record = parse_document(read_whole(file), file_label(file));
    check_format(record);
    Setting(member(record, "status"), "status")
        .choice({"completed", "converged", "max_iterations", "diverged"});
    Setting(member(record, "history"), "history").items();
    const Case stored = case_from_document(member(record, "case"), wanted.source, {}, study_.catalog);
    same =
        identity(stored) == identity(wanted) && member(record, checksum_key).number == data_checksum(wanted);
  } catch (const InputError& error) {
    throw InputError(
        fmt::format("cannot resume from a damaged record; delete it to run it again: {}", error.what()));
  }
  if (!same) {
    throw InputError(
        fmt::format("cannot resume: {} holds another case or other initial data than {} ({}); delete "
                    "it, or use --overwrite",
                    file_label(file), wanted.source, study_.describe(run)));
  }
  return record;
}

}  // namespace chronoflux

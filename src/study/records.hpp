#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <vector>

#include "case/document.hpp"
#include "study/study.hpp"
#include "windows/result.hpp"

namespace chronoflux {

/// The finished runs of a study, one file each: the run's summary, and a checksum of its data file.
class Records {
 public:
  Records(const Study& study, const std::filesystem::path& study_folder)
      : study_(study), folder_(study_folder / "runs") {}

  bool any() const;
  void remove_all() const;
  /// Returns what `load` will.
  Node store(std::size_t run, const Result& result, int ranks) const;
  /// Empty if the run is not finished. Throws InputError for a damaged record, or one of another case.
  std::optional<Node> load(std::size_t run) const;
  /// Throws InputError if the study has fewer runs than the records.
  void refuse_surplus() const;

 private:
  std::filesystem::path file_of(std::size_t run) const;
  /// The runs that have a record.
  std::vector<std::size_t> stored_runs() const;

  const Study& study_;
  std::filesystem::path folder_;
};

}  // namespace chronoflux

#pragma once

#include <array>
#include <memory>

#include "io/checkpoint.hpp"
#include "io/file.hpp"
#include "io/results_folder.hpp"

namespace chronoflux {

/// The staged final.csv, members.csv and solution.h5 of an ensemble. Each table, and each of the arrays that
/// have a part for every member, is a stream that grows at its end.
class EnsembleFiles {
 public:
  /// Creates them, or goes on after what `streams` count. The arguments must outlive it.
  EnsembleFiles(const ResultsFolder& folder, const Case& run, const EnsemblePlan& plan,
                std::vector<Stream> streams);

  /// Throws InputError unless the staged files hold what the streams count.
  static void require_whole(const ResultsFolder& folder, const std::vector<Stream>& streams);

  /// They are on the disk when this returns.
  void append(const std::vector<MemberResult>& members, std::int64_t first);
  const std::vector<Stream>& streams() const { return streams_; }

 private:
  void lay_out(const ResultsFolder& folder);
  void put(std::size_t stream, const void* data, std::size_t bytes);
  void append_tables(const std::vector<MemberResult>& members, std::int64_t first);
  /// Each array may be written by another thread.
  void append_array(const std::vector<MemberResult>& members, std::size_t array);
  template <class Stored>
  void append_frames(const std::vector<MemberResult>& members, std::size_t variable);

  const Case& run_;
  const EnsemblePlan& plan_;
  std::vector<Stream> streams_;
  std::array<std::unique_ptr<AtomicFile>, 3> files_;
};

}  // namespace chronoflux

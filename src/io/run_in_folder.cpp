#include "io/run_in_folder.hpp"

#include <memory>
#include <string>

#include "io/recorder.hpp"
#include "parallel/communicator.hpp"

namespace chronoflux {

StoredResult run_in_folder(const Case& run, const FolderOptions& where, SolveOptions options) {
  require_single_run(run);
  const Communicator ranks(options.communicator);
  std::unique_ptr<Recorder> recorder;
  ranks.on_root([&] {
    recorder = std::make_unique<Recorder>(run, where, options.observers);
    options.observers.push_back(recorder.get());
    const Checkpoint* start = recorder->checkpoint();
    options.resume = start != nullptr ? std::optional(start->snapshot) : std::nullopt;
    options.resume_state = start != nullptr ? start->state : nullptr;
  });

  Case resumed = run;
  if (ranks.max(recorder && recorder->fixes_epsilon() ? 1 : 0) > 0) fix_automatic_epsilon(resumed);
  StoredResult result{solve(resumed, options), {}, {}};

  std::string folder;
  std::string summary_file;
  ranks.on_root([&] {
    folder = recorder->folder().string();
    summary_file = recorder->finish(result, ranks.size()).string();
    recorder.reset();  // No rank returns while the folder is locked.
  });
  ranks.broadcast(folder);
  ranks.broadcast(summary_file);
  result.folder = folder;
  result.summary_file = summary_file;
  return result;
}

}  // namespace chronoflux

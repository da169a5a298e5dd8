#include "io/ensemble_files.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "io/array_file.hpp"
#include "io/final_files.hpp"
#include "kernels/interface/host_threads.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

constexpr int ensemble_solution_format = 2;

/// After the axes come each variable's frames, then each one's final states, and then the parameters.
enum StreamIndex : std::size_t { final_stream, members_stream, x_stream, t_stream, first_variable_stream };
constexpr std::array<const char*, 3> stream_files{result_files::final_state, result_files::members,
                                                  result_files::solution};

std::size_t file_of(std::size_t stream) { return std::min<std::size_t>(stream, x_stream); }

std::string csv_text(const std::string& text) {
  if (text.empty()) return text;
  std::string quoted = "\"";
  for (const char c : text) quoted.append(c == '"' ? 2 : 1, c == '\n' ? ' ' : c);
  return quoted + '"';
}

/// Rounding to a float must not turn a variable into zeros or infinities.
void require_range_of_floats(const Case& run, const MemberResult& member, std::size_t variable) {
  const std::size_t cells = run.domain.cells;
  double largest = 0;
  for (std::size_t start = variable * cells; start < member.frames.size();
       start += member.final_state.size()) {
    for (std::size_t at = start; at < start + cells; ++at)
      largest = std::max(largest, std::abs(member.frames[at]));
  }
  // A later variable may be nothing but the first one's rounding.
  if (largest <= std::numeric_limits<float>::max() && (variable > 0 || largest == 0 || largest > 1e-30))
    return;
  throw InputError(fmt::format(
      "{}: output.precision: floats cannot hold values of size {:.1e}; use double, or other units",
      run.source, largest));
}

}  // namespace

EnsembleFiles::EnsembleFiles(const ResultsFolder& folder, const Case& run, const EnsemblePlan& plan,
                             std::vector<Stream> streams)
    : run_(run), plan_(plan), streams_(std::move(streams)) {
  const bool is_new = streams_.empty();
  if (is_new) lay_out(folder);
  for (std::size_t k = 0; k < files_.size(); ++k)
    files_[k] = std::make_unique<AtomicFile>(folder.staged(stream_files[k]), AtomicFile::Existing{});
  // A kill may have left part of a group.
  for (const std::size_t table : {final_stream, members_stream}) files_[table]->resize(streams_[table].bytes);
  if (!is_new) return;

  std::string header = "member," + state_header(plan.variables);
  put(final_stream, header.data(), header.size());
  header = "member,";
  for (const std::string& name : plan.parameters) header += name + ",";
  header += "status,steps,message\n";
  put(members_stream, header.data(), header.size());
  std::vector<double> centres(run.domain.cells);
  for (int cell = 0; cell < run.domain.cells; ++cell) centres[cell] = run.domain.centre(cell);
  put(x_stream, centres.data(), centres.size() * sizeof(double));
  put(t_stream, plan.times.data(), plan.times.size() * sizeof(double));
  for (const auto& file : files_) file->sync();
}

void EnsembleFiles::lay_out(const ResultsFolder& folder) {
  const auto frames = static_cast<std::int64_t>(plan_.times.size());
  const int cells = run_.domain.cells;
  std::vector<ArrayShape> arrays{{"x", {cells}}, {"t", {frames}}};
  for (const std::string& name : plan_.variables)
    arrays.push_back({name, {plan_.members, frames, cells}, run_.output.precision == Precision::fp32});
  for (const std::string& name : plan_.variables) arrays.push_back({"final." + name, {plan_.members, cells}});
  for (const std::string& name : plan_.parameters) arrays.push_back({name, {plan_.members}});
  ArrayFile file(folder.staged(result_files::solution), ensemble_solution_format, arrays);
  streams_.resize(x_stream);
  for (std::size_t k = 0; k < arrays.size(); ++k) streams_.push_back({file.offset(k), 0, 0});
  file.commit();
  for (const std::size_t table : {final_stream, members_stream})
    write_whole(folder.staged(stream_files[table]), "");
}

void EnsembleFiles::require_whole(const ResultsFolder& folder, const std::vector<Stream>& streams) {
  for (std::size_t k = 0; k < streams.size(); ++k) {
    const std::filesystem::path file = folder.staged(stream_files[file_of(k)]);
    if (stored_checksum(file, streams[k].offset, streams[k].bytes) !=
        static_cast<std::uint32_t>(streams[k].checksum))
      throw InputError(fmt::format("{} is missing or damaged (it lacks members that the checkpoint counts)",
                                   file.string()));
  }
}

void EnsembleFiles::put(std::size_t stream, const void* data, std::size_t bytes) {
  Stream& end = streams_.at(stream);
  files_[file_of(stream)]->write_at(end.offset + end.bytes, data, bytes);
  end.bytes += static_cast<std::int64_t>(bytes);
  end.checksum = checksum(data, bytes, static_cast<std::uint32_t>(end.checksum));
}

template <class Stored>
void EnsembleFiles::append_frames(const std::vector<MemberResult>& members, std::size_t variable) {
  // Long enough to spare calls to the system, and short enough to stay in the cache.
  constexpr std::size_t values_per_write = 1 << 16;
  const std::size_t cells = run_.domain.cells;
  std::vector<Stored> values;
  for (const MemberResult& member : members) {
    if (sizeof(Stored) < sizeof(double) && member.succeeded())
      require_range_of_floats(run_, member, variable);
    for (std::size_t start = variable * cells; start < member.frames.size();
         start += member.final_state.size())
      values.insert(values.end(), &member.frames[start], &member.frames[start] + cells);
    if (values.size() < values_per_write && &member != &members.back()) continue;
    put(first_variable_stream + variable, values.data(), values.size() * sizeof(Stored));
    values.clear();
  }
}

void EnsembleFiles::append_array(const std::vector<MemberResult>& members, std::size_t array) {
  const std::size_t cells = run_.domain.cells;
  const std::size_t variables = plan_.variables.size();
  if (array < variables)
    return run_.output.precision == Precision::fp32 ? append_frames<float>(members, array)
                                                    : append_frames<double>(members, array);
  std::vector<double> values;
  for (const MemberResult& member : members) {
    if (array < 2 * variables) {
      const double* state = &member.final_state.at((array - variables) * cells);
      values.insert(values.end(), state, state + cells);
    } else {
      values.push_back(member.parameters.at(array - 2 * variables));
    }
  }
  put(first_variable_stream + array, values.data(), values.size() * sizeof(double));
}

void EnsembleFiles::append_tables(const std::vector<MemberResult>& members, std::int64_t first) {
  const std::size_t cells = run_.domain.cells;
  std::vector<std::string> places(cells, ",");
  for (std::size_t cell = 0; cell < cells; ++cell)
    append_number(places[cell], run_.domain.centre(static_cast<int>(cell)));
  std::vector<std::string> states(members.size());
  for_host_items(static_cast<std::int64_t>(members.size()), [&](std::int64_t k) {
    const std::string number = std::to_string(first + k);
    for (std::size_t cell = 0; cell < cells; ++cell)
      append_cell(states[k].append(number).append(places[cell]), members[k].final_state, cells, cell);
  });
  for (const std::string& rows : states) put(final_stream, rows.data(), rows.size());

  std::string rows;
  for (const MemberResult& member : members) {
    rows += std::to_string(first++);
    for (const double value : member.parameters) rows += fmt::format(",{}", value);
    rows += fmt::format(",{},{},{}\n", member.status_text(), member.steps, csv_text(member.message));
  }
  put(members_stream, rows.data(), rows.size());
}

void EnsembleFiles::append(const std::vector<MemberResult>& members, std::int64_t first) {
  append_tables(members, first);
  for_host_items(static_cast<std::int64_t>(streams_.size() - first_variable_stream),
                 [&](std::size_t array) { append_array(members, array); });
  for_host_items(static_cast<std::int64_t>(files_.size()), [&](std::size_t file) { files_[file]->sync(); });
}

}  // namespace chronoflux

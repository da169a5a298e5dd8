#include "io/frame_file.hpp"

#include <fmt/core.h>

#include <stdexcept>
#include <utility>

#include "support/error.hpp"

namespace chronoflux {

namespace {

constexpr int solution_format = 1;

enum ArrayIndex : std::size_t { x_array, t_array, first_variable_array };

std::vector<ArrayShape> shapes(int cells, const std::vector<std::string>& variables, std::int64_t frames) {
  std::vector<ArrayShape> arrays{{"x", {cells}}, {"t", {frames}}};
  for (const std::string& name : variables) {
    if (name == "x" || name == "t") {
      throw InputError(
          fmt::format("a variable cannot be called \"{}\": results use that name for an axis", name));
    }
    arrays.push_back({name, {frames, cells}});
  }
  return arrays;
}

/// Each visit holds a frame's time, and then its state.
void read_frames(const std::filesystem::path& path, std::size_t cells, std::vector<std::string> variables,
                 std::int64_t frames, const std::function<void(const std::vector<double>&)>& visit) {
  const std::size_t row_size = 1 + variables.size() * cells;
  variables.insert(variables.begin(), "t");
  read_rows(path, variables, frames, row_size, visit);
}

}  // namespace

FrameFile::FrameFile(const std::filesystem::path& path, const DomainSettings& domain,
                     std::vector<std::string> variables, std::int64_t frames)
    : variables_(std::move(variables)),
      cells_(static_cast<std::size_t>(domain.cells)),
      file_(path, solution_format, shapes(domain.cells, variables_, frames)) {
  std::vector<double> x(cells_);
  for (int cell = 0; cell < domain.cells; ++cell) x[static_cast<std::size_t>(cell)] = domain.centre(cell);
  file_.write(x_array, 0, x.data(), x.size());
}

void FrameFile::inherit(const std::filesystem::path& source, std::int64_t frames) {
  read_frames(source, cells_, variables_, frames,
              [this](const std::vector<double>& row) { append_values(row[0], &row[1]); });
}

void FrameFile::append(double time, const std::vector<double>& state) {
  if (state.size() != variables_.size() * cells_) throw std::logic_error("a frame has the wrong size");
  append_values(time, state.data());
}

void FrameFile::append_values(double time, const double* state) {
  const auto frame = static_cast<std::int64_t>(times_.size());
  file_.write(t_array, frame, &time, 1);
  for (std::size_t variable = 0; variable < variables_.size(); ++variable) {
    file_.write(first_variable_array + variable, frame * static_cast<std::int64_t>(cells_),
                state + variable * cells_, cells_);
  }
  checksum_ = checksum(&time, sizeof(double), checksum_);
  checksum_ = checksum(state, variables_.size() * cells_ * sizeof(double), checksum_);
  times_.push_back(time);
}

std::uint32_t stored_frames_checksum(const std::filesystem::path& path, int cells,
                                     const std::vector<std::string>& variables, std::int64_t frames) {
  std::uint32_t sum = 0;
  read_frames(path, static_cast<std::size_t>(cells), variables, frames, [&](const std::vector<double>& row) {
    sum = checksum(row.data(), row.size() * sizeof(double), sum);
  });
  return sum;
}

}  // namespace chronoflux

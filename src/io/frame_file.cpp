#include "io/frame_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "support/error.hpp"

namespace chronoflux {

namespace {

constexpr int line_solution_format = 1;
constexpr int plane_solution_format = 3;

std::vector<ArrayShape> frame_shapes(const DomainSettings& domain, const std::vector<std::string>& variables,
                                     std::int64_t frames) {
  std::vector<ArrayShape> arrays{{"t", {frames}}};
  for (const std::string& name : variables) {
    if (name == "x" || name == "t" || (name == "y" && domain.is_plane()))
      throw InputError(
          fmt::format("a variable cannot be called \"{}\": results use that name for an axis", name));
    arrays.push_back({name, {frames, domain.cells}});
    if (domain.is_plane()) arrays.back().extents = {frames, domain.cells_along_y, domain.cells};
  }
  return arrays;
}

std::vector<ArrayShape> with_axes(const DomainSettings& domain, std::vector<ArrayShape> arrays) {
  if (domain.is_plane()) arrays.insert(arrays.begin(), {"y", {domain.cells_along_y}});
  arrays.insert(arrays.begin(), {"x", {domain.cells}});
  return arrays;
}

}  // namespace

FrameFile::FrameFile(const std::filesystem::path& path, const DomainSettings& domain,
                     const std::vector<std::string>& variables, std::int64_t frames)
    : arrays_(frame_shapes(domain, variables, frames)),
      axes_(domain.dimensions()),
      cells_(domain.all_cells()),
      file_(path, domain.is_plane() ? plane_solution_format : line_solution_format,
            with_axes(domain, arrays_)) {
  for (int axis = 0; axis < domain.dimensions(); ++axis) {
    const std::vector<double> centres = domain.along(axis).centres();
    file_.write(axis, 0, centres.data(), centres.size());
  }
}

void FrameFile::inherit(const std::filesystem::path& source, std::int64_t frames) {
  read_rows(source, arrays_, frames,
            [this](std::size_t array, std::int64_t first, const std::vector<double>& values) {
              write(array, first, values);
            });
}

void FrameFile::append(double time, const LevelReader& state) {
  const auto variables = static_cast<std::int64_t>(arrays_.size()) - 1;
  if (state.size() != variables * cells_) throw std::logic_error("a frame has the wrong size");
  const auto frame = static_cast<std::int64_t>(times_.size());
  write(0, frame, {time});
  // A small state comes in one piece, since each may have to wait for a GPU.
  state.for_pieces({0, state.size()}, [&](std::int64_t first, const std::vector<double>& values) {
    const std::int64_t end = first + static_cast<std::int64_t>(values.size());
    for (std::int64_t at = first; at < end;) {
      const std::int64_t next = std::min(end, (at / cells_ + 1) * cells_);
      write(1 + at / cells_, frame * cells_ + at % cells_,
            {values.begin() + (at - first), values.begin() + (next - first)});
      at = next;
    }
  });
}

void FrameFile::write(std::size_t array, std::int64_t first, const std::vector<double>& values) {
  file_.write(axes_ + array, first, values.data(), values.size());
  checksum_ = checksum(values.data(), values.size() * sizeof(double), checksum_);
  if (array == 0) times_.push_back(values[0]);
}

std::uint32_t stored_frames_checksum(const std::filesystem::path& path, const DomainSettings& domain,
                                     const std::vector<std::string>& variables, std::int64_t frames) {
  std::uint32_t sum = 0;
  read_rows(path, frame_shapes(domain, variables, frames), frames,
            [&](std::size_t /*array*/, std::int64_t /*first*/, const std::vector<double>& values) {
              sum = checksum(values.data(), values.size() * sizeof(double), sum);
            });
  return sum;
}

}  // namespace chronoflux

#include "io/final_files.hpp"

#include <fmt/core.h>

#include <array>
#include <charconv>
#include <cstdint>

#include "io/array_file.hpp"
#include "io/file.hpp"

namespace chronoflux {

namespace {

constexpr int error_map_format = 1;

// A line of points in three dimensions, which XDMF lists from z to x. VTK reads a hyperslab whole only if its
// dimensions are the mesh's.
constexpr const char* xdmf_frame = R"(      <Grid Name="frame {frame}">
        <Time Value="{time}"/>
        <Topology TopologyType="3DRectMesh" Dimensions="1 1 {cells}"/>
        <Geometry GeometryType="VXVYVZ">
          <DataItem Dimensions="{cells}" Precision="8" Format="HDF">{file}:/x</DataItem>
          <DataItem Dimensions="1" Precision="8">0</DataItem>
          <DataItem Dimensions="1" Precision="8">0</DataItem>
        </Geometry>
)";

constexpr const char* xdmf_variable = R"(        <Attribute Name="{name}" Center="Node">
          <DataItem ItemType="HyperSlab" Dimensions="1 1 {cells}" Precision="8">
            <DataItem Dimensions="3 2" NumberType="Int">{frame} 0 1 1 1 {cells}</DataItem>
            <DataItem Dimensions="{frames} {cells}" Precision="8" Format="HDF">{file}:/{name}</DataItem>
          </DataItem>
        </Attribute>
)";

}  // namespace

/// Not through fmt, which is slow at a fixed 17 digits.
void append_number(std::string& text, double value) {
  std::array<char, 32> digits{};
  text.append(digits.data(),
              std::to_chars(digits.data(), &digits.back(), value, std::chars_format::general, 17).ptr);
}

std::string state_header(const std::vector<std::string>& variables) {
  std::string header = "x";
  for (const std::string& name : variables) header += "," + name;
  return header + "\n";
}

void append_cell(std::string& text, const std::vector<double>& state, std::size_t cells, std::size_t cell) {
  for (std::size_t at = cell; at < state.size(); at += cells) {
    text += ',';
    append_number(text, state[at]);
  }
  text += '\n';
}

void write_final_csv(const std::filesystem::path& path, const Result& result) {
  AtomicFile file(path);
  file.append(state_header(result.plan.variables));
  std::string row;
  for (std::size_t cell = 0; cell < result.x.size(); ++cell) {
    row.clear();
    append_number(row, result.x[cell]);
    append_cell(row, result.final_state, result.x.size(), cell);
    file.append(row);
  }
  file.commit();
}

void write_xdmf(const std::filesystem::path& path, const std::string& solution_name,
                const std::vector<std::string>& variables, int cells, const std::vector<double>& times) {
  using fmt::arg;
  AtomicFile file(path);
  file.append(R"(<?xml version="1.0"?>
<Xdmf Version="2.0">
  <Domain>
    <Grid Name="solution" GridType="Collection" CollectionType="Temporal">
)");
  for (std::size_t frame = 0; frame < times.size(); ++frame) {
    file.append(fmt::format(xdmf_frame, arg("frame", frame), arg("time", times[frame]), arg("cells", cells),
                            arg("file", solution_name)));
    for (const std::string& name : variables) {
      file.append(fmt::format(xdmf_variable, arg("name", name), arg("frame", frame),
                              arg("frames", times.size()), arg("cells", cells), arg("file", solution_name)));
    }
    file.append("      </Grid>\n");
  }
  file.append("    </Grid>\n  </Domain>\n</Xdmf>\n");
  file.commit();
}

void write_error_map(const std::filesystem::path& path, const ErrorMap& map) {
  const auto points = static_cast<std::int64_t>(map.x.size());
  const auto times = static_cast<std::int64_t>(map.t.size());
  const std::int64_t iterates = static_cast<std::int64_t>(map.values.size()) / (times * points);
  ArrayFile file(path, error_map_format,
                 {{"x", {points}}, {"t", {times}}, {"error", {iterates, times, points}}});
  std::size_t array = 0;
  for (const auto* values : {&map.x, &map.t, &map.values})
    file.write(array++, 0, values->data(), values->size());
  file.commit();
}

}  // namespace chronoflux

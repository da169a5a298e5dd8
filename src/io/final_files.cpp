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

/// Not through fmt, which is slow at a fixed 17 digits.
void append_number(AtomicFile& file, char separator, double value) {
  std::array<char, 32> text{separator};
  const char* end = std::to_chars(&text[1], &text.back(), value, std::chars_format::general, 17).ptr;
  file.append({text.data(), static_cast<std::size_t>(end - text.data())});
}

}  // namespace

void write_final_csv(const std::filesystem::path& path, const Result& result) {
  const std::vector<std::string>& variables = result.plan.variables;
  const std::size_t cells = result.x.size();
  AtomicFile file(path);
  file.append("x");
  for (const std::string& name : variables) file.append("," + name);
  for (std::size_t cell = 0; cell < cells; ++cell) {
    append_number(file, '\n', result.x[cell]);
    for (std::size_t variable = 0; variable < variables.size(); ++variable) {
      append_number(file, ',', result.final_state.at(variable * cells + cell));
    }
  }
  file.append("\n");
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

#include "io/final_files.hpp"

#include <fmt/format.h>

#include <algorithm>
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

// Cells, so that the picture fills the rectangle. VTK would put a `2DCoRectMesh` in the y-z plane.
constexpr const char* xdmf_plane_frame = R"(      <Grid Name="frame {frame}">
        <Time Value="{time}"/>
        <Topology TopologyType="2DRectMesh" Dimensions="{y_points} {x_points}"/>
        <Geometry GeometryType="VXVY">
          <DataItem Dimensions="{x_points}" Precision="8">{x}</DataItem>
          <DataItem Dimensions="{y_points}" Precision="8">{y}</DataItem>
        </Geometry>
)";

constexpr const char* xdmf_plane_variable = R"(        <Attribute Name="{name}" Center="Cell">
          <DataItem ItemType="HyperSlab" Dimensions="{lines} {cells}" Precision="8">
            <DataItem Dimensions="3 3" NumberType="Int">{frame} 0 0 1 1 1 1 {lines} {cells}</DataItem>
            <DataItem Dimensions="{frames} {lines} {cells}" Precision="8" Format="HDF">{file}:/{name}</DataItem>
          </DataItem>
        </Attribute>
)";

std::string xdmf_faces(const DomainSettings& axis) {
  std::string text;
  for (int face = 0; face < axis.cells; ++face)
    text += fmt::format("{} ", axis.left + face * axis.cell_width());
  return text + fmt::format("{}", axis.right);
}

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

void write_final_csv(const std::filesystem::path& path, const DomainSettings& domain,
                     const std::vector<std::string>& variables, const LevelReader& state) {
  std::vector<std::string> columns = variables;
  if (domain.is_plane()) columns.insert(columns.begin(), "y");
  AtomicFile file(path);
  file.append(state_header(columns));
  const DomainSettings along_y = domain.along(1);
  const std::int64_t cells = domain.all_cells();
  std::string row;
  for (std::int64_t first = 0; first < cells; first += LevelReader::longest_piece) {
    const std::int64_t count = std::min(LevelReader::longest_piece, cells - first);
    std::vector<double> piece;
    for (std::int64_t at = first; at < state.size(); at += cells) {
      const std::vector<double> values = state.read({at, at + count});
      piece.insert(piece.end(), values.begin(), values.end());
    }
    for (std::int64_t cell = first; cell < first + count; ++cell) {
      row.clear();
      append_number(row, domain.centre(static_cast<int>(cell % domain.cells)));
      if (domain.is_plane()) append_number(row += ',', along_y.centre(static_cast<int>(cell / domain.cells)));
      append_cell(row, piece, count, cell - first);
      file.append(row);
    }
  }
  file.commit();
}

void write_xdmf(const std::filesystem::path& path, const std::string& solution_name,
                const std::vector<std::string>& variables, const DomainSettings& domain,
                const std::vector<double>& times) {
  using fmt::arg;
  AtomicFile file(path);
  file.append(R"(<?xml version="1.0"?>
<Xdmf Version="2.0">
  <Domain>
    <Grid Name="solution" GridType="Collection" CollectionType="Temporal">
)");
  const bool is_plane = domain.is_plane();
  const std::string x = is_plane ? xdmf_faces(domain.along(0)) : "";
  const std::string y = is_plane ? xdmf_faces(domain.along(1)) : "";
  for (std::size_t frame = 0; frame < times.size(); ++frame) {
    file.append(fmt::format(fmt::runtime(is_plane ? xdmf_plane_frame : xdmf_frame), arg("frame", frame),
                            arg("time", times[frame]), arg("cells", domain.cells), arg("file", solution_name),
                            arg("x_points", domain.cells + 1), arg("y_points", domain.cells_along_y + 1),
                            arg("x", x), arg("y", y)));
    for (const std::string& name : variables) {
      file.append(fmt::format(fmt::runtime(is_plane ? xdmf_plane_variable : xdmf_variable), arg("name", name),
                              arg("frame", frame), arg("frames", times.size()), arg("cells", domain.cells),
                              arg("lines", domain.cells_along_y), arg("file", solution_name)));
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

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "case/height_map.hpp"
#include "case/initial_table.hpp"
#include "support/error.hpp"
#include "tests/case/small_catalog.hpp"

namespace chronoflux {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

DomainSettings rectangle(double right, double top, int nx, int ny) {
  DomainSettings domain{0, right, nx};
  domain.top = top;
  domain.cells_along_y = ny;
  return domain;
}

HeightMap map_of(const std::string& text, const DomainSettings& domain) {
  return {parse_height_grid(text, "bed"), "bed", domain};
}

const std::string esri_header = "ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 10\nNODATA_value -99\n";

TEST(HeightMap, TakesTheCellsOfAnEsriGridFromTheNorth) {
  for (const std::string& text :
       {esri_header + "4 5 6\n1 2 3\n", esri_header + "4 5\n6\n1 2\n3",
        esri_header + " 4,0\t5,0 6,0 \r\n\r\n1 2 3\r\n",
        std::string("NROWS 2\nNCOLS 3\nXLLCENTER 5\nYLLCENTER 5\nDX 10\nDY 10\n4 5 6\n1 2 3"),
        std::string("y,x,z\n15,25,6\n5,5,1\n5,15,2\n15,5,4\n15,15,5\n5,25,3\n")}) {
    const HeightMap map = map_of(text, rectangle(30, 20, 3, 2));
    EXPECT_TRUE(map.has_cell_values()) << text;
    EXPECT_THAT(map.heights(), ElementsAre(1, 2, 3, 4, 5, 6)) << text;
  }
  EXPECT_THAT(map_of(esri_header + "4 5 -99\n1 2 nan", rectangle(20, 20, 2, 2)).heights(),
              ElementsAre(1, 2, 4, 5));
}

TEST(HeightMap, AveragesABilinearBedExactlyOnAnyGrid) {
  std::mt19937 random(5);
  const auto bed = [](double x, double y) { return 3 + x - 2 * y + x * y; };
  for (int trial = 0; trial < 30; ++trial) {
    const auto count = [&] { return 2 + static_cast<int>(random() % 20); };
    const int columns = count();
    const int lines = count();
    std::string text = "x,y,z\n";
    for (int point = 0; point < columns * lines; ++point) {
      const int line = point / columns;
      const double x = 2 * std::pow(point % columns / (columns - 1.0), 2);
      const double y = 1.2 * line / (lines - 1) - 0.1;
      text += number_text(x) + "," + number_text(y) + "," + number_text(bed(x, y)) + "\n";
    }
    const DomainSettings domain = rectangle(2, 1, count(), count());
    const HeightMap map = map_of(text, domain);
    for (int cell = 0; cell < domain.all_cells(); ++cell) {
      const int i = cell % domain.cells;
      const int j = cell / domain.cells;
      EXPECT_NEAR(map.mean(i, j), bed(domain.centre(i), domain.along(1).centre(j)), 1e-13);
    }
  }
  const std::string spike = "ncols 3\nnrows 3\nxllcenter 0\nyllcenter 0\ncellsize 1\n0 0 0\n0 8 0\n0 0 0";
  EXPECT_DOUBLE_EQ(map_of(spike, rectangle(2, 2, 1, 2)).mean(0, 1), 2);
}

TEST(HeightMap, NamesWhatIsWrongWithAFile) {
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {esri_header + "4 5 6\n1 2", "it has 5 heights, but ncols 3 and nrows 2 make 6"},
           {esri_header + "4 5\n6 1\n2 3", "ncols and nrows seem to be exchanged"},
           {esri_header + "4 5 6\n1 -99 3", "NODATA at x = 15, y = 5"},
           {esri_header + "4 5 6\n1 two 3", "row 8"},
           {esri_header + "cellsize 10\n4 5 6\n1 2 3", "repeats cellsize"},
           {"ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\n4 5 6\n1 2 3", "needs one of cellsize and dx"},
           {"ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize -1\n4 5 6\n1 2 3", "must be above 0"},
           {"ncols 3\nnrows 2\nxllcorner 100\nyllcorner 0\ncellsize 10\n4 5 6\n1 2 3", "must cover domain.x"},
           {"x,y,z\n0,0,1\n30,0,1\n0,20,1", "a point for each pair"},
           {"x,y,z\n0,0,1\n30,0,1\n0,20,1\n0,20,2", "row 5: the point x = 0, y = 20 is given twice"},
           {"x,z\n0,1\n30,1", "no column \"y\""}}) {
    const std::string& given = text;
    EXPECT_THAT([&] { map_of(given, rectangle(30, 20, 6, 4)); }, ThrowsMessage<InputError>(HasSubstr(cause)))
        << text;
  }
}

TEST(PlaneTable, PlacesRowsByTheirCoordinates) {
  const auto read = [](const std::string& text) {
    return parse_initial_table(text, "state.csv", rectangle(2, 4, 2, 2),
                               testing::small_catalog().equations[0])
        .initial.values.at("u");
  };
  EXPECT_THAT(read("u\n1\n2\n3\n4"), ElementsAre(1, 2, 3, 4));
  EXPECT_THAT(read("x,y,u\n0.5,1,1\n0.5,3,3\n1.5,1,2\n1.5,3,4"), ElementsAre(1, 2, 3, 4));
  EXPECT_THAT([&] { read("x,y,u\n0.5,1,1\n0.5,1,3\n1.5,1,2\n1.5,3,4"); },
              ThrowsMessage<InputError>(HasSubstr("in row 2 already")));
  EXPECT_THAT([&] { read("x,u\n0.5,1\n0.5,3\n1.5,2\n1.5,4"); },
              ThrowsMessage<InputError>(HasSubstr("row 3: x is 0.5")));
  EXPECT_THAT([&] { read("x,y,u\n0,0,1\n1,0,2\n0,2,3\n1,2,4"); },
              ThrowsMessage<InputError>(HasSubstr("centre of that cell")));
}

}  // namespace
}  // namespace chronoflux

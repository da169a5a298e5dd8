#include <cmath>
#include <random>

#include "case/formula.hpp"
#include "case/initial_table.hpp"
#include "tests/case/helpers.hpp"

namespace chronoflux::testing {
namespace {

const double pi = std::acos(-1.0);

Case scalar(const std::string& formula, const Names& overrides = {}) {
  return with_equation("burgers", R"({"u": ")" + formula + "\"}", overrides);
}

TEST(Formula, MeansWhatAMathematicianExpects) {
  const std::vector<std::pair<std::string, double>> table = {{"pi", pi},
                                                             {"-2^2", -4},
                                                             {"2^3^2", 512},
                                                             {"2^-1*4", 2},
                                                             {"1/-2*4", -2},
                                                             {"-1 < 0", 1},
                                                             {"1/2*x", 1.5},
                                                             {"-x^2", -9},
                                                             {"2*-x", -6},
                                                             {"log(x)", std::log(3.0)},
                                                             {"SIN (X)", std::sin(3.0)},
                                                             {"asinh(1e-20)", 1e-20},
                                                             {"0.5 && 1", 1},
                                                             {"x < 1 ? 1 : x <= 3 ? 2 : 3", 2},
                                                             {"1 < x && x < 2 || x != 3", 0},
                                                             {"(x > 1) == (x > 2)", 1},
                                                             {"max(1, x, 2) + min(4, x)", 6},
                                                             {"mod(-1, x)", 2},
                                                             {".5E1\t+ 1.", 6},
                                                             {"(x - 2.9999999) * 7", (3 - 2.9999999) * 7}};
  for (const auto& [text, value] : table) EXPECT_EQ(Formula(text, {"x"})(3), value) << text;
}

TEST(Formula, RefusesWhatWouldBeMisread) {
  const std::vector<std::pair<std::string, std::string>> table = {{"x = 1 ? 1 : 0", "=="},
                                                                  {"1, 2", "comma"},
                                                                  {"0.2 < x < 0.4", "chained"},
                                                                  {"x**2", "^"},
                                                                  {"2x", "operator such as *"},
                                                                  {"sine(x)", "did you mean \"sin\""},
                                                                  {"_pi", "did you mean \"pi\""},
                                                                  {"sin x", "needs brackets"},
                                                                  {"(x", "missing"},
                                                                  {"x)", "closes nothing"},
                                                                  {"x +", "ends too early"},
                                                                  {" ", "empty"},
                                                                  {"2*\xCF\x80", "character 3"},
                                                                  {"x ? 1", "else"},
                                                                  {"max(0, sqrt(-1))", "not finite"},
                                                                  {"1e999", "1e999"}};
  for (const auto& row : table) expect_refusal([&] { scalar(row.first); }, {"initial.u", row.second});
}

TEST(InitialState, HoldsCellAverages) {
  const std::vector<double> wave = state_of(scalar("sin(2*pi*x)", {"domain.cells=16"}));
  for (int i = 0; i < 16; ++i) {
    EXPECT_NEAR(wave.at(i), (std::cos(pi * i / 8) - std::cos(pi * (i + 1) / 8)) * 8 / pi, 5e-15);
  }
  EXPECT_NEAR(state_of(scalar("x^11", {"domain.cells=1"}))[0], 1.0 / 12, 1e-16);
  EXPECT_NEAR(state_of(scalar("x < 0.5", {"domain.cells=3"}))[1], 0.5, 2e-16);
  EXPECT_EQ(state_of(scalar("x < 0.5 ? 0.1 : 1/3")), (std::vector<double>{0.1, 0.1, 1.0 / 3, 1.0 / 3}));
}

TEST(InitialState, ConvertsPrimitivesBeforeAveraging) {
  const auto state =
      state_of(with_equation("euler", R"({"rho": "x", "u": "x", "p": [2]})", {"domain.cells=1"}));
  EXPECT_NEAR(state.at(1), 1.0 / 3, 1e-15);
  EXPECT_NEAR(state.at(2), 5 + 1.0 / 8, 1e-14);
}

TEST(InitialState, ALakeOverABedIsLevel) {
  for (const char* bed : {"equation.bed=5*exp(-40*(x-0.5)^2)", "equation.bed=x > 0.37 ? 4 : 0"}) {
    const Case run = with_equation("shallow_water", R"({"h": "10 - bed", "u": 0})", {bed, "domain.cells=11"});
    const std::vector<double> state = state_of(run);
    const std::vector<double> floor = cell_averages(bed_sampler(run), run.domain, all_cells_of(run.domain));
    for (int i = 0; i < 11; ++i) EXPECT_NEAR(state.at(i) + floor.at(i), 10, 4e-15);
  }
  EXPECT_FALSE(bed_sampler(parsed(sod)));
}

TEST(InitialState, AProfileGivesItsFormulasAverages) {
  const Names grid = {"domain.cells=70000"};
  const Profile square = [](std::vector<double> x, const std::vector<double>& /*y*/) {
    for (double& value : x) value *= value;
    return x;
  };
  EXPECT_TRUE(initial_state(scalar("0", grid), info("burgers"), {{"u", square}}) ==
              state_of(scalar("x*x", grid)));
  const Profile too_short = [](const std::vector<double>&, const std::vector<double>& /*y*/) {
    return std::vector<double>(1);
  };
  expect_refusal([&] { initial_state(scalar("0"), info("burgers"), {{"u", too_short}}); }, {"one for each"});
}

TEST(InitialState, RefusesBadStatesWithTheirPlace) {
  expect_refusal([] { state_of(scalar("sqrt(0.5 - x)")); }, {"case.json", "initial.u", "NaN", "x = 0.5"});
  expect_refusal([] { state_of(parsed(sod, {"initial.p=0.75 - x"})); }, {"x = 0.875", "pressure"});
  expect_refusal([] { state_of(parsed(sod, {"initial.u=1e200"})); }, {"not finite"});
}

using Columns = std::map<std::string, std::vector<double>>;

Columns table_of(const std::string& text, const std::string& equation = "shallow_water", int cells = 2) {
  DomainSettings domain;
  domain.cells = cells;
  return parse_initial_table(text, "state.csv", domain, info(equation)).initial.values;
}

TEST(Csv, SpreadsheetsFilesGiveTheCleanResult) {
  const std::string clean = "x,h,hu\n0.25,1.5,-2\n0.75,1000,1e-3\n";
  const std::string german = replaced(replaced(clean, ",", ";"), ".", ",");
  for (const std::string& text : Names{clean,
                                       german,
                                       "sep=;\r\n" + german,
                                       replaced(german, ";", "\t"),
                                       replaced(clean, ",", "  "),
                                       replaced(clean, ",", " , "),
                                       "\xEF\xBB\xBF" + clean,
                                       "\xFF\xFE" + widened(replaced(clean, ",", "\t"), 2, false),
                                       replaced(clean, "\n", "\r"),
                                       "2024 caf\xE9 run,,\nDam of h and hu\n\n" + clean,
                                       replaced(clean, "\n", ",,\n,,,\n\n"),
                                       "# " + clean + "# the end",
                                       "HU [m2/s],Note,h (m)\n-2,\"a, \"\"b\"\"\nc\",1.5\n+1E-03,,1000",
                                       ",h,hu\n0,1.5,-2\n1,1000,.001\n",
                                       "\"h\",\"hu\"\n\"1,5\",\"\u22122\"\n\"1000\",\"0,001\"\n",
                                       "h,u,hu\n1.5,7,-2\n1000,7,0.001\n",
                                       replaced(clean, "hu\n", "hu\nm,m,m2/s\n"),
                                       replaced(german, "hu\n", "hu\n[m];1;1/s\n"),
                                       replaced(clean, "hu\n", "hu\n,-,(m^2 s^-1)\n"),
                                       "h hu\nm m2 s-1\n1.5 -2\n1000 0.001"}) {
    EXPECT_EQ(table_of(text), (Columns{{"h", {1.5, 1000}}, {"hu", {-2, 0.001}}})) << text;
  }
  for (const char* text :
       {"u\n-1,234,567.5\n2", "u\n-1.234.567,5\n2", "u\n-1 234 567,5\n2", "u\n-1'234'567.5\n2"}) {
    EXPECT_EQ(table_of(text, "burgers"), (Columns{{"u", {-1234567.5, 2}}})) << text;
  }
  EXPECT_EQ(table_of("U,H\n1,2\n3,4"), (Columns{{"h", {2, 4}}, {"u", {1, 3}}}));
  EXPECT_EQ(table_of("Initial u\nu\n0,5\n1,250", "burgers"), (Columns{{"u", {0.5, 1.25}}}));
}

TEST(Csv, BrokenFilesNameTheRowAndCause) {
  const std::vector<std::pair<std::string, Names>> table = {
      {"", {"state.csv", "no header", "h and hu, or h and u"}},
      {"1,2\n3,4\n", {"no header"}},
      {"x,h,v\n1,2,3\n", {"row 1", "no column \"hu\"", "x, h and v"}},
      {"h,hu,H\n", {"row 1", "columns 1 and 3"}},
      {"h,hu\n", {"no rows"}},
      {"h,hu\n1,2\n", {"1 rows", "domain.cells is 2"}},
      {"h,hu\n1,2\n1,2\n1,2\n", {"3 rows", "faces"}},
      {"h,hu\n1,2\n\n1\n", {"row 4", "hu is empty"}},
      {"h,hu\n1,nan\n1,2\n", {"row 2", "\"nan\""}},
      {"h,hu\nnan,nan\n1,2\n1,2\n", {"row 2", "\"nan\""}},
      {"h,hu\n0.5,m\n1,2\n1,2\n", {"row 2", "\"m\""}},
      {"h,hu\n1,2\nm,m2/s\n1,2\n", {"row 3", "\"m\""}},
      {"h,hu\n#N/A,1\n1,2\n", {"row 2", "#N/A"}},
      {"h,hu\n1,5,2,5\n", {"row 2", "4 values", "decimal commas"}},
      {"h;hu\n1,5;2\n1.000;2\n", {"row 3", "row 2", "one decimal mark"}},
      {"h;hu\n1.00,5;2\n", {"row 2", "thousands"}},
      {"h;hu\n1.000;2\n1;2\n", {"row 2", "ambiguous"}},
      {"h\thu\n1,000\t2\n1\t2\n", {"row 2", "ambiguous"}},
      {"x,h,hu\n0,1,1\n0.5,1,1\n", {"row 2", "x is 0", "0.25", "domain.x"}},
      {"x,h,hu\n0.75,1,1\n0.25,1,1\n", {"row 2", "sort"}},
      {"PK\3\4", {"workbook"}}};
  for (const auto& row : table) expect_refusal([&] { table_of(row.first); }, row.second);
}

TEST(CsvProperty, AnyDialectReturnsTheNumbersExactly) {
  std::mt19937 random(3);
  std::normal_distribution<double> normal;
  const auto pick = [&](const Names& options) { return options[random() % options.size()]; };
  for (int trial = 0; trial < 300; ++trial) {
    const std::string separator = pick({",", ";", "\t", "|", " "});
    const std::string quote = pick({"", "\""});
    const std::string mark = separator == "," && quote.empty() ? "." : pick({".", ","});
    const std::string line_end = pick({"\n", "\r\n", "\r", "\n\n"});
    std::string text = pick({"", "A title\n"});
    const auto write_row = [&](const Names& fields) {
      for (const std::string& field : fields)
        text.append(quote).append(replaced(field, ".", mark)).append(quote).append(separator);
      text.replace(text.size() - 1, 1, line_end);
    };
    write_row({pick({"hu", "HU"}), "h"});
    Columns expected;
    const int cells = 1 + static_cast<int>(random() % 9);
    for (int i = 0; i < cells; ++i) {
      for (const char* name : {"h", "hu"}) expected[name].push_back(std::sinh(20 * normal(random)));
      write_row({number_text(expected["hu"].back()), number_text(expected["h"].back())});
    }
    ASSERT_EQ(table_of(text, "shallow_water", cells), expected) << text;
  }
}

}  // namespace
}  // namespace chronoflux::testing

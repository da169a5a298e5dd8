#include <unistd.h>

#include <array>
#include <cmath>
#include <cstring>
#include <random>

#include "tests/case/helpers.hpp"

namespace chronoflux::testing {
namespace {

TEST(Case, FillsInDefaults) {
  const Case run =
      parsed(R"({"equation": {"name": "shallow_water"}, "domain": {"cells": 8}, "time": {"end": 1},
                              "initial": {"h": 1, "u": 0}})");
  EXPECT_EQ(case_to_json(run),
            R"({"format": 1, "equation": {"name": "shallow_water", "g": 9.81}, )"
            R"("domain": {"x": [0, 1], "cells": 8, "boundary": "periodic"}, "time": {"end": 1, "cfl": 0.8}, )"
            R"("initial": {"h": 1, "u": 0}, "scheme": {"reconstruction": "weno5", "weights": "js", )"
            R"("epsilon": "auto", "variables": "characteristic", "flux": "roe", "integrator": "ssprk3", )"
            R"("positivity": true, "precision": "double"}, )"
            R"("solver": {"method": "auto", "coarse_operator": "auto", "levels": "auto", )"
            R"("coarsening": "auto", "cycle": "V", "relaxation": "F", "relaxation_weight": 1, )"
            R"("restriction": "propagated", "initial_guess": "auto", "guess_cells": "auto", )"
            R"("coarse_schemes": [], "tolerance": 1e-08, "max_iterations": 50, "fallback": true, )"
            R"("window": "auto", "compare_sequential": false}, )"
            R"("output": {"frames": 100, "checkpoint_seconds": 60}})");
}

TEST(Case, ReadsAndWritesEveryKey) {
  const Case written = parsed(
      sod,
      {"equation.gamma=5/3", "domain.boundary.right=wall", "domain.x[0]=-pi", "time.steps=1e3",
       R"(scheme={"reconstruction": "weno7", "weights": "z", "epsilon": 1e-12, "variables": "conserved",
                 "flux": "hllc", "integrator": "ssprk2", "positivity": false})",
       R"(solver={"method": "mgrit", "coarse_operator": "matched1", "levels": 3, "coarsening": [4, 2.0], "cycle": "f",
                 "relaxation": "fcfcf", "relaxation_weight": 1.3, "restriction": "injection", "guess_cells": 16,
                 "initial_guess": "cascade", "coarse_schemes": [{"reconstruction": "weno3"}, {"flux": "roe"}],
                 "tolerance": 1e-5, "max_iterations": 7, "window": "2^40", "compare_sequential": true})",
       "output.times=[0.2, 0, 0.1, 0.1]", "output.checkpoint_seconds=0"});
  for (const Case& run : {written, parsed(case_to_json(written))}) {
    EXPECT_EQ(run.equation.parameters.at("gamma"), 5.0 / 3);
    EXPECT_EQ(run.domain.left, -std::acos(-1.0));
    EXPECT_TRUE(run.domain.left_boundary == Boundary::outflow && run.domain.right_boundary == Boundary::wall);
    EXPECT_EQ(run.time.steps, 1000);
    const Scheme& s = run.scheme;
    EXPECT_TRUE(s.order == 7 && s.weights == Weights::z && s.epsilon == 1e-12 && s.flux == "hllc");
    EXPECT_TRUE(s.variables == Variables::conserved && s.integrator == Integrator::ssprk2 && !s.positivity);
    const SolverSettings& m = run.solver;
    EXPECT_TRUE(m.method == Method::mgrit && m.coarse_operator == "matched1" && m.levels == 3);
    EXPECT_TRUE(m.cycle == Cycle::f && m.relaxation == Relaxation::fcfcf && m.relaxation_weight == 1.3);
    EXPECT_TRUE(m.restriction == Restriction::injection && m.initial_guess == InitialGuess::cascade);
    EXPECT_TRUE(m.guess_cells == 16 && m.tolerance == 1e-5 && m.max_iterations == 7 && m.compare_sequential);
    EXPECT_EQ(m.window, std::int64_t{1} << 40);
    EXPECT_FALSE(m.fallback);
    EXPECT_EQ(m.coarsening, (std::vector<int>{4, 2}));
    ASSERT_EQ(m.coarse_schemes.size(), 2U);
    EXPECT_TRUE(m.coarse_schemes[0].order == 3 && m.coarse_schemes[0].flux == "hllc");
    EXPECT_TRUE(m.coarse_schemes[1].order == 7 && m.coarse_schemes[1].flux == "roe");
    EXPECT_EQ(run.output.times, (std::vector<double>{0, 0.1, 0.2}));
    EXPECT_EQ(run.output.checkpoint_seconds, 0);
  }
}

TEST(Case, UntidyFilesGiveTheCleanResult) {
  const std::string clean = sod;
  for (const std::string& text : Names{
           "\xEF\xBB\xBF" + clean, "\xFF\xFE" + widened(clean, 2, false),
           "\xFE\xFF" + widened(clean, 2, true), widened(clean, 2, false), widened(clean, 2, true),
           std::string("\xFF\xFE\0\0", 4) + widened(clean, 4, false), replaced(clean, "\n", "\r\n"),
           replaced(clean, "\n", " // caf\xE9 \"}\r"), replaced(clean, "  ", "\xC2\xA0"),
           replaced(replaced(clean, "}", ", /* ] */ }"), "1]", "1,]"), "# title\n" + clean + "\x1A",
           replaced(replaced(clean, "euler", "EULER"), "\"rho\"", "\"Rho\""), replaced(clean, "time", "Time"),
           replaced(clean, ": 4,", ": 0.4e1,"), replaced(clean, "0.2", "\"1/5\""),
           replaced(clean, "\"scheme\"", R"("format": 1, "$schema": "a//b", "scheme")")}) {
    EXPECT_EQ(case_to_json(parsed(text)), case_to_json(parsed(clean))) << printable(text, 200);
  }
}

TEST(Case, BrokenFilesNameTheLineAndCause) {
  const auto refused = [](const std::string& from, const std::string& to, const Names& parts) {
    expect_refusal([&] { parsed(replaced(sod, from, to)); }, parts);
  };
  refused("\"cells\"", "\"cels\"", {"case.json, line 3", "domain.cels", "did you mean \"cells\""});
  refused("\"roe\"", "\"reo\"",
          {"line 6", "scheme.flux is \"reo\"", "lax_friedrichs", "did you mean \"roe\""});
  refused("\"name\"", "\"nmae\"", {"line 2", "did you mean \"name\""});
  refused("0.8}", "0.8,\n\"END\": 1}", {"line 5", "time.end is repeated", "first on line 4"});
  refused("0.8}", "0.8, \"steps\": 3}", {"time.cfl", "time.steps", "only one"});
  refused("0.8},", "0.8}", {"line 5", "comma"});
  refused("0.8", "0,8", {"line 4", "not valid JSON"});
  refused("0.8", "1e999", {"line 4", "too large"});
  refused("\"roe\"", "'roe'", {"line 6", "double quotes"});
  refused("\"roe\"", "\"r\xE9\"", {"line 6", "UTF-8"});
  refused("\"roe\"", "\"\\u001b[2J\"", {"\\x1B[2J"});
  refused("[0, 1]", "[,]", {"line 3"});
  refused("\"time\"", "/* \"time\"", {"line 4", "no closing"});
  refused("\"end\": 0.2,", "", {"line 4", "time.end is missing"});
  expect_refusal([] { parsed(" // nothing\n"); }, {"case.json", "empty"});
  expect_refusal([] { parsed("[1]", {"time.end=1"}); }, {"must be an object"});
  expect_refusal([] { parsed(sod + std::string("\0x", 2)); }, {"zero bytes"});
  expect_refusal([] { parsed(widened(sod, 2, false) + "x"); }, {"UTF-16", "damaged"});
}

TEST(Case, RefusesValuesWithTheirReasons) {
  const std::vector<std::pair<Names, Names>> table = {
      {{"format=2", "novelty=1"}, {"format is 2", "only format 1"}},
      {{"equation.name=eulr"}, {"case.json, --set", "did you mean \"euler\""}},
      {{"equation.gamma=1"}, {"equation.gamma is 1", "above 1"}},
      {{"equation.bed=x"}, {"unknown key", "name, gamma and source"}},
      {{"domain.cells=0"}, {"from 1 to 1073741824"}},
      {{"domain.cells=2^30+1"}, {"from 1 to 1073741824"}},
      {{"domain.cells=4.5"}, {"4.5", "whole number"}},
      {{"domain.cells=[4, 4]"}, {"one space dimension"}},
      {{"domain.y=[0, 1]"}, {"one space dimension"}},
      {{"domain.x=[1, 1]"}, {"left below right"}},
      {{"domain.x=[-1e308, 1e308]"}, {"cannot resolve"}},
      {{"domain.x=[1e16, 1.0000000000000002e16]"}, {"cannot resolve"}},
      {{"domain.boundary.left=periodic"}, {"both or at neither"}},
      {{"time.steps=9007199254740993"}, {"9007199254740992"}},
      {{"time.steps=5", "time.cfl=1"}, {"only one"}},
      {{"time.end=0"}, {"above 0"}},
      {{"time.end=1/0"}, {"not finite"}},
      {{"time.end=nan"}, {"\"nan\" is unknown"}},
      {{"time.end=x"}, {"\"x\" is unknown"}},
      {{"time.end=0,5"}, {"decimals take a point"}},
      {{"time.end=1", "Time.End=2"}, {"repeated"}},
      {{"time.end"}, {"key.path=value"}},
      {{"time..end=1"}, {"joined by dots"}},
      {{"time.end.x=1"}, {"single value"}},
      {{"domain.x[2]=1"}, {"no item \"2\""}},
      {{"initial.E=1"}, {"cannot be mixed", "rho, rho_u and E, or rho, u and p"}},
      {{"initial.p=null"}, {"initial.p is missing"}},
      {{"initial.u=[1, 2]"}, {"it has 2 and domain.cells is 4"}},
      {{"initial.u=bed"}, {"\"bed\" is unknown"}},
      {{"initial.file=a.csv", "initial.u=0"}, {"only one"}},
      {{"scheme.epsilon=0"}, {R"("auto", "relative" or a number above 0)"}},
      {{"scheme.positivity=1"}, {"true or false"}},
      {{"scheme.flux=classic_lax_friedrichs", "scheme.reconstruction=weno3"}, {"weno3", "needs weno1"}},
      {{R"(solver.coarse_schemes=[{"flux": "classic_lax_friedrichs", "integrator": "ssprk2"}])"},
       {"solver.coarse_schemes[0].integrator", "needs euler"}},
      {{"solver.coarse_operator=matched"}, {"auto, rediscretize or matched1"}},
      {{"solver.tol=1"}, {"did you mean \"tolerance\""}},
      {{"solver.coarsening=1"}, {"\"auto\" or a whole number from 2"}},
      {{"solver.relaxation_weight=2"}, {"above 0 and below 2"}},
      {{"output.times=[0.1, 0.3]"}, {"0.3 lies outside", "0.2"}},
  };
  for (const auto& row : table) expect_refusal([&] { parsed(sod, row.first); }, row.second);
}

TEST(Case, FollowsWhatTheEquationOffers) {
  const std::string pair = R"({"a": 1, "A": 2})";
  const Case plain = with_equation("plain", pair);
  EXPECT_TRUE(plain.scheme.flux == "lax_friedrichs" && plain.scheme.variables == Variables::conserved);
  EXPECT_EQ(state_of(plain), (std::vector<double>{1, 1, 1, 1, 2, 2, 2, 2}));
  expect_refusal([&] { with_equation("plain", pair, {"scheme.variables=characteristic"}); },
                 {"no eigenvectors"});
  expect_refusal([&] { with_equation("plain", pair, {"scheme.flux=HLLC"}); },
                 {"plain cannot use it", "contact"});
  expect_refusal([&] { with_equation("plain", pair, {"domain.boundary=wall"}); }, {"plain", "wall"});
  expect_refusal(
      [] {
        with_equation("shallow_water", R"({"h": 1, "u": 0})",
                      {"equation.bed=x", "scheme.flux=classic_lax_friedrichs"});
      },
      {"lake at rest"});
  const Scheme classic = parsed(sod, {"scheme.flux=classic_lax_friedrichs"}).scheme;
  EXPECT_TRUE(classic.order == 1 && classic.integrator == Integrator::euler);
}

TEST(Case, AnOverrideDisplacesItsRivals) {
  const std::string stepped =
      case_to_json(parsed(sod, {"time.steps=9007199254740992", "output.times=[0]", "initial.file=a b.csv"}));
  EXPECT_EQ(parsed(stepped).time.steps, std::int64_t{1} << 53);
  EXPECT_EQ(parsed(stepped).initial.file, "/cases/a b.csv");
  const Case run =
      parsed(stepped, {"time.cfl=.5", "output.frames=3", "initial.rho=1", "initial.u=x==1", "initial.p=1"});
  EXPECT_TRUE(!run.time.steps && run.time.cfl == 0.5 && !run.output.times && run.initial.file.empty());
  EXPECT_EQ(
      parsed(sod, {"equation.gamma=2", R"(equation={"name": "euler"})"}).equation.parameters.at("gamma"), 2);
  EXPECT_TRUE(parsed(sod, {"solver.method=mgrit", "solver.fallback=True"}).solver.fallback);
}

TEST(Case, LimitsHoldExactly) {
  const auto nested = [](std::size_t depth) { return std::string(depth, '[') + std::string(depth, ']'); };
  expect_refusal([&] { parsed(nested(32)); }, {"must be an object"});
  expect_refusal([&] { parsed(nested(33)); }, {"32 levels"});
  expect_refusal([&] { parsed(sod, {"time=" + nested(100000)}); }, {"32 levels"});
  expect_refusal([] { parsed(sod, {replaced(std::string(40, 'a'), "a", "a.") + "a=1"}); }, {"32 levels"});
  const std::string longest = std::string(2047, '(') + "x " + std::string(2047, ')');
  EXPECT_EQ(state_of(with_equation("burgers", "{\"u\": \"" + longest + "\"}"))[0], 0.125);
  expect_refusal([&] { parsed(sod, {"initial.u=+" + longest}); }, {"4097", "4096"});
}

TEST(Case, ReadsPipesAndRefusesEndlessDevices) {
  std::array<int, 2> ends{};
  ASSERT_EQ(pipe(ends.data()), 0);
  ASSERT_GT(write(ends[1], sod, std::strlen(sod)), 0);
  close(ends[1]);
  EXPECT_EQ(read_case("/dev/fd/" + std::to_string(ends[0]), {}, small_catalog()).domain.cells, 4);
  close(ends[0]);
  expect_refusal([] { read_case("/dev/zero", {}, small_catalog()); }, {"/dev/zero", "1 MiB"});
  expect_refusal([] { read_case("/", {}, small_catalog()); }, {"directory"});
  expect_refusal([] { read_case("/dev/zeor", {}, small_catalog()); },
                 {"No such file", "did you mean \"zero\""});
  expect_refusal([] { state_of(parsed(sod, {"initial.file=/dev/zero"})); }, {"stored file"});
}

TEST(CaseProperty, EveryDoubleSurvivesJson) {
  std::mt19937_64 random(1);
  Case run = with_equation("burgers", R"({"u": 0})", {"domain.cells=20000"});
  run.initial.formulas.clear();
  std::vector<double>& values =
      run.initial.values["u"] = {-0.0, 5e-324, 1.7976931348623157e308, 0x1p53, -0x1p63, 0x1p64};
  while (values.size() < 20000) {
    const std::uint64_t bits = random();
    double value = 0;
    std::memcpy(&value, &bits, sizeof value);
    if (std::isfinite(value)) values.push_back(value);
  }
  const std::vector<double> state = state_of(parsed(case_to_json(run)));
  for (std::size_t i = 0; i < values.size(); ++i) {
    ASSERT_TRUE(state[i] == values[i] && std::signbit(state[i]) == std::signbit(values[i])) << i;
  }
}

TEST(CaseProperty, ADamagedFileIsRefusedOrRoundTrips) {
  std::mt19937 random(2);
  const std::string pieces = "{}[],:\"\\/*#\n-+.e019x()?<= \xFF\xC2";
  int accepted = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    std::string text = sod;
    for (auto edits = 1 + random() % 2; edits > 0; --edits) {
      const std::size_t at = random() % text.size();
      const std::size_t removed = random() % 2;
      text.replace(at, removed, 1, pieces[random() % pieces.size()]);
    }
    std::string once;
    try {
      once = case_to_json(parsed(text));
    } catch (const InputError& error) {
      ASSERT_TRUE(starts_with(error.what(), "case.json")) << error.what();
      ASSERT_EQ(error.what(), printable(error.what(), 1000));
      continue;
    }
    ASSERT_EQ(case_to_json(parsed(once)), once);
    ++accepted;
  }
  EXPECT_GT(accepted, 0);  // Both outcomes were exercised.
}

}  // namespace
}  // namespace chronoflux::testing

#include "tests/support/runs.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace chronoflux::runs {

std::string wave(const std::string& equation) {
  static const std::map<std::string, std::string> initial{
      {"burgers", R"json({"u": "0.3 + 0.7*sin(2*pi*x)"})json"},
      {"advection", R"json({"u": "sin(2*pi*x)"})json"},
      {"buckley_leverett", R"json({"u": "0.8 + 0.15*sin(2*pi*x)"})json"},
      {"shallow_water", R"json({"h": "0.08 + 0.03*sin(2*pi*x)", "u": "0.1*cos(2*pi*x)"})json"},
      {"euler",
       R"json({"rho": "1 + 0.3*sin(2*pi*x)", "u": "0.2*cos(2*pi*x)", "p": "0.5 + 0.1*sin(4*pi*x)"})json"}};
  return R"({"equation": {"name": ")" + equation + R"("}, "domain": {"x": [0, 1], "cells": 24},
             "time": {"end": 0.25, "steps": 64}, "solver": {"method": "sequential"}, "output": {"frames": 7},
             "initial": )" +
         initial.at(equation) + "}";
}

std::vector<std::pair<std::string, Settings>> forced_problems() {
  const auto ends = [](const std::string& left, const std::string& right) {
    return R"(domain.boundary={"left": )" + left + R"(, "right": )" + right + "}";
  };
  return {{"burgers", {ends(R"({"u": "0.3 + t"})", R"("outflow")"), "equation.viscosity=0.003"}},
          {"advection",
           {ends(R"json({"u": "-sin(2*pi*t)"})json", R"({"u": 0})"), "domain.x=[1, 2]",
            "domain.geometry=spherical"}},
          {"buckley_leverett", {ends(R"({"u": 0.8})", R"("outflow")"), R"(equation.source={"u": "-x/10"})"}},
          {"shallow_water",
           {ends(R"({"hu": "0.008 + t/50"})", R"({"h": 0.08})"), "equation.bed=-x/50",
            "equation.manning=0.05", R"(equation.source={"h": 0.01})"}},
          {"euler",
           {ends(R"("wall")", R"({"p": "0.5 + t/2"})"), "equation.gravity=-0.3", "domain.x=[1, 2]",
            "domain.geometry=cylindrical"}}};
}

Settings operator+(Settings first, const Settings& second) {
  for (const std::string& setting : second) {
    const std::string key = setting.substr(0, setting.find('=') + 1);
    first.erase(std::remove_if(first.begin(), first.end(),
                               [&](const std::string& old) { return old.rfind(key, 0) == 0; }),
                first.end());
    first.push_back(setting);
  }
  return first;
}

double share_of_chunks(const Result& result, int sweeps_per_iteration) {
  return result.iterations * sweeps_per_iteration / static_cast<double>(result.plan.levels.at(1).steps);
}

double largest_difference(const std::vector<double>& a, const std::vector<double>& b) {
  if (a.size() != b.size() || a.empty()) return std::nan("");
  double largest = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    const double difference = std::abs(a[i] - b[i]);
    if (std::isnan(difference)) return difference;
    largest = std::max(largest, difference);
  }
  return largest;
}

}  // namespace chronoflux::runs

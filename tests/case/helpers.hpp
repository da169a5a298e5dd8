#pragma once

#include <gtest/gtest.h>

#include <functional>
#include <string>
#include <vector>

#include "case/initial_state.hpp"
#include "case/read_case.hpp"
#include "case/text.hpp"
#include "support/error.hpp"
#include "tests/case/small_catalog.hpp"

namespace chronoflux::testing {

inline constexpr const char* sod = R"({
  "equation": {"name": "euler", "gamma": 1.4},
  "domain": {"x": [0, 1], "cells": 4, "boundary": "outflow"},
  "time": {"end": 0.2, "cfl": 0.8},
  "initial": {"rho": "x < 0.5 ? 1 : 0.125", "u": 0, "p": "x < 0.5 ? 1 : 0.1"},
  "scheme": {"flux": "roe"}
})";

inline Case parsed(const std::string& text, const Names& overrides = {}) {
  return parse_case(text, "case.json", "/cases", overrides, small_catalog());
}

/// Sod's case turned into one for `equation`.
inline Case with_equation(const std::string& equation, const std::string& initial, Names overrides = {}) {
  overrides.insert(overrides.begin(),
                   {"equation={\"name\": \"" + equation + "\"}", "initial=" + initial, "scheme=null"});
  return parsed(sod, overrides);
}

inline EquationInfo info(const std::string& name) {
  for (const EquationInfo& equation : small_catalog().equations) {
    if (equation.name == name) return equation;
  }
  throw std::logic_error("no equation " + name);
}

inline std::vector<double> state_of(const Case& run) { return initial_state(run, info(run.equation.name)); }

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

/// ASCII text in UTF-16 or UTF-32.
inline std::string widened(const std::string& text, std::size_t unit, bool big_endian) {
  std::string bytes;
  const std::string zeros(unit - 1, '\0');
  for (const char c : text) bytes += big_endian ? zeros + c : c + zeros;
  return bytes;
}

/// `action` must throw a one-line InputError that holds each of `parts`.
inline void expect_refusal(const std::function<void()>& action, const Names& parts) {
  try {
    action();
    ADD_FAILURE() << "accepted, where the message should have held " << listed(parts, "and");
  } catch (const InputError& error) {
    const std::string message = error.what();
    for (const std::string& part : parts)
      EXPECT_NE(message.find(part), std::string::npos) << part << " is not in: " << message;
    EXPECT_EQ(message, printable(message, 1000));
  }
}

}  // namespace chronoflux::testing

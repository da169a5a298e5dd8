#pragma once

#include <cstddef>
#include <string>

#include "case/document.hpp"
#include "study/study.hpp"

// The text of study.csv.

namespace chronoflux {

std::string table_header(const Study& study);

/// One row per iterate of the run's record, or a single one if it has no iterates.
std::string table_rows(const Study& study, std::size_t run, const Node& record);

}  // namespace chronoflux

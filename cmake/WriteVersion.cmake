# Script: writes VERSION and the commit of SOURCE_DIR to the header OUTPUT, which is touched only if they changed.

set(commit)
# Without this test a source archive unpacked inside another repository would report that one's commit.
if(EXISTS "${SOURCE_DIR}/.git")
  execute_process(COMMAND git -C "${SOURCE_DIR}" rev-parse --short=12 HEAD
                  OUTPUT_VARIABLE commit OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
if("${commit}" STREQUAL "")
  set(commit unknown)
endif()
file(CONFIGURE OUTPUT "${OUTPUT}" CONTENT [[
#pragma once
#define CHRONOFLUX_VERSION "@VERSION@"
#define CHRONOFLUX_COMMIT "@commit@"
]] @ONLY)

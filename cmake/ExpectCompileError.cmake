# Script: passes if TARGET in BUILD_DIR fails to build with the text that the first line of SOURCE expects.

file(STRINGS "${SOURCE}" first_line LIMIT_COUNT 1)
if(NOT first_line MATCHES "^// expect: (.+)$")
  message(FATAL_ERROR "${SOURCE} must start with '// expect: TEXT'.")
endif()
set(expected "${CMAKE_MATCH_1}")

execute_process(COMMAND "${CMAKE_COMMAND}" --build "${BUILD_DIR}" --target ${TARGET}
                RESULT_VARIABLE status OUTPUT_VARIABLE output ERROR_VARIABLE output)
string(FIND "${output}" "${expected}" position)
if(status EQUAL 0)
  message(FATAL_ERROR "${SOURCE} compiled.")
elseif(position EQUAL -1)
  message(NOTICE "${output}")
  message(FATAL_ERROR "The compiler's errors above do not say '${expected}'.")
endif()

cmake_minimum_required(VERSION 3.25)
project(qcodec VERSION 1.1.0 LANGUAGES C CXX
        DESCRIPTION "Lossless codec for bilevel, gray and colour images")

option(QCODEC_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(QCODEC_DEV_TOOLS "Build the benchmark, trainers and other developer tools"
       ${PROJECT_IS_TOP_LEVEL})
option(QCODEC_WERROR "Treat warnings as errors" OFF)
option(QCODEC_SANITIZE "Build with ASan and UBSan" OFF)
set(QCODEC_CORPUS ${PROJECT_SOURCE_DIR}/../shared/corpus CACHE PATH
    "The folder of public images that docs/corpus.md describes. Tests that need it skip without it")
option(QCODEC_CORE_ONLY "Build only the first three layers, as for another CPU" OFF)
option(QCODEC_RESTORE_ONLY "Build only the restoring library, which needs no library but zstd" OFF)

include(cmake/settings.cmake)
include(cmake/targets.cmake)
include(cmake/plugins.cmake)

if(QCODEC_RESTORE_ONLY)
  include(cmake/zstd.cmake)
endif()

# The layers, lowest first. Each may include only those before it.
add_subdirectory(codec)
add_subdirectory(models)
add_subdirectory(container)
if(QCODEC_CORE_ONLY)
  add_subdirectory(tools/recode)
  return()
endif()
add_subdirectory(imageio)
if(QCODEC_RESTORE_ONLY)
  add_subdirectory(tools/restore)
  if(EMSCRIPTEN)
    add_subdirectory(tools/viewer)
  endif()
  return()
endif()
add_subdirectory(jobs)
add_subdirectory(bindings)
add_subdirectory(tools)

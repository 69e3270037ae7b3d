# How a folder becomes targets: `*_test.cpp` go to its test program, `test_*.cpp` are helpers for
# those, and the other sources go to its library.

set(QCODEC_TEST_FILE "(_test|/test_[^/]*)\\.cpp$")

# Has the sources compiled a folder at a time, so that an edit recompiles its own folder only.
function(qcodec_group_by_folder)
  foreach(source ${ARGN})
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    # Highway includes these files again for each target, so they must be compiled alone.
    file(STRINGS ${source} vectorised REGEX "define HWY_TARGET_INCLUDE")
    if(vectorised)
      set_source_files_properties(${source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
    endif()
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()

# Sets `variable` to this folder's sources, without tests.
function(qcodec_sources variable)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX ${QCODEC_TEST_FILE})
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()

function(qcodec_test_settings target)
  # Tests take longer to compile than to run, unless an emulator runs them.
  set(level -O0)
  if(CMAKE_CROSSCOMPILING)
    set(level -O1)
  endif()
  target_compile_options(${target} PRIVATE ${level})
  target_compile_definitions(${target} PRIVATE QCODEC_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                             QCODEC_BINARY_DIR="${PROJECT_BINARY_DIR}"
                             QCODEC_CORPUS_DIR="${QCODEC_CORPUS}")
endfunction()

# Nearly every unit spends a second on these. They are precompiled unless ccache or the like is in
# use, which could not serve such a build.
set(QCODEC_COMMON_HEADERS <algorithm> <array> <cmath> <deque> <filesystem> <functional> <map> <memory>
    <mutex> <numeric> <optional> <set> <span> <string> <thread> <vector>)

if(QCODEC_TESTS)
  find_package(GTest REQUIRED)
  include(GoogleTest)
  enable_testing()

  # The programs that have a test with "Thread" in its name, which says that it uses several.
  add_custom_target(threaded_tests)

  # A program with no tests, whose precompiled header the others share.
  file(CONFIGURE OUTPUT no_tests.cpp CONTENT "")
  add_executable(no_tests EXCLUDE_FROM_ALL ${PROJECT_BINARY_DIR}/no_tests.cpp)
  target_link_libraries(no_tests PRIVATE GTest::gmock GTest::gtest_main)
  target_precompile_headers(no_tests PRIVATE <gmock/gmock.h> ${QCODEC_COMMON_HEADERS})
  qcodec_test_settings(no_tests)
  set_target_properties(no_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test)
endif()

# Builds the tests in `folder` as `<name>_test`, linked with the remaining arguments.
function(qcodec_tests_in folder name)
  if(NOT QCODEC_TESTS)
    return()
  endif()
  file(GLOB tests CONFIGURE_DEPENDS ${folder}/*_test.cpp)
  if(NOT tests)
    message(FATAL_ERROR "There are no tests in ${folder}")
  endif()
  add_executable(${name}_test ${tests})
  target_link_libraries(${name}_test PRIVATE ${ARGN} GTest::gmock GTest::gtest_main)
  qcodec_test_settings(${name}_test)
  target_precompile_headers(${name}_test REUSE_FROM no_tests)
  set_target_properties(${name}_test PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test)
  foreach(file ${tests})
    file(STRINGS ${file} threaded REGEX "^TEST.*Thread")
    if(threaded)
      add_dependencies(threaded_tests ${name}_test)
    endif()
  endforeach()
  gtest_discover_tests(${name}_test DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES)
endfunction()

function(qcodec_tests name)
  qcodec_tests_in(${CMAKE_CURRENT_SOURCE_DIR} ${name} ${ARGN})
endfunction()

# Builds the sources in and below `folders` as the library `qcodec_<name>`, which links the remaining
# arguments. NAME_plain.cpp does the work of NAME.cpp without a library, where there is none.
function(qcodec_library name folders)
  list(TRANSFORM folders APPEND /*.cpp)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folders})
  list(FILTER sources EXCLUDE REGEX "${QCODEC_TEST_FILE}|/backend/|/os/host\\.cpp$") # Targets of their own.
  set(unused ${sources})
  list(FILTER unused INCLUDE REGEX "_plain\\.cpp$")
  if(QCODEC_RESTORE_ONLY)
    list(TRANSFORM unused REPLACE "_plain\\.cpp$" .cpp)
  elseif(unused AND QCODEC_DEV_TOOLS) # For the linters.
    add_library(qcodec_${name}_plain OBJECT EXCLUDE_FROM_ALL ${unused})
    target_link_libraries(qcodec_${name}_plain PRIVATE qcodec_codec)
  endif()
  list(REMOVE_ITEM sources ${unused} "")
  qcodec_group_by_folder(${sources})
  add_library(qcodec_${name} STATIC ${sources})
  set_target_properties(qcodec_${name} PROPERTIES UNITY_BUILD_MODE GROUP)
  target_link_libraries(qcodec_${name} PUBLIC ${ARGN})
  if(NOT CMAKE_CXX_COMPILER_LAUNCHER AND NOT EMSCRIPTEN)
    target_precompile_headers(qcodec_${name} PRIVATE ${QCODEC_COMMON_HEADERS})
  endif()
endfunction()

# Each folder's tests become a program, such as `<name>_<folder>_test`, which links `qcodec_<name>`.
# The `test_*.cpp` that they share become the library `<name>_test_support`.
function(qcodec_layer_tests name)
  file(GLOB_RECURSE all CONFIGURE_DEPENDS *.cpp)
  set(tested qcodec_${name})
  set(support ${all})
  list(FILTER support INCLUDE REGEX "/test_[^/]*$")
  if(QCODEC_TESTS AND support)
    set(tested ${name}_test_support)
    add_library(${tested} STATIC ${support})
    target_link_libraries(${tested} PUBLIC qcodec_${name})
    qcodec_test_settings(${tested})
  endif()

  set(folders ${all})
  list(FILTER folders INCLUDE REGEX "_test\\.cpp$")
  list(TRANSFORM folders REPLACE "/[^/]*$" "")
  list(REMOVE_DUPLICATES folders)
  foreach(folder ${folders})
    string(REPLACE ${CMAKE_CURRENT_SOURCE_DIR} "" below ${folder})
    string(REPLACE / _ suffix "${below}")
    qcodec_tests_in(${folder} ${name}${suffix} ${tested})
  endforeach()
endfunction()

# This folder and those below it, as a library and its tests.
function(qcodec_layer name)
  qcodec_library(${name} ${CMAKE_CURRENT_SOURCE_DIR} ${ARGN})
  qcodec_layer_tests(${name})
endfunction()

# Compiles each `tables/NAME.bin` into `target` as `ByteView qcodec::tables::NAME()`.
function(qcodec_embed_tables target)
  file(GLOB tables CONFIGURE_DEPENDS tables/*.bin)
  foreach(table ${tables})
    cmake_path(GET table STEM name)
    set(source ${CMAKE_CURRENT_BINARY_DIR}/${name}_table.cpp)
    set(script ${PROJECT_SOURCE_DIR}/cmake/embed.cmake)
    add_custom_command(OUTPUT ${source} DEPENDS ${table} ${script}
      COMMAND ${CMAKE_COMMAND} -DNAME=${name} -DINPUT=${table} -DOUTPUT=${source} -P ${script})
    target_sources(${target} PRIVATE ${source})
    set_source_files_properties(${source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  endforeach()
endfunction()

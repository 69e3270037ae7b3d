# How a folder becomes targets: `*_test.cpp` and `test_*.cpp` go to its test program, and the other
# sources to its library.

if(QCODEC_TESTS)
  find_package(GTest REQUIRED)
  include(GoogleTest)
  enable_testing()
endif()

# Sets `variable` to this folder's sources, without tests.
function(qcodec_sources variable)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "(_test|/test_[^/]*)\\.cpp$")
  set(${variable} ${sources} PARENT_SCOPE)

  # Highway includes these files again for each target, so a unity build must leave them alone.
  foreach(source ${sources})
    file(STRINGS ${source} vectorised REGEX "define HWY_TARGET_INCLUDE")
    if(vectorised)
      set_source_files_properties(${source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
    endif()
  endforeach()
endfunction()

# Builds this folder's tests as `<name>_test`, linked with the remaining arguments.
function(qcodec_tests name)
  file(GLOB tests CONFIGURE_DEPENDS *_test.cpp test_*.cpp)
  if(NOT QCODEC_TESTS OR NOT tests)
    return()
  endif()
  add_executable(${name}_test ${tests})
  target_link_libraries(${name}_test PRIVATE ${ARGN} GTest::gmock GTest::gtest_main)
  target_compile_options(${name}_test PRIVATE -O1) # Tests take longer to compile than to run.
  target_compile_definitions(${name}_test PRIVATE QCODEC_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                             QCODEC_BINARY_DIR="${PROJECT_BINARY_DIR}")
  set_target_properties(${name}_test PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test)
  gtest_discover_tests(${name}_test DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES)
endfunction()

# Builds this folder as the library `qcodec_<name>`, which links the remaining arguments.
function(qcodec_layer name)
  qcodec_sources(sources)
  add_library(qcodec_${name} STATIC ${sources})
  target_link_libraries(qcodec_${name} PUBLIC ${ARGN})
  qcodec_tests(${name} qcodec_${name})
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

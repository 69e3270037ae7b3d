# Builds the package in <build>/python/qcodec, where the tests and setup.py take it from.

# Of several interpreters, the one that can run the package.
function(qcodec_has_numpy result interpreter)
  execute_process(COMMAND ${interpreter} -c "import numpy" RESULT_VARIABLE status ERROR_QUIET)
  if(NOT status EQUAL 0)
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()

find_program(Python3_EXECUTABLE python3 VALIDATOR qcodec_has_numpy)
if(Python3_EXECUTABLE)
  find_package(Python3 3.9 QUIET COMPONENTS Interpreter Development.Module)
endif()
if(Python3_FOUND)
  find_package(pybind11 2.10 QUIET CONFIG)
endif()
if(NOT pybind11_FOUND)
  message(STATUS "Without Python, NumPy or pybind11: no Python package")
  return()
endif()

set(package ${PROJECT_BINARY_DIR}/python/qcodec)
Python3_add_library(qcodec_python MODULE WITH_SOABI native.cpp)
target_link_libraries(qcodec_python PRIVATE qcodec_c_api pybind11::headers)
target_link_options(qcodec_python PRIVATE
                    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
set_source_files_properties(native.cpp PROPERTIES COMPILE_OPTIONS -O1) # It only passes things on.
set_target_properties(qcodec_python PROPERTIES OUTPUT_NAME _native
                      LIBRARY_OUTPUT_DIRECTORY ${package})

file(MAKE_DIRECTORY ${package})
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/qcodec qcodec/*.py)
foreach(module ${modules})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/qcodec/${module} ${package}/${module} SYMBOLIC)
endforeach()

add_dependencies(qcodec_python qcodec_plugins)
foreach(plugin ${plugins})
  file(CREATE_LINK ../../lib/qcodec/qcodec-${plugin}.so ${package}/qcodec-${plugin}.so SYMBOLIC)
endforeach()

if(QCODEC_TESTS)
  file(GLOB tests CONFIGURE_DEPENDS *_test.py)
  foreach(test ${tests})
    cmake_path(GET test STEM name)
    add_test(NAME python.${name} COMMAND Python3::Interpreter -B -m pytest -q ${test})
    set_tests_properties(python.${name} PROPERTIES ENVIRONMENT
      "PYTHONPATH=${PROJECT_BINARY_DIR}/python;QCODEC_PROGRAM=${PROJECT_BINARY_DIR}/bin/qcodec")
  endforeach()
endif()

option(QCODEC_FUZZ "Build the libFuzzer programs; tools/fuzz/run.sh sets this up" OFF)

file(GLOB targets CONFIGURE_DEPENDS *_target.cpp)
add_library(qcodec_fuzz_targets STATIC ${targets})
target_link_libraries(qcodec_fuzz_targets PUBLIC qcodec_imageio)
add_dependencies(qcodec_fuzz_targets qcodec_plugins)
qcodec_tests(fuzz qcodec_fuzz_targets)

add_executable(fuzz_seeds make_seeds.cpp)
target_link_libraries(fuzz_seeds PRIVATE qcodec_imageio)

if(QCODEC_FUZZ)
  # What a model compares comes out of an arithmetic coder, so it gives the fuzzer no hints.
  target_compile_options(qcodec_models PRIVATE -fno-sanitize-coverage=trace-cmp)
  foreach(target deflate_stream fax_strip jpeg_stream pdf qci qci_mix repair round_trip
          round_trip_mix structure)
    add_executable(fuzz_${target} libfuzzer_entry.cpp)
    target_compile_definitions(fuzz_${target} PRIVATE QCODEC_FUZZ_TARGET=${target})
    target_link_libraries(fuzz_${target} PRIVATE qcodec_fuzz_targets)
    target_link_options(fuzz_${target} PRIVATE -fsanitize=fuzzer)
  endforeach()
endif()

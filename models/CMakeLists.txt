# Highway is used for its headers alone, which are the same for every CPU.
find_path(QCODEC_HIGHWAY hwy/highway.h REQUIRED)

# What cpu/host.h declares.
add_library(qcodec_host STATIC ${PROJECT_SOURCE_DIR}/imageio/os/host.cpp)
target_link_libraries(qcodec_host PRIVATE qcodec_codec)

qcodec_layer(models qcodec_codec qcodec_host)
qcodec_embed_tables(qcodec_models)
target_include_directories(qcodec_models SYSTEM PRIVATE ${QCODEC_HIGHWAY})
target_compile_definitions(qcodec_models PRIVATE HWY_IS_DEBUG_BUILD=0) # Its assertions need a library.
if(QCODEC_HAS_SANITIZER)
  target_compile_options(qcodec_models PRIVATE -O1) # Unoptimised, they take minutes over a test.
endif()

# Only x86-64 chooses among versions at run time. NEON and WebAssembly's SIMD are always there.
option(QCODEC_DISPATCH "On x86-64, compile the vector code for every kind of CPU" ON)
if(QCODEC_DISPATCH AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  target_compile_definitions(qcodec_models PRIVATE HWY_COMPILE_ALL_ATTAINABLE
                             HWY_DISABLED_TARGETS=HWY_SSSE3)
elseif(NOT EMSCRIPTEN)
  # Where it can ask the CPU, Highway compiles for ARM's optional cryptography too.
  target_compile_definitions(qcodec_models PRIVATE HWY_COMPILE_ONLY_STATIC TOOLCHAIN_MISS_SYS_AUXV_H)
endif()

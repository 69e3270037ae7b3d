# Compiler and linker settings shared by every target.

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
if(NOT EMSCRIPTEN)
  set(CMAKE_POSITION_INDEPENDENT_CODE ON)
endif()
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

# Each folder compiles as one file, which more than halves the time of a full build.
# -DCMAKE_UNITY_BUILD=OFF compiles every file by itself.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)
endif()
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

# Encoders make some choices in floating point. Fused multiply-adds would let the CPU sway them.
add_compile_options(-Wall -Wextra -Wshadow -ffp-contract=off)
if(NOT EMSCRIPTEN)
  add_link_options(LINKER:--as-needed)
endif()

if(QCODEC_WERROR)
  add_compile_options(-Werror)
endif()

if(QCODEC_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

if(QCODEC_SANITIZE OR CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  set(QCODEC_HAS_SANITIZER ON)
endif()

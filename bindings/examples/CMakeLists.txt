# Each block of C or C++ in the library's manual is a whole program, built and run as a test.

set(manual ${PROJECT_SOURCE_DIR}/docs/library.md)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${manual})
file(READ ${manual} text)

set(number 0)
while(text MATCHES "```(c|cpp)\n([^`]*)```(.*)")
  math(EXPR number "${number} + 1")
  set(source example${number}.${CMAKE_MATCH_1})
  set(code "${CMAKE_MATCH_2}")
  set(text "${CMAKE_MATCH_3}")

  # Each is built with the oldest standard that its header allows.
  set(library qcodec::qcodec)
  if(code MATCHES "qcodec/opencv")
    set(library qcodec::opencv)
  elseif(code MATCHES "qcodec/tiff")
    set(library qcodec::tiff)
  elseif(code MATCHES "qcodec/codec")
    set(library qcodec::coders)
  endif()
  if(TARGET ${library})
    file(CONFIGURE OUTPUT ${source} CONTENT "@code@" @ONLY)
    add_executable(example${number} ${CMAKE_CURRENT_BINARY_DIR}/${source})
    target_link_libraries(example${number} PRIVATE ${library})
    set_target_properties(example${number} PROPERTIES C_STANDARD 99 CXX_STANDARD 17
                          RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}
                          EXPORT_COMPILE_COMMANDS OFF)
    if(QCODEC_SANITIZE) # The library then needs the sanitizers' run-time for C++.
      set_target_properties(example${number} PROPERTIES LINKER_LANGUAGE CXX)
    endif()
    add_test(NAME manual.example${number} COMMAND example${number}
             ${PROJECT_SOURCE_DIR}/testdata/golden/tiff-pages.tif.qci)
  endif()
endwhile()

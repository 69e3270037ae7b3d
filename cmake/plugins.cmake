# A back end wraps a large library. It is a plug-in that loads on demand, or is linked in; either
# way `load_plugin` gives its functions.

set(QCODEC_LINKED_PLUGINS "" CACHE STRING "Back ends to link in, such as qpdf;libtiff")

# Whatever may load plug-ins depends on this.
add_custom_target(qcodec_plugins)

# Builds this folder as the back end `qcodec_<name>_plugin`, which links the remaining arguments.
function(qcodec_plugin name)
  qcodec_sources(sources)
  set(target qcodec_${name}_plugin)
  if(name IN_LIST QCODEC_LINKED_PLUGINS)
    add_library(${target} STATIC ${sources})
    target_link_libraries(qcodec_imageio PRIVATE ${target})
    file(READ plugin.cpp text)
    string(REGEX MATCH "${target}_[0-9]+" symbol "${text}")
    set_property(GLOBAL APPEND PROPERTY QCODEC_LINKED_SYMBOLS ${symbol})
  else()
    add_library(${target} MODULE ${sources})
    target_link_options(${target} PRIVATE
                        LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map)
    set_target_properties(${target} PROPERTIES PREFIX "" OUTPUT_NAME qcodec-${name}
                          LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/qcodec)
    add_dependencies(qcodec_plugins ${target})
    set_property(GLOBAL APPEND PROPERTY QCODEC_PLUGINS ${name})
  endif()
  target_link_libraries(${target} PRIVATE qcodec_codec ${ARGN})
endfunction()

# Defines `linked_plugin` in `target`, once every back end has been added.
function(qcodec_list_linked_plugins target)
  get_property(symbols GLOBAL PROPERTY QCODEC_LINKED_SYMBOLS)
  set(declarations "")
  set(cases "")
  foreach(symbol ${symbols})
    string(APPEND declarations "extern \"C\" const char ${symbol}[];\n")
    string(APPEND cases "  if (symbol == \"${symbol}\") return ${symbol};\n")
  endforeach()
  set(source ${CMAKE_CURRENT_BINARY_DIR}/linked_plugins_table.cpp)
  file(CONFIGURE OUTPUT ${source} @ONLY CONTENT "#include \"imageio/os/plugin_loader.h\"
@declarations@
const void* qcodec::linked_plugin([[maybe_unused]] std::string_view symbol) {
@cases@  return nullptr;
}
")
  target_sources(${target} PRIVATE ${source})
  set_source_files_properties(${source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endfunction()

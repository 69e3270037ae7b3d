qcodec_sources(sources)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
add_library(qcodec_papers STATIC ${sources})
target_link_libraries(qcodec_papers PUBLIC qcodec_codec)
qcodec_tests(papers qcodec_papers)

add_executable(qcodec-papers main.cpp)
target_link_libraries(qcodec-papers PRIVATE qcodec_papers qcodec_tool_support)

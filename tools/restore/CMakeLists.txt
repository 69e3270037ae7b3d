add_executable(qcodec-restore main.cpp)
target_link_libraries(qcodec-restore PRIVATE qcodec_restore)
if(EMSCRIPTEN)
  target_link_options(qcodec-restore PRIVATE -sNODERAWFS -sALLOW_MEMORY_GROWTH -sEXIT_RUNTIME
                      -sSINGLE_FILE)
endif()

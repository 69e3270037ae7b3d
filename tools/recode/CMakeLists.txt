add_executable(qcodec-recode main.cpp)
target_link_libraries(qcodec-recode PRIVATE qcodec_container)

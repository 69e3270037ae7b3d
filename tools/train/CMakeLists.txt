# train_NAME.cpp and the files NAME_*.cpp make the program qcodec-train-NAME.
file(GLOB trainers CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} train_*.cpp)
foreach(trainer ${trainers})
  string(REGEX REPLACE "^train_(.*)\\.cpp$" "\\1" model ${trainer})
  string(REPLACE _ - program qcodec-train-${model})
  file(GLOB parts CONFIGURE_DEPENDS ${model}_*.cpp)
  add_executable(${program} ${trainer} ${parts})
  target_link_libraries(${program} PRIVATE qcodec_tool_support)
endforeach()

find_package(JPEG REQUIRED)
target_link_libraries(qcodec-train-jpeg PRIVATE JPEG::JPEG)
target_include_directories(qcodec-train-jpeg SYSTEM PRIVATE ${QCODEC_HIGHWAY})
# Highway includes this file again for each target.
set_source_files_properties(jpeg_arithmetic.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

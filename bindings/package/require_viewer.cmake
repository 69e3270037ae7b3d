# CPack runs this before it packs. The viewer is optional in an installation, but not in a package.

file(GLOB_RECURSE viewer ${CPACK_TEMPORARY_DIRECTORY}/*/qcodec-viewer.html)
if(NOT viewer)
  message(FATAL_ERROR "The packages include the viewer. Build it first, with tools/viewer.sh")
endif()

# Script: writes the bytes of INPUT to OUTPUT as the function qcodec::tables::NAME().
# The data is read-only and unrelocated, so a table that is not used is never even paged in.
file(READ ${INPUT} hex HEX)
string(REGEX REPLACE "(..)" "\\\\x\\1" escaped "${hex}")
file(WRITE ${OUTPUT} "#include \"codec/bytes.h\"
namespace qcodec::tables {
ByteView ${NAME}() {
  alignas(64) static const std::uint8_t kData[] = \"${escaped}\";
  return {kData, sizeof kData - 1};
}
}
")

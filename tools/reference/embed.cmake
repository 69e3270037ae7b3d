# Script: defines, in OUTPUT, the function NAME() of tables.h as the bytes of INPUT.
file(READ ${INPUT} digits HEX)
string(REGEX REPLACE "(..)" "\\\\x\\1" literal "${digits}")
file(WRITE ${OUTPUT} "#include \"tools/reference/models/tables.h\"
reference::View reference::tables::${NAME}() {
  static const unsigned char kBytes[] = \"${literal}\";
  return reference::View(kBytes).first(sizeof kBytes - 1);
}
")

# Run as a script: writes OUTPUT, a C file that defines `const char NAME[]` as the files in INPUTS, joined
# and followed by a NUL.
set(bytes "")
foreach(input IN LISTS INPUTS)
  file(READ "${input}" digits HEX)
  string(APPEND bytes "${digits}")
endforeach()
string(REPEAT "." 48 one_line)
string(REGEX REPLACE "(${one_line})" "\\1\n" bytes "${bytes}")
string(REGEX REPLACE "([0-9a-f][0-9a-f])" "'\\\\x\\1'," bytes "${bytes}")
file(WRITE "${OUTPUT}" "const char ${NAME}[] = {\n${bytes}0};\n")

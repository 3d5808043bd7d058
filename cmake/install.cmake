# What `cmake --install` and CPack deliver. An installation can be moved: djinnc looks for its runtime library in
# ../lib/djinn, so those two folders are not configurable.
file(STRINGS "${PROJECT_SOURCE_DIR}/translator/install/toolchain.h" version REGEX "define DJINN_VERSION")
string(REGEX MATCH "[0-9.]+" version "${version}")

include(CMakePackageConfigHelpers)
write_basic_package_version_file(DjinnConfigVersion.cmake VERSION "${version}" COMPATIBILITY AnyNewerVersion)

install(TARGETS djinnc djinn-verdict RUNTIME DESTINATION bin)
install(TARGETS djinn_runtime ARCHIVE DESTINATION lib/djinn)
install(FILES packaging/DjinnConfig.cmake "${PROJECT_BINARY_DIR}/DjinnConfigVersion.cmake" DESTINATION lib/cmake/Djinn)
install(FILES packaging/djinnc.1 DESTINATION share/man/man1)
install(FILES packaging/djinnc.bash DESTINATION share/bash-completion/completions RENAME djinnc)
install(DIRECTORY packaging/editor DESTINATION share/djinn)
install(FILES LICENSE README.md DESTINATION share/doc/djinnc)
install(DIRECTORY docs DESTINATION share/doc/djinnc)
install(DIRECTORY examples DESTINATION share/doc/djinnc PATTERN "*.dafny" EXCLUDE)

set(CPACK_GENERATOR DEB TGZ)
set(CPACK_PACKAGE_NAME djinnc)
set(CPACK_PACKAGE_VERSION "${version}")
set(CPACK_PACKAGE_CONTACT "The djinnc authors")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "compiler for Djinnlang, whose programs are proved specifications")
set(CPACK_PACKAGE_DESCRIPTION "djinnc has Dafny prove that a specification allows exactly one behaviour, and
compiles it to a native executable. It needs the .NET SDK, with which it
installs Dafny for each user on first use.")
set(CPACK_PACKAGE_FILE_NAME "djinnc-${version}-linux-${CMAKE_SYSTEM_PROCESSOR}")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
# Programs are compiled and linked on the user's machine. Debian has no .NET, so that cannot be required.
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "binutils, gcc, libc6-dev, libcjson1, libevent-dev, libffi-dev, libgmp-dev, libnettle8, z3")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS dotnet-sdk-10.0)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS graphviz)
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
include(CPack)

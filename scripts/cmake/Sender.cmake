# Packs apps/bimanual_send/ into bin/bimanual-send: a zip archive that Python runs, so that one file is all there is to
# copy to a robot's computer.
set(sender ${PROJECT_BINARY_DIR}/bin/bimanual-send)
set(staging ${CMAKE_CURRENT_BINARY_DIR}/sender)
file(GLOB sender_sources CONFIGURE_DEPENDS bimanual_send/*.py)
file(CONFIGURE OUTPUT ${staging}/first_line CONTENT "#!/usr/bin/env python3\n")
file(CONFIGURE OUTPUT ${staging}/__main__.py CONTENT "import bimanual_send.__main__\n")
add_custom_command(
  OUTPUT ${sender}
  COMMAND ${CMAKE_COMMAND} -E rm -rf bimanual_send
  COMMAND ${CMAKE_COMMAND} -E make_directory bimanual_send ${PROJECT_BINARY_DIR}/bin
  COMMAND ${CMAKE_COMMAND} -E copy ${sender_sources} bimanual_send
  COMMAND ${CMAKE_COMMAND} -E tar cf archive.zip --format=zip __main__.py bimanual_send
  COMMAND ${CMAKE_COMMAND} -E cat first_line archive.zip > ${sender}
  COMMAND chmod +x ${sender}
  WORKING_DIRECTORY ${staging}
  DEPENDS ${sender_sources})
add_custom_target(bimanual_sender DEPENDS ${sender})
add_dependencies(bimanual bimanual_sender)

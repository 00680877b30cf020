# Compiles web/ and the system's three.js into a target. This happens while configuring, so that clang-tidy finds the
# source without a build.
function(bimanual_embed_web_files target)
  set(here ${CMAKE_CURRENT_FUNCTION_LIST_DIR})
  find_path(BIMANUAL_THREE_DIR build/three.module.js PATH_SUFFIXES share/javascript/three
            DOC "The folder of three.js r111, with build/ and examples/")
  set(three ${BIMANUAL_THREE_DIR}/build/three.module.js)
  set(controls ${BIMANUAL_THREE_DIR}/examples/jsm/controls/OrbitControls.js)

  set(modules "")
  set(inputs ${here}/web/page.html ${here}/web/page.css)
  if(EXISTS ${three} AND EXISTS ${controls})
    file(GLOB scripts CONFIGURE_DEPENDS ${here}/web/*.js)
    list(APPEND inputs ${three} ${controls} ${scripts})
    bimanual_append_module(three ${three})
    bimanual_append_module(three/examples/jsm/controls/OrbitControls.js ${controls})
    foreach(script IN LISTS scripts)
      cmake_path(GET script FILENAME name)
      bimanual_append_module(viewer/${name} ${script})
    endforeach()
  else()
    message(WARNING "three.js was not found, so `bimanual view` will refuse to run. Install libjs-three.")
  endif()

  file(READ ${here}/web/page.html page)
  file(READ ${here}/web/page.css style)
  string(REPLACE [[<link rel="stylesheet" href="page.css">]] "<style>\n${style}</style>" page "${page}")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${inputs})

  set(source ${CMAKE_CURRENT_BINARY_DIR}/WebFiles.cpp)
  configure_file(${here}/WebFiles.cpp.in ${source} @ONLY)
  target_sources(${target} PRIVATE ${source})
  set_source_files_properties(${source} PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)
endfunction()

# Adds an initializer to `modules`. An embedded module has no address for a path to be relative to, so imports by path
# become imports by name.
function(bimanual_append_module name file)
  file(READ ${file} text)
  string(REPLACE [[from "../../../build/three.module.js"]] [[from "three"]] text "${text}")
  string(REPLACE [[from "./]] [[from "viewer/]] text "${text}")
  set(modules "${modules}{\"${name}\", R\"embedded(${text})embedded\"},\n" PARENT_SCOPE)
endfunction()

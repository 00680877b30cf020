if(NOT TARGET ompl_bimanual_viewer)
  message(FATAL_ERROR "The Python package includes the viewer; configure with -DBIMANUAL_BUILD_VIEWER=ON")
endif()
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind 3.1 CONFIG REQUIRED)
find_package(TBB REQUIRED)
find_package(fmt REQUIRED)

# The extension is the package's __init__, so there is no Python source to keep in step with it.
set(package ${CMAKE_CURRENT_BINARY_DIR}/ompl_bimanual)
# A domain of its own keeps our types apart from those of the `ompl` wheel, which also uses nanobind. With nanobind's
# backend in a package of its own, one module serves every Python from 3.10 on.
nanobind_add_module(ompl_bimanual_python NB_SUPPRESS_WARNINGS NB_DOMAIN ompl_bimanual BACKEND_MODULE nanobind_backend)
bimanual_add_folders(ompl_bimanual_python .)
bimanual_configure(ompl_bimanual_python)
target_compile_definitions(ompl_bimanual_python PRIVATE BIMANUAL_VERSION="${PROJECT_VERSION}")
target_link_libraries(ompl_bimanual_python PRIVATE ompl_bimanual_init ompl_bimanual_viewer fmt::fmt TBB::tbb)
set_target_properties(ompl_bimanual_python PROPERTIES OUTPUT_NAME __init__ LIBRARY_OUTPUT_DIRECTORY ${package}
                                                      INSTALL_RPATH_USE_LINK_PATH ON)

nanobind_add_stub(ompl_bimanual_stub MODULE ompl_bimanual PYTHON_PATH ${CMAKE_CURRENT_BINARY_DIR}
                  OUTPUT ${package}/__init__.pyi MARKER_FILE ${package}/py.typed DEPENDS ompl_bimanual_python)

# Only `cmake --install --component python` installs these, as pip does.
set(in_package DESTINATION ompl_bimanual COMPONENT python EXCLUDE_FROM_ALL)
install(TARGETS ompl_bimanual_python LIBRARY ${in_package})
install(FILES adapters.py ${package}/__init__.pyi ${package}/py.typed ${in_package})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/models ../bimanual_send ${in_package} PATTERN __pycache__ EXCLUDE)
get_target_property(readers ompl_bimanual BIMANUAL_READERS)
install(TARGETS ${readers} RUNTIME ${in_package})
if(SKBUILD)
  # The program lies beside the readers, and a script on the PATH starts it.
  set_target_properties(bimanual PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS bimanual RUNTIME ${in_package})
  install(PROGRAMS start_program.py RENAME bimanual DESTINATION ${SKBUILD_SCRIPTS_DIR} COMPONENT python)
endif()

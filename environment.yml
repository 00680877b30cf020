# micromamba create -f environment.yml; docs/cpp.md has the build.
name: ompl_bimanual
channels: [conda-forge]
dependencies:
  - c-compiler
  - cxx-compiler
  - cmake
  - ninja
  - pkg-config
  - assimp
  - cli11
  - eigen
  - fcl
  - fmt
  - libboost-devel
  - libhwy
  - libiconv
  - minizip
  - nlohmann_json
  - occt
  - ompl
  - qhull
  - simdjson
  - tbb-devel
  - tinyxml2
  - urdfdom
  - xxhash
  - yaml-cpp
  - zlib
  # For the tests.
  - catch2
  - glpk
  - orocos-kdl

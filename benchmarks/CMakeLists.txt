find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(TBB REQUIRED)

add_executable(sweep Sweep.cpp)
bimanual_configure(sweep)
target_link_libraries(sweep PRIVATE ompl_bimanual CLI11::CLI11 fmt::fmt TBB::tbb)

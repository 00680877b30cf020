# The target that users link: the core library, and runCampaign() beside it.
add_library(ompl_bimanual_benchmark SHARED)
add_library(ompl_bimanual::ompl_bimanual ALIAS ompl_bimanual_benchmark)
bimanual_add_folders(ompl_bimanual_benchmark .)
# OMPL's planners take long to parse.
set_source_files_properties(StockPlanners.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
bimanual_configure(ompl_bimanual_benchmark)
bimanual_configure_library(ompl_bimanual_benchmark)
set_target_properties(ompl_bimanual_benchmark PROPERTIES EXPORT_NAME ompl_bimanual INSTALL_RPATH $ORIGIN)
target_compile_definitions(ompl_bimanual_benchmark PRIVATE BIMANUAL_VERSION="${PROJECT_VERSION}")
target_link_libraries(ompl_bimanual_benchmark PUBLIC ompl_bimanual PRIVATE Boost::headers fmt::fmt TBB::tbb)

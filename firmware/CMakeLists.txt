# For an application's project: add_subdirectory() this folder, and link the target `lbist`.
cmake_minimum_required(VERSION 3.13)
project(lbist C)

file(GLOB LBIST_SOURCES CONFIGURE_DEPENDS *.c)
add_library(lbist STATIC ${LBIST_SOURCES} ../hal/driver.c)
# Only lbist.h comes before the application's own headers.
target_include_directories(lbist PUBLIC include)
if(CMAKE_C_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(lbist INTERFACE
        "-idirafter${CMAKE_CURRENT_SOURCE_DIR}/.." "-idirafter${CMAKE_CURRENT_SOURCE_DIR}")
else()
    target_include_directories(lbist SYSTEM INTERFACE .. .)
endif()
target_compile_features(lbist PUBLIC c_std_11)

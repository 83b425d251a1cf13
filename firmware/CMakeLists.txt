# For an application's project: add_subdirectory() this folder, and link the target `lbist`.
cmake_minimum_required(VERSION 3.13)
project(lbist C)

file(GLOB LBIST_SOURCES CONFIGURE_DEPENDS *.c)
add_library(lbist STATIC ${LBIST_SOURCES} ../hal/driver.c)
target_include_directories(lbist PUBLIC . ..)
target_compile_features(lbist PUBLIC c_std_11)

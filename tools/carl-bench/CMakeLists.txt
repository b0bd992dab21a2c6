add_executable(carl-bench Main.cpp)
target_link_libraries(carl-bench PRIVATE CarlCache LLVM)

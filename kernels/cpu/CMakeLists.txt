file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
hyperball_part(cpu ${sources})
# Highway includes a kernel's source once for every instruction set, so each such file stands alone.
foreach(source IN LISTS sources)
  file(STRINGS ${source} includes_itself REGEX "foreach_target")
  if(includes_itself)
    set_source_files_properties(${source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  endif()
endforeach()
# Nothing reads the flags of floating-point exceptions, and with them no loop with a comparison becomes vectors.
target_compile_options(hyperball_cpu PRIVATE -fno-trapping-math)

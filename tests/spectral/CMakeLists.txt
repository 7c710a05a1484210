hyperball_tests(spectral cases.cpp dense.cpp errors.cpp multiply.cpp references.cpp same_bytes.cpp schur.cpp)
# Its one test is slow, and so is never run under the sanitizers.
if(NOT HYPERBALL_SANITIZE)
  find_package(Eigen3 3.4 REQUIRED NO_MODULE)
  target_sources(spectral_tests PRIVATE hard_families.cpp)
  target_link_libraries(spectral_tests PRIVATE Eigen3::Eigen)
endif()

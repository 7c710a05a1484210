# Shows that the emulator catches mistakes: some planted in a copy of the real kernel, the rest in faults.cpp.
# Each test passes if the program says what it should.

set(grow ${PROJECT_SOURCE_DIR}/kernels/cuda/balls/grow.cu)
list(REMOVE_ITEM kernel_sources ${grow})
emulated_objects(watched_kernels ${kernel_sources} ${CMAKE_CURRENT_BINARY_DIR}/faulty_grow.cpp faults.cpp)
add_executable(emulator_faults $<TARGET_OBJECTS:watched_kernels> ${beside_kernels})
hyperball_internal(emulator_faults)
target_link_libraries(emulator_faults PRIVATE emulated_cuda hyperball)
set(run_faults $<TARGET_FILE:emulator_faults>)

# The kernels of this program run under ThreadSanitizer.
include(CheckLinkerFlag)
check_linker_flag(CXX -fsanitize=thread hyperball_has_tsan)
if(hyperball_has_tsan)
  # A warp's lanes have a stack each, so its calls do not nest.
  target_compile_options(watched_kernels PRIVATE -fsanitize=thread
    $<$<CXX_COMPILER_ID:GNU>:--param=tsan-instrument-func-entry-exit=0>)
  target_link_options(emulator_faults PRIVATE -fsanitize=thread)
  # Older versions of it cannot start where addresses are spread as widely as in recent kernels.
  execute_process(COMMAND setarch -R true RESULT_VARIABLE refused OUTPUT_QUIET ERROR_QUIET)
  if(NOT refused)
    list(PREPEND run_faults setarch -R)
  endif()
endif()
# ThreadSanitizer cannot see what orders OpenMP's threads.
set(fault_environment OMP_THREAD_LIMIT=1 TSAN_OPTIONS=halt_on_error=1:report_signal_unsafe=0)

function(expect_fault name message)
  add_test(NAME "emulator catches: ${name}" COMMAND ${run_faults} ${name})
  set_tests_properties("emulator catches: ${name}" PROPERTIES
    PASS_REGULAR_EXPRESSION "${message}" ENVIRONMENT "${fault_environment}")
endfunction()

# In `wrong`, FAULT is true while the test of that name runs.
function(plant name right wrong message)
  string(FIND "${source}" "${right}" place)
  if(place EQUAL -1)
    message(FATAL_ERROR "grow.cu no longer has '${right}': update tests/emulator/faults.cmake")
  endif()
  string(REPLACE FAULT "(planted_fault == \"${name}\")" wrong "${wrong}")
  string(REPLACE "${right}" "${wrong}" source "${source}")
  set(source "${source}" PARENT_SCOPE)
  expect_fault(${name} "${message}")
endfunction()

file(READ ${grow} source)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${grow})
set(caught "emulator: |differs from the CPU|Sanitizer")
plant(block-barrier-removed "__syncthreads()" "if (!FAULT) __syncthreads()" "${caught}")
plant(warp-barrier-removed "__syncwarp();\n\n  const" "if (!FAULT) __syncwarp();\n\n  const" "${caught}")
plant(mask-too-narrow "__ballot_sync(all_lanes, differ" "__ballot_sync(all_lanes >> (FAULT ? 1 : 0), differ"
  "not in its own mask")
plant(mask-too-wide "if (live_lanes == 0)" "if ((live_lanes & (FAULT ? group_mask(team) : all_lanes)) == 0)"
  "a lane in the mask never reaches")
plant(node-off-by-one "growth.round, node, count" "growth.round, node + (FAULT ? 1 : 0), count"
  "beyond the end of an allocation|data race")
plant(arc-off-by-one "stretch.arcs, warp_lanes" "stretch.arcs - (FAULT ? 1 : 0), warp_lanes"
  "differs from the CPU")
if(hyperball_has_tsan)
  set(race "ThreadSanitizer: data race")
  # One thread of each block counts in a word that nothing reads: no result could show it.
  plant(race-between-blocks "  if (!counts_arrivals<C>(growth)) return;"
    "  if (FAULT && threadIdx.x == 0) ++bins_of(growth).taken[hub_pieces];\n  if (!counts_arrivals<C>(growth)) return;" "${race}")
  plant(bit-set-without-atomic "set_bit(growth.rows.modified, index)"
    "FAULT ? void(growth.rows.modified[index / 32] |= 1U << (index % 32)) : set_bit(growth.rows.modified, index)" "${race}")
endif()
file(CONFIGURE OUTPUT faulty_grow.cpp @ONLY
  CONTENT "#include <string_view>\nextern std::string_view planted_fault;\n@source@")

expect_fault(host-reads-device "device memory was touched by the host")
expect_fault(kernel-reads-host "pointer to host memory")
expect_fault(memory-not-set "read garbage")
expect_fault(stream-not-finished "read garbage")
expect_fault(event-not-awaited "read garbage")
expect_fault(barrier-in-a-branch "never reaches the barrier")
expect_fault(shuffle-outside-mask "reads a lane outside its mask")
expect_fault(beyond-shared-memory "beyond the end of shared memory")
expect_fault(block-too-large "invalid configuration")
expect_fault(too-much-shared-memory "invalid argument")
expect_fault(storage-too-small "invalid argument")
expect_fault(size-query-only "read garbage")
expect_fault(library-reads-host "not all in device memory")
expect_fault(count-past-the-array "not all in device memory")
expect_fault(library-on-another-stream "read garbage")
expect_fault(wrong-device "another device is current")

add_test(NAME "emulator finds no fault and no race in the kernels as they are" COMMAND ${run_faults})
set_tests_properties("emulator finds no fault and no race in the kernels as they are" PROPERTIES
  PASS_REGULAR_EXPRESSION "agrees with the CPU\n" ENVIRONMENT "${fault_environment}")

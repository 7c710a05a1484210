// The libFuzzer target. $HYPERBALL_FUZZ_READER picks the reader, and the last byte of an input the options. It
// writes in the working directory, which tests/fuzz/run makes and removes.
#include <cstdint>
#include <cstdio>
#include <cstdlib>

#include "tests/fuzz/readers.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const reader = std::getenv("HYPERBALL_FUZZ_READER");
  if (size == 0) return 0;
  const std::string_view bytes(reinterpret_cast<const char*>(data), size - 1);
  const std::string fault =
      hyperball::test::fuzz_reader(reader != nullptr ? reader : "auto", bytes, data[size - 1], "").fault;
  if (fault.empty()) return 0;
  std::fprintf(stderr, "%s\n", fault.c_str());
  std::abort();
}

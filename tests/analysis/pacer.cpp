#include "host/base/pacer.hpp"

#include "hyperball/error.hpp"
#include "tests/support/catch.hpp"

namespace hyperball::test {

TEST_CASE("a report that throws stops the searches of the other threads") {
  Pacer pacer;
  const auto interrupt = [] { throw Interrupted("interrupted"); };
  CHECK(pacer.goes_on(1, interrupt));
  CHECK_THROWS_AS(pacer.goes_on(0, interrupt), Interrupted);
  CHECK_FALSE(pacer.goes_on(1, interrupt));
}

}  // namespace hyperball::test

// Where data comes from, for messages about a place in it.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "host/base/words.hpp"

namespace hyperball {

class Origin {
 public:
  /// `name` is fit for messages. `unit` is what places are counted in, from 1.
  explicit Origin(std::string name, const char* unit = "line") : name_(std::move(name)), unit_(unit) {}

  [[nodiscard]] const std::string& name() const { return name_; }
  /// "NAME, line N: MESSAGE", or "NAME: MESSAGE" for place 0.
  [[nodiscard]] std::string located(std::uint64_t place, std::string_view message) const {
    return place > 0 ? fmt::format("{}, {} {}: {}", name_, unit_, place, message)
                     : fmt::format("{}: {}", name_, message);
  }
  [[noreturn]] void fail_at(std::uint64_t place, std::string_view message) const {
    throw Error(located(place, message));
  }

 private:
  std::string name_;
  const char* unit_;
};

}  // namespace hyperball

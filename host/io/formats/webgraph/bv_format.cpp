#include "host/io/formats/webgraph/bv_format.hpp"

#include <map>

#include "host/base/tokens.hpp"
#include "host/base/words.hpp"
#include "host/io/bytes/text_input.hpp"

namespace hyperball {
namespace {

class Properties {
 public:
  explicit Properties(const std::string& path) : input_(path) {
    while (const auto line = input_.read_line()) {
      const std::size_t sign = line->find_first_of("=:");
      if (sign == std::string_view::npos || trimmed(*line).starts_with('#')) continue;
      values_[std::string(trimmed(line->substr(0, sign)))] = {std::string(trimmed(line->substr(sign + 1))),
                                                              input_.line()};
    }
  }

  std::string_view text(const std::string& key) { return values_[key].text; }

  std::uint64_t count(const std::string& key, std::uint64_t most) {
    const auto number = to_count(text(key));
    if (text(key).empty())
      fail(key, fmt::format("'{}' is missing; is this the properties file of a BV graph?", key));
    if (!number || *number > most)
      fail(key, fmt::format("{} must be a number up to {}, not {}", key, most, in_quotes(text(key))));
    return *number;
  }

  [[noreturn]] void fail(const std::string& key, std::string_view message) {
    input_.fail_at(values_[key].line, message);
  }
  [[noreturn]] void refuse(const std::string& key, std::string_view value) {
    fail(key,
         fmt::format("{} {} is not supported; compress the graph again as a BVGraph with WebGraph's defaults",
                     key, in_quotes(value)));
  }

 private:
  struct Value {
    std::string text;
    std::uint64_t line = 0;
  };
  TextInput input_;
  std::map<std::string, Value> values_;
};

}  // namespace

BvFormat::BvFormat(const std::string& properties_path) {
  Properties properties(properties_path);
  if (const auto name = properties.text("graphclass"); !name.empty() && !name.ends_with(".BVGraph"))
    properties.refuse("graphclass", name);
  if (const auto order = properties.text("endianness"); !is_one_of(order, {"", "big", "little"}))
    properties.refuse("endianness", order);
  if (const auto version = properties.text("version"); !is_one_of(version, {"", "0", "1"}))
    properties.refuse("version", version);
  nodes = properties.count("nodes", std::uint64_t{1} << 48U);
  arcs = properties.count("arcs", std::uint64_t{1} << 56U);
  window = properties.count("windowsize", 1U << 20U);
  shortest_interval = properties.count("minintervallength", 1U << 31U);
  longest_chain = to_count(properties.text("maxrefcount"));
  const auto k = static_cast<unsigned>(properties.text("zetak").empty() ? 3 : properties.count("zetak", 16));
  if (k == 0) properties.refuse("zetak", "0");
  little_endian = properties.text("endianness") == "little";
  const auto code_named = [&](std::string_view name) -> std::optional<BitCode> {
    using enum BitCode::Kind;
    const std::string_view word = name.substr(0, name.find_first_of("123456789"));
    const std::uint64_t own_k = to_count(name.substr(word.size())).value_or(word == "ZETA" ? k : 0);
    if (is_one_of(word, {"ZETA", "PI"}) && own_k > 0 && own_k <= 16)
      return BitCode(word == "PI" ? pi : zeta, static_cast<unsigned>(own_k), little_endian);
    if (!is_one_of(name, {"UNARY", "GAMMA", "DELTA", "OMEGA"})) return std::nullopt;
    return BitCode(name == "UNARY"   ? unary
                   : name == "GAMMA" ? zeta
                   : name == "DELTA" ? delta
                                     : omega,
                   1, little_endian);
  };
  degrees = block_counts = blocks = intervals = gamma = code_named("GAMMA").value();
  references = code_named("UNARY").value();
  residuals = code_named("ZETA").value();

  const std::pair<std::string_view, BitCode*> fields[] = {
      {"OUTDEGREES", &degrees}, {"REFERENCES", &references}, {"BLOCK_COUNT", &block_counts},
      {"BLOCKS", &blocks},      {"INTERVALS", &intervals},   {"RESIDUALS", &residuals},
      {"OFFSETS", &offsets}};
  for (std::string_view flags = properties.text("compressionflags"); !flags.empty();) {
    const std::size_t length = std::min(flags.find('|'), flags.size());
    const std::string_view flag = trimmed(flags.substr(0, length));
    flags.remove_prefix(std::min(length + 1, flags.size()));
    const std::size_t bar = flag.rfind('_');
    const auto* field = std::find_if(std::begin(fields), std::end(fields),
                                     [&](const auto& entry) { return entry.first == flag.substr(0, bar); });
    const std::optional<BitCode> code = code_named(flag.substr(bar + 1));
    if (field == std::end(fields) || !code) properties.refuse("compressionflags", flag);
    *field->second = *code;
  }
  // WebGraph for Rust writes the count of blocks in the code of the blocks, and for Java in a code of its own.
  // Only the first states an endianness.
  if (!properties.text("endianness").empty() &&
      properties.text("compressionflags").find("BLOCK_COUNT") == std::string_view::npos)
    block_counts = blocks;
}

}  // namespace hyperball

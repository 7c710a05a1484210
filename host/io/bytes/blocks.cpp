#include "host/io/bytes/blocks.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <string>

#include "host/io/bytes/pipeline.hpp"
#include "kernels/common/parallel.hpp"

namespace hyperball {
namespace {

/// The quick reading of a block. It gives up at anything unusual, and leaves the diagnosis to the careful one.
class RowScanner {
 public:
  void scan(std::string_view text, const RowShape shape) {
    // The shortest row has four bytes.
    ends_.resize(std::max(ends_.size(), text.size() / 2 + 2));
    weights_.clear();
    plain = false;
    std::uint64_t* out = ends_.data();
    std::uint64_t smallest = UINT64_MAX;
    std::uint64_t largest = 0;
    std::uint64_t count = 0;
    for (const char *next = text.data(), *end = next + text.size(); next < end; ++next, ++count) {
      if (shape.prefix != 0 && (*next++ != shape.prefix || !is_blank(*next))) return;
      if (!is_digit(*next)) {
        if (shape.tight && *next != '\n') return;
        while (*next == ' ' || (*next == '\t' && shape.delimiter != '\t')) ++next;
        if (shape.prefix == 0 && *next == '\n') continue;
      }
      std::uint64_t source = 0;
      std::uint64_t target = 0;
      if (!scan_plain_integer(next, source) || (shape.tight && !is_digit(next[1]))) return;
      if (!skip_delimiter(next, shape.delimiter)) return;
      if (!scan_plain_integer(next, target)) return;
      if ((*next != '\n' || shape.weighted || shape.needs_value) && !scan_rest(next, end, shape)) return;
      *out++ = source;
      *out++ = target;
      smallest = std::min(smallest, std::min(source, target));
      largest = std::max(largest, std::max(source, target));
    }
    rows = {{ends_.data(), out}, weights_, smallest, largest};
    lines = count;
    plain = true;
  }

  bool plain = false;
  PlainRows rows;
  std::uint64_t lines = 0;

 private:
  static bool skip_delimiter(const char*& next, char delimiter) {
    if (*next != delimiter && (delimiter != ' ' || *next != '\t')) return false;
    ++next;
    while (*next == ' ' || (*next == '\t' && delimiter == ' ')) ++next;
    return true;
  }

  /// Moves from the end of the target to the row's LF.
  bool scan_rest(const char*& next, const char* end, const RowShape& shape) {
    if (shape.weighted) {
      double weight = 0;
      if (!skip_delimiter(next, shape.delimiter)) return false;
      const auto [stop, error] = std::from_chars(next, end, weight);
      if (error != std::errc{} || !std::isfinite(weight) || std::signbit(weight)) return false;
      weights_.push_back(weight);
      next = stop;
    } else if (shape.needs_value) {
      if (!skip_delimiter(next, shape.delimiter) || is_line_end(*next)) return false;
      while (!is_blank(*next) && !is_line_end(*next)) ++next;
    }
    if (skip_delimiter(next, shape.delimiter) && shape.further_columns) {
      while (!is_line_end(*next) && *next != '"') ++next;
    }
    if (*next == '\r' && next + 1 < end) ++next;
    return *next == '\n';
  }

  std::vector<std::uint64_t> ends_;
  std::vector<double> weights_;
};

}  // namespace

void read_blocks(TextInput& input, const Context& context,
                 const std::function<void(std::string_view, std::size_t)>& parse,
                 const std::function<void(std::string_view, std::size_t)>& take) {
  struct Fetched {
    TextBlock block;
    std::optional<double> share;
  };
  std::vector<Own<Fetched>> own(thread_count());
  Stages stages;
  stages.fetch = [&](std::size_t thread) {
    own[thread].share = input.share_read();
    return input.read_block(own[thread].block);
  };
  stages.work = [&](std::size_t thread) { parse(own[thread].block.text, thread); };
  stages.commit = [&](std::size_t thread) { take(own[thread].block.text, thread); };
  stages.finish = [&](std::size_t thread) {
    if (thread == 0) context.progress({"reading", 0, {}, own[0].share, {}});
  };
  try {
    run_pipeline(stages);
  } catch (const TextInput::LineTooLong&) {
    input.fail_on_long_line();
  }
}

void read_rows(TextInput& input, const Context& context, const RowShape& shape,
               const std::function<bool(const PlainRows&)>& take_plain,
               const std::function<std::size_t(std::string_view)>& take_text) {
  std::vector<Own<RowScanner>> scanners(thread_count());
  std::string unfinished;
  const auto refuse_open_quote = [&] {
    input.fail_at(input.line() + 1,
                  "a quote opens here and never closes; close it, or write it twice inside quotes");
  };
  read_blocks(
      input, context, [&](std::string_view text, std::size_t thread) { scanners[thread].scan(text, shape); },
      [&](std::string_view text, std::size_t thread) {
        const RowScanner& scanner = scanners[thread];
        if (!unfinished.empty()) {
          unfinished += text;
          unfinished.erase(0, take_text(unfinished));
        } else if (scanner.plain && take_plain(scanner.rows)) {
          input.skip(0, scanner.lines);
        } else {
          unfinished = text.substr(take_text(text));
        }
        if (unfinished.size() > limits::line_bytes) refuse_open_quote();
      });
  if (!unfinished.empty()) refuse_open_quote();
}

std::size_t each_line(TextInput& input, std::string_view text,
                      const std::function<void(std::string_view)>& take_one) {
  for (std::string_view rest = text; !rest.empty();) {
    input.skip(0, 1);
    take_one(take_line(rest));
  }
  return text.size();
}

}  // namespace hyperball

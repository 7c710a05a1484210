#include "host/io/bytes/text_input.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "host/base/tokens.hpp"
#include "host/base/words.hpp"
#include "host/io/bytes/encodings.hpp"
#include "host/io/bytes/signatures.hpp"

namespace hyperball {
namespace {

/// The length of the lines that have surely ended. A CR in the last place may yet be followed by LF.
std::size_t whole_lines(std::string_view text) {
  if (text.ends_with('\r')) text.remove_suffix(1);
  std::size_t length = text.size();
  while (length > 0 && !is_line_end(text[length - 1])) --length;
  return length;
}

}  // namespace

TextInput::TextInput(std::unique_ptr<ByteSource> bytes) : Origin(bytes->name()) {
  refuse_known_binary(name(), bytes->peek(64));
  DecodedText text = decode_text(std::move(bytes));
  source_ = std::move(text.source);
  marked_ = text.marked;
  refuse_control_bytes(name(), ahead());
}

std::string_view TextInput::ahead(std::size_t size) {
  if (unread().size() < size && !ended_) {
    buffer_.erase(0, std::exchange(start_, 0));
    const std::size_t kept = buffer_.size();
    const std::size_t wanted = std::max<std::size_t>(size, 1U << 16U);
    buffer_.resize(kept + wanted);
    buffer_.resize(kept + source_->read(buffer_.data() + kept, wanted));
    ended_ = buffer_.size() < kept + wanted;
    if (buffer_.size() > kept) last_byte_ = buffer_.back();
  }
  return unread();
}

std::string_view TextInput::lines_ahead() {
  for (std::string_view text = ahead();; text = ahead(text.size() + 1)) {
    if (ended_) return text;
    if (const std::size_t length = whole_lines(text); length > 0) return text.substr(0, length);
    if (text.size() > line_limit_) fail_on_long_line();
  }
}

void TextInput::skip(std::size_t bytes, std::uint64_t lines) {
  // While blocks are read on one thread, another counts their lines and must not touch the rest.
  if (bytes > 0) start_ += bytes;
  line_ += lines;
}

std::optional<std::string_view> TextInput::peek_line() {
  for (std::string_view text = unread();; text = ahead(text.size() + 1)) {
    if (text.empty() && ended_) return std::nullopt;
    std::string_view rest = text;
    const std::string_view line = take_line(rest);
    if (line.size() > line_limit_) fail_on_long_line();
    if (ended_ || !rest.empty()) return line;
  }
}

std::optional<std::string_view> TextInput::read_line() {
  const auto line = peek_line();
  if (!line) return line;
  std::string_view rest = unread().substr(line->size());
  take_line(rest);
  skip(unread().size() - rest.size(), 1);
  return line;
}

bool TextInput::read_block(TextBlock& block) {
  std::vector<char>& storage = block.storage;
  std::size_t size = unread().size();
  const auto reserve_more = [&](std::size_t more) {
    storage.resize(std::max(storage.size(), size + more + 1 + TextBlock::padding));
  };
  reserve_more(0);
  std::memcpy(storage.data(), unread().data(), size);
  std::size_t length = 0;
  // Small enough that a block and its parsed form stay in the second-level cache.
  for (std::size_t step = std::size_t{1} << 18U; !ended_ && length == 0;
       step = std::min(size, line_limit_ / 4)) {
    if (size > line_limit_ && whole_lines({storage.data(), size}) == 0) throw LineTooLong{};
    reserve_more(step);
    const std::size_t count = source_->read(storage.data() + size, step);
    ended_ = count < step;
    size += count;
    if (count > 0) last_byte_ = storage[size - 1];
    length = whole_lines({storage.data(), size});
  }
  if (ended_) {
    if (size > 0 && storage[size - 1] != '\n') storage[size++] = '\n';
    length = size;
  }
  buffer_.assign(storage.data() + length, size - length);
  start_ = 0;
  block.text = {storage.data(), length};
  if (std::string_view text = block.text; length > line_limit_ && take_line(text).size() > line_limit_)
    throw LineTooLong{};
  return length > 0;
}

void TextInput::fail_on_long_line() const {
  fail_at(line_ + 1, fmt::format("the line is longer than the limit of {}; is this a graph file?",
                                 byte_size(line_limit_)));
}

}  // namespace hyperball

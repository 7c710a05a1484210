// XML, streamed through Expat. Entities cannot be declared, so none can expand or name another file.
#pragma once

#include <optional>
#include <string_view>

#include "host/io/bytes/text_input.hpp"
#include "hyperball/context.hpp"

struct XML_ParserStruct;

namespace hyperball {

struct XmlAttributes {
  const char** pairs;

  /// By its name without a namespace prefix.
  std::optional<std::string_view> operator[](std::string_view wanted) const;
};

/// The name of the root element, as far as the start of a text shows it.
std::string_view xml_root(std::string_view text);

class XmlReader : public Interface {
 protected:
  /// `root` is the name that the outermost element must have, and `title` that of the format.
  XmlReader(TextInput& text, std::string_view root, std::string_view title)
      : input(text), root_(root), title_(title) {}

  void parse(const Context& context);

  /// Names have no namespace prefix. The root itself is not passed on.
  virtual void start(std::string_view name, XmlAttributes attributes) = 0;
  virtual void end() = 0;
  virtual void characters(std::string_view /*text*/) {}

  [[nodiscard]] std::string_view required(std::string_view element, XmlAttributes attributes,
                                          std::string_view name) const;
  [[nodiscard]] std::uint64_t line() const;
  [[noreturn]] void fail(std::string_view message) const { input.fail_at(line(), message); }

  TextInput& input;

 private:
  template <class Step>
  static void guarded(void* self, Step step);
  void listen();
  void enter(std::string_view name, XmlAttributes attributes);

  std::string_view root_;
  std::string_view title_;
  XML_ParserStruct* parser_ = nullptr;
  std::exception_ptr failure_;
  std::size_t depth_ = 0;
};

}  // namespace hyperball
